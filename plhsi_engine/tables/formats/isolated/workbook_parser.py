"""Opens a workbook.

It sends the names of the sheets, the name of each before it is opened, the chosen one with its
marks, and then `[line, cells]` for each row.
"""

import datetime
import re
import sys
from collections import Counter
from collections.abc import Iterator
from itertools import islice

from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from .sheet_marks import read_marks
from .sheet_times import rows_with_durations
from .spelling import spell_duration

# A cover sheet may hold a few numbers; a column of this many makes a table.
_ENOUGH_NUMBERS = 8
_SAMPLE_ROWS = 300
_NUMBER_LIKE = re.compile(r"\W{0,2}\d[\d\W]*")


def parse(path: str, wanted: str | None, failed: list[str], max_cells: int) -> Iterator[object]:
    """Reads the wanted sheet, or the first visible one with a column of numbers, or the nearest."""
    book = CalamineWorkbook.from_path(path)
    sheets = [sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    names = [sheet.name for sheet in sheets]
    yield {"sheets": names}
    if wanted is None:
        visible = [sheet.name for sheet in sheets if sheet.visible == SheetVisibleEnum.Visible]
        candidates = [name for name in visible or names if name not in failed]
    else:
        alike = [name for name in names if name.strip().casefold() == wanted.strip().casefold()]
        candidates = [wanted] if wanted in names else alike[:1]
    best, best_merit = None, (-1, 0)
    for name in candidates:
        yield {"opening": name}
        sheet = book.get_sheet_by_name(name)
        if sheet.height * sheet.width > max_cells:
            sys.exit("Cell limit exceeded")  # as the parser says at its own, higher limit
        if (merit := (_longest_number_column(sheet), sheet.height)) > best_merit:
            best, best_merit = sheet, merit
        if best_merit[0] >= _ENOUGH_NUMBERS:
            break
    # The best of the rest is no stand-in for a sheet that failed, unless it has numbers.
    if best is None or (failed and not best_merit[0]):
        return
    yield {"opening": best.name}
    yield {"sheet": best.name, "marks": read_marks(path, best)}
    if best.start is not None:
        for line, row in enumerate(rows_with_durations(path, best), 1):
            if row.count("") < len(row):
                yield [line, [_plain(cell) for cell in row]]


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
    if isinstance(cell, datetime.timedelta):
        return spell_duration(cell)
    return str(cell).strip()
