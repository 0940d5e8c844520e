"""Directions in degrees, which wrap at north."""

from dataclasses import dataclass

import numpy as np

from ...common.arrays import Floats, Ints, Mask
from .base import Scale, switch_for

CIRCLE = 360.0

# In a series, a direction is taken to lie within half a turn of the mean of so many around it.
_WINDOW = 7


@dataclass(frozen=True, eq=False)
class Compass(Scale):
    """Each direction plus the whole turns that bring it nearest to `centre`.

    The centre is one number, or in a series (n,) one for each row. Directions are written from
    `lowest` up, which is 0 or −180.
    """

    centre: float | Floats = CIRCLE / 2
    lowest: float = 0.0

    key, noun, phrase = "compass", "direction in degrees", "a compass scale that wraps at 360°"
    switch = switch_for(
        "compass", "--compass", "Take the response as a direction in degrees, which wraps at north."
    )
    price = 0.0
    # Any column under 360 could be wrapped, and a slip in it would then be hidden.
    is_searched = False
    wraps = True

    def fitted_to(self, y: Floats) -> "Compass":
        lowest = -CIRCLE / 2 if np.mean(y < 0) > np.mean(y > CIRCLE / 2) else 0.0
        return Compass(float(np.angle(_arrows(y).sum(), deg=True)), lowest)

    def along(self, y: Floats, order: Ints) -> "Compass":
        sums = np.convolve(_arrows(y[order]), np.ones(_WINDOW))[_WINDOW // 2 :][: len(y)]
        centres = np.unwrap(np.angle(sums, deg=True), period=CIRCLE)
        return Compass(centres[order.argsort()], self.lowest)

    def at(self, rows: int | Ints) -> "Compass":
        if isinstance(self.centre, np.ndarray):
            return Compass(self.centre[rows], self.lowest)
        return self

    def forward(self, y: Floats) -> Floats:
        return y - CIRCLE * np.round((y - self.centre) / CIRCLE)

    def back(self, values: Floats) -> Floats:
        with np.errstate(invalid="ignore"):  # An endless value has no direction.
            return (values - self.lowest) % CIRCLE + self.lowest

    def log_slope(self, y: Floats) -> Floats:
        return np.zeros_like(y)

    def allows(self, y: Floats) -> Mask:
        return (y >= -CIRCLE / 2) & (y <= CIRCLE)

    def title(self, name: str) -> str:
        return name


def _arrows(degrees: Floats) -> np.ndarray:
    """Directions as complex numbers of size 1, which can be averaged."""
    return np.exp(1j * np.radians(degrees))
