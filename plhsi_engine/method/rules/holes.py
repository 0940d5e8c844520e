"""Where, on linear pieces, one residual is smaller in size than another.

A rule states its event as comparisons. The stretches on which one fails are holes, and the
truncation region is what no hole covers. So the holes are the complements of the sets in Lemma 3,
for a threshold, and in Lemma 4, for top-K.

s is the distance from the start of a piece. `p` holds positions of pieces, and `i` and `j` of rows.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...common.arrays import Floats, Ints, Mask, ragged_pairs
from ..estimators.base import TIE_MARGIN

# u + _SIGNS·v stacks the two factors of u² − v²: u − v and u + v.
_SIGNS = np.array([[-1.0], [1.0]])

# Two factors differ in sign in two ways. Each of these flips turns one way into "both above 0".
_FLIPS = np.array([-_SIGNS, _SIGNS])


class Holes(NamedTuple):
    """Where the flagged set is not the observed one. Each array is (holes,).

    On `piece`, from s = `start` to `end`, row `leaving` is not flagged or row `entering` is.
    """

    piece: Ints
    start: Floats
    end: Floats
    leaving: Ints
    entering: Ints

    @staticmethod
    def join(several: "list[Holes]") -> "Holes":
        """All these holes, one after another."""
        return Holes(*map(np.concatenate, zip(*several, strict=True)))


class Residuals(NamedTuple):
    """Residuals value + slope·s, the f + g·z of equation (19). Both arrays are (pieces, rows)."""

    rows: Ints
    value: Floats
    slope: Floats


@dataclass(frozen=True, eq=False)
class Stretch:
    """The residuals on several linear pieces, which a rule finds its holes in.

    flagged, others: those of the rows in 𝒪, and of the rest. Rows that cannot matter are left out.
    length: (pieces,) s runs from 0 to this, which may be infinite.
    tolerance, still: (pieces, 1) values within the first tie, and so do slopes within the second.
    """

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
        """Where some row of `big` is smaller in size than some row of `small`, as in Lemma 4.

        With `ties_fail`, a piece on which two such rows tie throughout is a hole too.
        """
        big_least, big_most = self._sizes(big)
        small_least, small_most = self._sizes(small)
        margin = TIE_MARGIN * self.tolerance
        # All along a piece, the smallest of `big` is under the ceiling, and the largest of `small`
        # is over the floor.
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
        # |u| < |v| where u − v and u + v differ in sign. The paper solves their product, a
        # quadratic; the two linear factors lose no digits.
        value = big.value[p, i] + _SIGNS * small.value[p, j]
        slope = big.slope[p, i] + _SIGNS * small.slope[p, j]
        pair, start, end = self._opposite(p, value, slope, ties_fail)
        found = Holes(p[pair], start, end, big.rows[i[pair]], small.rows[j[pair]])

        whole = failed[:, 0].nonzero()[0]
        if not len(whole):
            return found
        leaving = big.rows[big_most[whole].argmin(axis=1)]
        entering = small.rows[small_least[whole].argmax(axis=1)]
        throughout = Holes(whole, np.zeros(len(whole)), self.length[whole], leaving, entering)
        return Holes.join([found, throughout])

    def holes_at(self, height: float) -> Holes:
        """Where a flagged row is nearer than a fixed cut-off, or another is not, as in Lemma 3.

        This is two calls of `holes` against `level(height)`, done in one pass.
        """
        both = zip(self.flagged, self.others, strict=True)
        watched = Residuals(*[np.concatenate(two, axis=-1) for two in both])
        rows, value, slope = watched
        least, most = self._sizes(watched)
        is_flagged = np.arange(len(rows)) < len(self.flagged.rows)
        # How far each row is on its proper side, at its worst and at its best.
        worst = np.where(is_flagged, least - height, height - most)
        best = np.where(is_flagged, most - height, height - least)
        # A row can matter only if it gets as near as the one that stays nearest.
        margin = TIE_MARGIN * self.tolerance
        limit = np.minimum(best.min(axis=1, keepdims=True), 0.0)
        p, i = (worst <= limit + margin).nonzero()
        # A flagged row fails where r − height and r + height differ in sign. Another fails where
        # they agree, so its first factor is negated.
        is_flagged = is_flagged[i]
        negation = np.where(is_flagged, 1.0, _SIGNS)
        pair, start, end = self._opposite(
            p, negation * (value[p, i] + _SIGNS * height), negation * slope[p, i], ~is_flagged
        )
        is_flagged, row = is_flagged[pair], rows[i[pair]]
        leaving, entering = np.where(is_flagged, row, -1), np.where(is_flagged, -1, row)
        return Holes(p[pair], start, end, leaving, entering)

    def _opposite(
        self, p: Ints, value: Floats, slope: Floats, ties_fail: bool | Mask
    ) -> tuple[Ints, Floats, Floats]:
        """The pairs of factors that differ in sign somewhere, and from which s to which.

        `value` and `slope` are (2, pairs), and `p` has each pair's piece. A pair can come twice.
        """
        length = self.length[p]
        np.putmask(value, np.abs(value) <= self.tolerance.take(p), 0.0)
        flat = np.abs(slope) <= self.still.take(p)
        np.putmask(slope, flat, 0.0)
        tied = flat & (value == 0) & ties_fail
        # (2 ways, 2 factors, pairs): each factor is above 0 from `starts` to `ends`.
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
        """(pieces, rows) twice: the least and the greatest size of each residual on each piece."""
        _, value, slope = residuals
        with np.errstate(invalid="ignore"):
            end = np.where(slope == 0, value, value + slope * self.length[:, None])
        low, high = np.minimum(value, end), np.maximum(value, end)
        return np.maximum(np.maximum(low, -high), 0.0), np.maximum(high, -low)
