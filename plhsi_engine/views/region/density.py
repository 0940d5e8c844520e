"""The statistic's density under the null hypothesis, whole and truncated, as logs to base 10."""

from dataclasses import dataclass

import numpy as np

from ...analysis.line_terms import unit
from ...analysis.results import GroupTest, Test
from ...common.arrays import Floats
from ...method.distributions import chi, normal, student
from ...method.intervals import IntervalSet
from .windows import Window, densest

Curve = tuple[Floats, Floats]

_POINTS = 240


@dataclass(frozen=True, eq=False)
class Density:
    """`truncated` has one curve per interval of 𝒵 in view; `tail` has the p-value's share of them.

    `doubled` says that the p-value is twice that area. `observed` is the lower density at z.
    """

    whole: Curve
    truncated: list[Curve]
    tail: list[Curve]
    doubled: bool
    observed: float
    student: bool


def density(test: Test, window: Window, tails: float = np.inf) -> Density:
    """The curves in the window. Finite `tails` are the degrees of freedom of t noise."""
    z, view = test.statistic, test.region & IntervalSet([(window.low, window.high)])
    doubled, truncate = False, _Truncation(test, tails)
    if isinstance(test, GroupTest):
        tail = [(z, np.inf)]
    elif test.one_sided:
        tail = [(z, np.inf) if test.side > 0 else (-np.inf, z)]
    elif test.two_sided == "absolute" or tails < np.inf:
        tail = [(-np.inf, -abs(z)), (abs(z), np.inf)]
    else:
        tail, doubled = [(z, np.inf) if test.outward == (z > 0) else (-np.inf, z)], True

    def curves(intervals: IntervalSet) -> list[Curve]:
        grids = (_grid(test, window, low, high) for low, high in intervals)
        return [(grid, truncate(grid)) for grid in grids]

    grid, at = _grid(test, window, window.low, window.high), np.array([z])
    shaded = curves(view & IntervalSet(tail)) if test.pvalue > 0 else []
    observed = float(truncate.whole(at)[0])
    whole = grid, truncate.whole(grid)
    return Density(whole, curves(view), shaded, doubled, observed, truncate.df < np.inf)


def _grid(test: Test, window: Window, low: float, high: float) -> Floats:
    """Even steps, and finer ones where the curves are steep: at the ends and around 0."""
    even = np.linspace(low, high, 4 + int(_POINTS * (high - low) / (window.high - window.low)))
    steps = (high - low) * np.geomspace(1e-7, 0.02, 16)
    grid = np.concatenate([even, low + steps, high - steps, unit(test) * np.linspace(-4, 4, 41)])
    return np.unique(grid[(grid >= low) & (grid <= high)])


class _Truncation:
    """A normal is measured from its peak, so that a region far from 0 loses no digits."""

    def __init__(self, test: Test, tails: float) -> None:
        self.scale = unit(test) * test.widening
        self.count = test.df if isinstance(test, GroupTest) else 0
        self.df = np.inf if isinstance(test, GroupTest) else test.df_under(tails)
        self.peak = densest(test) / self.scale
        low, high = np.reshape(list(test.region), (-1, 2)).T / self.scale
        if self.count:
            masses = np.vectorize(chi.log_mass, otypes=[float])(low, high, self.count)
        elif self.df < np.inf:
            masses = student.log_between(low, high, self.df)
        else:
            masses = normal.log_mass(low - self.peak, high - self.peak, np.array(-self.peak))
        self.log_mass = float(np.logaddexp.reduce(masses))

    def whole(self, z: Floats) -> Floats:
        u = z / self.scale
        if self.count:
            height = chi.log_density(u, self.count)
        elif self.df < np.inf:
            height = student.log_density(u, self.df)
        else:
            height = -(u * u + np.log(2 * np.pi)) / 2
        return (height - np.log(self.scale)) / np.log(10)

    def __call__(self, z: Floats) -> Floats:
        if self.count or self.df < np.inf:
            return self.whole(z) - self.log_mass / np.log(10)
        height = (self.peak - z / self.scale) * (self.peak + z / self.scale) / 2
        return (height - self.log_mass - np.log(self.scale)) / np.log(10)
