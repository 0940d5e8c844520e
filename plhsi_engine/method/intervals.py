"""Unions of intervals on the real line."""

from collections.abc import Iterable, Iterator

import numpy as np
from numpy.typing import ArrayLike

from ..common.arrays import Mask


class IntervalSet:
    """Disjoint closed intervals in rising order. Iterating gives (low, high) pairs."""

    def __init__(self, intervals: Iterable[tuple[float, float]] = ()) -> None:
        merged: list[tuple[float, float]] = []
        for low, high in sorted((float(a), float(b)) for a, b in intervals if a < b):
            if merged and low <= merged[-1][1]:
                merged[-1] = (merged[-1][0], max(high, merged[-1][1]))
            else:
                merged.append((low, high))
        self._intervals = tuple(merged)

    def __iter__(self) -> Iterator[tuple[float, float]]:
        return iter(self._intervals)

    def __len__(self) -> int:
        return len(self._intervals)

    def __getitem__(self, position: int) -> tuple[float, float]:
        return self._intervals[position]

    def __contains__(self, z: float) -> bool:
        return bool(self.contains(z))

    def __and__(self, other: "IntervalSet") -> "IntervalSet":
        return IntervalSet((max(a, c), min(b, d)) for a, b in self for c, d in other)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, IntervalSet) and self._intervals == other._intervals

    def __hash__(self) -> int:
        return hash(self._intervals)

    def __repr__(self) -> str:
        return f"IntervalSet({list(self._intervals)})"

    def __str__(self) -> str:
        written = []
        for low, high in self:
            left = "(-∞" if low == -np.inf else f"[{low:.6g}"
            right = "∞)" if high == np.inf else f"{high:.6g}]"
            written.append(f"{left}, {right}")
        return " ∪ ".join(written) or "∅"

    def contains(self, z: ArrayLike) -> Mask:
        """Whether each z lies in the set."""
        low, high = np.reshape(self._intervals, (-1, 2)).T
        z = np.asarray(z, dtype=float)
        # Inside the set, more intervals have started than have ended.
        return low.searchsorted(z, side="right") > high.searchsorted(z, side="left")
