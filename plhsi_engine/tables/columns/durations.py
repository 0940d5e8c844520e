"""Durations and times of day as numbers."""

import re
from typing import NamedTuple

import numpy as np

from ...common.arrays import Floats

_HOUR, _DAY = 3600, 86_400
_COLONS = re.compile(
    r"(?:(?P<days>-?\d{1,5}) ?(?:days?|d),? \+?|(?P<minus>[-−])|\+)?"
    r"(?P<first>\d{1,5}):(?P<second>[0-5]\d)(?::(?P<third>[0-5]\d))?(?P<fraction>[.,]\d{1,9})?"
    r"\s?(?:(?P<half>[ap])\.?m\.?|h|hrs?|min|Uhr)?",
    re.IGNORECASE,
)
_COUNT = r"(\d{1,9}(?:[.,]\d{1,9})?) ?"
_WORDS = re.compile(
    rf"P?(?:{_COUNT}(?:days?|d),? ?)?T?(?:{_COUNT}(?:hours?|hrs?|h|std),? ?)?"
    rf"(?:{_COUNT}(?:minutes?|mins?|m|(?<=h\d\d)$),? ?)?"
    rf"(?:{_COUNT}(?:seconds?|secs?|s))?",
    re.IGNORECASE,
)


class Time(NamedTuple):
    """`seconds` takes 8:30 for minutes and seconds; if it `is_short`, it may be 60 times that."""

    seconds: float
    is_short: bool = False
    is_single: bool = False  # 45 min is a number with a unit too


def parse_time(cell: str) -> Time | None:
    """Read 1:31:31, 8:30, 8:30 PM, 2 days 01:00:00, 1h 30m or PT45S."""
    if match := _COLONS.fullmatch(cell):
        return _from_colons(match.groupdict(""))
    match = _WORDS.fullmatch(cell)
    if not match or not any(amounts := match.groups("")):
        return None
    counts = [float(amount.replace(",", ".") or 0) for amount in amounts]
    is_single = amounts.count("") == 3 and cell[0].isdigit()
    return Time(float(np.dot(counts, (_DAY, _HOUR, 60, 1))), is_single=is_single)


def _from_colons(fields: dict[str, str]) -> Time | None:
    first, sign = int(fields["first"]), -1 if fields["minus"] else 1
    fraction = float(fields["fraction"].replace(",", ".") or 0)
    if fields["half"]:
        if first > 12:
            return None
        first = first % 12 + (12 if fields["half"].lower() == "p" else 0)
    short = 60 * first + int(fields["second"])
    if not (fields["third"] or fields["days"] or fields["half"]):
        return Time(sign * (short + fraction), is_short=not fraction)
    seconds = 60 * short + int(fields["third"] or 0) + fraction
    return Time(_DAY * int(fields["days"] or 0) + sign * seconds)


def count_times(cells: list[str], times: list[Time]) -> tuple[Floats, str, bool]:
    """The times on one scale, its name, and whether they were counted on past midnight."""
    values = np.array([time.seconds for time in times])
    short = np.array([time.is_short for time in times])
    if short.any() and not short.all():
        # 59:30 beside 1:02:09 has minutes first, and 08:30 beside 09:15:20 hours.
        ratio = np.median(np.abs(values[~short])) / max(np.median(np.abs(values[short])), 1)
        values[short] *= 60 if ratio > np.sqrt(60) else 1
    day = _DAY / 60 if short.all() else _DAY
    is_clock = all(re.match(r"\d\d:|.*[apAP]\.?[mM]", cell) for cell in cells)
    later = _after_midnight(values / day) if is_clock else np.zeros(len(values))
    unit = "its smaller unit" if short.all() else "seconds"
    return values + day * later, unit, bool(later.any())


def _after_midnight(days: Floats) -> Floats:
    """1 for the times that belong to the next day, if all lie within one night or one run."""
    none = np.zeros(len(days))
    if len(days) < 4 or days.max() >= 1 or days.max() < 22 / 24 or days.min() > 2 / 24:
        return none
    steps = np.diff(days)
    wraps = np.flatnonzero(steps < 0)
    if len(wraps) == 1 and days[-1] < days[0]:
        return (np.arange(len(days)) > wraps[0]).astype(float)
    ordered = np.sort(days)
    gap = int(np.diff(ordered).argmax())
    is_night = ordered[gap + 1] - ordered[gap] > 0.5 and 1 <= gap < len(days) - 2
    return (days <= ordered[gap]).astype(float) if is_night else none
