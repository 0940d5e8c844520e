"""Bytes to a table: cells, then layout, then columns, then totals."""

from dataclasses import replace

import numpy as np
import pandas as pd

from ..common.arrays import Ints
from ..common.errors import InputError
from .columns.column_notes import notes_on_columns
from .columns.kinds import Column, fill_values, scan_column, with_kept_na
from .columns.missing_codes import notes_on_codes
from .formats import read_cells
from .formats.base import Contents, SheetError
from .formats.declared_columns import declared_column, declared_layout, declared_purposes
from .formats.unseen_notes import notes_before_turning, notes_on_unseen, why_empty
from .layout.extent import Layout, find_layout
from .layout.totals import find_totals
from .layout.turning import is_line_of_numbers, turned
from .notes import Note, listing, quote
from .read_options import Kind, ReadOptions
from .roles import notes_on_roles
from .sideways import notes_on_shape
from .table import Table, find_column

_GUESS_EVERYTHING = ReadOptions()


def read_table(content: bytes, options: ReadOptions = _GUESS_EVERYTHING) -> Table:
    """Read a file of any format. Any bytes give a table or an InputError."""
    found = read_cells(content, options)
    try:
        return _table(found, options)
    except InputError as error:
        if not (others := [name for name in found.sheets if name != found.used.sheet]):
            raise
        text = f"{error} Besides {quote(found.used.sheet or '')}, the sheet can be "
        raise SheetError(f"{text}{listing(map(quote, others), most=20)}.", found.sheets) from None


def _table(found: Contents, options: ReadOptions) -> Table:
    if not (options.transpose or options.header_row) and is_line_of_numbers(found.grid):
        note = Note("The file is one line of numbers, which were read as one column.")
        options = replace(options, transpose=True)
        found = replace(found, used=replace(found.used, transpose=True), notes=[*found.notes, note])
    if options.transpose:
        notes = [*found.notes, *notes_before_turning(found.unseen, found.grid)]
        found = Contents(turned(found.grid), found.used, notes, found.sheets)
    grid, notes = found.grid, list(found.notes)
    layout = declared_layout(grid) if found.declared else find_layout(grid, options)
    used = replace(found.used, header_row=layout.header_line)

    rows, numbers = layout.rows, np.arange(1, len(layout.rows) + 1)
    columns, formats, format_notes = _read_columns(found, layout, rows, used, options)
    for_totals = replace(options, keep_totals=True) if found.declared else options
    totals, total_notes = find_totals(columns, grid.lines[rows], for_totals)
    total_rows = tuple(numbers[totals].tolist())
    if totals.any():
        # Read again, so that a total's label has no say in a column's type.
        del columns
        rows, numbers = rows[~totals], numbers[~totals]
        columns, formats, format_notes = _read_columns(found, layout, rows, used, options)
    notes += [*layout.notes, *total_notes, *format_notes]
    notes += notes_on_columns(columns, numbers, options)
    notes += notes_on_codes(columns, numbers, options)

    lines = grid.lines[rows]
    notes += notes_on_unseen(found.unseen, layout.columns, lines, numbers)
    is_broken = np.isin(lines, list(layout.broken))
    table = Table(
        frame=pd.DataFrame(
            {name: column.values for name, column in columns.items()},
            index=pd.Index(numbers, name="row"),
            copy=False,
        ),
        kinds={name: column.kind for name, column in columns.items()},
        lines=lines,
        used=formats,
        sheets=found.sheets,
        notes=(),
        cells={name: column.cells for name, column in columns.items()},
        places=tuple(layout.columns.values()),
        unread={name: column.unread for name, column in columns.items()},
        broken={int(numbers[i]): layout.broken[lines[i]] for i in np.flatnonzero(is_broken)},
        why_empty=why_empty(found.unseen, layout.columns, lines),
        typed=bool(found.declared),
        declared=declared_purposes(columns, found.declared) if found.declared else {},
        totals=total_rows,
    )
    return replace(table, notes=(*notes, *notes_on_shape(table, options), *notes_on_roles(table)))


def _read_columns(
    found: Contents, layout: Layout, rows: Ints, used: ReadOptions, options: ReadOptions
) -> tuple[dict[str, Column], ReadOptions, list[Note]]:
    """The columns, `used` with their formats and types filled in, and notes on the formats."""
    kinds = {find_column(name, layout.columns): kind for name, kind in options.column_types}
    # A slice shares the grid's memory, where a list of rows would copy it.
    which = slice(rows[0], rows[-1] + 1) if rows[-1] - rows[0] + 1 == len(rows) else rows

    def scan(j: int, kind: Kind | None) -> Column:
        cells = found.grid.cells[which, j]
        if found.declared:
            return declared_column(cells, found.declared[j], kind, options.missing)
        return scan_column(cells, found.grid.stored[which, j], kind, options.missing)

    scanned = {name: scan(j, kinds.get(name)) for name, j in layout.columns.items()}
    columns, decimal, day_first, notes = fill_values(scanned, used.separator, options)
    types = tuple((name, column.kind) for name, column in columns.items())
    used = replace(used, keep_na=with_kept_na(columns))
    return columns, replace(used, decimal=decimal, day_first=day_first, column_types=types), notes
