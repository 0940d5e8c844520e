"""Seeded data sets from the paper's model, and the p-values that they give."""

from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from ..analysis.analyze import Analysis
from ..common.arrays import Floats, Mask
from ..method.contrasts import CleanModel
from ..method.noise import SigmaWithout
from ..method.problem import Problem
from ..method.rules import TopK
from ..simulation import Rate, Scenario
from ..simulation.trials import stream
from .sample import ALPHA, SIGMA

MODEL = Scenario(n=20, p=1)
SETS = 500
SHIFT = 4.0

_NOISE_SEED, _OUTLIER_SEED = 0, 1


@dataclass(frozen=True, eq=False)
class Draw:
    x: Floats
    problem: Problem

    def flagged(self, k: int) -> Mask:
        return self.problem.detect(MODEL.estimator, TopK(k))[1]

    def distances(self, rows: Mask) -> Floats:
        """The statistics of these rows in standard errors, without the cost of their regions."""
        fit = self.problem.fit(MODEL.estimator)
        clean = CleanModel(fit, rows, self.problem.noise(SIGMA))
        contrasts = clean.row_contrasts()
        return np.abs(contrasts.statistic) / clean.std_errors(contrasts)

    def analysis(self, k: int, sigma: float | SigmaWithout | None = SIGMA) -> Analysis:
        return Analysis(self.problem, MODEL.estimator, TopK(k), self.problem.noise(sigma))


@dataclass(frozen=True, eq=False)
class PValues:
    values: Floats

    @property
    def small(self) -> Rate:
        return Rate(int((self.values < ALPHA).sum()), len(self.values))

    @property
    def counts(self) -> Floats:
        """In bins of width α, so that the first holds the significant ones."""
        return np.histogram(self.values, round(1 / ALPHA), (0.0, 1.0))[0].astype(float)

    @property
    def even(self) -> float:
        """What each bin would hold if all held the same."""
        return ALPHA * len(self.values)


@lru_cache(maxsize=SETS)
def pure_noise(number: int) -> Draw:
    return _draw(MODEL, _NOISE_SEED, number)


def with_outlier(number: int) -> Draw:
    """The first row is shifted by `SHIFT`."""
    return _draw(replace(MODEL, shift=SHIFT), _OUTLIER_SEED, number)


def _draw(model: Scenario, seed: int, number: int) -> Draw:
    x, y = model.draw(stream(seed, number))
    return Draw(x[:, 0], Problem(x, y))
