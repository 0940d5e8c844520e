"""Turns a table that lies on its side, with a variable in each row."""

import numpy as np

from ..columns.cells import is_missing
from ..columns.numerals import parse_numeral
from ..file_limits import check_shape
from ..grid import Grid

# Fewer numbers are no sample.
_FEWEST_IN_A_LINE = 3


def is_line_of_numbers(grid: Grid) -> bool:
    """Whether the whole file is one line of numbers, which may start with their name."""
    if len(grid) != 1:
        return False
    cells = [cell for cell in grid.row(0) if not is_missing(cell)]
    is_number = [parse_numeral(cell) is not None for cell in cells]
    if sum(is_number) < _FEWEST_IN_A_LINE or not all(is_number[1:]):
        return False
    # In "Weights: 1.1, 1.3", the first number would be lost in the name.
    return is_number[0] or parse_numeral(cells[0].replace(":", " ").rpartition(" ")[2]) is None


def turned(grid: Grid) -> Grid:
    """Each column as a row, whose line is the column's number. Titles and notes are dropped."""
    filled = grid.cells != ""
    counts = filled.sum(axis=1)
    rows = np.flatnonzero(counts > min(1, counts.max() - 1))
    columns = np.flatnonzero(filled[rows].any(axis=0))
    check_shape(len(columns), len(rows))
    area = np.ix_(rows, columns)
    return Grid(
        grid.cells[area].T, grid.stored[area].T, columns + 1, np.full(len(columns), len(rows))
    )
