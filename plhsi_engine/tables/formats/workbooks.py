"""One sheet of an xlsx, xlsb, xls or ods workbook."""

import time
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from ...common.errors import InputError
from .. import file_limits as limits
from ..grid import build_grid
from ..notes import Note, listing, quote
from ..read_options import ReadOptions
from .base import Contents, Format, SheetError, Unseen
from .isolation import run_parser
from .merged_cells import unmerge
from .signatures import SAVE_AGAIN
from .zip_files import ZIP_START, open_zip

_OLE_START = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"
_SUFFIX_BY_MEMBER = {"xl/workbook.xml": ".xlsx", "xl/workbook.bin": ".xlsb", "content.xml": ".ods"}
# An xlsx with a password is wrapped in the container of the old format, under this name.
_ENCRYPTED = "EncryptedPackage".encode("utf-16-le")

_DAMAGED = f"The file is a damaged workbook, or another kind of document. {SAVE_AGAIN}"
_PASSWORD = "The workbook has a password. Save a copy without it."
_TOO_LARGE = (
    f"A sheet spans more than {limits.MAX_CELLS:,} cells, which is the limit. "
    "Delete any stray cells far from the table, or copy the table to a new workbook."
)
_UNCHECKED = (
    "The sheet is partly damaged, so it was not checked for merged cells, hidden rows or "
    "uncalculated formulas. Open the workbook and save it again."
)
_FAILURES = {b"PasswordError": _PASSWORD, b"Cell limit exceeded": _TOO_LARGE}


def _suffix(content: bytes) -> str | None:
    """The file ending that fits the content, if it is a workbook."""
    if not content.startswith(ZIP_START):
        return ".xls" if content.startswith(_OLE_START) else None
    with open_zip(content) as archive:
        names = {name.lower().replace("\\", "/") for name in archive.namelist()}
    return next((end for name, end in _SUFFIX_BY_MEMBER.items() if name in names), None)


def _read(content: bytes, options: ReadOptions) -> Contents:
    _check(content)
    about, rows, failures = _open_sheet(content, options.sheet)
    sheet, sheets, marks = about["sheet"], tuple(about["sheets"]), about["marks"]
    notes = []
    if marks.pop("damaged", False):
        notes.append(Note(_UNCHECKED, warning=True))
    if options.sheet is None and len(sheets) > 1:
        notes.append(Note(f"Of the {len(sheets)} sheets, {quote(sheet)} was read."))
    notes += [
        Note(f"The sheet {quote(name)} was passed over. {why}", warning=True)
        for name, why in failures.items()
    ]
    try:
        grid = build_grid(rows, typed=True)
    except InputError as error:
        raise SheetError(str(error), sheets) from None
    grid, merge_notes = unmerge(grid, marks.pop("merges"), options)
    used = replace(options, sheet=sheet, encoding=None, separator=None)
    return Contents(grid, used, notes + merge_notes, sheets, unseen=Unseen(**marks))


def stored_rows(content: bytes, sheet: str | None) -> Iterator[Any] | None:
    """Each row's line and cells as `stored_parser` sends them. None if it fails on the sheet."""
    parsed = run_parser("stored_parser", "workbook", content, str(_suffix(content)), sheet)
    return parsed.messages() if parsed.last_words is None else None


def _check(content: bytes) -> None:
    """Refuse what need not be opened at all."""
    if content.startswith(_OLE_START):
        if _ENCRYPTED in content:
            raise InputError(_PASSWORD)
        return
    with open_zip(content) as archive:
        if sum(member.file_size for member in archive.infolist()) > limits.MAX_UNPACKED_BYTES:
            raise InputError(
                f"The workbook unpacks to more than {limits.MAX_UNPACKED_BYTES // limits.MB:,} MB, "
                "which is the limit. Save the one sheet that you need as CSV."
            )


def _open_sheet(
    content: bytes, wanted: str | None
) -> tuple[dict[str, Any], Iterator[Any], dict[str, str]]:
    """What the parser says of the sheet, its rows, and why other sheets could not be opened."""
    failures: dict[str, str] = {}
    suffix, start = str(_suffix(content)), time.monotonic()
    while True:  # a sheet can take the parser down with it, so each failure needs a new one
        request = wanted, list(failures), limits.MAX_CELLS
        spent = time.monotonic() - start
        parsed = run_parser("workbook_parser", "workbook", content, suffix, *request, spent=spent)
        about: dict[str, Any] = {}
        messages = parsed.messages()
        while "sheet" not in about and (message := next(messages, None)):
            about |= message
        sheets = tuple(about.get("sheets", ()))
        if parsed.last_words is None:
            break
        why = parsed.refusal("workbook", _FAILURES, _DAMAGED)
        if wanted is not None or "opening" not in about or len(sheets) == 1:
            raise SheetError(why, sheets)
        failures[about["opening"]] = why
    if "sheet" in about:
        return about, messages, failures
    if failures:
        name, why = next(iter(failures.items()))
        raise SheetError(f"The sheet {quote(name)} cannot be read. {why}", sheets)
    if not sheets:
        raise InputError(_DAMAGED)
    raise SheetError(
        f"There is no sheet {quote(wanted or '')}. "
        f"The workbook has {listing(map(quote, sheets), most=20)}.",
        sheets,
    )


WORKBOOK = Format("Excel, ods", lambda content: _suffix(content) is not None, _read)
