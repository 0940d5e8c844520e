"""The data files of SPSS: sav and zsav."""

from ..read_options import ReadOptions
from .base import Contents, Format
from .typed_files import read_isolated


def _read(content: bytes, options: ReadOptions) -> Contents:
    return read_isolated("readstat_parser", "SPSS file", content, ".sav", options)


SPSS = Format("SPSS", lambda content: content.startswith((b"$FL2", b"$FL3")), _read)
