"""Dates in JSON that count the time since 1970, as pandas and JavaScript write them."""

import re
from datetime import datetime, timedelta
from typing import NamedTuple

from .isolated.spelling import spell

_WHOLE = re.compile(r"-?\d{1,19}")
_START = datetime(1970, 1, 1)
_TICKS_PER_SECOND = 1, 10**3, 10**6, 10**9  # the units that pandas offers
# The names that pandas' read_json takes for dates, and any with "date" as a word.
_DATE_NAME = re.compile(
    r"(?i:.*_(?:at|time)|modified|datetime|timestamp.*|(?:.*[\W_])?date(?:[\W_].*)?)|.*[a-z](?:At|Date)"
)
# Round numbers are multiples of 2 and 5 anyway. What marks whole days, hours and minutes is
# that they are multiples of 27, 9 and 3 too.
_ODDS_BY_SECONDS = {86_400: 27, 3600: 9, 60: 3}
_CONVINCING_ODDS = 10_000


def _seconds(year: int) -> float:
    return (datetime(year, 1, 1) - _START).total_seconds()


class EpochDates(NamedTuple):
    """The cells as dates, and whether it is beyond doubt that they are dates."""

    cells: list[str | None]
    is_sure: bool


def epoch_dates(name: str, cells: list[str | None]) -> EpochDates | None:
    """None unless the cells, which are numbers, may well be dates."""
    written = set(filter(None, cells))
    if not written or not all(map(_WHOLE.fullmatch, written)):
        return None
    counts = set(map(int, written))
    low, high = min(counts), max(counts)
    for ticks in _TICKS_PER_SECOND:
        if not _seconds(1900) <= low / ticks <= high / ticks < _seconds(2100):
            continue
        if max(-low, high) / ticks < _seconds(1973):  # durations are written in the same way
            return None
        is_recent = _seconds(2000) <= low / ticks <= high / ticks < _seconds(2040)
        is_named = bool(_DATE_NAME.fullmatch(name)) and (is_recent or ticks > 1)
        is_sure = is_named or _are_round_times(counts, ticks)
        # In seconds, recent dates look like any other billion or two.
        if is_sure or (is_recent and ticks > 1):
            return EpochDates([cell and _date(int(cell), ticks) for cell in cells], is_sure)
        return None
    return None


def _are_round_times(counts: set[int], ticks: int) -> bool:
    """Whether all are whole days, hours or minutes, and too many to be so by chance."""
    return any(
        odds ** min(len(counts), 20) > _CONVINCING_ODDS
        and all(count % (seconds * ticks) == 0 for count in counts)
        for seconds, odds in _ODDS_BY_SECONDS.items()
    )


def _date(count: int, ticks: int) -> str | None:
    return spell(_START + timedelta(microseconds=count * 10**6 // ticks))
