"""Bytes to a table: cells, then layout, then columns, then totals."""

from dataclasses import replace

import numpy as np
import pandas as pd

from ..common.arrays import Ints
from .columns.column_notes import notes_on_columns
from .columns.kinds import Column, fill_values, scan_column
from .columns.missing_codes import notes_on_codes
from .formats.delimited import read_delimited
from .formats.signatures import check_file, is_workbook
from .formats.workbooks import read_workbook
from .grid import Grid
from .layout.extent import Layout, find_layout
from .layout.totals import find_totals
from .notes import Note
from .read_options import ReadOptions
from .roles import notes_on_roles
from .table import Table, find_column

_GUESS_EVERYTHING = ReadOptions()


def read_table(content: bytes, options: ReadOptions = _GUESS_EVERYTHING) -> Table:
    """Read text or a workbook, told apart by content. Any bytes give a table or an InputError."""
    check_file(content)
    sheets: tuple[str, ...] = ()
    if is_workbook(content):
        grid, used, notes, sheets = read_workbook(content, options)
    else:
        grid, used, notes = read_delimited(content, options)
    layout = find_layout(grid, options)
    used = replace(used, header_row=layout.header_line)

    rows, numbers = layout.rows, np.arange(1, len(layout.rows) + 1)
    columns, formats, format_notes = _read_columns(grid, layout, rows, used, options)
    totals, total_notes = find_totals(columns, grid.lines[rows], options)
    if totals.any():
        # Read again, so that a total's label has no say in a column's type.
        del columns
        rows, numbers = rows[~totals], numbers[~totals]
        columns, formats, format_notes = _read_columns(grid, layout, rows, used, options)
    notes += [*layout.notes, *total_notes, *format_notes]
    notes += notes_on_columns(columns, numbers, options)
    notes += notes_on_codes(columns, numbers, options)

    lines = grid.lines[rows]
    is_broken = np.isin(lines, list(layout.broken))
    table = Table(
        frame=pd.DataFrame(
            {name: column.values for name, column in columns.items()},
            index=pd.Index(numbers, name="row"),
        ),
        kinds={name: column.kind for name, column in columns.items()},
        lines=lines,
        used=formats,
        sheets=sheets,
        notes=(),
        cells={name: column.cells for name, column in columns.items()},
        unread={name: column.unread for name, column in columns.items()},
        broken={int(numbers[i]): layout.broken[lines[i]] for i in np.flatnonzero(is_broken)},
    )
    return replace(table, notes=(*notes, *notes_on_roles(table)))


def _read_columns(
    grid: Grid, layout: Layout, rows: Ints, used: ReadOptions, options: ReadOptions
) -> tuple[dict[str, Column], ReadOptions, list[Note]]:
    """The columns, `used` with their formats and types filled in, and notes on the formats."""
    kinds = {find_column(name, layout.columns): kind for name, kind in options.column_types}
    # A slice shares the grid's memory, where a list of rows would copy it.
    which = slice(rows[0], rows[-1] + 1) if rows[-1] - rows[0] + 1 == len(rows) else rows
    scanned = {
        name: scan_column(
            grid.cells[which, j], grid.stored[which, j], kinds.get(name), options.missing
        )
        for name, j in layout.columns.items()
    }
    columns, decimal, day_first, notes = fill_values(scanned, used.separator, options)
    types = tuple((name, column.kind) for name, column in columns.items())
    return columns, replace(used, decimal=decimal, day_first=day_first, column_types=types), notes
