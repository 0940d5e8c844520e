"""Step 6: the exact power, on step 4's line, of tests that hold more and more fixed.

What a test holds fixed cuts 𝒵 into cells, and it compares z with the values in its own cell only.
"""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from ..common.arrays import Floats
from ..method.distributions.normal import Support
from ..method.intervals import IntervalSet
from ..views.region.density import Curve
from .controls import Slider
from .line import WINDOW, observed
from .once import once
from .sample import ALPHA

TRUE_SHIFT = Slider("The ringed row's true shift (μ)", 0.0, 7.0, 0.25, 4.0)

# z falls farther out than this with a chance below 10⁻¹², whatever the slider says.
_REACH = 16.0
_HALVINGS = 50


@dataclass(frozen=True, eq=False)
class Conditioned:
    """`rejecting` is where p < α. `power` has its chance, given 𝒵, for each true shift."""

    cells: list[IntervalSet]
    rejecting: IntervalSet
    power: Floats


@dataclass(frozen=True, eq=False)
class Powers:
    """`bell` shows where z tends to fall under the true shift, with a peak of 1."""

    shift: float
    tests: dict[str, Conditioned]
    bell: Curve

    def power(self, name: str) -> float:
        return float(self.tests[name].power[TRUE_SHIFT.index(self.shift)])


def powers(shift: float) -> Powers:
    z = np.linspace(WINDOW.low, WINDOW.high + 3, 191)
    bell = np.exp(-(((z - shift) / observed().std_error) ** 2) / 2)
    return Powers(shift, _tests(), (z, bell))


@once
def _tests() -> dict[str, Conditioned]:
    breakpoints, halves = observed().path.breakpoints, np.arange(0.5 - _REACH, _REACH)
    cuts = {"selective": [], "signs": [*breakpoints], "rounded": [*breakpoints, *halves]}
    return {name: _conditioned(at) for name, at in cuts.items()}


def _conditioned(cuts: list[float]) -> Conditioned:
    se, region = observed().std_error, observed().region
    edges = np.unique(np.clip([-_REACH, *cuts, _REACH], -_REACH, _REACH))
    cells = [cell for pair in pairwise(edges) if len(cell := region & IntervalSet([pair]))]
    support = Support.of([np.array(list(cell)) / se for cell in cells])
    lower, upper = _quantiles(support, ALPHA / 2), _quantiles(support, 1 - ALPHA / 2)

    far, means = np.array(np.inf), np.array(TRUE_SHIFT.positions)[:, None] / se
    below, above, whole = (
        np.exp(support.log_mass(start, stop, means)).sum(axis=1)
        for start, stop in ((-far, lower), (upper, far), (-far, far))
    )
    rejecting = IntervalSet(
        piece
        for cell, low, high in zip(cells, se * lower, se * upper, strict=True)
        for piece in cell & IntervalSet([(-np.inf, low), (high, np.inf)])
    )
    return Conditioned(cells, rejecting, (below + above) / whole)


def _quantiles(support: Support, share: float) -> Floats:
    """Of each cell, when the true shift is 0."""
    far, no_shift = np.array(np.inf), np.array(0.0)
    wanted = support.log_mass(-far, far, no_shift) + np.log(share)
    low, high = support.low.min(axis=1), support.high.max(axis=1)
    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        short = support.log_mass(-far, middle, no_shift) < wanted
        low, high = np.where(short, middle, low), np.where(short, high, middle)
    return middle
