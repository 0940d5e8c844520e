"""JSON: a list of records, alone, inside an object, or one on each line."""

import json
import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from ...common.errors import InputError
from ..columns.dates import is_date
from ..file_limits import check_shape
from ..notes import Note
from ..read_options import Kind, ReadOptions
from ..table import same_name
from .base import Contents, Format
from .decoding import decode
from .epoch_dates import epoch_dates
from .isolated.spelling import spell
from .typed_files import typed_contents

_START = re.compile(r'\s*(\[\s*)?\{\s*("[^"\n]*"\s*:|\}\s*[,\]]|\}\s*$)|\s*\[\s*(\[|\]\s*$)')
_NOT_BLANK = re.compile(r"\S")
_ISO_DATE = re.compile(r"\d{4}-\d\d-\d\d([T ]\d\d:\d\d[\d:.]*(Z|[-+][\d:]+)?)?")
_ISO_DURATION = re.compile(r"P\d+DT\d+H\d+M[\d.]+S")
_FULL_YEAR = re.compile(r"(?<!\d)(?:19|20)\d\d(?!\d)")
_SAMPLE = 4096
_NO_RECORDS = (
    'The JSON holds no list of records. Write it like [{"x": 1, "y": 2.5}, {"x": 2, "y": 3.1}], '
    "or save the table as CSV."
)


class _Number(str):
    """A number as it was written, so that a long ID keeps its digits."""


def _recognizes(content: bytes) -> bool:
    # Without marks and zero bytes, the start is ASCII in every Unicode encoding.
    start = content[:_SAMPLE].translate(None, b"\0\xef\xbb\xbf\xfe\xff")
    return bool(_START.match(start.decode("latin-1")))


def _read(content: bytes, options: ReadOptions) -> Contents:
    text, encoding, notes = decode(content, options)
    try:
        values = list(_documents(text))
        records = _records(values[0] if len(values) == 1 else values)
        columns = _columns(records)
    except json.JSONDecodeError as error:
        raise InputError(
            f"The JSON is damaged or cut short on line {error.lineno:,}, at character "
            f"{error.colno:,}. Mend it there, or save the table as CSV."
        ) from None
    except RecursionError:
        raise InputError("The JSON is nested too deeply. Save the table as CSV.") from None
    kinds = {name: _kind(values) for name, values in columns.items()}
    if "number" not in kinds.values():  # a converter that writes every cell as a string
        kinds = dict.fromkeys(kinds)
    described = [
        {"name": spell(name), "kind": kinds[name], "cells": list(map(_cell, values))}
        for name, values in columns.items()
    ]
    date_notes = [
        _read_epoch_dates(each, options) for each in described if each["kind"] == "number"
    ]
    found = typed_contents(len(records), len(columns), described, options)
    notes += filter(None, date_notes)
    return replace(found, used=replace(found.used, encoding=encoding), notes=notes)


def _read_epoch_dates(column: dict[str, Any], options: ReadOptions) -> Note | None:
    """Makes dates of a column of numbers that surely are dates, and lets the user choose."""
    name, numbers = column["name"], column["cells"]
    if not (dates := epoch_dates(name, numbers)):
        return None
    if dates.is_sure:
        column |= {"kind": "date", "cells": dates.cells, "readings": {"number": numbers}}
    else:
        column["readings"] = {"date": dates.cells}
    if not name or any(same_name(name, chosen) for chosen, _ in options.column_types):
        return None
    example = f"{next(filter(None, numbers))} is {next(filter(None, dates.cells))}"
    other: Kind = "number" if dates.is_sure else "date"
    fix = replace(options, column_types=(*options.column_types, (name, other)))
    if dates.is_sure:
        text = f"{name} was read as dates, counted from 1970: {example}."
    else:
        text = f"{name} was read as numbers, but may hold dates counted from 1970: then {example}."
    return Note(text, not dates.is_sure, fix, f"Read {name} as {other}s")


def _documents(text: str) -> Iterator[Any]:
    decoder = json.JSONDecoder(parse_float=_Number, parse_int=_Number, strict=False)
    end = count = 0
    while found := _NOT_BLANK.search(text, end):
        value, end = decoder.raw_decode(text, found.start())
        check_shape(count := count + 1, 1)
        yield value


def _records(document: Any) -> list[dict[str, Any]]:
    """Besides records: the layouts of pandas, which keep the names apart or go by column."""
    match document:
        case [dict(), *_] if all(isinstance(record, dict) for record in document):
            return document
        case {"columns": [*names], "data": [list(), *_] as rows} | [[*names], *rows] if all(
            type(name) is str for name in names
        ) and all(isinstance(row, list) and len(row) == len(names) for row in rows):
            if len(set(names)) == len(names):
                index = document.get("index") if isinstance(document, dict) else None
                records = [dict(zip(names, row, strict=True)) for row in rows]
                return _with_dated_index(records, index) if isinstance(index, list) else records
        case dict() if found := _by_column(document) or max(_inner(document), key=len, default=[]):
            return found
    raise InputError(_NO_RECORDS)


def _inner(document: dict[str, Any]) -> Iterator[list[dict[str, Any]]]:
    """The lists of records in an object. Those beside the longest describe it, as a rule."""
    lists = [value for value in document.values() if isinstance(value, list) and value]
    found = [value for value in lists if all(isinstance(record, dict) for record in value)]
    yield from found
    for value in [] if found else document.values():
        if isinstance(value, dict):
            yield from _inner(value)


def _by_column(document: dict[str, Any]) -> list[dict[str, Any]]:
    entries = list(document.values())
    if all(isinstance(entry, list) for entry in entries):
        entries = [dict(enumerate(entry)) for entry in entries]
    if not entries or not all(
        isinstance(entry, dict) and entry.keys() == entries[0].keys() for entry in entries
    ):
        return []
    if any(isinstance(cell, dict | list) for entry in entries for cell in entry.values()):
        return []
    if len(entries) > len(entries[0]) and not all(
        str(key).isdecimal() for key in entries[0]
    ):  # by row
        if list(document) == list(map(str, range(len(entries)))):
            return entries
        names = _index_dates(list(document)) or list(document)
        return [{"": name, **entry} for name, entry in zip(names, entries, strict=True)]
    records = [
        dict(zip(document, (entry[key] for entry in entries), strict=True)) for key in entries[0]
    ]
    return _with_dated_index(records, list(entries[0]))


def _with_dated_index(records: list[dict[str, Any]], index: list[Any]) -> list[dict[str, Any]]:
    """The records, with pandas' index as their first column if it holds dates."""
    if len(index) != len(records) or not (dates := _index_dates(index)):
        return records
    return [{"": date, **record} for date, record in zip(dates, records, strict=True)]


def _index_dates(index: list[Any]) -> list[Any] | None:
    """The index as dates in ISO's spelling, or None if it holds something else."""
    if not all(isinstance(key, str) for key in index):
        return None
    if all(map(_ISO_DATE.fullmatch, index)):
        return index
    dates = epoch_dates("", index)
    return dates.cells if dates else None


def _columns(records: list[dict[str, Any]]) -> dict[str, list[Any]]:
    columns: dict[str, list[Any]] = {}
    for i, record in enumerate(records):
        for name, value in _flattened(record, ""):
            if name not in columns:
                check_shape(len(records), len(columns) + 1)
                columns[name] = [None] * len(records)
            columns[name][i] = value
    return columns


def _flattened(record: dict[str, Any], prefix: str) -> Iterator[tuple[str, Any]]:
    for key, value in record.items():
        if isinstance(value, dict):
            yield from _flattened(value, f"{prefix}{key}.")
        else:
            yield prefix + key, value


def _kind(values: list[Any]) -> Kind | None:
    """None for a mixture, such as numbers with "n/a". JSON's dates are strings."""
    types = set(map(type, values)) - {type(None)}
    if types and types <= {_Number, float}:  # NaN and Infinity come as floats
        return "number"
    if types == {str}:
        texts = set(filter(None, values))
        if texts and all(map(_ISO_DURATION.fullmatch, texts)):
            return None  # to be read as times
        return "date" if texts and all(map(_is_clear_date, texts)) else "text"
    return "boolean" if types == {bool} else None


def _is_clear_date(text: str) -> bool:
    """Without its year in full or a separator, a date may be a version or a code."""
    if _ISO_DATE.fullmatch(text):
        return True
    return bool(_FULL_YEAR.search(text)) and is_date(text)


def _cell(value: Any) -> str | None:
    if isinstance(value, list):
        return f"[{', '.join(_cell(item) or '' for item in value)}]"
    return spell(value)


JSON_RECORDS = Format("JSON", _recognizes, _read)
