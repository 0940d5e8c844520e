"""The natural log, for values that vary by factors."""

import numpy as np

from ...common.arrays import Floats, Mask
from .base import LARGEST_LOG, Scale


class Logarithm(Scale):
    """The natural log. It has no switch, since `--log` names the response like any other column."""

    key, noun, phrase = "log", "log", "a log scale"
    price = 4.0
    makes_ratios = True

    def forward(self, y: Floats) -> Floats:
        return np.log(y)

    def back(self, values: Floats) -> Floats:
        return np.exp(np.minimum(values, LARGEST_LOG))

    def log_slope(self, y: Floats) -> Floats:
        return -np.log(y)

    def allows(self, y: Floats) -> Mask:
        return y > 0

    def price_alone(self) -> float:
        """Nothing but its skew can then tell for a log, and no other change is tried."""
        return 2.0
