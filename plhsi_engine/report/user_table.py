"""The user's table as a file. Its cells stay as written, or a sentence says which could not.

`frame` holds rows of `as_written`, and may have more columns to the right of those.
"""

import re
from collections.abc import Callable
from datetime import datetime
from typing import Any

import numpy as np
import pandas as pd

from ..common.formatting import by_count, counted
from ..study.every_column import AnyStudy, TableStudy
from ..tables import Table
from ..tables.formats.isolated.spelling import day_number
from ..tables.notes import quote
from ..tables.written import Formatted
from .exports import about
from .spreadsheets import csv_bytes, is_formula
from .xlsx import XLSX_CHARACTERS, Highlights, Sheet, fitted, xlsx_bytes

# A sheet keeps 15 digits of what is typed, and shows 12 or more like 1.2E+11 unless told not to.
_MOST_DIGITS = 15
_MOST_SHOWN = 11
_NUMERALS = {mark: re.compile(rf"-?(?:0|[1-9][0-9]*)(?:\{mark}([0-9]+))?") for mark in ".,"}
_GROUPED = {
    mark: re.compile(rf"-?[1-9][0-9]{{0,2}}(?:\{group}[0-9]{{3}}){{1,3}}(?:\{mark}([0-9]{{1,3}}))?")
    for mark, group in (".,", ",.")
}
_POWER = re.compile(r"-?[0-9](?:\.[0-9]{1,16})?[eE][-+]?[0-9]{1,2}")
_MOMENT = re.compile(r"[0-9]{4}-[0-9]{2}-[0-9]{2}( [0-9]{2}:[0-9]{2}(:[0-9]{2})?)?")


def table_csv(study: AnyStudy, frame: pd.DataFrame) -> bytes:
    """The table as CSV, with the decimal mark of its file."""
    return csv_bytes(frame, study.table.used.decimal or ".")


def table_workbook(
    study: AnyStudy, frame: pd.DataFrame, highlights: Highlights | None = None
) -> bytes:
    """The table and its settings as a workbook. `highlights` are cells of `frame`."""
    table, settings = study.table, study.settings
    used = {settings.response, *(settings.predictors or ())}
    if isinstance(study, TableStudy):
        used = set(study.found.checked)
    readers = {
        j: reader
        for j, name in enumerate(table.kinds)
        if frame.dtypes.iloc[j] == "string" and (reader := _reader(table, name, name in used))
    }
    more = about(study, workbook_changes(table))
    return xlsx_bytes({"Your table": Sheet(frame, readers), **more}, highlights)


def workbook_changes(table: Table) -> list[str]:
    def is_cut(cells: Any) -> list[int]:
        long = np.flatnonzero(2 * np.strings.str_len(cells) > XLSX_CHARACTERS)
        return [i for i in long.tolist() if fitted(cells[i]) != cells[i]]

    change = f"cut to the {XLSX_CHARACTERS:,} characters that a sheet allows. CSV keeps it all"
    return _changes(table, is_cut, "In the workbook", change)


def csv_changes(table: Table) -> list[str]:
    def is_guarded(cells: Any) -> list[int]:
        signed = np.logical_or.reduce([np.strings.startswith(cells, sign) for sign in "=+-@"])
        return [i for i in np.flatnonzero(signed).tolist() if is_formula(cells[i])]

    change = "given a leading apostrophe, or a spreadsheet would run it. A workbook needs none"
    return _changes(table, is_guarded, "In the CSV", change)


def _changes(table: Table, find: Callable[[Any], list[int]], where: str, change: str) -> list[str]:
    found = [(name, rows) for name, cells in table.cells.items() if (rows := find(cells))]
    if not found:
        return []
    count, (name, rows) = sum(len(rows) for _, rows in found), found[0]
    place = f"{by_count(count, 'in', 'first in')} row {table.frame.index[rows[0]]} of {quote(name)}"
    return [f"{where}, the text of {counted(count, 'cell')} ({place}) is {change}."]


def _reader(table: Table, name: str, used: bool) -> Callable[[str], object] | None:
    """Text becomes a number or a date only where a sheet can show it as it was written.

    A column outside the model may hold codes, so all its values turn or none does.
    """
    kind, mark = table.kinds[name], table.used.decimal or "."
    if kind not in ("number", "date"):
        return None
    read = _date if kind == "date" else lambda text: _number(text, mark, used or table.typed)
    values = table.frame[name].dropna()
    texts = table.cells[name][table.frame[name].notna().to_numpy()].tolist()
    if kind == "number" and not _agrees(texts, values.tolist(), mark):
        return None
    if not used and (_is_versions(texts, mark) or any(read(text) is text for text in texts)):
        return None
    return read


def _agrees(texts: list[str], values: list[float], mark: str) -> bool:
    """A column can have a decimal mark of its own, and 1.204 then means 1204."""
    plain, grouped = _NUMERALS[mark].fullmatch, _GROUPED[mark].fullmatch
    pairs = zip(texts, values, strict=True)
    return all(_value(text, mark) == value for text, value in pairs if plain(text) or grouped(text))


def _value(numeral: str, mark: str) -> float:
    return float(numeral.replace(".,".strip(mark), "").replace(mark, "."))


def _is_versions(texts: list[str], mark: str) -> bool:
    """In 1.9, 1.10, 1.11 the zero is no padding."""
    tails = {text.partition(mark)[2] for text in texts}
    return len(set(map(len, tails))) > 1 and any(len(t) > 1 and t[-1] == "0" for t in tails)


def _number(text: str, mark: str, is_quantity: bool) -> object:
    bare = text.strip()
    if not (found := _NUMERALS[mark].fullmatch(bare)):
        if is_quantity and (found := _GROUPED[mark].fullmatch(bare)):
            return Formatted(
                text, _value(bare, mark), f"#,##0.{'0' * len(found[1] or '')}".rstrip(".")
            )
        return float(bare) if is_quantity and _POWER.fullmatch(bare) else text
    spelled, decimals = bare.replace(",", "."), len(found[1] or "")
    number, digits = float(spelled), len(spelled.replace(".", "").lstrip("-0"))
    if digits > _MOST_DIGITS:
        return number if decimals and (is_quantity or repr(number) == spelled) else text
    if (number == 0 and bare[0] == "-" and not is_quantity) or decimals > 2 * _MOST_DIGITS:
        return text
    if (decimals and bare[-1] == "0") or len(bare) > _MOST_SHOWN:
        return Formatted(text, number, f"0.{'0' * decimals}".rstrip("."))
    return number if decimals else int(bare)


def _date(text: str) -> object:
    if not (found := _MOMENT.fullmatch(text)):
        return text
    try:
        number = day_number(datetime.fromisoformat(text))
    except ValueError:
        return text
    shown = "yyyy-mm-dd"
    if found[1]:
        shown += " hh:mm:ss" if found[2] else " hh:mm"
    return text if number is None else Formatted(text, number, shown)
