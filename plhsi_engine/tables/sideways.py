"""Notices a table that lies on its side, with a variable in each row."""

from dataclasses import replace

import numpy as np

from .notes import Note
from .read_options import ReadOptions
from .table import TRANSPOSE, Table

_FEWEST_CASES = 5
_GLANCE = 200

SIDEWAYS = f"The table has more columns than rows, and seems to lie on its side. {TRANSPOSE}"


def is_wide(table: Table) -> bool:
    """Whether the table would make more sense turned, going by its shape."""
    rows, columns = table.frame.shape
    if table.used.transpose or table.typed or columns <= max(rows + 1, _FEWEST_CASES):
        return False
    names = table.cells[next(iter(table.kinds))].tolist()
    is_named = next(iter(table.kinds.values())) == "text" and len(set(names)) == rows
    return is_named or columns > 3 * rows


def notes_on_shape(table: Table, options: ReadOptions) -> list[Note]:
    """A few cases with many measures are wide too, but there the columns differ most in size."""
    if not is_wide(table):
        return []
    numbers = [name for name, kind in table.kinds.items() if kind == "number"]
    if len(table.frame) > 3 and numbers:
        sizes = np.log1p(table.frame[numbers[:_GLANCE]].abs())
        if sizes.mean(axis=1).var() <= sizes.mean(axis=0).var():
            return []
    return [Note(SIDEWAYS, True, turning(options), "Transpose the table")]


def turning(options: ReadOptions) -> ReadOptions:
    """The options for the table turned, without those that name its lines or columns."""
    turned = not options.transpose
    return replace(options, transpose=turned, header_row=None, column_types=(), keep_na=None)
