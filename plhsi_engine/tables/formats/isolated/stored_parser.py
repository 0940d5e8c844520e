"""Opens a sheet again for an export, and sends `[line, cells]` with each cell as it is stored.

A cell is text, a number, a truth value, or `[number, format]`. Dates and times are such pairs.
"""

import datetime
from collections.abc import Iterator

from python_calamine import CalamineWorkbook

from .cell_formats import RowFormats, formats_by_row
from .sheet_times import rows_with_durations
from .spelling import day_number

_DAY = datetime.timedelta(days=1)


def parse(path: str, name: str) -> Iterator[object]:
    sheet = CalamineWorkbook.from_path(path).get_sheet_by_name(name)
    left = sheet.start[1] if sheet.start else 0
    formats = RowFormats(formats_by_row(path, name))
    for line, row in enumerate(rows_with_durations(path, sheet), 1):
        extras = formats.on_line(line)
        yield [line, [_stored(cell, extras.get(j)) for j, cell in enumerate(row, left)]]


def _stored(cell: object, extra: str | tuple[float, str | int] | None) -> object:
    if isinstance(extra, str):
        return extra
    if isinstance(cell, datetime.date):
        number = day_number(cell)
        shown = "yyyy-mm-dd hh:mm:ss" if isinstance(cell, datetime.datetime) else "yyyy-mm-dd"
        if number is None:
            return extra or str(cell)
        if extra is None:
            return number, shown
        # The stored number is the more exact, unless the workbook counts its days from 1904.
        return extra if abs(extra[0] - number) < 1 else (number, extra[1])
    if extra:
        return extra
    if isinstance(cell, datetime.time):
        since = datetime.datetime.combine(datetime.date.min, cell) - datetime.datetime.min
        return since / _DAY, "hh:mm:ss"
    return (cell / _DAY, "[h]:mm:ss") if isinstance(cell, datetime.timedelta) else cell
