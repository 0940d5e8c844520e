"""What calamine does not tell of a cell: a number's format, or an error's text."""

import re
import zipfile
from collections.abc import Iterator
from xml.etree import ElementTree

from .sheet_marks import addressed, find_sheet

# By column: an error's text, or a number with its format's code or the number of a built-in one.
Extras = dict[int, str | tuple[float, str | int]]

_BUILT_IN_TIMES = {18, 19, 20, 21, 45, 46, 47}
# Quoted or escaped text, a colour or a locale, and AM/PM.
_NO_FIELD = re.compile(r'"[^"]*"|[\\_*].|\[(?![hms]+\])[^]]*\]|am/pm|a/p')


def is_time_format(shown: str | int) -> bool:
    """Whether a format shows hours or seconds, and no year or month. It may count days."""
    if isinstance(shown, int):
        return shown in _BUILT_IN_TIMES
    fields = "".join(re.findall("[ydhms]", _NO_FIELD.sub("", shown.lower())))
    return bool(re.fullmatch("(d*h+m*s*|m*s+)+", fields))


class RowFormats:
    """The extras of each line, read no further than they are asked for. Ask in order of lines."""

    def __init__(self, rows: Iterator[tuple[int, Extras]]) -> None:
        self._rows = rows
        self._line: float = 0
        self._extras: Extras = {}

    def on_line(self, line: int) -> Extras:
        while self._line < line:
            self._line, self._extras = next(self._rows, (float("inf"), {}))
        return self._extras if self._line == line else {}


def formats_by_row(path: str, name: str) -> Iterator[tuple[int, Extras]]:
    """Each line with its extras. Only xlsx has them all; xls has its times, and the rest none."""
    if path.endswith(".xlsx"):
        yield from _xlsx_rows(path, name)
    elif path.endswith(".xls"):
        yield from _xls_times(path, name)


def _xls_times(path: str, name: str) -> Iterator[tuple[int, Extras]]:
    import xlrd  # slow to import, and for this format only

    try:
        book = xlrd.open_workbook(path, formatting_info=True, on_demand=True)
        sheet = book.sheet_by_name(name)
    except Exception:  # `read_marks` meets the same damage, and reports it
        return
    for i in range(sheet.nrows):
        found = Extras()
        for j, cell in enumerate(sheet.row(i)):
            if cell.ctype == xlrd.XL_CELL_DATE:
                shown = book.format_map[book.xf_list[cell.xf_index].format_key].format_str
                if shown and is_time_format(shown):
                    found[j] = cell.value, shown
        yield i + 1, found


def _xlsx_rows(path: str, name: str) -> Iterator[tuple[int, Extras]]:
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
