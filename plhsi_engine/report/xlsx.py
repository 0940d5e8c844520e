"""Writes a workbook, a few rows at a time.

The libraries hold every cell in memory or in a temporary file, and round numbers to 16 digits.
"""

import io
import math
import re
import zipfile
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any
from xml.sax.saxutils import escape, quoteattr

import pandas as pd

from ..common.errors import InputError
from ..tables.written import Formatted
from .spreadsheets import batches

XLSX_ROWS = 1_048_575
XLSX_CHARACTERS = 32_767

_START = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n'
_SCHEMAS = "http://schemas.openxmlformats.org"
_MAIN = f'xmlns="{_SCHEMAS}/spreadsheetml/2006/main"'
_LINKS = f"{_SCHEMAS}/officeDocument/2006/relationships"
_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml"
_MOST_BYTES = 1_800_000_000  # of one sheet, short of the 2 GB that a plain zip file can hold
_FIRST_OWN_FORMAT = 164
_PLAIN_STYLES = 2  # the usual one, and the header's
# What XML cannot hold is written like _x001B_, so text that looks like that is escaped too.
_UNWRITABLE = re.compile(
    "[\0-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)"
)
_SPECIAL = re.compile(f"[&<>\r]|{_UNWRITABLE.pattern}")


@dataclass(frozen=True, eq=False)
class Sheet:
    """`readers` turn the cells of some columns, by position, into what the sheet stores."""

    frame: pd.DataFrame
    readers: Mapping[int, Callable[[Any], object]] = field(default_factory=dict)


def xlsx_bytes(sheets: Mapping[str, Sheet | pd.DataFrame]) -> bytes:
    buffer, styles = io.BytesIO(), dict[str | int, int]()
    # The fastest level, since packing would otherwise take most of the time.
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, text in _frame_parts(list(sheets)).items():
            archive.writestr(name, _START + text)
        for k, given in enumerate(sheets.values(), 1):
            sheet = given if isinstance(given, Sheet) else Sheet(given)
            check_height(len(sheet.frame))
            with archive.open(f"xl/worksheets/sheet{k}.xml", "w") as part:
                size = 0
                for text in _worksheet(sheet, styles):
                    if (size := size + part.write(text.encode())) > _MOST_BYTES:
                        raise InputError("The table is too large for a workbook. Export as CSV.")
        archive.writestr("xl/styles.xml", _START + _styles(list(styles)))
    return buffer.getvalue()


def check_height(rows: int) -> None:
    if rows > XLSX_ROWS:
        raise InputError(f"A sheet holds at most {XLSX_ROWS:,} rows. Export as CSV.")


def fitted(text: str) -> str:
    """As much as a cell holds. A sheet counts a character such as an emoji twice."""
    if 2 * len(text) <= XLSX_CHARACTERS:
        return text
    units = text.encode("utf-16-le", "replace")[: 2 * XLSX_CHARACTERS]
    return units.decode("utf-16-le", "ignore")


def _worksheet(sheet: Sheet, styles: dict[str | int, int]) -> Iterator[str]:
    frame = sheet.frame
    letters = [_letters(j) for j in range(frame.shape[1])]
    yield (
        f'{_START}<worksheet {_MAIN}><dimension ref="A1:{(letters or "A")[-1]}{len(frame) + 1}"/>'
        '<sheetViews><sheetView workbookViewId="0">'
        '<pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/>'
        f'</sheetView></sheetViews>{_widths(frame)}<sheetData><row r="1">'
    )
    for letter, name in zip(letters, frame, strict=True):
        yield f'<c r="{letter}1" s="1"{_text(str(name))}</c>'
    yield "</row>"
    line = 2
    for columns in batches(frame):
        lines = [str(line + i) for i in range(len(columns[0]))]
        line += len(lines)
        cells = [
            [
                ""
                if cell is None or cell == ""
                else f'<c r="{letter}{at}"{_cell(cell, styles)}</c>'
                for at, cell in zip(lines, _read(column, sheet.readers.get(j)), strict=True)
            ]
            for j, (letter, column) in enumerate(zip(letters, columns, strict=True))
        ]
        rows = zip(lines, map("".join, zip(*cells, strict=True)), strict=True)
        yield "".join(f'<row r="{at}">{row}</row>' for at, row in rows)
    yield "</sheetData></worksheet>"


def _read(column: list[Any], reader: Callable[[Any], object] | None) -> list[Any]:
    return [cell and reader(cell) for cell in column] if reader else column


def _cell(cell: object, styles: dict[str | int, int]) -> str:
    if isinstance(cell, bool):
        return f' t="b"><v>{cell:d}</v>'
    if isinstance(cell, int | float) and math.isfinite(cell):
        return f"><v>{cell}</v>"
    if isinstance(cell, Formatted):
        if not cell.shown:
            return _cell(cell.number, styles)
        style = styles.setdefault(cell.shown, _PLAIN_STYLES + len(styles))
        return f' s="{style}"><v>{str(cell.number).removesuffix(".0")}</v>'
    return _text(str(cell))


def _text(text: str) -> str:
    text = fitted(text)
    if _SPECIAL.search(text):
        text = _UNWRITABLE.sub(lambda found: f"_x{ord(found[0]):04X}_", text)
        text = escape(text, {"\r": "&#13;"})
    return f' t="inlineStr"><is><t xml:space="preserve">{text}</t></is>'


def _letters(column: int) -> str:
    before, last = divmod(column, 26)
    return (_letters(before - 1) if before else "") + chr(ord("A") + last)


def _widths(frame: pd.DataFrame) -> str:
    found = ""
    for j, (name, column) in enumerate(frame.head(200).items(), 1):
        longest = max((len(str(cell)) for cell in column.dropna()), default=0)
        # Too narrow a column shows a formatted number as ####.
        least = 18 * any(isinstance(cell, Formatted) for cell in column)
        width = max(min(longest, 14 if column.dtype == float else 60), len(str(name)[:60]), least)
        found += f'<col min="{j}" max="{j}" width="{width + 2}" customWidth="1"/>'
    return found and f"<cols>{found}</cols>"


def _styles(formats: list[str | int]) -> str:
    own = {f: _FIRST_OWN_FORMAT + k for k, f in enumerate(formats) if isinstance(f, str)}
    codes = "".join(f'<numFmt numFmtId="{k}" formatCode={quoteattr(f)}/>' for f, k in own.items())
    numbers = [own[shown] if isinstance(shown, str) else shown for shown in formats]
    font = '<sz val="11"/><name val="Calibri"/>'
    style = '<xf numFmtId="{}" fontId="{}" fillId="0" borderId="0" {}/>'.format
    return (
        f"<styleSheet {_MAIN}>{codes and f'<numFmts>{codes}</numFmts>'}"
        f"<fonts><font>{font}</font><font><b/>{font}</font></fonts>"
        '<fills><fill><patternFill patternType="none"/></fill>'
        '<fill><patternFill patternType="gray125"/></fill></fills>'
        "<borders><border><left/><right/><top/><bottom/><diagonal/></border></borders>"
        f"<cellStyleXfs>{style(0, 0, '')}</cellStyleXfs><cellXfs>"
        + style(0, 0, 'xfId="0"')
        + style(0, 1, 'xfId="0" applyFont="1"')
        + "".join(style(number, 0, 'xfId="0" applyNumberFormat="1"') for number in numbers)
        + '</cellXfs><cellStyles><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles>'
        "</styleSheet>"
    )


def _frame_parts(titles: list[str]) -> dict[str, str]:
    """The parts that say what the other parts are."""
    parts = {f"worksheets/sheet{k}.xml": "worksheet" for k in range(1, len(titles) + 1)}
    parts["styles.xml"] = "styles"
    kinds = "".join(
        f'<Override PartName="/xl/{name}" ContentType="{_TYPE}.{kind}+xml"/>'
        for name, kind in (parts | {"workbook.xml": "sheet.main"}).items()
    )
    sheets = "".join(
        f'<sheet name={quoteattr(title)} sheetId="{k}" r:id="rId{k}"/>'
        for k, title in enumerate(titles, 1)
    )
    return {
        "[Content_Types].xml": f'<Types xmlns="{_SCHEMAS}/package/2006/content-types">'
        '<Default Extension="rels" '
        'ContentType="application/vnd.openxmlformats-package.relationships+xml"/>'
        f'<Default Extension="xml" ContentType="application/xml"/>{kinds}</Types>',
        "_rels/.rels": _links({"xl/workbook.xml": "officeDocument"}),
        "xl/_rels/workbook.xml.rels": _links(parts),
        "xl/workbook.xml": f'<workbook {_MAIN} xmlns:r="{_LINKS}">'
        f"<bookViews><workbookView/></bookViews><sheets>{sheets}</sheets></workbook>",
    }


def _links(parts: dict[str, str]) -> str:
    links = "".join(
        f'<Relationship Id="rId{k}" Type="{_LINKS}/{kind}" Target="{name}"/>'
        for k, (name, kind) in enumerate(parts.items(), 1)
    )
    return f'<Relationships xmlns="{_SCHEMAS}/package/2006/relationships">{links}</Relationships>'
