"""Step 2: test the most extreme row of pure noise, again and again."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ..common.arrays import Floats
from ..method.distributions.normal import log_naive
from .controls import Counter
from .draws import MODEL, SETS, PValues, pure_noise

DRAWN = Counter("Draw more data sets", (1, 10, 100), SETS)


@dataclass(frozen=True, eq=False)
class Picked:
    """The latest data set with its most extreme `row`, and the naive p-values so far.

    `extreme` has those of each set's most extreme row, and `in_advance` those of its first row.
    """

    x: Floats
    y: Floats
    fitted: Floats
    row: int
    extreme: PValues
    in_advance: PValues


def picked(count: int) -> Picked:
    extreme, in_advance = np.array([_naive_pvalues(number) for number in range(count)]).T
    latest = pure_noise(count - 1)
    y, row = latest.problem.y, int(latest.flagged(1).argmax())
    fitted = y - latest.problem.fit(MODEL.estimator).residuals
    return Picked(latest.x, y, fitted, row, PValues(extreme), PValues(in_advance))


@lru_cache(maxsize=SETS)
def _naive_pvalues(number: int) -> Floats:
    draw, first = pure_noise(number), np.arange(MODEL.n) == 0
    return np.exp(log_naive(np.concatenate([*map(draw.distances, (draw.flagged(1), first))])))
