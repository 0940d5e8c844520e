"""The cells of a file or sheet, before anything is known about their meaning."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..common.arrays import Ints, Mask
from ..common.errors import InputError
from .file_limits import check_shape

Cells = NDArray[Any]

# A row's line and its cells: trimmed text, or numbers that a workbook stores as such.
Record = tuple[int, list[Any]]

# 16 bytes for a short cell, where a Python string takes about 60.
TEXT = np.dtypes.StringDType()
_CELLS_PER_BATCH = 5_000  # few enough to stay in the processor's cache


@dataclass(frozen=True, eq=False)
class Grid:
    """The rows that hold anything, padded to one width."""

    cells: Cells
    stored: Mask  # numbers that a workbook stores as such, so that no format applies to them
    lines: Ints
    fields: Ints  # how many cells each row had, empty ones included

    def __len__(self) -> int:
        return len(self.cells)

    def row(self, position: int) -> list[str]:
        return self.cells[position].tolist()

    def follows_gap(self, position: int) -> bool:
        return bool(position and self.lines[position] - self.lines[position - 1] > 1)

    def is_set_apart(self, position: int) -> bool:
        """Whether a row follows an empty line, in a file that has none after every row."""
        return self.follows_gap(position) and not self.follows_gap(position - 1)


def build_grid(records: Iterable[Record], *, typed: bool = False) -> Grid:
    """Pack records into a grid. `typed` says that some cells may be numbers."""
    batches = list(_packed_batches(records, typed))
    if not batches:
        raise InputError("The file or sheet is empty. Choose one that holds a table.")
    shape = sum(map(len, batches)), max(batch.cells.shape[1] for batch in batches)
    lines = np.concatenate([batch.lines for batch in batches])
    fields = np.concatenate([batch.fields for batch in batches])
    grid = Grid(np.zeros(shape, TEXT), np.zeros(shape, bool), lines, fields)
    end = len(grid)
    while batches:
        batch = batches.pop()  # freed as it is copied
        area = np.s_[end - len(batch) : end, : batch.cells.shape[1]]
        grid.cells[area], grid.stored[area] = batch.cells, batch.stored
        end -= len(batch)
    return grid


def _packed_batches(records: Iterable[Record], typed: bool) -> Iterator[Grid]:
    batch: list[tuple[int, int, list[Any]]] = []
    height = width = 0
    for line, row in records:
        fields = len(row)
        if row.count("") == fields:
            continue
        while row[-1] == "":
            row.pop()
        batch.append((line, fields, row))
        height += 1
        width = max(width, len(row))
        if len(batch) * width >= _CELLS_PER_BATCH:
            check_shape(height, width)
            yield _pack(batch, width, typed)
            batch = []
    if batch:
        check_shape(height, width)
        yield _pack(batch, width, typed)


def _pack(batch: list[tuple[int, int, list[Any]]], width: int, typed: bool) -> Grid:
    lines, fields, rows = zip(*batch, strict=True)
    for row in rows:
        row += [""] * (width - len(row))
    cells = np.array(rows, TEXT)
    stored = np.zeros(cells.shape, bool)
    if typed:
        stored[:] = [[not isinstance(cell, str) for cell in row] for row in rows]
    return Grid(cells, stored, np.array(lines, np.intp), np.array(fields, np.intp))
