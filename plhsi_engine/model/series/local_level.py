"""What the rows before and after each row say of a level that moves as a random walk.

This is the local level model: a row is its level plus noise of variance 1, and the level moves by a
given variance from each row to the next. The Kalman filter for it is the elimination of a
tridiagonal system, which LAPACK does in one pass.
"""

from functools import cached_property

import numpy as np
import scipy  # Its slow parts load on first use.

from ...common.arrays import Floats, Mask

# The weight of a row that has no say. At 0, a stretch of only such rows would be singular.
_NO_SAY = 1e-6

# A prediction with less precision than this rests on no row that has a say.
_UNINFORMED = 1e-5


class OneWay:
    """The filter in one direction. Arrays of values have shape (n, k).

    settled: (n,) the precision of the level at each row, from that row and those before it.
    precision: (n,) the same without the row itself; 0 where no row before it is of use.
    """

    def __init__(self, moves: Floats, has_say: Mask) -> None:
        """`moves` (n − 1,) has the variance of each move of the level, infinite at a break."""
        self._weights = np.where(has_say, 1.0, _NO_SAY)
        # A row without a say stands in for the last that has one, so that its size cannot leak.
        rows = np.arange(len(has_say))
        self._source = np.maximum.accumulate(np.where(has_say, rows, has_say.argmax()))
        ties = np.append(1 / moves, 0.0)
        diagonal = self._weights + ties + np.roll(ties, 1)
        pivots, below, _ = scipy.linalg.lapack.dpttrf(diagonal, -ties[:-1])
        self._band = np.vstack([np.ones(len(rows)), np.append(below, 0.0)])
        self.settled: Floats = np.maximum(pivots - ties, _NO_SAY / 2)
        precision = np.append(0.0, 1 / (1 / self.settled[:-1] + moves))
        self.precision: Floats = np.where(precision > _UNINFORMED, precision, 0.0)

    def levels(self, values: Floats) -> Floats:
        """The level at each row, from that row and those before it."""
        weighted = values[self._source] * self._weights[:, None]
        sums = scipy.linalg.lapack.dtbtrs(self._band, weighted, uplo="L", diag="U")[0]
        return np.asarray(sums / self.settled[:, None])

    def predictions(self, values: Floats) -> Floats:
        """The level at each row, from the rows before it. It means nothing at a precision of 0."""
        return np.vstack([values[:1], self.levels(values)[:-1]])


class BothWays:
    """The filter from both sides, which predicts each row from all others."""

    def __init__(self, moves: Floats, has_say: Mask) -> None:
        self._forward = OneWay(moves, has_say)
        self._backward = OneWay(moves[::-1], has_say[::-1])
        self.from_before = self._forward.precision
        self.from_after = self._backward.precision[::-1]
        self.is_alone: Mask = self.from_before + self.from_after == 0

    @cached_property
    def share_before(self) -> Floats:
        """(n,) how much of each row's prediction comes from the rows before it."""
        return self.from_before / np.where(self.is_alone, 1.0, self.from_before + self.from_after)

    @cached_property
    def variances(self) -> Floats:
        """(n,) the variance of each row about its prediction."""
        return 1 + 1 / np.where(self.is_alone, 1.0, self.from_before + self.from_after)

    def sides(self, values: Floats) -> tuple[Floats, Floats]:
        """The level at each row by the rows before it, and by those after it."""
        return self._forward.predictions(values), self._backward.predictions(values[::-1])[::-1]

    def predictions(self, values: Floats) -> Floats:
        """The level at each row by all other rows. A row that is alone predicts itself."""
        before, after = self.sides(values)
        blend = after + self.share_before[:, None] * (before - after)
        return np.where(self.is_alone[:, None], values, blend)

    def across(self, values: Floats) -> tuple[Floats, Floats, Floats]:
        """For each of the n − 1 moves of one column: the level before, that after, and the
        variance of their difference if the level stood still."""
        before = self._forward.levels(values[:, None])[:-1, 0]
        after = self._backward.levels(values[::-1, None])[-2::-1, 0]
        return before, after, 1 / self._forward.settled[:-1] + 1 / self._backward.settled[-2::-1]
