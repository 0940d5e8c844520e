"""Cells that stay in Arrow's buffers until their text is needed.

Making a string of every cell takes longer than all the rest of reading a column of numbers. These
classes stand in for a NumPy array of cells. They answer a few common questions from the buffers,
and hand every other one to the real array, so that code written for arrays gives the same result.
On a whole column, prefer those questions to `tolist()`, which makes every string.
"""

from collections.abc import Iterable, Iterator
from copy import copy
from functools import cached_property
from typing import Any, cast

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from numpy.lib.mixins import NDArrayOperatorsMixin
from numpy.typing import NDArray

from ..common.arrays import Ints, Mask
from .grid import TEXT, Cells


class _StandIn(NDArrayOperatorsMixin):
    shape: tuple[int, ...]
    _array: Cells | None = None  # once made, it alone counts: it may have been written to

    def _make(self) -> Cells:
        raise NotImplementedError

    def _real(self) -> Cells:
        if self._array is None:
            self._array = self._make()
        return self._array

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Cells:
        return np.array(self._real(), dtype, copy=copy)

    def __array_ufunc__(self, ufunc: Any, method: Any, *inputs: Any, **options: Any) -> Any:
        real = [each._real() if isinstance(each, _StandIn) else each for each in inputs]
        return getattr(ufunc, method)(*real, **options)

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        return getattr(self._real(), name)

    def __len__(self) -> int:
        return self.shape[0]

    def __iter__(self) -> Iterator[Any]:
        return iter(self._real())

    def __setitem__(self, key: Any, value: Any) -> None:
        self._real()[key] = value


class _PackedColumn(_StandIn):
    def __init__(self, strings: pa.Array) -> None:
        self._strings, self.shape = strings, (len(strings),)

    def _make(self) -> Cells:
        return np.array(self.tolist(), TEXT)

    @cached_property
    def encoded(self) -> pa.DictionaryArray:
        strings = self._strings
        # Keys in rising order are all different, which takes far less time to see.
        if all(pc.all(pc.less(s[:-1], s[1:])).as_py() for s in (strings[:100], strings)):
            return pa.DictionaryArray.from_arrays(np.arange(len(strings)), strings, safe=False)
        return strings.dictionary_encode()

    @cached_property
    def _buffers(self) -> tuple[memoryview, memoryview]:
        return offsets(self._strings).data, memoryview(self._strings.buffers()[2] or b"")

    def __getstate__(self) -> dict[str, Any]:
        """A view of memory cannot be copied or pickled."""
        return {name: value for name, value in vars(self).items() if name != "_buffers"}

    def cell(self, i: int) -> str:
        """Several times as fast as Arrow's own scalars."""
        starts, data = self._buffers
        return str(data[starts[i] : starts[i + 1]], "utf-8")

    def tolist(self) -> list[str]:
        return self.astype(object).tolist()

    def astype(self, dtype: Any, **options: Any) -> Cells:
        if self._array is None and dtype is object:
            return self._strings.to_numpy(zero_copy_only=False, writable=True)
        return self._real().astype(dtype, **options)

    def __getitem__(self, key: Any) -> Any:
        if self._array is None:
            if isinstance(key, int | np.integer):
                return self.cell(range(len(self))[key])
            if isinstance(key, slice):
                return _PackedColumn(self._strings[key])
            if isinstance(key, np.ndarray) and key.ndim == 1:
                is_all = key.dtype == bool and key.shape == self.shape and key.all()
                return copy(self) if is_all else _PackedColumn(_take(self._strings, key))
        return self._real()[key]

    def __eq__(self, other: object) -> Any:
        if self._array is None and isinstance(other, str):
            return to_mask(pc.equal(self._strings, other))
        return self._real() == other

    def __ne__(self, other: object) -> Any:
        return ~self.__eq__(other)


def _take(strings: pa.Array, key: Cells) -> pa.Array:
    if key.dtype == bool and len(key) == len(strings):
        return strings.filter(key)
    if key.dtype.kind == "i" and len(key) and 0 <= key[0] <= key[-1] < len(strings):
        is_run = key[-1] - key[0] + 1 == len(key) and (key[1:] > key[:-1]).all()
        if is_run:
            return strings[int(key[0]) : int(key[-1]) + 1]
    return strings.take(np.arange(len(strings))[key] if len(key) else np.arange(0))


class _PackedTable(_StandIn):
    def __init__(self, columns: list[pa.Array]) -> None:
        self._columns = [_PackedColumn(column) for column in columns]
        self.shape = len(columns[0]), len(columns)

    def _make(self) -> Cells:
        cells = np.zeros(self.shape, TEXT)
        for j, column in enumerate(self._columns):
            cells[:, j] = column.tolist()
        return cells

    def __getitem__(self, key: Any) -> Any:
        if self._array is None:
            match key:
                case int() | np.integer():
                    i = range(len(self))[key]
                    return np.array([each.cell(i) for each in self._columns], TEXT)
                case tuple((rows, int() | np.integer() as j)):
                    return self._columns[j][rows]
                case slice() | np.ndarray(ndim=1):
                    return self[key, :]
                case tuple((slice() | np.ndarray(ndim=1) as rows, slice() as across)):
                    if columns := [arrow_strings(each[rows]) for each in self._columns[across]]:
                        return _PackedTable(columns)
        return self._real()[key]


def pack(columns: list[pa.Array]) -> Cells:
    """The cells of a grid, from one Arrow array of strings for each column."""
    return cast(Cells, _PackedTable(columns))


def arrow_strings(cells: Cells) -> pa.Array:
    """A column of cells as an Arrow array, for work on all at once. Free if they are packed."""
    column: object = cells
    if isinstance(column, _PackedColumn) and column._array is None:
        return column._strings
    return pa.array(cells.tolist(), pa.string())


def starts_with(cells: Cells, *starts: str) -> Mask:
    strings = arrow_strings(cells)
    codes, found = byte_codes(strings), np.zeros(len(strings), bool)
    low, high = codes.min(initial=255), codes.max(initial=0)
    for start in starts:
        if all(low <= code <= high for code in start.encode()) and start.encode()[0] in codes:
            found |= to_mask(pc.starts_with(strings, start))
    return found


def is_among(cells: Cells, texts: Iterable[str]) -> Mask:
    strings, wanted = arrow_strings(cells), list(texts)
    if cell_lengths(strings).min(initial=2**30) > max(map(len, map(str.encode, wanted)), default=0):
        return np.zeros(len(strings), bool)
    return to_mask(pc.is_in(strings, pa.array(wanted, pa.string())))


def contains(cells: Cells, pattern: str) -> Mask:
    """`pattern` is in the syntax of RE2."""
    return to_mask(pc.match_substring_regex(arrow_strings(cells), pattern))


def may_contain(cells: Cells, pattern: str) -> bool:
    """False if `contains` finds nothing, at a fifth of its cost."""
    whole = pc.binary_join(pa.ListArray.from_arrays([0, len(cells)], arrow_strings(cells)), "\n")
    return pc.match_substring_regex(whole, f"(?m){pattern}")[0].as_py()


def distinct(cells: Cells) -> tuple[Cells, Ints]:
    """Each different cell once, and which of those stands in each row."""
    column: object = cells
    if isinstance(column, _PackedColumn) and column._array is None:
        encoded = column.encoded
    else:
        encoded = arrow_strings(cells).dictionary_encode()
    return cast(Cells, _PackedColumn(encoded.dictionary)), encoded.indices.to_numpy()


def blanked(cells: Cells, where: Mask) -> Cells:
    return cast(Cells, _PackedColumn(pc.if_else(where, "", arrow_strings(cells))))


def to_text_array(labels: Cells, which: Ints, missing: Mask) -> Any:
    """The `labels` at the positions `which`, as pandas holds text."""
    texts = pd.Series(arrow_strings(labels).take(pa.array(which, mask=missing)).to_pandas())
    return texts.mask(missing).array if missing.any() else texts.array  # NaN rather than None


def offsets(strings: pa.Array) -> Ints:
    """Where each string starts in the array's buffer, and where the last ends."""
    return np.frombuffer(strings.buffers()[1], np.int32, len(strings) + 1, 4 * strings.offset)


def cell_lengths(strings: pa.Array) -> Ints:
    """In bytes."""
    return np.diff(offsets(strings)) if len(strings) else np.zeros(0, np.intp)


def byte_codes(strings: pa.Array) -> NDArray[np.uint8]:
    """The bytes of all the strings, one after the other."""
    if not len(strings) or (data := strings.buffers()[2]) is None:
        return np.zeros(0, np.uint8)
    return np.frombuffer(data, np.uint8)[slice(*offsets(strings)[[0, -1]])]


def to_mask(truths: pa.Array) -> Mask:
    return truths.to_numpy(zero_copy_only=False, writable=True)
