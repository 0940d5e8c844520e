"""Step 3: how often noise and a real outlier clear the naive hurdle, and Bonferroni's."""

import math
from dataclasses import dataclass

import numpy as np

from ..common.arrays import Floats
from ..method.distributions.normal import normal_quantile
from ..simulation import Rate
from .controls import Slider
from .draws import MODEL, SETS, pure_noise, with_outlier
from .once import once
from .sample import ALPHA

FLAGGED = Slider("Rows flagged in each data set (K)", 1, 5, 1, 1)

OUTLIER_SETS = 300


@dataclass(frozen=True, eq=False)
class Hurdles:
    """Distances in standard errors, and the distance that each method asks for.

    `noise` has one flagged row of each data set; `outliers` has the shifted row, where flagged.
    """

    k: int
    noise: Floats
    outliers: Floats

    @property
    def sets(self) -> int:
        """How many sets of rows could have been flagged."""
        return math.comb(MODEL.n, self.k)

    def hurdle(self, method: str) -> float:
        return normal_quantile(1 - ALPHA / (self.sets if method == "bonferroni" else 1))

    def passing(self, distances: Floats, method: str) -> Rate:
        return Rate(int((distances > self.hurdle(method)).sum()), len(distances))


def hurdles(k: int) -> Hurdles:
    return _every_k()[FLAGGED.index(k)]


@once
def _every_k() -> list[Hurdles]:
    noise = [pure_noise(number) for number in range(SETS)]
    shifted = [with_outlier(number) for number in range(OUTLIER_SETS)]
    found = []
    for k in map(int, FLAGGED.positions):
        # The rows are in random order, so the first flagged one is a random one of them.
        by_chance = [draw.distances(draw.flagged(k))[0] for draw in noise]
        real = [draw.distances(rows)[0] for draw in shifted if (rows := draw.flagged(k))[0]]
        found.append(Hurdles(k, np.array(by_chance), np.array(real)))
    return found
