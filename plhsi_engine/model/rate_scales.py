"""The scales on which a rate's variance depends on its denominator alone (Anscombe, 1948).

They differ by row, so they are no `SCALES` that a model can name.
"""

from abc import abstractmethod
from dataclasses import dataclass, replace

import numpy as np

from ..common.arrays import Floats, Ints, Mask
from ..common.row_names import RowNames
from .scales import Scale

# Anscombe's addition to a count, which evens out the variance of small ones.
_ADDED = 3 / 8

# An impossible value has no chance at all, so it is put this far beyond the rest: over a hundred
# standard errors even for a row of five.
_BEYOND = 25.0

# A percent that was worked out may pass 100 by this share, from rounding in the arithmetic.
_SLACK = 1e-9


@dataclass(frozen=True, eq=False)
class RateScale(Scale):
    """A rate's scale. A value times `per_value` is a count, out of or per the row's `size`."""

    size: Floats
    per_value: Floats

    price = 0.0

    @property
    @abstractmethod
    def variances(self) -> Floats:
        """Each row's sampling variance on this scale."""

    def at(self, rows: int | Ints) -> "RateScale":
        return replace(self, size=self.size[rows], per_value=self.per_value[rows])


class OutOf(RateScale):
    """arcsin √((k + 3/8) / (n + 3/4)) of k events out of n."""

    key, noun, phrase = "arcsine", "arcsine", "an arcsine scale"

    @property
    def variances(self) -> Floats:
        return 1 / (4 * self.size + 2)

    def allows(self, y: Floats) -> Mask:
        return (y >= 0) & (y * self.per_value <= self.size * (1 + _SLACK))

    def applied(self, name: str, y: Floats, rows: RowNames) -> Floats:
        """`forward`. It refuses no value, since an impossible one is the finding."""
        return self.forward(y)

    def forward(self, y: Floats) -> Floats:
        share = (y * self.per_value + _ADDED) / (self.size + 2 * _ADDED)
        beyond = np.where(self.allows(y), 0.0, np.sign(y) * _BEYOND)
        return np.arcsin(np.sqrt(np.clip(share, 0, 1))) + beyond

    def back(self, values: Floats) -> Floats:
        share = np.sin(np.clip(values, 0, np.pi / 2)) ** 2
        return np.clip(share * (self.size + 2 * _ADDED) - _ADDED, 0, self.size) / self.per_value

    def log_slope(self, y: Floats) -> Floats:
        events = np.clip(y * self.per_value, 0, self.size)
        return np.log(
            self.per_value / 2 / np.sqrt((events + _ADDED) * (self.size - events + _ADDED))
        )


class PerExposure(RateScale):
    """√((k + 3/8) / E) of k events in an exposure E, such as person-years."""

    key, noun, phrase = "root rate", "root", "a square-root scale"

    @property
    def variances(self) -> Floats:
        return 1 / (4 * self.size)

    def allows(self, y: Floats) -> Mask:
        return y >= 0

    def forward(self, y: Floats) -> Floats:
        return np.sqrt((y + _ADDED) / self.size)

    def back(self, values: Floats) -> Floats:
        return np.maximum(np.maximum(values, 0) ** 2 * self.size - _ADDED, 0)

    def log_slope(self, y: Floats) -> Floats:
        return -np.log(2 * np.sqrt((y + _ADDED) * self.size))

    def title(self, name: str) -> str:
        return f"√({name} rate)"
