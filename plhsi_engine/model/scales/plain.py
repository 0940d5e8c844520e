"""The response as it was recorded."""

import numpy as np

from ...common.arrays import Floats
from .base import Scale


class Plain(Scale):
    """The scale that changes nothing."""

    key, noun, phrase = "plain", "plain value", "the plain scale"
    price = 0.0

    def forward(self, y: Floats) -> Floats:
        return y

    def back(self, values: Floats) -> Floats:
        return values

    def log_slope(self, y: Floats) -> Floats:
        return np.zeros_like(y)

    def title(self, name: str) -> str:
        return name
