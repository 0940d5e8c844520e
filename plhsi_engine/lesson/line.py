"""Step 4: one test's line y(z), and the region on it that steps 5 and 6 go on with."""

from dataclasses import dataclass

import numpy as np

from ..analysis.analyze import Analysis, analyze
from ..analysis.results import SelectiveTest
from ..common.arrays import Floats, Mask
from ..method.intervals import IntervalSet
from ..views.region.windows import Window
from .controls import Film, Slider
from .once import once
from .sample import HUBER, RULE, SIGMA, X, response

SLIDE = Slider("The ringed row's estimated shift (z)", -8.0, 8.0, 0.2, 4.0)
WINDOW = Window("The lesson's stretch of z", SLIDE.low, SLIDE.high)

# Chosen so that 𝒵 has two pieces in view, and one of its ends is the other row's doing.
OTHER, TESTED = 0, 11
_SHIFTS = {OTHER: -4.31, TESTED: 3.83}


@dataclass(frozen=True, eq=False)
class Moment:
    z: float
    y: Floats
    residuals: Floats
    flagged: Mask
    inside: bool


@dataclass(frozen=True, eq=False)
class Line(Film[Moment]):
    """`paths` has the residuals at each of `corners`, and they are straight in between."""

    region: IntervalSet
    corners: Floats
    paths: Floats


def analysis_of(y: Floats) -> Analysis:
    return analyze(X[:, None], y, estimator=HUBER, rule=RULE, sigma=SIGMA)


@once
def observed() -> SelectiveTest:
    y = response()
    y[list(_SHIFTS)] += list(_SHIFTS.values())
    return analysis_of(y).tests[-1]


def in_view() -> IntervalSet:
    return observed().region & IntervalSet([(WINDOW.low, WINDOW.high)])


def retest(z: float) -> SelectiveTest | None:
    """The same row's test, had the data been y(z). Outside 𝒵 it would not have been made."""
    test = observed()
    return analysis_of(test.path.response(z)).tests[-1] if z in test.region else None


def line(z: float) -> Line:
    path = observed().path
    corners = np.unique(np.clip([-np.inf, *path.breakpoints, np.inf], WINDOW.low, WINDOW.high))
    return Line(_moments(), SLIDE.index(z), in_view(), corners, path.residuals(corners))


@once
def _moments() -> tuple[Moment, ...]:
    path, region = observed().path, observed().region
    return tuple(
        Moment(z, path.response(z), path.residuals(z), path._flagged(z), z in region)
        for z in SLIDE.positions
    )
