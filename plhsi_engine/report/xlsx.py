"""Tables as a workbook, written with XlsxWriter. Text stays text, and a number keeps its digits."""

import io
import math
import re
import tempfile
import textwrap
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack
from dataclasses import dataclass, field
from functools import cache
from typing import Any
from unicodedata import east_asian_width

import pandas as pd

from ..common.errors import InputError
from ..tables.written import Formatted
from .spreadsheets import batches

XLSX_ROWS = 1_048_575
XLSX_CHARACTERS = 32_767

# A note's box does not grow with its text. These sizes, in pixels, leave room for capitals.
_NOTE_POINTS = 10
_NOTE_WIDTH = 360
_NOTE_LINE_HEIGHT = 18
_NOTE_LINE_CHARACTERS = 40
_NOTE_MOST_LINES = 40  # as many as a small screen shows

# A workbook spells a control character like _x001B_. XlsxWriter protects text that looks like that,
# except where the closing underscore would also open the next such spelling.
_OVERLAP = re.compile(r"(?<=_x[0-9A-Fa-f]{4})(?=_x[0-9A-Fa-f]{4}|[\0-\x1f\ufffe\uffff])")
_WORD_JOINER = "\u2060"


@dataclass(frozen=True, eq=False)
class Sheet:
    """A table to write. `readers` turn the cells of some columns, by position, into its values."""

    frame: pd.DataFrame
    readers: Mapping[int, Callable[[Any], object]] = field(default_factory=dict)


@dataclass(frozen=True)
class Highlight:
    """A cell's background colour, as "#RRGGBB", and the note that pointing at the cell shows."""

    colour: str
    note: str = ""


# By (row, column), both counted from 0 as in `frame.iloc`, since a table's headers may repeat.
Highlights = Mapping[tuple[int, int], Highlight]


def xlsx_bytes(
    sheets: Mapping[str, Sheet | pd.DataFrame], highlights: Highlights | None = None
) -> bytes:
    """A workbook with a sheet for each title. `highlights` are cells of the first sheet."""
    from xlsxwriter.exceptions import FileCreateError, FileSizeError

    by_title = {
        title: given if isinstance(given, Sheet) else Sheet(given)
        for title, given in sheets.items()
    }
    for sheet in by_title.values():
        check_height(len(sheet.frame))
    try:
        return _workbook(by_title, highlights or {})
    except FileSizeError:
        raise InputError("The table is too large for a workbook. Export as CSV.") from None
    except (FileCreateError, OSError) as error:
        raise InputError(
            "The workbook could not be built in the folder for temporary files, which is full or "
            "read-only. Make room there, or export as CSV."
        ) from error


def check_height(rows: int) -> None:
    """Refuses a table with more rows than a sheet holds below its header."""
    if rows > XLSX_ROWS:
        raise InputError(f"A sheet holds at most {XLSX_ROWS:,} rows. Export as CSV.")


def fitted(text: str) -> str:
    """As much of a text as a cell holds. A sheet counts a character such as an emoji twice."""
    if 2 * len(text) <= XLSX_CHARACTERS:
        return text
    units = text.encode("utf-16-le", "replace")[: 2 * XLSX_CHARACTERS]
    return units.decode("utf-16-le", "ignore")


def _workbook(sheets: Mapping[str, Sheet], highlights: Highlights) -> bytes:
    """The workbook's bytes. Finished rows wait on disk, so that memory does not grow with them."""
    # Imported here, so that a command which writes no workbook starts sooner.
    from xlsxwriter import Workbook

    from .exact_worksheet import ExactWorksheet

    buffer = io.BytesIO()
    with ExitStack() as cleanup:
        folder = cleanup.enter_context(tempfile.TemporaryDirectory(ignore_cleanup_errors=True))
        book = Workbook(buffer, {"constant_memory": True, "tmpdir": folder})

        @cache
        def style(**properties: object) -> Any:
            return book.add_format(properties) if properties else None

        for position, (title, sheet) in enumerate(sheets.items()):
            worksheet = book.add_worksheet(title, ExactWorksheet)
            # After a failure the file would stay open, and Windows could not delete it.
            cleanup.callback(worksheet.row_data_fh.close)
            _fill(worksheet, sheet, highlights if position == 0 else {}, style)
        book.close()
    return buffer.getvalue()


def _fill(worksheet: Any, sheet: Sheet, highlights: Highlights, style: Callable[..., Any]) -> None:
    """Writes a table below its frozen header. `style` makes a cell's format from properties."""
    height, width = sheet.frame.shape
    for i, j in highlights:
        if not (0 <= i < height and 0 <= j < width):
            raise IndexError(f"A table of {height} × {width} cells has no cell ({i}, {j}).")
    worksheet.freeze_panes(1, 0)
    for j, (name, column) in enumerate(sheet.frame.head(200).items()):
        worksheet.set_column(j, j, _column_width(str(name), column))
        _write_cell(worksheet, 0, j, str(name), style(bold=True))
    for i, row in enumerate(_rows(sheet)):
        for j, cell in enumerate(row):
            properties: dict[str, object] = {}
            if isinstance(cell, Formatted) and cell.shown:
                properties["num_format"] = cell.shown
            if highlight := highlights.get((i, j)):
                properties["bg_color"] = highlight.colour
                if highlight.note:
                    _write_note(worksheet, i + 1, j, highlight.note)
            _write_cell(worksheet, i + 1, j, cell, style(**properties))


def _rows(sheet: Sheet) -> Iterator[tuple[Any, ...]]:
    """Each row's cells, as their columns' readers give them."""
    for columns in batches(sheet.frame):
        for j, reader in sheet.readers.items():
            columns[j] = [reader(cell) if cell else cell for cell in columns[j]]
        yield from zip(*columns, strict=True)


def _write_cell(worksheet: Any, row: int, column: int, cell: object, cell_format: Any) -> None:
    """Writes a cell by its type. XlsxWriter's `write` would make formulas and links of text."""
    value = cell.number if isinstance(cell, Formatted) else cell
    if cell is None or cell == "":
        worksheet.write_blank(row, column, None, cell_format)
    elif isinstance(value, bool):
        worksheet.write_boolean(row, column, value, cell_format)
    elif isinstance(value, int | float) and math.isfinite(value):
        worksheet.write_exact_number(row, column, value, cell_format)
    else:
        worksheet.write_string(row, column, fitted(str(cell)), cell_format)


def _write_note(worksheet: Any, row: int, column: int, note: str) -> None:
    """Attaches a note to a cell, in a box that is high enough for its text."""
    lines = note.encode(errors="replace").decode().replace("\r\n", "\n").split("\n")
    text = fitted("\n".join(_OVERLAP.sub(_WORD_JOINER, line) for line in lines))
    line_count = min(sum(map(_wrapped_line_count, lines)), _NOTE_MOST_LINES)
    height = _NOTE_LINE_HEIGHT * (line_count + 1)  # one more for the margins
    box = {"font_size": _NOTE_POINTS, "width": _NOTE_WIDTH, "height": height}
    worksheet.write_comment(row, column, text, box)


def _wrapped_line_count(line: str) -> int:
    """How many lines of a note's box a line of text takes. A Chinese character counts as two."""
    widened = "".join("xx" if east_asian_width(letter) in ("W", "F") else letter for letter in line)
    return max(len(textwrap.wrap(widened, _NOTE_LINE_CHARACTERS)), 1)


def _column_width(name: str, column: pd.Series) -> int:
    """A width in characters that shows the header and the cells, unless they are very long."""
    longest = max((len(str(cell)) for cell in column.dropna()), default=0)
    width = max(min(longest, 14 if column.dtype == float else 60), len(name[:60]))
    if any(isinstance(cell, Formatted) for cell in column):
        width = max(width, 18)  # too narrow a column shows a formatted number as ####
    return width + 2
