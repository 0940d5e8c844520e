"""Exports write ="007" to keep a spreadsheet from changing the cell."""

import re

_WRAPPED = re.compile(r'="((?:[^"]|"")*)"')


def unwrap(cell: str) -> str:
    match = _WRAPPED.fullmatch(cell)
    return match[1].replace('""', '"').strip() if match else cell
