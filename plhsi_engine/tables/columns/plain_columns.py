"""Reads a column all at once, if it holds nothing but numbers or dates as programs write them.

Such cells leave nothing to guess, so these functions give what reading them one by one gives.
"""

import re
from collections import Counter

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ...common.arrays import Floats, Mask
from ..grid import Cells
from ..packed_cells import (
    arrow_strings,
    byte_codes,
    cell_lengths,
    contains,
    distinct,
    is_among,
    offsets,
)
from .dates import Dates
from .number_columns import Numbers
from .numerals import PLAIN_NUMERAL

_GAPS = ("", "NA", "NaN", "nan")
_ISO = r"[12][0-9]{3}-[0-9]{2}-[0-9]{2}([ T][0-2][0-9]:[0-5][0-9](:[0-5][0-9](\.[0-9]{1,6})?)?)?"
_LONGEST = 40
GLANCE = 20


def plain_numbers(cells: Cells) -> Numbers | None:
    if not _starts_like(cells, PLAIN_NUMERAL.pattern):
        return None
    strings = arrow_strings(cells)
    has_letters = byte_codes(strings).max(initial=0) > ord("9")
    lengths = cell_lengths(strings)
    filled = ~is_among(cells, _GAPS) if has_letters else lengths > 0
    if not filled.all():
        strings = strings.filter(filled)
    if not len(strings) or lengths.max() > _LONGEST:
        return None
    codes = byte_codes(strings)
    # Of digits, points and minus signs, Arrow takes just what is a number. Not so of "inf".
    has_others = codes.min() < ord("-") or codes.max() > ord("9")
    if has_others and not _are_others_plain(strings):
        return None
    try:
        found = strings.cast(pa.float64()).to_numpy()
    except pa.ArrowInvalid:
        return None
    if np.isinf(found).any():
        return None
    point = _spread(found, filled)
    if ord(".") not in codes[:1000] and ord(".") not in codes:
        return Numbers(point, point, frozenset(), Counter())
    if (grouped := _as_thousands(strings, found)) is None:
        return Numbers(point, point, frozenset({"."}), Counter())
    return None if has_others else Numbers(point, _spread(grouped, filled), frozenset(), Counter())


def _spread(found: Floats, filled: Mask) -> Floats:
    if len(found) == len(filled):
        return found
    values = np.full(len(filled), np.nan)
    values[filled] = found
    return values


def _starts_like(cells: Cells, pattern: str) -> bool:
    return all(cell in _GAPS or re.fullmatch(pattern, cell) for cell in cells[:GLANCE].tolist())


def _are_others_plain(strings: pa.Array) -> bool:
    codes, starts = byte_codes(strings), offsets(strings)
    places = np.flatnonzero((codes > ord("9")) | (codes < ord("-"))) + starts[0]
    holders = strings.take(np.searchsorted(starts, places, "right") - 1)
    return pc.all(pc.match_substring_regex(holders, f"^{PLAIN_NUMERAL.pattern}$")).as_py()


def _as_thousands(strings: pa.Array, values: Floats) -> Floats | None:
    """The values if each point could be a thousands mark, as in 1.204; None if one cannot."""
    if re.search(r"\.(?!\d{3}(,|$))", ",".join(strings[:200].to_pylist())):
        return None
    codes, starts = byte_codes(strings), offsets(strings) - offsets(strings)[0]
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
    different, which = distinct(cells)
    filled = contains(different, f"^{_ISO}$")
    if not is_among(different[~filled], _GAPS).all():
        return None
    moments = np.full(len(different), np.datetime64("NaT", "us"))
    try:
        moments[filled] = arrow_strings(different[filled]).cast(pa.timestamp("us")).to_numpy()
    except pa.ArrowInvalid:
        return None
    moments = moments[which]
    return Dates(moments, moments)
