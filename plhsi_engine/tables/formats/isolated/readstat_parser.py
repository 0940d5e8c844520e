"""Opens a file of SPSS, Stata or SAS. It sends the table's shape, and then each column."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pyreadstat

from .spelling import spell
from .spss_weight import por_weight, sav_weight
from .stored_times import TimeFormat, sas_format, spss_format, stata_format

# By suffix: the reader, and its options beyond those that all take.
_READERS: dict[str, tuple[Any, dict[str, bool]]] = {
    ".sav": (pyreadstat.read_sav, {"user_missing": True}),
    ".por": (pyreadstat.read_por, {}),
    ".dta": (pyreadstat.read_dta, {"user_missing": True}),
    ".sas7bdat": (pyreadstat.read_sas7bdat, {"user_missing": True}),
    ".xpt": (pyreadstat.read_xport, {}),
}
_PORTABLE_DIGITS = (
    14  # A portable file writes numbers in base 30, and loses the digits after these.
)


def parse(path: str, rows: int, columns: int, cells: int, size: int) -> Iterator[object]:
    _, about = _read(path, metadataonly=True)
    height, width = max(about.number_rows or 0, 0), about.number_columns
    if height > rows or width > columns or height * width > cells:
        yield height, width
        return
    # Not every file states its number of rows.
    data, about = _read(path, row_limit=min(rows, cells // max(width, 1)) + 1)
    yield max(map(len, data.values()), default=0), len(data)
    suffix, weight = Path(path).suffix, None
    if suffix == ".sav":
        types = about.readstat_variable_types
        weight = sav_weight(path, [name for name in data if types[name] != "string"])
    elif suffix == ".por":
        weight = por_weight(path)
    for name, values in data.items():
        yield _column(name, list(values), about, suffix) | {"is_weight": name == weight}


def _read(path: str, **options: Any) -> tuple[Any, Any]:
    read, more = _READERS[Path(path).suffix]
    options |= more | {"output_format": "dict", "disable_datetime_conversion": True}
    try:
        return read(path, **options)
    except (UnicodeDecodeError, pyreadstat.ReadstatError):  # old files misname their encoding
        if path.endswith(".por"):  # it has a table of characters in place of one
            raise
        return read(path, encoding="WINDOWS-1252", **options)


def _column(name: str, values: list[Any], about: Any, suffix: str) -> dict[str, object]:
    storage = about.readstat_variable_types[name]
    labels = about.variable_value_labels.get(name, {})
    ranges = [(each["lo"], each["hi"]) for each in about.missing_ranges.get(name, [])]
    letters = about.missing_user_values.get(name, [])  # .a to .z in Stata and SAS

    def is_declared_missing(value: Any) -> bool:
        if isinstance(value, str) != (storage == "string"):
            return isinstance(value, str)
        return any(type(low) is type(value) and low <= value <= high for low, high in ranges)

    def cell(value: Any) -> str | None:
        if value in letters:
            return f".{value}"
        if storage == "float" and isinstance(value, float):  # 1.1 was typed, not 1.10000002
            value = float(str(np.float32(value)))
        elif suffix == ".por" and isinstance(value, float) and not value.is_integer():
            value = float(f"{value:.{_PORTABLE_DIGITS}g}")
        return spell(value)

    cells = list(map(cell, values))
    missing = [i for i, value in enumerate(values) if is_declared_missing(value)]
    column: dict[str, object] = {
        "name": spell(name) or "",
        "kind": "text" if storage == "string" else "number",
        "level": about.variable_measure.get(name),
        "cells": cells,
        "declared_missing": missing,
        "labels": {cell(code): spell(label) or "" for code, label in labels.items()},
    }
    if storage == "string":
        return column
    skipped = set(missing)
    numbers = {i: value for i, value in enumerate(values) if cells[i] and i not in skipped}
    largest = max(map(abs, numbers.values()), default=0)
    if shown := _time_format(about.original_variable_types.get(name) or "", suffix, largest):
        column |= _as_times(cells, numbers, shown)
    return column


def _time_format(shown: str, suffix: str, largest: float) -> TimeFormat | None:
    if suffix in (".sav", ".por"):
        return spss_format(shown)
    return stata_format(shown, largest) if suffix == ".dta" else sas_format(shown, largest)


def _as_times(
    cells: list[str | None], numbers: dict[int, float], shown: TimeFormat
) -> dict[str, object]:
    """The fields of a column that change when its `numbers`, by position, are dates or times."""
    texts = cells.copy()
    for i, number in numbers.items():
        try:
            texts[i] = shown.spell(number)
        except (OverflowError, ValueError):
            continue  # Beyond any calendar. It stays a number, which the reader warns of.
    if shown.is_date:
        return {"kind": "date", "cells": texts, "readings": {"number": cells}}
    return {"kind": None, "cells": texts}
