"""The layout and columns of a typed file, which need no guessing."""

from dataclasses import replace

import numpy as np

from ..columns.kinds import Column, scan_column
from ..grid import Cells, Grid
from ..layout.extent import Layout
from ..layout.header import name_columns
from ..read_options import Kind
from ..table import Purpose
from .base import Declared

_LEAST_ROWS_PER_CODE = 3  # on average; whole measurements, such as ages, repeat less


def declared_layout(grid: Grid) -> Layout:
    columns = {name: j for j, name in enumerate(name_columns(grid.row(0)))}
    return Layout(1, np.arange(1, len(grid)), columns, {}, [])


def declared_column(
    cells: Cells, declared: Declared, chosen: Kind | None, codes: tuple[str, ...]
) -> Column:
    """The column as the file declares it, unless the user has `chosen` another kind."""
    kind = chosen or declared.kind
    reading = declared.readings.get(kind) if kind else None
    if reading is not None and declared.kind != "text":  # labels are shown even for their codes
        cells = reading
    if kind == "text" and (declared.kind == "text" or reading is not None):
        coded = np.isin(cells, [code.strip() for code in codes]) if codes else False
        return Column("text", cells, declared.missing | coded)
    source = np.strings.strip(cells if reading is None else reading)
    source[declared.missing] = ""
    is_stored = declared.kind == "number" if reading is None else kind == "number"
    return replace(scan_column(source, ~declared.missing & is_stored, kind, codes), cells=cells)


def declared_purposes(
    columns: dict[str, Column], declared: tuple[Declared, ...]
) -> dict[str, Purpose]:
    """The columns of numbers that the file declares to be nominal codes, or its weights."""
    numbers = {
        name: (column.values[~np.isnan(column.values)], said)
        for (name, column), said in zip(columns.items(), declared, strict=True)
        if column.kind == "number"
    }
    nominal = {name: values for name, (values, said) in numbers.items() if said.is_nominal}
    purposes: dict[str, Purpose] = {}
    # A program that calls fractions nominal calls everything so.
    if all((values == np.round(values)).all() for values in nominal.values()):
        for name, values in nominal.items():
            if 0 < _LEAST_ROWS_PER_CODE * len(np.unique(values)) <= len(values):
                purposes[name] = "nominal"
    for name, (_, said) in numbers.items():
        if said.is_weight:
            purposes[name] = "weight"
    return purposes
