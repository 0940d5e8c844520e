"""A sheet's rows, in which times of 24 hours or more are durations.

calamine gives such a time as a date in 1900 unless its format has brackets, as [h]:mm has, and
from ods as text like PT27H07M12S.
"""

import datetime
import re
import zipfile
from collections.abc import Iterator

from python_calamine import CalamineSheet

from .cell_formats import RowFormats, formats_by_row, is_time_format
from .sheet_marks import find_sheet

_ODS_DURATION = re.compile(r"(-?)PT(\d{1,7})H(\d\d)M(\d\d(?:\.\d+)?)S")
_LAST_SUSPECT_YEAR = 1904  # some workbooks count their days from it


def rows_with_durations(path: str, sheet: CalamineSheet) -> Iterator[list[object]]:
    """Each row's cells, from the first line. Formats are read only if a cell may need them."""
    if path.endswith(".ods"):
        for cells in sheet.iter_rows():
            yield list(map(_from_ods, cells))
        return
    left = sheet.start[1] if sheet.start else 0
    formats = RowFormats(formats_by_row(path, sheet.name))
    # Only such a workbook can show a negative time, which calamine gives as a time of day.
    may_be_negative = path.endswith(".xlsx") and _counts_from_1904(path, sheet.name)
    for line, cells in enumerate(sheet.iter_rows(), 1):
        row: list[object] = list(cells)
        for j, cell in enumerate(row):
            is_early = isinstance(cell, datetime.date) and cell.year <= _LAST_SUSPECT_YEAR
            if is_early or (may_be_negative and isinstance(cell, datetime.time)):
                stored = formats.on_line(line).get(left + j)
                if isinstance(stored, tuple) and is_time_format(stored[1]):
                    row[j] = cell if 0 <= stored[0] < 1 else _duration(stored[0])
        yield row


def _duration(days: float) -> datetime.timedelta:
    """To the millisecond, which is all that a sheet shows."""
    return datetime.timedelta(milliseconds=round(days * 86_400_000))


def _from_ods(cell: object) -> object:
    if not (isinstance(cell, str) and (match := _ODS_DURATION.fullmatch(cell))):
        return cell
    hours, minutes, seconds = map(float, match.groups()[1:])
    size = datetime.timedelta(hours=hours, minutes=minutes, seconds=seconds)
    return -size if match[1] else size


def _counts_from_1904(path: str, name: str) -> bool:
    try:
        with zipfile.ZipFile(path) as archive:
            _, book, _ = find_sheet(archive, name)
    except Exception:  # `read_marks` meets the same damage, and reports it
        return False
    return any(each.get("date1904") in ("1", "true") for each in book.iterfind("{*}workbookPr"))
