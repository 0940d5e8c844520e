"""The data that the steps share, which are the same for every visitor."""

import threading
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import lru_cache, wraps
from typing import TypeVar

import numpy as np

from ..analysis.analyze import Analysis, analyze
from ..analysis.results import SelectiveTest
from ..common.arrays import Floats, Mask
from ..method.contrasts import CleanModel
from ..method.estimators import Huber
from ..method.intervals import IntervalSet
from ..method.noise import SigmaWithout
from ..method.problem import Problem
from ..method.procedure import Procedure
from ..method.rules import Scan, Threshold, TopK
from ..simulation import Rate, Scenario
from ..simulation.trials import stream
from ..views.region.windows import Window
from .controls import Slider

T = TypeVar("T")

SIGMA = 1.0
ALPHA = 0.05

HUBER = Huber(1.0)
RULE = Threshold(2.0)

# The small invented table of the steps with one data set. Its noise level σ is 1.
X = np.arange(1.0, 13.0)
NOISE = np.array([0.5, 0.6, -0.5, 0.9, -0.8, 0.2, -0.4, 0.8, -0.7, 0.4, -0.3, 0.0])

# Steps 4 to 6 share one test of that table, its line y(z), and the region 𝒵 on that line.
SLIDE = Slider("The ringed row's estimated shift (z)", -8.0, 8.0, 0.2, 4.0)
WINDOW = Window("The lesson's stretch of z", SLIDE.low, SLIDE.high)

# Chosen so that 𝒵 has two pieces in view, and one of its ends is the other row's doing.
OTHER, TESTED = 0, 11
_SHIFTS = {OTHER: -4.31, TESTED: 3.83}

# Seeded data sets from the paper's model, for the steps that count over many.
MODEL = Scenario(n=20, p=1)
SETS = 500
FEW_SETS = 100  # Fewer, for the steps that analyse each data set several times.
SHIFT = 4.0

_NOISE_SEED, _OUTLIER_SEED, _TABLE_SEED = 0, 1, 2


def once(compute: Callable[[], T]) -> Callable[[], T]:
    """Unlike `functools.cache`, makes a class that arrives together wait for one computation."""
    lock = threading.Lock()
    kept: list[T] = []

    @wraps(compute)
    def shared() -> T:
        with lock:
            if not kept:
                kept.append(compute())
        return kept[0]

    return shared


def true_line(x: Floats) -> Floats:
    return 3 + 0.4 * x


def response() -> Floats:
    """Without outliers."""
    return true_line(X) + NOISE


@once
def observed() -> SelectiveTest:
    y = response()
    y[list(_SHIFTS)] += list(_SHIFTS.values())
    return _analysis_of(y).tests[-1]


def in_view() -> IntervalSet:
    return observed().region & IntervalSet([(WINDOW.low, WINDOW.high)])


def retest(z: float) -> SelectiveTest | None:
    """The same row's test, had the data been y(z). Outside 𝒵 it would not have been made."""
    test = observed()
    return _analysis_of(test.path.response(z)).tests[-1] if z in test.region else None


def _analysis_of(y: Floats) -> Analysis:
    return analyze(X[:, None], y, estimator=HUBER, rule=RULE, sigma=SIGMA)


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
        return Analysis(
            self.problem, Procedure(MODEL.estimator, TopK(k), self.problem.noise(sigma))
        )

    def scanned(self) -> Analysis:
        """With no σ."""
        return Analysis(self.problem, Procedure(MODEL.estimator, Scan(ALPHA), self.problem.noise()))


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


def heavy_noise(number: int) -> Draw:
    return _draw(replace(MODEL, noise="heavy-tailed"), _NOISE_SEED, number)


def with_outlier(number: int) -> Draw:
    """The first row is shifted by `SHIFT`."""
    return _draw(replace(MODEL, shift=SHIFT), _OUTLIER_SEED, number)


def clean_table(number: int, columns: int) -> Floats:
    """(columns, rows) independent normal values, with no outlier among them."""
    return stream(_TABLE_SEED, number).normal(size=(columns, MODEL.n))


def _draw(model: Scenario, seed: int, number: int) -> Draw:
    x, y = model.draw(stream(seed, number))
    return Draw(x[:, 0], Problem(x, y))
