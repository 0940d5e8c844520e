"""Tells workbooks, text and everything else apart by their content."""

import re

from ...common.errors import InputError
from ..file_limits import MAX_FILE_BYTES, MB

ZIP = b"PK\x03\x04"
_OLE = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"

SAVE_AGAIN = "Save the table as CSV or xlsx and try again."

_FOREIGN_BYTES = {
    b"%PDF-": "a PDF document",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
    b"GIF89a": "a picture",
    b"\x1f\x8b": "a compressed archive",
    b"\xfd7zXZ": "a compressed archive",
    b"PAR1\x15": "a Parquet file",
    b"$FL2": "an SPSS file",
    b"<stata_dta>": "a Stata file",
    b"SQLite format 3": "an SQLite database",
    b"{\\rtf": "a word processor's document",
}
_FOREIGN_TEXT = {
    re.compile(r"\s*<(\?xml|!doctype|html|table[\s>])", re.IGNORECASE): "a web page or XML",
    re.compile(r'\s*(\[\s*)?\{\s*"[^"\n]*"\s*:|\s*\[\s*\['): "JSON",
}
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19\x1b]")
_SAMPLE = 65_536


def check_file(content: bytes) -> None:
    """Refuse what is too large, or known from its first bytes not to be a table."""
    if len(content) > MAX_FILE_BYTES:
        raise InputError(
            f"The file is larger than {MAX_FILE_BYTES // MB} MB, which is the limit. "
            "Keep only the rows and columns that you need."
        )
    for start, what in _FOREIGN_BYTES.items():
        if content.startswith(start):
            raise InputError(f"The file is {what}, which cannot be read. {SAVE_AGAIN}")


def is_workbook(content: bytes) -> bool:
    return content.startswith((ZIP, _OLE))


def check_text(text: str) -> None:
    """Refuse decoded content that is not a table in text."""
    sample = text[:_SAMPLE]
    if "\0" in text or len(_CONTROL.findall(sample)) > 1 + len(sample) // 100:
        raise InputError(f"The file is binary or damaged, not text or a workbook. {SAVE_AGAIN}")
    for pattern, what in _FOREIGN_TEXT.items():
        if pattern.match(sample):
            raise InputError(f"The file is {what}, which cannot be read. {SAVE_AGAIN}")
