"""Notices numbers such as -999 that stand for a missing value."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ...common.arrays import Floats, Ints
from ..notes import Note, listing, numbered
from ..read_options import ReadOptions
from .cells import is_missing
from .kinds import Column

_NINES = [10.0**digits - 1 for digits in range(2, 10)] + [99.9, 99.99, 999.9, 999.99, 9999.9]
_USUAL_CODES = np.array([*_NINES, *(-code for code in _NINES), -999.25, -888, -8888, -32768])


def notes_on_codes(columns: dict[str, Column], rows: Ints, options: ReadOptions) -> list[Note]:
    """`rows` holds the number of each row."""
    return [*_suspected_codes(columns, rows, options), *_applied_codes(columns, rows)]


def _suspected_codes(
    columns: dict[str, Column], rows: Ints, options: ReadOptions
) -> Iterator[Note]:
    places = defaultdict(list)
    for name, column in columns.items():
        for code in _far_codes(column.values) if column.numbers else []:
            where = numbered("row", rows[column.values == code].tolist())
            places[f"{code:.15g}"].append(f"{name} ({where})")
    for text, found in places.items():
        yield Note(
            f"{text} in {listing(found)} looks like a code for missing, but was read as a number.",
            warning=True,
            fix=replace(options, missing=(*options.missing, text)),
            fix_label=f"Treat {text} as missing",
        )


def _far_codes(values: Floats) -> list[float]:
    """The usual codes that lie well apart from the column's other values."""
    is_code = np.isin(values, _USUAL_CODES)
    rest = values[~is_code & ~np.isnan(values)]
    if not is_code.any() or not len(rest):
        return []
    low, high = float(rest.min()), float(rest.max())
    spread = high - low

    def is_far(code: float) -> bool:
        # 99 is an ordinary number too, so it must stand out more than 9999.
        margin = spread if abs(code) < 100 else spread / 4
        return code < 0 <= low or not low - margin <= code <= high + margin

    return list(filter(is_far, np.unique(values[is_code]).tolist()))


def _applied_codes(columns: dict[str, Column], rows: Ints) -> Iterator[Note]:
    """A code applies to every column, so say which cells it took."""
    places = []
    for name, column in columns.items():
        if column.numbers:
            gaps = np.flatnonzero(column.missing)
            coded = gaps[[not is_missing(cell) for cell in column.cells[gaps].tolist()]]
            places += [f"{name} ({numbered('row', rows[coded].tolist())})"] * bool(len(coded))
    if places:
        yield Note(f"Codes for missing were found in {listing(places)}.")
