"""A table's cells as the user wrote them, for the way out.

The reader trims cells, and forgets how a sheet stores them. Only an export needs that, so the
file is read again for it.
"""

import csv
import re
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import suppress
from decimal import Decimal
from functools import partial
from typing import Any, Self

import pandas as pd

from .cell_styles import examples_of, number_style
from .formats import unpacked
from .formats.decoding import tidy
from .formats.delimited import DELIMITED
from .formats.isolated.spelling import spell
from .formats.workbooks import WORKBOOK, stored_rows
from .layout.header import name_columns
from .table import Table
from .time_styles import DAY, day_if_past_midnight, time_examples, write_time

_LINE = re.compile(r"[^\r\n]*(?:\r{0,2}\n|\r|$)")
_LITERAL = re.compile(r'"[^"]*"|[\\_*].')  # in a format: 0.0"%" does not multiply by 100
_ELAPSED_FIELD = re.compile(r"\[[hms]+\]", re.IGNORECASE)
# The numbers of the built-in formats 0% and 0.00%, and of [h]:mm:ss.
_BUILT_IN_PERCENT = 9, 10
_ELAPSED = 46


class Formatted(str):
    """A cell's text, with the number that a sheet stores and the format that shows it.

    `shown` is a format's code, or the number of one that is built in.
    """

    __slots__ = ("number", "shown")
    number: float
    shown: str | int

    def __new__(cls, text: str, number: float, shown: str | int) -> Self:
        cell = super().__new__(cls, text)
        cell.number, cell.shown = number, shown
        return cell


def as_written(content: bytes, table: Table) -> pd.DataFrame:
    """The table's rows and columns under the file's own headers, which may repeat or be empty.

    A sheet gives columns of objects: text, numbers and `Formatted` cells. Any other
    file gives columns of strings.
    """
    kind, content = unpacked(content, table.used)
    # A table that was turned has no line of the file to compare a row with.
    upright = not table.used.transpose
    columns: list[Any] = [cells.tolist() for cells in table.cells.values()]
    header: list[Any] = []
    dtype = "string"
    if kind is WORKBOOK and upright and (rows := stored_rows(content, table.used.sheet)):
        stored = partial(_stored, mark=table.used.decimal or ".")
        header, dtype = _lay_over(columns, rows, table, stored), "object"
    elif kind is DELIMITED and upright:
        header = _lay_over(columns, _untrimmed_rows(content, table), table, _untrimmed)
    index = table.frame.index
    frame = pd.concat([pd.Series(columns.pop(0), index, dtype) for _ in table.cells], axis=1)
    return frame.set_axis(_headers(header, table), axis=1)


def spelled_like(table: Table, column: str, value: float) -> str:
    """A value in its column's notation. With no cells of a sheet to match, that is plain text."""
    return str(written_like(pd.Series(dtype=str), table, column, value))


def written_like(cells: pd.Series, table: Table, column: str, value: float) -> Any:
    """A corrected number as a cell like the others: 8.2%, 24:22, $1,204.50, 5 mg or 20,7.

    `cells` is the column as `as_written` gives it, and `value` is on the scale of `table.frame`.
    In a sheet, the cell is a number, in the column's format if it has one.
    """
    name, mark = table.find(column), table.used.decimal or "."
    examples = examples_of(table, name)
    times = time_examples(examples)
    text = write_time(value, times) if times else number_style(examples, mark).write(value)
    storage = Counter(map(_storage, cells[table.frame[name].notna()]))
    kind, shown = storage.most_common(1)[0][0] if storage else (str, 0)
    if kind is str:
        return text
    if kind is float:
        return _stored(float(value), text, mark)
    if not times:
        return _stored([value, shown], spell(float(value)) or "", mark)
    days = value / DAY % 1 if day_if_past_midnight(times) else value / DAY
    hides_days = not 0 <= days < 1 and shown != _ELAPSED and not _ELAPSED_FIELD.search(str(shown))
    return Formatted(text, days, _ELAPSED if hides_days else shown)


def is_percentage(cell: object) -> bool:
    """Whether a cell of a sheet shows a hundred times its number, with a percent sign."""
    return isinstance(cell, Formatted) and _shows_percent(cell.shown)


def _storage(cell: object) -> tuple[type, str | int]:
    """Whether a cell is text, a bare number or a number in a format, and that format."""
    if isinstance(cell, Formatted):
        return Formatted, cell.shown
    return str if isinstance(cell, str) else float, 0


def _lay_over(
    columns: list[list[Any]],
    rows: Iterator[tuple[int, list[Any]]],
    table: Table,
    choose: Callable[[Any, str], Any],
) -> list[Any]:
    """Changes `columns` to what `choose` makes of the file's cell and the reader's."""
    positions = {line: i for i, line in enumerate(table.lines.tolist())}
    header = []
    for line, row in rows:
        if line == table.used.header_row:
            header = row
        elif (i := positions.get(line)) is not None:
            for column, read, j in zip(columns, table.cells.values(), table.places, strict=True):
                if j < len(row) and row[j] != "":
                    column[i] = choose(row[j], column[i])
                elif i and column[i] and column[i] == read[i - 1]:  # part of a merged cell
                    column[i] = column[i - 1]
    return header


def _headers(row: list[Any], table: Table) -> list[str]:
    """The file's own, unless the reader had to move or join them."""
    cells = [row[j] if j < len(row) else "" for j in table.places]
    texts = [spell(cell) or "" for cell in cells]
    names = list(table.cells)
    return texts if row and name_columns([tidy(text).strip() for text in texts]) == names else names


def _untrimmed_rows(content: bytes, table: Table) -> Iterator[tuple[int, list[str]]]:
    separator = table.used.separator or " "
    if " " in separator:
        return
    text = content.decode(table.used.encoding or "utf-8", errors="replace").removeprefix("\ufeff")
    lines = _LINE.findall(text)
    is_bare = re.compile(rf"[!#-~\r\n{re.escape(separator)}]*").fullmatch
    header = table.used.header_row or 0
    for line in [header, *table.lines.tolist()]:
        if 0 < line <= len(lines) and (line == header or not is_bare(lines[line - 1])):
            rest = (lines[i] for i in range(line - 1, len(lines)))
            with suppress(csv.Error):
                yield line, next(csv.reader(rest, delimiter=separator), [])


def _untrimmed(cell: str, read: str) -> str:
    """The reader knows more ways to split a line, so its cell stands wherever the two differ."""
    return cell if cell != read and tidy(cell).strip() == read else read


def _stored(cell: Any, read: str, mark: str) -> Any:
    if isinstance(cell, bool):
        return Formatted(read, cell, 0)
    if isinstance(cell, list):
        text = _spelled(read, *cell)
        return Formatted(text if ":" in text else text.replace(".", mark), *cell)
    return int(cell) if isinstance(cell, float) and cell.is_integer() and abs(cell) < 1e16 else cell


def _spelled(read: str, number: float, shown: str | int) -> str:
    """With the percent sign or the leading zeros that the sheet shows, but never rounded."""
    if _shows_percent(shown):
        return f"{(Decimal(repr(number)) * 100).normalize():f}%"
    is_padded = isinstance(shown, str) and re.fullmatch("0+", shown) and read.isdecimal()
    return read.zfill(len(str(shown))) if is_padded else read


def _shows_percent(shown: str | int) -> bool:
    if isinstance(shown, int):
        return shown in _BUILT_IN_PERCENT
    return "%" in _LITERAL.sub("", shown)
