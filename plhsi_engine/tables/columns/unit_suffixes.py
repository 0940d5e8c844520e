"""Numbers that carry their unit in the cell, as 5 mg does."""

import re

from .numerals import parse_numeral

_PREFIXES = {"k": 1e3, "": 1.0, "d": 0.1, "c": 0.01, "m": 1e-3, "n": 1e-9} | dict.fromkeys(
    "µμu", 1e-6
)
_METRIC = re.compile(rf"([{''.join(_PREFIXES)}]?)(g|l|m|s|mol|M|W|Wh|V|J|N|Pa|Hz)(/\S+)?")
# Those that count even without a space before them. 12A is more likely a name.
_KNOWN = re.compile(
    rf"{_METRIC.pattern}|[°º˚].*|[℃℉″\"KFChtdyxk×]|mA|[km]?m[²³23]|[kKMGT]i?B|\w+/\w+"
    r"|min|sec|hr|hour|day|week|month|yr|year|ft|in|mi|yd|lb|oz|mph|kph|kmh|rpm|bpm|pp[mb]|psi"
    r"|m?bar|mmhg|k?cal|db|iu|cc|ha|px|pt|pc|hp|kw|kwh|[km]?hz|[hkm]?pa"
)
_WITH_UNIT = re.compile(
    r"(?P<number>[^\w]{0,3}\d[\d.,' \xa0]*?(?:[eE][-+]?\d+)?)(?P<gap>\s?)"
    r"(?P<unit>(?:[^\W\d_]|[°º˚℃℉″\"×])[^\s\d,;:]{0,14}(?:[23]|-1|/\d{0,3} ?\w{1,4})?"
    r"|(?:°|deg|sq|fl|mm)\.? \w{1,3})"
)
_LONGEST = 60


def split_unit(cell: str) -> tuple[str, str] | None:
    """The number, and the unit in one spelling: "2 Days" gives ("2", "day")."""
    match = _WITH_UNIT.fullmatch(cell) if len(cell) <= _LONGEST else None
    if not match or not parse_numeral(number := match["number"].strip()):
        return None
    unit = re.sub(r"L\b", "l", match["unit"].replace(" ", "").removesuffix("."))
    if len(unit) > 1 and not _METRIC.fullmatch(unit):
        unit = unit.casefold()
        unit = unit.removesuffix("s") if len(unit) > 2 and "/" not in unit else unit
    is_apart = match["gap"] or not number.isdecimal()
    return (number, unit) if is_apart or is_known_unit(unit) else None


def is_known_unit(unit: str) -> bool:
    return bool(_KNOWN.fullmatch(unit))


def base_unit(unit: str) -> tuple[str, float]:
    """The unit without its metric prefix, and the prefix's factor."""
    match = _METRIC.fullmatch(unit)
    return (unit[len(match[1]) :], _PREFIXES[match[1]]) if match else (unit, 1.0)
