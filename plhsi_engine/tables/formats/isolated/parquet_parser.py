"""Opens a Parquet file. It sends the table's shape, and then each column."""

import re
import sys
from collections.abc import Iterator
from datetime import UTC, datetime, timedelta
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
    yield table.shape
    named = list(zip(table.column_names, table.columns, strict=True))
    # pandas stores its index last, but shows it first.
    named.sort(key=lambda pair: not _UNNAMED_INDEX.fullmatch(pair[0]))
    for name, column in named:
        kind, texts = _kind_and_cells(column)
        size -= sum(map(len, filter(None, texts)))
        if size < 0:
            sys.exit("Size limit exceeded")
        yield {"name": _UNNAMED_INDEX.sub("", name), "kind": kind, "cells": texts}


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
