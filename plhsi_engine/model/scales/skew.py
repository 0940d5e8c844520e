"""A scale that evens out a skew to either side, wherever the values lie."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...common.arrays import Floats
from .base import LARGEST_LOG, Scale, switch_for

# The curvatures that are tried, as shares of the largest that keeps the log defined.
_SHARES = np.array([0.2, 0.4, 0.55, 0.7, 0.8, 0.88, 0.94, 0.97])

# At each end, this share of the values, and at least one, may be slips. They have no say if they
# are so many times as far from the median as the rest: on the short side, and on the long side.
_OUTER = 0.01
_SHORT_REACH = 1.5
_LONG_REACH = 4.0

# The curvature is fitted to so many values, spread evenly over their order.
_SAMPLE = 500


@dataclass(frozen=True)
class Unskewed(Scale):
    """The shifted log ln(1 + κu) / κ of u = y − `centre`, with the curvature κ fitted to y.

    A κ above 0 pulls in a long upper tail, and one below 0 a long lower tail. On the short side
    the scale runs straight on from where 1 + κu = `bend`, so every value has a place on it.
    """

    centre: float = 0.0
    curvature: float = 0.0
    bend: float = 1.0

    key, noun, phrase = "unskewed", "unskewed value", "a scale that evens out the skew"
    switch = switch_for(
        "unskew",
        "--unskew",
        "Test the response on a scale that evens out its skew, to either side.",
    )
    # A log or a root is easier to explain, and has no number to fit.
    price = 8.0
    aside_say = 3.0  # Its curvature has been fitted to those rows already.

    def price_alone(self) -> float:
        return 3.0

    def fitted_to(self, y: Floats) -> "Unskewed":
        centre = float(np.median(y))
        fits = [_best_share(np.sort(side * (y - centre))) for side in (1, -1)]
        side = 1 if fits[0].cost <= fits[1].cost else -1
        fit = min(fits, key=lambda fit: fit.cost)
        return Unskewed(centre, side * fit.curvature, 1 - fit.share)

    def forward(self, y: Floats) -> Floats:
        if not self.curvature:
            return y - self.centre
        stretched = 1 + self.curvature * (y - self.centre)
        curved = np.maximum(stretched, self.bend)
        return (np.log(curved) + (stretched - curved) / self.bend) / self.curvature

    def back(self, values: Floats) -> Floats:
        if not self.curvature:
            return values + self.centre
        logs = values * self.curvature
        curved = np.maximum(logs, np.log(self.bend))
        stretched = np.exp(np.minimum(curved, LARGEST_LOG)) + (logs - curved) * self.bend
        return self.centre + (stretched - 1) / self.curvature

    def log_slope(self, y: Floats) -> Floats:
        return -np.log(np.maximum(1 + self.curvature * (y - self.centre), self.bend))

    def title(self, name: str) -> str:
        return f"{name}, unskewed"


class _Curvature(NamedTuple):
    """A curvature, as a `share` of the largest possible, and its `cost` beside the plain scale."""

    cost: float
    curvature: float
    share: float


def _best_share(u: Floats) -> _Curvature:
    """The best curvature for a long upper tail. `u` is sorted, and its median is 0."""
    outer = max(int(_OUTER * len(u)), 1)
    if len(u) <= 4 * outer or not u[outer] < 0 < u[-1 - outer]:
        return _Curvature(np.inf, 0.0, 0.0)
    u = u[(_SHORT_REACH * u[outer] <= u) & (u <= _LONG_REACH * u[-1 - outer])]
    u = u[np.unique(np.linspace(0, len(u) - 1, _SAMPLE).round().astype(np.intp))]
    curvatures = _SHARES / -u[0]
    logs = np.log1p(curvatures[:, None] * u)
    # Half of a normal's deviance for each value, in y's own units.
    costs = np.log(logs.std(axis=1) / curvatures / u.std()) + logs.mean(axis=1)
    # With the pole of the log close to the least value, that value alone would decide the fit.
    costs -= np.log1p(-_SHARES) / len(u)
    best = int(costs.argmin())
    return _Curvature(float(costs[best]), float(curvatures[best]), float(_SHARES[best]))
