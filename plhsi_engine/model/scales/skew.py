"""A scale that evens out a skew to either side, wherever the values lie."""

from dataclasses import dataclass

import numpy as np

from ...common.arrays import Floats
from .base import Scale, switch_for

# The curvatures that are tried, as shares of the largest that keeps the log defined.
_SHARES = np.array([0.2, 0.4, 0.55, 0.7, 0.8, 0.88, 0.94])

# This share of the values at each end, and at least one, has no say in the curvature.
_TRIMMED = 0.01

# The curvature is fitted to so many values, spread evenly over their order.
_SAMPLE = 500

# The exponential of anything larger overflows.
_LARGEST_LOG = 700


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

    def price_alone(self) -> float:
        return 4.0

    def fitted_to(self, y: Floats) -> "Unskewed":
        ordered = np.sort(y)
        trimmed = max(int(_TRIMMED * len(y)), 1) if len(y) > 4 else 0
        inner = ordered[trimmed : len(y) - trimmed]
        # Places that mirror each other, so that −y gets exactly the mirrored scale.
        lower = np.unique(np.linspace(0, (len(inner) - 1) // 2, _SAMPLE // 2).astype(np.intp))
        centre = float(np.median(y))
        u = inner[np.union1d(lower, len(inner) - 1 - lower)] - centre
        best, least = Unskewed(centre), np.inf
        for edge in u[0], u[-1]:
            for share in _SHARES if edge else ():
                stretched = 1 - share * u / edge
                # A normal's deviance on this scale, in y's own units, less a constant.
                spread = np.log(stretched).std() * abs(edge) / share
                if spread and (cost := np.log(spread * np.exp(np.log(stretched).mean()))) < least:
                    best, least = Unskewed(centre, -share / edge, 1 - share), cost
        return best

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
        stretched = np.exp(np.minimum(curved, _LARGEST_LOG)) + (logs - curved) * self.bend
        return self.centre + (stretched - 1) / self.curvature

    def log_slope(self, y: Floats) -> Floats:
        return -np.log(np.maximum(1 + self.curvature * (y - self.centre), self.bend))

    def title(self, name: str) -> str:
        return f"{name}, unskewed"
