"""Reads one sheet of an xlsx, xlsb, xls or ods workbook."""

import io
import json
import subprocess
import sys
import tempfile
import zipfile
from dataclasses import replace
from pathlib import Path

from ...common.errors import InputError
from .. import file_limits as limits
from ..grid import Grid, build_grid
from ..notes import Note, listing, quote
from ..read_options import ReadOptions
from .signatures import SAVE_AGAIN, ZIP

_PROGRAM = Path(__file__).with_name("workbook_process.py")
_SUFFIX_BY_MEMBER = {"xl/workbook.xml": ".xlsx", "xl/workbook.bin": ".xlsb", "content.xml": ".ods"}
# An xlsx with a password is wrapped in the container of the old format, under this name.
_ENCRYPTED = "EncryptedPackage".encode("utf-16-le")

_DAMAGED = f"The file is a damaged workbook, or another kind of document. {SAVE_AGAIN}"
_PASSWORD = "The workbook has a password. Save a copy without it."
_TOO_LARGE = (
    f"A sheet spans more than {limits.MAX_CELLS:,} cells, which is the limit. "
    "Delete any stray cells far from the table, or copy the table to a new workbook."
)
_NO_MEMORY = "The workbook takes too much memory to open, or is damaged. Save the sheet as CSV."
# By what the parser's last words contain.
_FAILURES = {
    b"PasswordError": _PASSWORD,
    b"Cell limit exceeded": _TOO_LARGE,
    b"memory allocation": _NO_MEMORY,
    b"MemoryError": _NO_MEMORY,
    b"ModuleNotFoundError": "Workbooks need python-calamine. Install it, or save the sheet as CSV.",
}


def read_workbook(
    content: bytes, options: ReadOptions
) -> tuple[Grid, ReadOptions, list[Note], tuple[str, ...]]:
    """The cells, the options with the sheet filled in, notes, and the names of all sheets."""
    messages = map(json.loads, io.BytesIO(_run_parser(content, _suffix(content), options.sheet)))
    about = next(messages)
    sheet, sheets = about["sheet"], tuple(about["sheets"])
    if sheet is None:
        raise InputError(
            f"There is no sheet {quote(options.sheet or '')}. "
            f"The workbook has {listing(map(quote, sheets), most=20)}."
        )
    notes = []
    if options.sheet is None and len(sheets) > 1:
        notes.append(Note(f"Of the {len(sheets)} sheets, {quote(sheet)} was read."))
    used = replace(options, sheet=sheet, encoding=None, separator=None)
    return build_grid(messages, typed=True), used, notes, sheets


def _suffix(content: bytes) -> str:
    """The file ending that fits the content. Refuses what need not be opened at all."""
    if not content.startswith(ZIP):
        if _ENCRYPTED in content:
            raise InputError(_PASSWORD)
        return ".xls"
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            members = archive.infolist()
    except (zipfile.BadZipFile, ValueError, NotImplementedError):
        raise InputError(_DAMAGED) from None
    names = {member.filename.lower().replace("\\", "/") for member in members}
    suffix = next((end for name, end in _SUFFIX_BY_MEMBER.items() if name in names), None)
    if suffix is None:
        raise InputError(f"The file is a zip archive or a document, not a workbook. {SAVE_AGAIN}")
    if sum(member.file_size for member in members) > limits.MAX_UNPACKED_BYTES:
        raise InputError(
            f"The workbook unpacks to more than {limits.MAX_UNPACKED_BYTES // limits.MB:,} MB, "
            "which is the limit. Save the one sheet that you need as CSV."
        )
    return suffix


def _run_parser(content: bytes, suffix: str, sheet: str | None) -> bytes:
    try:
        with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
            # Only for a file with a known ending does the parser say why it cannot be opened.
            path = Path(folder, "workbook" + suffix)
            path.write_bytes(content)
            request = [str(path), sheet, limits.MAX_WORKBOOK_MEMORY, limits.MAX_CELLS]
            done = subprocess.run(
                # -P keeps this folder's modules from hiding those of the standard library.
                [sys.executable, "-P", str(_PROGRAM)],
                input=json.dumps(request).encode(),
                capture_output=True,
                timeout=limits.MAX_WORKBOOK_SECONDS,
                check=False,
            )
    except subprocess.TimeoutExpired:
        raise InputError(
            f"The workbook takes more than {limits.MAX_WORKBOOK_SECONDS} seconds to open, which is "
            "the limit. Save the sheet as CSV."
        ) from None
    except OSError as error:
        raise InputError(
            f"The workbook could not be opened here: {error.strerror}. Save the sheet as CSV."
        ) from None
    if done.returncode:
        known = (message for sign, message in _FAILURES.items() if sign in done.stderr)
        raise InputError(next(known, _DAMAGED))
    return done.stdout
