"""Tables as CSV and xlsx files in which text stays text and numbers stay numbers."""

import io
import math
import re
from datetime import datetime

import pandas as pd
import xlsxwriter
from pandas.api import types

from ..common.errors import InputError

XLSX_ROWS = 1_048_575

_FORMULA = re.compile(r"\s*[=+\-@]|[\t\r]")
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?", re.IGNORECASE)


def csv_text(frame: pd.DataFrame, decimal: str = ".") -> str:
    """Where the decimal mark is a comma, Excel expects semicolons between the cells."""
    safe = frame.copy()
    for name in frame:
        if types.is_string_dtype(frame[name].dtype):
            safe[name] = frame[name].map(lambda cell: _guarded(cell, decimal))
    safe.columns = [_guarded(name, decimal) for name in frame]
    separator = ";" if decimal == "," else ","
    return safe.to_csv(index=False, sep=separator, decimal=decimal, lineterminator="\n")


def csv_bytes(frame: pd.DataFrame, decimal: str = ".") -> bytes:
    """With a byte-order mark, without which Excel misreads all but ASCII."""
    return csv_text(frame, decimal).encode("utf-8-sig")


def _guarded(cell: object, decimal: str) -> object:
    """An apostrophe keeps a spreadsheet from running text as a formula."""
    if isinstance(cell, float) and not math.isnan(cell):
        return str(cell).replace(".", decimal)
    if isinstance(cell, str) and _FORMULA.match(cell) and not _NUMBER.fullmatch(cell):
        return f"'{cell}"
    return cell


def xlsx_bytes(sheets: dict[str, pd.DataFrame]) -> bytes:
    buffer = io.BytesIO()
    # In memory, so that no copy of the data is left in a temporary file.
    with xlsxwriter.Workbook(buffer, {"in_memory": True, "remove_timezone": True}) as book:
        for title, frame in sheets.items():
            if len(frame) > XLSX_ROWS:
                raise InputError(f"A sheet holds at most {XLSX_ROWS:,} rows. Export as CSV.")
            _write_sheet(book, title, frame)
    return buffer.getvalue()


def _write_sheet(book: xlsxwriter.Workbook, title: str, frame: pd.DataFrame) -> None:
    sheet, bold = book.add_worksheet(title), book.add_format({"bold": True})
    day, moment = (book.add_format({"num_format": f"yyyy-mm-dd{t}"}) for t in ("", " hh:mm:ss"))
    sheet.freeze_panes(1, 0)
    for j, name in enumerate(frame):
        sheet.write_string(0, j, str(name), bold)
        widths = [len(str(cell)) for cell in [name, *frame[name].head(200).dropna()]]
        sheet.set_column(j, j, min(max(widths), 14 if frame[name].dtype == float else 60) + 2)
        for i, cell in enumerate(frame[name].tolist(), start=1):
            if pd.isna(cell):
                continue
            if isinstance(cell, bool):
                sheet.write_boolean(i, j, cell)
            elif isinstance(cell, int | float) and math.isfinite(cell):
                sheet.write_number(i, j, cell)
            elif isinstance(cell, datetime) and cell.year >= 1900:  # Excel has no earlier dates.
                sheet.write_datetime(i, j, cell, moment if any(cell.timetuple()[3:6]) else day)
            else:
                sheet.write_string(i, j, str(cell))
