"""Reads one sheet of an xlsx, xlsb, xls or ods workbook."""

import io
import json
import subprocess
import sys
import zipfile
from dataclasses import replace
from pathlib import Path

from plhsi_engine.errors import InputError
from plhsi_engine.tables import limits
from plhsi_engine.tables.formats import SAVE_AGAIN, ZIP
from plhsi_engine.tables.grid import Grid, build_grid
from plhsi_engine.tables.notes import Note, listing, quote
from plhsi_engine.tables.options import ReadOptions

_PROGRAM = Path(__file__).with_name("workbook_process.py")
_DAMAGED = f"The file is a damaged workbook, or another kind of document. {SAVE_AGAIN}"
_TOO_LARGE = (
    f"A sheet spans more than {limits.MAX_CELLS:,} cells, which is the limit, or the workbook is "
    "damaged. Delete any stray cells far from the table, or copy the table to a new workbook."
)


def read_workbook(
    content: bytes, options: ReadOptions
) -> tuple[Grid, ReadOptions, list[Note], tuple[str, ...]]:
    """The cells, the options with the sheet filled in, notes, and the names of all sheets."""
    if content.startswith(ZIP):
        _check_archive(content)
    messages = map(json.loads, io.BytesIO(_run_parser(content, options.sheet)))
    about = next(messages)
    sheets = tuple(about.get("sheets", ()))
    match about.get("problem"):
        case "password":
            raise InputError("The workbook has a password. Save a copy without it.")
        case "too large":
            raise InputError(_TOO_LARGE)
        case "no such sheet":
            raise InputError(
                f"There is no sheet {quote(options.sheet or '')}. "
                f"The workbook has {listing(map(quote, sheets), most=20)}."
            )
    notes = []
    if options.sheet is None and len(sheets) > 1:
        notes.append(Note(f"Of the {len(sheets)} sheets, {quote(about['sheet'])} was read."))
    used = replace(options, sheet=about["sheet"], encoding=None, separator=None)
    return build_grid(messages, typed=True), used, notes, sheets


def _check_archive(content: bytes) -> None:
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            members = archive.infolist()
    except (zipfile.BadZipFile, ValueError, NotImplementedError):
        raise InputError(_DAMAGED) from None
    if not any(member.filename.startswith(("xl", "content.xml")) for member in members):
        raise InputError(f"The file is a zip archive or a document, not a workbook. {SAVE_AGAIN}")
    if sum(member.file_size for member in members) > limits.MAX_UNPACKED_BYTES:
        raise InputError(
            f"The workbook unpacks to more than {limits.MAX_UNPACKED_BYTES // limits.MB:,} MB, "
            "which is the limit. Save the one sheet that you need as CSV."
        )


def _run_parser(content: bytes, sheet: str | None) -> bytes:
    arguments = map(json.dumps, (limits.MAX_WORKBOOK_MEMORY, limits.MAX_CELLS, sheet))
    try:
        done = subprocess.run(
            # -P keeps this folder's modules from hiding those of the standard library.
            [sys.executable, "-P", str(_PROGRAM), *arguments],
            input=content,
            capture_output=True,
            timeout=limits.MAX_WORKBOOK_SECONDS,
            check=False,
        )
    except subprocess.TimeoutExpired:
        raise InputError("The workbook takes too long to open. Save the sheet as CSV.") from None
    if done.returncode:
        out_of_memory = b"memory allocation" in done.stderr or b"MemoryError" in done.stderr
        raise InputError(_TOO_LARGE if out_of_memory else _DAMAGED)
    return done.stdout
