"""The square root, for counts."""

import numpy as np

from ...common.arrays import Floats, Mask
from .base import Scale, switch_for


class SquareRoot(Scale):
    """A scale that is milder than a log, and allows 0."""

    key, noun, phrase = "sqrt", "square root", "a square-root scale"
    switch = switch_for(
        "square_root", "--sqrt", "Take the square root of the response, which suits counts."
    )
    price = 6.0

    def forward(self, y: Floats) -> Floats:
        return np.sqrt(y)

    def back(self, values: Floats) -> Floats:
        return np.maximum(values, 0) ** 2

    def log_slope(self, y: Floats) -> Floats:
        # At 0 it is infinite. A recorded 0 stands for anything up to half the next value.
        return -np.log(2 * np.sqrt(np.maximum(y, y[y > 0].min(initial=np.inf) / 8)))

    def allows(self, y: Floats) -> Mask:
        return y >= 0

    def title(self, name: str) -> str:
        return f"√{name}"
