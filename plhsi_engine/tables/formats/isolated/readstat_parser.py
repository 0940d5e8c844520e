"""Opens a file of SPSS or Stata. It sends the table's shape, and then each column."""

import datetime
from collections.abc import Iterator
from typing import Any

import numpy as np
import pyreadstat

from .spelling import spell
from .spss_weight import sav_weight


def parse(path: str, rows: int, columns: int, cells: int, size: int) -> Iterator[object]:
    _, about = _read(path, metadataonly=True)
    height, width = max(about.number_rows or 0, 0), about.number_columns
    if height > rows or width > columns or height * width > cells:
        yield height, width
        return
    # Not every file states its number of rows.
    data, about = _read(path, user_missing=True, row_limit=min(rows, cells // max(width, 1)) + 1)
    yield max(map(len, data.values()), default=0), len(data)
    numeric = [name for name in data if about.readstat_variable_types[name] != "string"]
    weight = sav_weight(path, numeric) if path.endswith(".sav") else None
    for name, values in data.items():
        yield _column(name, list(values), about) | {"is_weight": name == weight}


def _read(path: str, **options: Any) -> tuple[Any, Any]:
    read: Any = pyreadstat.read_sav if path.endswith(".sav") else pyreadstat.read_dta
    try:
        return read(path, output_format="dict", **options)
    except (UnicodeDecodeError, pyreadstat.ReadstatError):  # old files misname their encoding
        return read(path, output_format="dict", encoding="WINDOWS-1252", **options)


def _column(name: str, values: list[Any], about: Any) -> dict[str, object]:
    storage = about.readstat_variable_types[name]
    labels = about.variable_value_labels.get(name, {})
    ranges = [(each["lo"], each["hi"]) for each in about.missing_ranges.get(name, [])]
    letters = about.missing_user_values.get(name, [])  # Stata's .a to .z

    def is_declared_missing(value: Any) -> bool:
        if isinstance(value, str) != (storage == "string"):
            return isinstance(value, str)
        return any(type(low) is type(value) and low <= value <= high for low, high in ranges)

    def cell(value: Any) -> str | None:
        if value in letters:
            return f".{value}"
        if storage == "float" and isinstance(value, float):  # 1.1 was typed, not 1.10000002
            value = float(str(np.float32(value)))
        return spell(value)

    kind: str | None = "text" if storage == "string" else "number"
    if any(isinstance(value, datetime.date) for value in values):
        kind = "date"
    elif any(isinstance(value, datetime.time) for value in values):
        kind = None
    return {
        "name": spell(name) or "",
        "kind": kind,
        "level": about.variable_measure.get(name),
        "cells": list(map(cell, values)),
        "declared_missing": [i for i, value in enumerate(values) if is_declared_missing(value)],
        "labels": {cell(code): spell(label) or "" for code, label in labels.items()},
    }
