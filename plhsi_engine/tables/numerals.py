"""One cell as a number, under either decimal mark."""

import math
import re
from typing import NamedTuple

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
    (?P<body>[.,]?\d(?:[\d.,' ]*[\d.,])?)(?:[eE](?P<exponent>[-+]?\d+))?
    (?P<minus>-)?\ ?(?P<suffix>{_UNIT})?(?P<close>\))?""",
    re.VERBOSE,
)
_PLAIN_DECIMAL = re.compile(r"-?\d{1,99}\.(\d\d?|\d{4,})")
_LONGEST = 400  # 1e308 written out fits


def _body_pattern(decimal: str, thousands: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?P<gap>[{thousands}' ])\d{{3}}(?:(?P=gap)\d{{3}})*"
    indian = r"|[1-9]\d?(?:,\d\d)+,\d{3}" if thousands == "," else ""
    return re.compile(rf"(?P<whole>\d*|{grouped}{indian})(?:[{decimal}](?P<fraction>\d*))?")


_WITH_POINT = _body_pattern(".", ",")
_WITH_COMMA = _body_pattern(",", ".")
_NOT_A_DIGIT = re.compile(r"\D")


class Numeral(NamedTuple):
    """A cell's value with a decimal point and with a decimal comma; NaN where it has none."""

    point: float
    comma: float
    unit: str = ""


def parse_numeral(cell: str) -> Numeral | None:
    """Read 1,204.5, −3, 12 %, $5 or an accountant's (7); None if the cell is no number."""
    if len(cell) > _LONGEST:
        return None
    if _PLAIN_DECIMAL.fullmatch(cell):  # the commonest case, for speed
        return Numeral(float(cell), math.nan)
    match = _NUMERAL.fullmatch(cell if cell.isascii() else cell.translate(_PLAIN_CHARACTERS))
    if match is None:
        return None
    opening, sign, prefix, inner, body, exponent, minus, suffix, closing = match.groups("")
    signs = opening + sign + inner + minus
    if len(signs) > 1 or (signs == "(") != bool(closing):
        return None
    sign = "" if signs in ("", "+") else "-"
    point = _value(_WITH_POINT, sign, body, exponent)
    comma = _value(_WITH_COMMA, sign, body, exponent)
    if math.isnan(point) and math.isnan(comma):
        return None
    return Numeral(point, comma, prefix + suffix)


def _value(pattern: re.Pattern[str], sign: str, body: str, exponent: str) -> float:
    match = pattern.fullmatch(body)
    if match is None:
        return math.nan
    whole = match["whole"]
    if whole and not whole.isdecimal():
        if exponent:  # 1,204e3 has no thousands mark
            return math.nan
        whole = _NOT_A_DIGIT.sub("", whole)
    value = float(f"{sign}{whole}.{match['fraction'] or 0}e{exponent or 0}")
    return value if math.isfinite(value) else math.nan
