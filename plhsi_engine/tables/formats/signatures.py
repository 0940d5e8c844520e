"""Refuses what is too large, or by its content no table."""

import io
import re
from typing import IO

from ...common.errors import InputError
from .. import file_limits as limits

SAVE_AGAIN = "Save the table as CSV or xlsx and try again."

_FOREIGN_BYTES = {
    re.compile(start, re.DOTALL): what
    for start, what in {
        rb"%PDF-": "a PDF document",
        rb"\x89PNG|\xff\xd8\xff|GIF8[79]a": "a picture",
        rb"\xfd7zXZ|BZh\d1AY|7z\xbc\xaf|Rar!\x1a|\x28\xb5\x2f\xfd|.{257}ustar(\0|  \0)": (
            "an archive other than zip or gzip"
        ),
        rb"SQLite format 3": "an SQLite database",
        rb"ARROW1\0": "an Arrow or Feather file",
        rb"RD[XA][23]\n|X\n\0\0\0": "a data file of R",
        rb"\0{12}\xc2\xea\x81\x63": "a SAS catalog of formats",
        rb"\*\*COMPRESSED\*\* \*\*COMPRESSED": "a SAS file from PROC CPORT",
        rb"\{\\rtf": "a word processor's document",
    }.items()
}
_MARKUP = re.compile(r"\s*<(\?xml|!doctype|html|table[\s>])", re.IGNORECASE)
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19\x1b]")
_SAMPLE = 65_536


def check_file(content: bytes) -> None:
    """Refuse what is too large, or known from its first bytes not to be a table."""
    _check_size(content, "The file")
    for start, what in _FOREIGN_BYTES.items():
        if start.match(content):
            raise InputError(f"The file is {what}, which cannot be read. {SAVE_AGAIN}")


def read_unpacked(stream: IO[bytes] | io.BufferedIOBase) -> bytes:
    """A file in an archive, of which no more is unpacked than a file may hold."""
    content = stream.read(limits.MAX_FILE_BYTES + 1)
    _check_size(content, "Unpacked, the file")
    return content


def _check_size(content: bytes, subject: str) -> None:
    if len(content) > limits.MAX_FILE_BYTES:
        raise InputError(
            f"{subject} is larger than {limits.MAX_FILE_BYTES // limits.MB} MB, which is the "
            "limit. Keep only the rows and columns that you need."
        )


def check_text(text: str) -> None:
    """Refuse decoded content that is not a table in text."""
    sample = text[:_SAMPLE]
    if "\0" in text or len(_CONTROL.findall(sample)) > 1 + len(sample) // 100:
        raise InputError(f"The file is binary or damaged, not text or a workbook. {SAVE_AGAIN}")
    if _MARKUP.match(sample):
        raise InputError(f"The file is a web page or XML, which cannot be read. {SAVE_AGAIN}")
