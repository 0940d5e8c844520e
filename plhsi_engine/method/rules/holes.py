"""Where, on linear pieces, one residual is smaller in size than another.

A rule states its event as comparisons. The stretches on which one fails are holes, and the
truncation region is what no hole covers.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...common.arrays import Floats, Ints, Mask, ragged_pairs

_SIGNS = np.array([[-1.0], [1.0]])
_FLIPS = np.array([-_SIGNS, _SIGNS])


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
        value = big.value[p, i] + _SIGNS * small.value[p, j]
        slope = big.slope[p, i] + _SIGNS * small.slope[p, j]
        pair, start, end = self._opposite(p, value, slope, ties_fail)
        found = Holes(p[pair], start, end, big.rows[i[pair]], small.rows[j[pair]])

        whole = failed[:, 0].nonzero()[0]
        if not len(whole):
            return found
        culprits = big.rows[big_most[whole].argmin(1)], small.rows[small_least[whole].argmax(1)]
        return Holes.join(
            [found, Holes(whole, np.zeros(len(whole)), self.length[whole], *culprits)]
        )

    def holes_at(self, height: float) -> Holes:
        """Where a flagged row is nearer than a fixed cut-off, or another is not. In one pass."""
        both = zip(self.flagged, self.others, strict=True)
        rows, value, slope = watched = Residuals(*[np.concatenate(two, axis=-1) for two in both])
        least, most = self._sizes(watched)
        own = np.arange(len(rows)) < len(self.flagged.rows)
        # How far each row is on its proper side, at its worst and at its best.
        worst = np.where(own, least - height, height - most)
        best = np.where(own, most - height, height - least)
        # A row can matter only if it gets as near as the one that stays nearest.
        margin = 4 * self.tolerance
        limit = np.minimum(best.min(axis=1, keepdims=True), 0.0)
        p, i = (worst <= limit + margin).nonzero()
        own, turn = own[i], np.where(own[i], 1.0, _SIGNS)
        pair, start, end = self._opposite(
            p, turn * (value[p, i] + _SIGNS * height), turn * slope[p, i], ~own
        )
        own, row = own[pair], rows[i[pair]]
        return Holes(p[pair], start, end, np.where(own, row, -1), np.where(own, -1, row))

    def _opposite(
        self, p: Ints, value: Floats, slope: Floats, ties_fail: bool | Mask
    ) -> tuple[Ints, Floats, Floats]:
        """The pairs of lines that are on opposite sides of 0, and from where to where."""
        length = self.length[p]
        np.putmask(value, np.abs(value) <= self.tolerance.take(p), 0.0)
        np.putmask(slope, flat := np.abs(slope) <= self.still.take(p), 0.0)
        tied = flat & (value == 0) & ties_fail
        value, slope = value * _FLIPS, slope * _FLIPS
        with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
            root = -value / slope
        starts = np.where(slope > 0, root, np.where(flat & (value <= 0), np.inf, 0.0))
        ends = np.where(slope < 0, root, np.inf)
        start = np.maximum(np.maximum(starts[:, 0], starts[:, 1]), 0.0)
        end = np.minimum(np.minimum(ends[:, 0], ends[:, 1]), length)
        if np.count_nonzero(tied):
            tied = tied.any(axis=0)
            start[0, tied], end[0, tied] = 0.0, length[tied]
        real = start < end
        return real.nonzero()[1], start[real], end[real]

    def _sizes(self, residuals: Residuals) -> tuple[Floats, Floats]:
        """The least and the greatest size of each residual on each piece."""
        _, value, slope = residuals
        with np.errstate(invalid="ignore"):
            end = np.where(slope == 0, value, value + slope * self.length[:, None])
        low, high = np.minimum(value, end), np.maximum(value, end)
        return np.maximum(np.maximum(low, -high), 0.0), np.maximum(high, -low)
