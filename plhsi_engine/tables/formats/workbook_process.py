"""Opens a workbook, as a program of its own.

A damaged workbook can make the parser abort or fill the memory, which no `except` catches. So
this file runs in a child process, and imports nothing from the package in order to start fast.

In come the arguments of `main`, as a JSON list. Out go lines of JSON: the names of the sheets,
then `[line, cells]` for each row. A failure leaves its cause on standard error.
"""

import contextlib
import datetime
import json
import re
import sys
from collections import Counter
from itertools import islice

from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

# A cover sheet may hold a few numbers; a column of this many makes a table.
_ENOUGH_NUMBERS = 8
_SAMPLE_ROWS = 300
_NUMBER_LIKE = re.compile(r"\W{0,2}\d[\d\W]*")


def main(path: str, wanted: str | None, memory: int, max_cells: int) -> None:
    _limit_memory(memory)
    book = CalamineWorkbook.from_path(path)
    names = [sheet.name for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    sheet = _guess_sheet(book, names) if wanted is None else _find_sheet(book, names, wanted)
    _send({"sheet": None if sheet is None else sheet.name, "sheets": names})
    if sheet is None or sheet.start is None:
        return
    if sheet.height * sheet.width > max_cells:
        sys.exit("Cell limit exceeded")  # as the parser says at its own, higher limit
    for line, row in enumerate(sheet.iter_rows(), 1):
        if row.count("") < len(row):
            _send([line, [_plain(cell) for cell in row]])


def _limit_memory(size: int) -> None:
    if sys.platform != "win32":
        import resource

        with contextlib.suppress(ValueError, OSError):  # macOS may refuse a limit on memory
            resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
            resource.setrlimit(resource.RLIMIT_AS, (size, size))


def _send(message: object) -> None:
    sys.stdout.write(json.dumps(message) + "\n")


def _find_sheet(book: CalamineWorkbook, names: list[str], wanted: str) -> CalamineSheet | None:
    alike = [name for name in names if name.strip().casefold() == wanted.strip().casefold()]
    return book.get_sheet_by_name(wanted if wanted in names else alike[0]) if alike else None


def _guess_sheet(book: CalamineWorkbook, names: list[str]) -> CalamineSheet:
    """The first visible sheet with a column of numbers, or the one that comes nearest."""
    visible = {s.name for s in book.sheets_metadata if s.visible == SheetVisibleEnum.Visible}
    scores = {}
    for name in [name for name in names if name in visible] or names:
        sheet = book.get_sheet_by_name(name)
        scores[name] = _longest_number_column(sheet), sheet.height
        if scores[name][0] >= _ENOUGH_NUMBERS:
            return sheet
    return book.get_sheet_by_name(max(scores, key=scores.__getitem__))


def _longest_number_column(sheet: CalamineSheet) -> int:
    if sheet.start is None:
        return 0
    rows = islice(sheet.iter_rows(), sheet.start[0], sheet.start[0] + _SAMPLE_ROWS)
    counts = Counter(
        column
        for row in rows
        for column, cell in enumerate(row)
        if type(cell) in (int, float) or _NUMBER_LIKE.fullmatch(str(cell))
    )
    return max(counts.values(), default=0)


def _plain(cell: object) -> str | float:
    """A number as a number, 1950 rather than 1950.0, and anything else as text."""
    if isinstance(cell, bool):
        return str(cell).upper()
    if isinstance(cell, int | float):
        return int(cell) if abs(cell) < 1e16 and cell == int(cell) else cell
    if isinstance(cell, datetime.datetime):
        return str(cell).removesuffix(" 00:00:00")
    return str(cell).strip()


if __name__ == "__main__":
    main(*json.load(sys.stdin))
