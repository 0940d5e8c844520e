"""What a sheet holds besides its values: merged cells, hidden rows, uncalculated formulas."""

import posixpath
import re
import zipfile
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cache
from typing import IO
from xml.etree import ElementTree

from python_calamine import CalamineSheet

_TRUE = ("1", "true")
# Most sheets have none of these, and are spared a second parse.
_WORTH_PARSING = re.compile(rb"""[<:]f[ >/]|hidden=["'][1t]| ht=["']0["']""")
_CHUNK = 1 << 22
_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_OFFICE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}"


@dataclass
class _Marks:
    """Rows and columns count from 0, at A1."""

    merges: list[tuple[int, int, int, int]] = field(default_factory=list)
    hidden_rows: list[range] = field(default_factory=list)
    hidden_columns: list[range] = field(default_factory=list)
    # By column, the row and stored result of each formula; None where there is none.
    formulas: dict[int, list[tuple[int, str | None]]] = field(
        default_factory=lambda: defaultdict(list)
    )
    asks_for_calculation: bool = False
    was_calculated: bool = False


def read_marks(path: str, sheet: CalamineSheet) -> dict[str, object]:
    """`merges` and the fields of `Unseen`, by line and by column of the cells that are sent."""
    marks = _Marks([(*first, *last) for first, last in sheet.merged_cell_ranges or []])
    if sheet.start is None or sheet.end is None:
        return {"merges": []}
    reader = {"xlsx": _mark_xlsx, "ods": _mark_ods, "xls": _mark_xls}.get(path.rpartition(".")[2])
    try:
        if reader:
            reader(path, sheet.name, marks)
    except Exception:  # the values were read, so damage here is no reason to refuse them
        return {"merges": [], "damaged": True}
    left, (bottom, right) = sheet.start[1], sheet.end
    empty, zero = _uncalculated(marks)
    return {
        "merges": [(r + 1, c - left, s + 1, d - left) for r, c, s, d in marks.merges if c >= left],
        "hidden_lines": [row + 1 for row in _within(marks.hidden_rows, 0, bottom)],
        "hidden_columns": [j - left for j in _within(marks.hidden_columns, left, right)],
        "empty_formulas": [(j - left, [row + 1 for row in rows]) for j, rows in empty.items()],
        "zero_formulas": [(j - left, [row + 1 for row in rows]) for j, rows in zero.items()],
    }


def _within(runs: list[range], first: int, last: int) -> list[int]:
    return [i for run in runs for i in range(max(run.start, first), min(run.stop, last + 1))]


def _uncalculated(marks: _Marks) -> tuple[dict[int, list[int]], dict[int, list[int]]]:
    """By column, the rows of formulas without a result, and of those with a program's 0."""
    idle = {
        column
        for column, cells in marks.formulas.items()
        if all(result in (None, "", "0", "0.0") for _, result in cells)
    }
    # A column of calculated formulas can be all 0 too.
    if not marks.asks_for_calculation and (marks.was_calculated or idle != set(marks.formulas)):
        idle = set()
    empty: dict[int, list[int]] = defaultdict(list)
    zero: dict[int, list[int]] = defaultdict(list)
    for column, cells in marks.formulas.items():
        for row, result in cells:
            if result is None or column in idle:
                (zero if result else empty)[column].append(row)
    return empty, zero


def find_sheet(
    archive: zipfile.ZipFile, name: str
) -> tuple[dict[str, str], ElementTree.Element, str]:
    """An xlsx archive's members by lower-case name, its workbook, and the sheet's path."""
    members = {member.lower().replace("\\", "/"): member for member in archive.namelist()}
    book = ElementTree.fromstring(archive.read(members["xl/workbook.xml"]))
    links = ElementTree.fromstring(archive.read(members["xl/_rels/workbook.xml.rels"]))
    sheet = next(each for each in book.iterfind(".//{*}sheet") if each.get("name") == name)
    key = next(value for attribute, value in sheet.items() if attribute.endswith("}id"))
    target = next(link.attrib["Target"] for link in links if link.get("Id") == key)
    sheet_path = members[posixpath.normpath(posixpath.join("/xl", target)).lstrip("/").lower()]
    return members, book, sheet_path


def _mark_xlsx(path: str, name: str, marks: _Marks) -> None:
    with zipfile.ZipFile(path) as archive:
        members, book, sheet_path = find_sheet(archive, name)
        marks.was_calculated = "xl/calcchain.xml" in members
        marks.asks_for_calculation = any(
            each.get("fullCalcOnLoad") in _TRUE for each in book.iterfind("{*}calcPr")
        )
        with archive.open(sheet_path) as stream:
            if _is_worth_parsing(stream):
                stream.seek(0)
                _mark_worksheet(stream, marks)


def _is_worth_parsing(stream: IO[bytes]) -> bool:
    chunk = b""
    while more := stream.read(_CHUNK):
        if _WORTH_PARSING.search(chunk := chunk[-20:] + more):
            return True
    return False


def _mark_worksheet(stream: IO[bytes], marks: _Marks) -> None:
    row = -1
    for _, element in ElementTree.iterparse(stream):
        space, brace, tag = element.tag.rpartition("}")
        if tag == "col" and element.get("hidden") in _TRUE:
            first, last = int(element.attrib["min"]), int(element.attrib["max"])
            marks.hidden_columns.append(range(first - 1, last))
        elif tag == "row":
            row = int(element.get("r", row + 2)) - 1
            if element.get("hidden") in _TRUE or element.get("ht") == "0":
                marks.hidden_rows.append(range(row, row + 1))
            for column, result in _formulas(element, space + brace):
                marks.formulas[column].append((row, result))
            element.clear()


def addressed(row: ElementTree.Element) -> Iterator[tuple[int, ElementTree.Element]]:
    """Each cell with its column, from 0. A cell without an address follows the one before it."""
    column = -1
    for cell in row:
        column = (
            _column(cell.attrib["r"].rstrip("0123456789")) if "r" in cell.attrib else column + 1
        )
        yield column, cell


@cache
def _column(letters: str) -> int:
    number = 0
    for letter in filter(str.isalpha, letters.upper()):
        number = 26 * number + ord(letter) - ord("A") + 1
    return number - 1


def _formulas(row: ElementTree.Element, space: str) -> Iterator[tuple[int, str | None]]:
    for column, cell in addressed(row):
        if cell.find(space + "f") is not None:
            result = cell.findtext(space + "v") or cell.findtext(f"{space}is/{space}t")
            yield column, result or ("" if cell.get("t") == "str" else None)


def _mark_ods(path: str, name: str, marks: _Marks) -> None:
    row = column = 0
    inside = False
    with zipfile.ZipFile(path) as archive, archive.open("content.xml") as stream:
        for event, element in ElementTree.iterparse(stream, ("start", "end")):
            tag = element.tag.removeprefix(_TABLE)
            hidden = element.get(_TABLE + "visibility", "visible") != "visible"
            if tag == "table":
                if inside:
                    return
                inside = event == "start" and element.get(_TABLE + "name") == name
            elif event == "end" and tag == "table-column" and inside:
                run = range(column, column := column + _count(element, "columns-repeated"))
                if hidden:
                    marks.hidden_columns.append(run)
            elif event == "end" and tag == "table-row":
                if inside:
                    _mark_ods_cells(element, row, marks)
                    run = range(row, row := row + _count(element, "rows-repeated"))
                    if hidden:
                        marks.hidden_rows.append(run)
                element.clear()


def _mark_ods_cells(cells: ElementTree.Element, row: int, marks: _Marks) -> None:
    column = 0
    for cell in cells:
        height, width = _count(cell, "rows-spanned"), _count(cell, "columns-spanned")
        if height * width > 1:
            marks.merges.append((row, column, row + height - 1, column + width - 1))
        if cell.get(_TABLE + "formula"):
            shown = "".join(cell.itertext()) if len(cell) else None
            marks.formulas[column].append((row, cell.get(_OFFICE + "value", shown)))
        column += _count(cell, "columns-repeated")


def _count(element: ElementTree.Element, what: str) -> int:
    return int(element.get(f"{_TABLE}number-{what}", 1))


def _mark_xls(path: str, name: str, marks: _Marks) -> None:
    import xlrd  # slow to import, and for this format only

    sheet = xlrd.open_workbook(path, formatting_info=True, on_demand=True).sheet_by_name(name)
    marks.hidden_rows = [range(i, i + 1) for i, row in sheet.rowinfo_map.items() if row.hidden]
    marks.hidden_columns = [range(j, j + 1) for j, col in sheet.colinfo_map.items() if col.hidden]
