"""How messages refer to rows."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from numbers import Integral

import numpy as np
import pandas as pd

from .arrays import Ints, Mask
from .formatting import shortened


@dataclass(frozen=True, eq=False)
class RowNames:
    """Names rows by the caller's index and, where there are any, their labels."""

    index: pd.Index
    labels: pd.Series | None = None
    of_positions: bool = False  # Whether the index holds some of the positions 0, 1, 2 and so on.

    def __len__(self) -> int:
        return len(self.index)

    @cached_property
    def _labels(self) -> np.ndarray:
        """A figure names every row, and pandas is slow to hand out one at a time."""
        return np.asarray(self.labels, dtype=object)

    def only(self, rows: Mask) -> "RowNames":
        """The names of some of the rows."""
        labels = None if self.labels is None else self.labels[rows]
        return RowNames(self.index[rows], labels, self._counts_from_zero)

    @property
    def _counts_from_zero(self) -> bool:
        index = self.index
        return self.of_positions or (
            isinstance(index, pd.RangeIndex) and (index.start, index.step) == (0, 1)
        )

    def label(self, position: int) -> str:
        return "" if self.labels is None else str(self._labels[position])

    def __call__(self, position: int, *, capital: bool = False, most: int | None = None) -> str:
        """With `capital` it starts a sentence. `most` cuts the label, never the row's number."""
        key, row = self.index[position], "Row" if capital else "row"
        if label := self.label(position):
            room = most and max(most - len(f" (row {key})"), 2)
            return f"{shortened(label, room)} (row {key})"
        if self._counts_from_zero:
            return f"{row} {key + 1} (index {key})"
        return f"{row} {key}" if isinstance(key, Integral) else str(key)

    def listed(self, positions: Sequence[int] | Ints, most: int = 6) -> str:
        names = [self(int(position)) for position in positions[:most]]
        if len(positions) > most:
            names.append(f"{len(positions) - most:,} more")
        return join_words(names)


def join_some(words: Sequence[str], most: int = 8) -> str:
    """As `join_words`, but of more than `most` the last ones are only counted."""
    if len(words) <= most:
        return join_words(words)
    return join_words([*words[: most - 1], f"{len(words) - most + 1:,} more"])


def join_words(words: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))
