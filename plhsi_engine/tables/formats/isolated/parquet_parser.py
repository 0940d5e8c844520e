"""Opens a Parquet file. It sends the table's shape, and then each column."""

import json
import re
import sys
from collections.abc import Iterator
from datetime import UTC, datetime, timedelta
from typing import Any
from zoneinfo import ZoneInfo

import pyarrow as pa
import pyarrow.parquet as pq
from pyarrow import types

from .spelling import spell

_UNNAMED_INDEX = re.compile(r"__index_level_\d+__")
_IDLE_ZEROS = re.compile(r"(?: 00:00:00)?(?:\.0+)?$|\.0+(?=[-+Z])")
_TICKS = {"s": 1, "ms": 10**3, "us": 10**6, "ns": 10**9}
_EPOCH, _SECOND = datetime(1970, 1, 1, tzinfo=UTC), timedelta(seconds=1)


def parse(path: str, rows: int, columns: int, cells: int, size: int) -> Iterator[object]:
    file = pq.ParquetFile(path, pre_buffer=False)
    height, width = file.metadata.num_rows, file.metadata.num_columns
    if height > rows or width > columns or height * width > cells:
        yield height, width
        return
    table = file.read(use_threads=False)
    table.validate(full=True)
    while any(types.is_struct(column.type) for column in table.columns):
        table = table.flatten()
    index = _pandas_index(file.schema_arrow)
    for entry in index:
        if isinstance(entry, dict) and (counted := _range_index(entry, height)) is not None:
            table = table.add_column(0, str(entry["name"]), counted)
    yield table.shape

    # pandas stores its index last, but shows it first.
    def is_index(name: str) -> bool:
        return name in index or bool(_UNNAMED_INDEX.fullmatch(name))

    fields = zip(table.schema, table.columns, strict=True)
    for field, column in sorted(fields, key=lambda pair: not is_index(pair[0].name)):
        kind, texts = _kind_and_cells(column)
        name = _UNNAMED_INDEX.sub("", field.name)
        described: dict[str, object] = {"name": name, "kind": kind, "cells": texts}
        if (starts := _period_starts(field, column)) is not None:
            dates = _kind_and_cells(starts)[1]
            described |= {"kind": "date", "cells": dates, "readings": {"number": texts}}
        size -= sum(map(len, filter(None, texts)))
        if size < 0:
            sys.exit("Size limit exceeded")
        yield described


def _pandas_index(schema: pa.Schema) -> list[Any]:
    """The names of the columns that hold pandas' index, or the description of a RangeIndex."""
    try:
        return list(schema.pandas_metadata["index_columns"])
    except (TypeError, KeyError, ValueError):  # not from pandas
        return []


def _range_index(entry: dict[str, Any], height: int) -> pa.Array | None:
    """The values of a RangeIndex with a name. One without only counts the rows."""
    if entry.get("kind") != "range" or entry.get("name") is None:
        return None
    values = range(entry["start"], entry["stop"], entry["step"])
    # Another program may have dropped rows, and kept the description.
    return pa.array(values, pa.int64()) if len(values) == height else None


def _period_starts(field: pa.Field, column: pa.ChunkedArray) -> pa.ChunkedArray | None:
    """The first moment of each of pandas' periods, which are stored as counts."""
    metadata = field.metadata or {}
    if metadata.get(b"ARROW:extension:name") != b"pandas.period":
        return None
    import pandas as pd  # slow to import, and for this type only

    frequency = json.loads(metadata[b"ARROW:extension:metadata"])["freq"]
    counts = column.fill_null(pd.NaT.value).to_numpy()
    try:
        starts = pd.PeriodIndex.from_ordinals(counts, freq=frequency).start_time
    except ValueError:  # a frequency under a name that pandas has given up
        return None
    return pa.chunked_array([pa.array(starts)])


def _kind_and_cells(column: pa.ChunkedArray) -> tuple[str | None, list[str | None]]:
    stored = column.type
    if types.is_dictionary(stored):
        return "text", _kind_and_cells(column.cast(stored.value_type))[1]
    if types.is_float32(stored):  # 1.1 was typed, not 1.10000002
        column = column.cast(pa.string()).cast(pa.float64())
    elif types.is_float16(stored):
        column = column.cast(pa.float64())
    if types.is_timestamp(stored) or types.is_date(stored) or types.is_time(stored):
        try:
            texts = column.cast(pa.string()).to_pylist()
        except pa.ArrowInvalid:  # On Windows, Arrow may know no time zones.
            texts = _in_zone(column)
        cells = [text and _IDLE_ZEROS.sub("", text) for text in texts]
        return None if types.is_time(stored) else "date", cells
    if types.is_duration(stored):
        ticks = float(_TICKS[stored.unit])
        counts = column.cast(pa.int64()).to_pylist()
        return "number", [spell(count and count / ticks) for count in counts]
    is_number = types.is_integer(stored) or types.is_floating(stored) or types.is_decimal(stored)
    kind = "number" if is_number else "boolean" if types.is_boolean(stored) else "text"
    return kind, list(map(spell, column.to_pylist()))


def _in_zone(column: pa.ChunkedArray) -> list[str | None]:
    """Moments as Arrow spells them, by Python's time zones."""
    zone, ticks = ZoneInfo(column.type.tz), _TICKS[column.type.unit]
    local, offsets = [], []
    for count in column.cast(pa.int64()).to_pylist():
        moment = (_EPOCH + (count or 0) // ticks * _SECOND).astimezone(zone)
        shift = (moment.utcoffset() or timedelta()) // _SECOND
        local.append(None if count is None else count + shift * ticks)
        offsets.append("Z" if zone.key == "UTC" else f"{moment:%z}"[:5])
    texts = pa.array(local, pa.timestamp(column.type.unit)).cast(pa.string()).to_pylist()
    return [text and text + offset for text, offset in zip(texts, offsets, strict=True)]
