"""Where, on linear pieces, one residual is smaller in size than another.

A rule states its event as comparisons. The stretches on which one fails are holes, and the
truncation region is what no hole covers.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...common.arrays import Floats, Ints, ragged_pairs


class Holes(NamedTuple):
    """On `piece`, from `start` to `end`, row `leaving` is not flagged or row `entering` is."""

    piece: Ints
    start: Floats
    end: Floats
    leaving: Ints
    entering: Ints

    @staticmethod
    def join(parts: "list[Holes]") -> "Holes":
        return Holes(*map(np.concatenate, zip(*parts, strict=True)))


class Residuals(NamedTuple):
    """Residuals value + slope·s, one row per piece and one column for each of `rows`."""

    rows: Ints
    value: Floats
    slope: Floats


@dataclass(frozen=True, eq=False)
class Stretch:
    """Pieces for s from 0 to `length`. Values within `tolerance` and slopes within `still` tie."""

    flagged: Residuals
    others: Residuals
    length: Floats
    tolerance: Floats
    still: Floats

    def level(self, height: float) -> Residuals:
        """A fixed cut-off, as a row numbered −1."""
        shape = (len(self.length), 1)
        return Residuals(np.array([-1]), np.full(shape, height), np.zeros(shape))

    def holes(self, big: Residuals, small: Residuals, *, ties_fail: bool) -> Holes:
        """Where some row of `big` is smaller in size than some row of `small`."""
        big_least, big_most = self._sizes(big)
        small_least, small_most = self._sizes(small)
        margin = 4 * self.tolerance
        ceiling = big_most.min(axis=1, initial=np.inf)[:, None]
        floor = small_least.max(axis=1, initial=0.0)[:, None]
        # One comparison may fail all along a piece. Otherwise only rows that come near the
        # smallest of `big` or the largest of `small` can matter, and they are few.
        failed = floor > ceiling + margin
        rivals = small_most.max(axis=1, initial=0.0)[:, None]
        lowest = big_least.min(axis=1, initial=np.inf)[:, None]
        p, i, j = ragged_pairs(
            ~failed & (big_least <= np.minimum(ceiling, rivals) + margin),
            small_most >= np.maximum(floor, lowest) - margin,
        )
        # |u| < |v| where u − v and u + v differ in sign: two linear factors, which lose no digits.
        signs = np.array([[-1.0], [1.0]])
        value = big.value[p, i] + signs * small.value[p, j]
        slope = big.slope[p, i] + signs * small.slope[p, j]
        value[np.abs(value) <= self.tolerance[p, 0]] = 0.0
        slope[np.abs(slope) <= self.still[p, 0]] = 0.0
        start, end = _opposite_signs(value, slope, self.length[p])
        if ties_fail:
            tied = ((value == 0) & (slope == 0)).any(axis=0)
            start[0, tied], end[0, tied] = 0.0, self.length[p[tied]]
        real = start < end
        pair = np.nonzero(real)[1]
        found = Holes(p[pair], start[real], end[real], big.rows[i[pair]], small.rows[j[pair]])

        whole = np.flatnonzero(failed)
        if not len(whole):
            return found
        culprits = big.rows[big_most[whole].argmin(1)], small.rows[small_least[whole].argmax(1)]
        return Holes.join(
            [found, Holes(whole, np.zeros(len(whole)), self.length[whole], *culprits)]
        )

    def _sizes(self, residuals: Residuals) -> tuple[Floats, Floats]:
        """The least and the greatest size of each residual on each piece."""
        _, value, slope = residuals
        with np.errstate(invalid="ignore"):
            end = np.where(slope == 0, value, value + slope * self.length[:, None])
        low, high = np.minimum(value, end), np.maximum(value, end)
        return np.maximum(np.maximum(low, -high), 0.0), np.maximum(high, -low)


def _opposite_signs(value: Floats, slope: Floats, length: Floats) -> tuple[Floats, Floats]:
    """The two intervals in [0, length] on which one of two lines is above 0 and one below."""
    flips = np.array([[[1.0], [-1.0]], [[-1.0], [1.0]]])
    value, slope = value * flips, slope * flips
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        root = -value / slope
    start = np.where(slope > 0, root, np.where((slope == 0) & (value <= 0), np.inf, 0.0))
    end = np.where(slope < 0, root, np.inf)
    return np.maximum(start.max(axis=1), 0.0), np.minimum(end.min(axis=1), length)
