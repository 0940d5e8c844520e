"""The data files of Stata."""

import re

from ..read_options import ReadOptions
from .base import Contents, Format
from .typed_files import read_isolated

# Before Stata 13, a file starts with its version, its byte order and a 1.
_START = re.compile(rb"<stata_dta>|[\x68-\x73][\x01\x02]\x01")


def _read(content: bytes, options: ReadOptions) -> Contents:
    return read_isolated("readstat_parser", "Stata file", content, ".dta", options)


STATA = Format("Stata", lambda content: bool(_START.match(content)), _read)
