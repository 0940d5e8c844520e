"""The data files of SPSS: sav, zsav and the portable por."""

import re

from ..read_options import ReadOptions
from .base import Contents, Format
from .typed_files import read_isolated

_SAV_STARTS = b"$FL2", b"$FL3"
# It follows a title and a table of characters, and a line's end can fall within it.
_PORTABLE_SIGNATURE = re.compile(rb"SPSSPORTA8/\d{8}6/")
_PORTABLE_START_BYTES = 600


def _recognizes(content: bytes) -> bool:
    start = content[:_PORTABLE_START_BYTES].translate(None, b"\r\n")
    return content.startswith(_SAV_STARTS) or bool(_PORTABLE_SIGNATURE.search(start))


def _read(content: bytes, options: ReadOptions) -> Contents:
    if content.startswith(_SAV_STARTS):
        return read_isolated("readstat_parser", "SPSS file", content, ".sav", options)
    return read_isolated("readstat_parser", "SPSS portable file", content, ".por", options)


SPSS = Format("SPSS", _recognizes, _read)
