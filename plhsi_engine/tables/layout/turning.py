"""Turns a table that lies on its side, with a variable in each row."""

import numpy as np

from ..file_limits import check_shape
from ..grid import Grid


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
