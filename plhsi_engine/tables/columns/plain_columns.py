"""Reads a column all at once, if it holds nothing but numbers or dates as programs write them.

Such cells leave nothing to guess, so these functions give what reading them one by one gives.
"""

import re
from collections import Counter

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ...common.arrays import Floats
from ..grid import Cells
from ..packed_cells import arrow_strings, contains, is_among, joined_bytes, offsets
from .dates import Dates
from .number_columns import Numbers
from .numerals import PLAIN_NUMERAL

_GAPS = ("", "NA", "NaN", "nan")
_DIGITS = b"0123456789.-"
_ISO = r"[12][0-9]{3}-[0-9]{2}-[0-9]{2}([ T][0-2][0-9]:[0-5][0-9](:[0-5][0-9](\.[0-9]{1,6})?)?)?"
_LONGEST = 40
GLANCE = 20


def plain_numbers(cells: Cells) -> Numbers | None:
    if not _starts_like(cells, PLAIN_NUMERAL.pattern):
        return None
    strings = arrow_strings(cells)
    data, lengths = joined_bytes(strings), np.diff(offsets(strings))
    others, filled = data.translate(None, _DIGITS), lengths > 0
    if b"N" in others or b"n" in others:
        filled = ~is_among(cells, _GAPS)
    if not filled.all():
        strings = strings.filter(filled)
        data, lengths = joined_bytes(strings), lengths[filled]
        others = data.translate(None, _DIGITS)
    if not len(strings) or lengths.max() > _LONGEST or others.translate(None, b"eE+"):
        return None
    # Arrow takes a plus in front and an exponent of any length, which are not plain.
    if others and not _has_plain_exponents(strings, data):
        return None
    try:
        found = strings.cast(pa.float64()).to_numpy()
    except pa.ArrowInvalid:
        return None
    if np.isinf(found).any():
        return None
    point = np.full(len(cells), np.nan)
    point[filled] = found
    if b"." not in data:
        return Numbers(point, point, frozenset(), Counter())
    if (grouped := _as_thousands(strings, data, found)) is None:
        return Numbers(point, point, frozenset({"."}), Counter())
    comma = point.copy()
    comma[filled] = grouped
    return None if others else Numbers(point, comma, frozenset(), Counter())


def _starts_like(cells: Cells, pattern: str) -> bool:
    return all(cell in _GAPS or re.fullmatch(pattern, cell) for cell in cells[:GLANCE].tolist())


def _has_plain_exponents(strings: pa.Array, data: bytes) -> bool:
    codes, starts = np.frombuffer(data, np.uint8), offsets(strings)
    places = np.flatnonzero((codes > ord("9")) | (codes == ord("+"))) + starts[0]
    holders = strings.take(np.searchsorted(starts, places, "right") - 1)
    return pc.all(pc.match_substring_regex(holders, f"^{PLAIN_NUMERAL.pattern}$")).as_py()


def _as_thousands(strings: pa.Array, data: bytes, values: Floats) -> Floats | None:
    """The values if each point could be a thousands mark, as in 1.204; None if one cannot."""
    if re.search(rb"\.\d{0,2}(,|$)", b",".join(strings[:200].cast(pa.binary()).to_pylist())):
        return None
    codes, starts = np.frombuffer(data, np.uint8), offsets(strings) - offsets(strings)[0]
    first = starts[:-1] + (codes[starts[:-1]] == ord("-"))
    mark = starts[1:] - 4
    grouped = (first < mark) & (mark <= first + 3) & (codes[first] != ord("0"))
    grouped &= codes[np.maximum(mark, 0)] == ord(".")
    if grouped.sum() < np.count_nonzero(codes == ord(".")):
        return None
    return np.where(grouped, np.round(values * 1000), values)


def plain_dates(cells: Cells) -> Dates | None:
    if not _starts_like(cells, _ISO):
        return None
    filled = contains(cells, f"^{_ISO}$")
    if not is_among(cells[~filled], _GAPS).all():
        return None
    moments = np.full(len(cells), np.datetime64("NaT", "us"))
    try:
        moments[filled] = arrow_strings(cells[filled]).cast(pa.timestamp("us")).to_numpy()
    except pa.ArrowInvalid:
        return None
    return Dates(moments, moments)
