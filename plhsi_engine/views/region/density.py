"""The statistic's density under the null hypothesis, whole and truncated, as logs to base 10."""

from dataclasses import dataclass

import numpy as np

from ...analysis.results import GroupTest, Test
from ...common.arrays import Floats
from ...method.distributions import chi, normal
from ...method.intervals import IntervalSet
from .windows import Window, densest, unit

Curve = tuple[Floats, Floats]

_POINTS = 240


@dataclass(frozen=True, eq=False)
class Density:
    """`truncated` has one curve per interval of 𝒵 in view; `tail` has the p-value's parts of them.

    `doubled` says that the p-value is twice that area. `observed` is the lower density at z.
    """

    whole: Curve
    truncated: list[Curve]
    tail: list[Curve]
    doubled: bool
    observed: float


def density(test: Test, window: Window, two_sided: str) -> Density:
    z, view = test.statistic, test.region & IntervalSet([(window.low, window.high)])
    doubled = False
    if isinstance(test, GroupTest):
        tail = [(z, np.inf)]
    elif two_sided == "absolute":
        tail = [(-np.inf, -abs(z)), (abs(z), np.inf)]
    else:
        tail, doubled = [(z, np.inf) if test.outward == (z > 0) else (-np.inf, z)], True
    truncate = _Truncation(test)

    def curves(intervals: IntervalSet) -> list[Curve]:
        grids = (_grid(test, window, low, high) for low, high in intervals)
        return [(grid, truncate(grid)) for grid in grids]

    grid, at = _grid(test, window, window.low, window.high), np.array([z])
    shaded = curves(view & IntervalSet(tail)) if test.pvalue > 0 else []
    observed = float(_whole(test, at)[0])
    return Density((grid, _whole(test, grid)), curves(view), shaded, doubled, observed)


def _grid(test: Test, window: Window, low: float, high: float) -> Floats:
    """Even steps, and finer ones where the curves are steep: at the ends and around 0."""
    even = np.linspace(low, high, 4 + int(_POINTS * (high - low) / (window.high - window.low)))
    steps = (high - low) * np.geomspace(1e-7, 0.02, 16)
    grid = np.concatenate([even, low + steps, high - steps, unit(test) * np.linspace(-4, 4, 41)])
    return np.unique(grid[(grid >= low) & (grid <= high)])


def _whole(test: Test, z: Floats) -> Floats:
    if isinstance(test, GroupTest):
        return chi.log_density(z, test.df) / np.log(10)
    u = z / test.std_error
    return (-u * u / 2 - np.log(test.std_error * np.sqrt(2 * np.pi))) / np.log(10)


class _Truncation:
    """Measured from the peak, so that a region far from 0 loses no digits."""

    def __init__(self, test: Test) -> None:
        self.test, self.peak = test, densest(test) / unit(test)
        low, high = np.reshape(list(test.region), (-1, 2)).T / unit(test)
        if isinstance(test, GroupTest):
            masses = np.vectorize(chi.log_mass, otypes=[float])(low, high, test.df)
        else:
            mean = np.array(-self.peak)
            masses = normal.log_mass(low - self.peak, high - self.peak, mean)
        self.log_mass = float(np.logaddexp.reduce(masses))

    def __call__(self, z: Floats) -> Floats:
        if isinstance(self.test, GroupTest):
            return _whole(self.test, z) - self.log_mass / np.log(10)
        se = self.test.std_error
        height = (self.peak - z / se) * (self.peak + z / se) / 2
        return (height - self.log_mass - np.log(se)) / np.log(10)
