"""Cells as numbers, under either decimal mark."""

import math
import re
from collections import Counter, defaultdict
from typing import NamedTuple

import numpy as np

from ...common.arrays import Floats

_PLAIN_CHARACTERS = str.maketrans(
    {
        **dict.fromkeys("−–‐‑‒﹣－", "-"),
        **dict.fromkeys("\xa0\u2009\u202f\u2007", " "),
        **dict(zip("’＋．，％", "'+.,%", strict=True)),
    }
)
_UNIT = (
    r"[%‰€£¥￥₹₩₽₺₪¢]|(?:US|[RACS]|NZ|HK)?\$|USD|EUR|GBP|CHF|JPY|SEK|NOK|DKK|kr\.?|Fr\.|zł|Kč|円"
)
_NUMERAL = re.compile(
    rf"""'?(?P<open>\()?
    (?P<sign>[-+])?\ ?(?:(?P<prefix>{_UNIT})\ ?(?P<inner>[-+(])?)?
    (?P<digits>[.,]?\d(?:[\d.,' ]*[\d.,])?(?:[eE][-+]?0?\d{{1,3}})?)
    (?P<minus>-)?\ ?(?P<suffix>{_UNIT})?(?P<close>\))?""",
    re.VERBOSE,
)
_ACCOUNTING_ZERO = re.compile(rf"(?:{_UNIT}) *[-—](?:\?\?)?|[-—](?:\?\?)? *(?:{_UNIT})(?<![%‰])")
# As programs write numbers. It is one for certain, which spares the slower tests.
PLAIN_NUMERAL = re.compile(r"-?[0-9]{1,20}(?:\.[0-9]{1,20})?(?:[eE][-+]?[0-9]{1,2})?")
_LONGEST = 400  # 1e308 written out fits


_TO_ONES = str.maketrans("23456789", "1" * 8)
_INNER_ZERO = re.compile(r"0(?<=\d0)")


def _digits_pattern(decimal: str, thousands: str) -> re.Pattern[str]:
    """Only digits without a thousands mark can have an exponent."""
    grouped = rf"[1-9]\d{{0,2}}(?P<gap>[{thousands}' ])\d{{3}}(?:(?P=gap)\d{{3}})*"
    indian = r"|[1-9]\d?(?:,\d\d)+,\d{3}" if thousands == "," else ""
    fraction = rf"(?:[{decimal}]\d*)?"
    return re.compile(rf"\d*{fraction}(?:[eE].+)?|(?:{grouped}{indian}){fraction}")


# For the decimal point, then the comma: the digits allowed, and how to hand them to float().
_READINGS = (
    (_digits_pattern(".", ","), str.maketrans("", "", ",' ")),
    (_digits_pattern(",", "."), str.maketrans(",", ".", ".' ")),
)


class Numeral(NamedTuple):
    """A cell's value with a decimal point and with a decimal comma; NaN where it has none."""

    point: float
    comma: float
    unit: str
    digits: slice  # where in the cell they stand, with their marks and exponent


def parse_numeral(cell: str) -> Numeral | None:
    """Read 1,204.5, −3, 12 %, $5 or an accountant's (7); None if the cell is no number."""
    match = _NUMERAL.fullmatch(_plain(cell)) if len(cell) <= _LONGEST else None
    if match is None:
        return None
    opening, sign, prefix, inner, digits, minus, suffix, closing = match.groups("")
    signs = opening + sign + inner + minus
    if len(signs) > 1 or (signs == "(") != bool(closing):
        return None
    factor = 1 if signs in ("", "+") else -1
    point, comma = (
        factor * float(digits.translate(to_float)) if allowed.fullmatch(digits) else math.nan
        for allowed, to_float in _READINGS
    )
    if not (math.isfinite(point) or math.isfinite(comma)):
        return None
    return Numeral(point, comma, prefix + suffix, slice(*match.span("digits")))


def is_accounting_zero(cell: str) -> bool:
    """Whether a cell is a dash with a currency sign, as a spreadsheet shows 0 in accounts."""
    return bool(_ACCOUNTING_ZERO.fullmatch(_plain(cell)))


def parse_numerals(cells: list[str]) -> tuple[Floats, Floats, Counter[str]]:
    """`parse_numeral` for a whole column: both readings, and how often each unit occurs."""
    readings = np.full((2, len(cells)), np.nan)
    units: Counter[str] = Counter()
    for shape, where in _by_shape(cells).items():
        if (model := parse_numeral(shape)) is None:
            continue
        units[model.unit] += len(where)
        digits = _plain("\n".join([cells[i][model.digits] for i in where]))
        for values, like, (_, to_float) in zip(readings, model[:2], _READINGS, strict=True):
            if not math.isnan(like):
                sizes = list(map(float, digits.translate(to_float).split("\n")))
                values[where] = np.copysign(sizes, like)
    readings[np.isinf(readings)] = np.nan
    return readings[0], readings[1], units


def _by_shape(cells: list[str]) -> dict[str, list[int]]:
    """The positions of cells like $1,111.11. A long column has few shapes, so few to parse.

    A leading zero is part of the shape, because 0,391 cannot have a thousands mark.
    """
    text = "\n".join([cell.replace("\n", "|") for cell in cells])
    positions = defaultdict(list)
    for i, shape in enumerate(_INNER_ZERO.sub("1", text.translate(_TO_ONES)).split("\n")):
        positions[shape].append(i)
    return positions


def _plain(text: str) -> str:
    return text if text.isascii() else text.translate(_PLAIN_CHARACTERS)
