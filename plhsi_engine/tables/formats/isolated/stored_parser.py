"""Opens a sheet again for an export, and sends `[line, cells]` with each cell as it is stored.

A cell is text, a number, a truth value, or `[number, format]`. Dates and times are such pairs.
"""

import datetime
import zipfile
from collections.abc import Iterator
from xml.etree import ElementTree

from python_calamine import CalamineWorkbook

from .sheet_marks import addressed, find_sheet
from .spelling import day_number

_DAY = datetime.timedelta(days=1)
Extras = dict[int, str | tuple[float, str | int]]


def parse(path: str, name: str) -> Iterator[object]:
    sheet = CalamineWorkbook.from_path(path).get_sheet_by_name(name)
    left = sheet.start[1] if sheet.start else 0
    extras = _formats_and_errors(path, name) if path.endswith(".xlsx") else iter(())
    at, found = next(extras, (0, {}))
    for line, row in enumerate(sheet.iter_rows(), 1):
        while 0 < at < line:
            at, found = next(extras, (0, {}))
        row_extras = found if at == line else {}
        yield [line, [_stored(cell, row_extras.get(j)) for j, cell in enumerate(row, left)]]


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


def _formats_and_errors(path: str, name: str) -> Iterator[tuple[int, Extras]]:
    """By line and column, what calamine does not tell: a number's format, or an error's text."""
    with zipfile.ZipFile(path) as archive:
        members, _, sheet_path = find_sheet(archive, name)
        styles = members.get("xl/styles.xml")
        formats = _formats(ElementTree.fromstring(archive.read(styles))) if styles else {}
        line = 0
        for _, row in ElementTree.iterparse(archive.open(sheet_path)):
            space, brace, tag = row.tag.rpartition("}")
            if tag != "row":
                continue
            line, found = int(row.get("r", line + 1)), Extras()
            for column, cell in addressed(row):
                kind, value = cell.get("t", "n"), cell.findtext(f"{space}{brace}v")
                if value and kind == "e":
                    found[column] = value
                elif value and kind == "n" and (shown := formats.get(cell.get("s", "0"))):
                    found[column] = float(value), shown
            row.clear()
            yield line, found


def _formats(styles: ElementTree.Element) -> dict[str, str | int]:
    """By style, the code of its format, or the number of a built-in one. General is 0."""
    codes = {
        each.get("numFmtId"): each.get("formatCode", "")
        for each in styles.iterfind("{*}numFmts/{*}numFmt")
    }
    numbers = (style.get("numFmtId", "0") for style in styles.iterfind("{*}cellXfs/{*}xf"))
    return {str(k): codes.get(number, int(number)) for k, number in enumerate(numbers)}
