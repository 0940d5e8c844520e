"""The dates and times of SPSS, Stata and SAS, which are numbers with a display format.

pyreadstat converts only some of these formats, and drops the whole days of a duration.
"""

import re
from bisect import bisect_right
from collections.abc import Callable
from datetime import date, datetime, timedelta
from typing import NamedTuple

from .spelling import spell, spell_duration

_SPSS_START, _START = datetime(1582, 10, 14), datetime(1960, 1, 1)
_YEAR_SECONDS = 366 * 86_400

# The first days of the months before which a leap second was inserted.
_AFTER_LEAP_SECONDS = sorted(
    [datetime(year, 1, 1) for year in (*range(1973, 1981), 1988, 1990, 1991, 1996, 1999)]
    + [datetime(year, 1, 1) for year in (2006, 2009, 2017)]
    + [datetime(year, 7, 1) for year in (1972, 1981, 1982, 1983, 1985, 1992, 1993, 1994, 1997)]
    + [datetime(year, 7, 1) for year in (2012, 2015)]
)
_LEAP_SECONDS = [
    (moment - _START).total_seconds() + earlier
    for earlier, moment in enumerate(_AFTER_LEAP_SECONDS)
]


class TimeFormat(NamedTuple):
    """How the numbers of a format are written as text. Those that are no dates are times."""

    spell: Callable[[float], str | None]
    is_date: bool = True


def spss_format(shown: str) -> TimeFormat | None:
    """None for other numbers, and for WKDAY and MONTH, which hold 1 to 7 and 1 to 12."""
    name = _without_width(shown)
    if re.fullmatch("[AEJS]?DATE|QYR|MOYR|WKYR|DATETIME|YMDHMS", name):
        return TimeFormat(lambda seconds: spell(_SPSS_START + timedelta(seconds=seconds)))
    if name == "TIME":
        return TimeFormat(_clock, is_date=False)
    return TimeFormat(_duration, is_date=False) if name in ("DTIME", "MTIME") else None


# The NL and EURDF families are the national spellings. A last letter may name a separator.
_SAS_MOMENTS = re.compile(
    "DATETIME|DATEAMPM|MDYAMPM|DT(DATE|MONYY|WKDATX|YEAR|YYQC)|(B|E|IS|ND)8601(D[NTXZ]|LX)"
    "|NLDATM[A-Z]*|EURDFDT"
)
_SAS_DAYS = re.compile(
    "DATE|DAY|DOWNAME|JULDAY|JULIAN|MONNAME|MONTH|MONYY|YYMON|QTRR?|YEAR|NENGO|MINGUO"
    "|(DDMMYY|MMDDYY|YYMMDD|MMYY|YYMM|YYQR?)[BCDNPS]?|(WEEK|WORD)DAT[EX]|WEEKDAY|(YY)?WEEK[UVW]"
    "|(B|E|IS|ND)8601DA|NLDATE[A-Z]*|EURDF(DD|DE|DN|DWN|MN|MY|WDX|WKX)"
)
_SAS_TIMES = re.compile(
    "TIME|TIMEAMPM|TOD|HHMM|HOUR|MMSS|(B|E|IS|ND)8601(T[MXZ]|LZ)|NLTIME|NLTIMAP"
)


def sas_format(shown: str, largest: float) -> TimeFormat | None:
    """`largest` is the largest size among the column's numbers."""
    name = _without_width(shown)
    if _SAS_MOMENTS.fullmatch(name):
        return TimeFormat(_moment)
    if _SAS_DAYS.fullmatch(name):
        return TimeFormat(_day)
    if not _SAS_TIMES.fullmatch(name):
        return None
    if name in ("TOD", "TIMEAMPM") and largest > _YEAR_SECONDS:  # a moment, shown without its day
        return TimeFormat(_moment)
    return TimeFormat(_duration if name == "MMSS" else _clock, is_date=False)


_STATA = re.compile(r"%-?(?:t(?P<unit>[cCdwmqh])|d)(?P<details>.*)")
_STATA_CLOCK = re.compile(r"(?:[Hh]{2}|MM|mm|SS|ss|\.s{1,3}|[aA]\.?[mM]|![^!]|[^A-Za-z!])+")


def stata_format(shown: str, largest: float) -> TimeFormat | None:
    """None for other numbers, for years, and for business days, whose calendar is another file."""
    if not (match := _STATA.fullmatch(shown)):
        return None
    unit = match["unit"] or "d"
    is_clock = unit in "cC" and _STATA_CLOCK.fullmatch(match["details"])
    if is_clock and largest / 1000 <= _YEAR_SECONDS:
        return TimeFormat(lambda milliseconds: _clock(milliseconds / 1000), is_date=False)
    return TimeFormat(_STATA_UNITS[unit])


def _without_width(shown: str) -> str:
    return shown.upper().rstrip("0123456789.")


def _clock(seconds: float) -> str:
    return spell_duration(timedelta(seconds=seconds), hour_digits=2)


def _duration(seconds: float) -> str:
    return spell_duration(timedelta(seconds=seconds))


def _moment(seconds: float) -> str | None:
    return spell(_START + timedelta(seconds=seconds))


def _moment_with_leap_seconds(milliseconds: float) -> str | None:
    seconds = milliseconds / 1000
    return _moment(seconds - bisect_right(_LEAP_SECONDS, seconds))


def _day(days: float) -> str:
    return str(_START.date() + timedelta(days=days // 1))


def _period(count: float, per_year: int) -> tuple[int, int]:
    """The year, and how many of its periods have gone before."""
    years, periods = divmod(int(count // 1), per_year)
    return _START.year + years, periods


def _week(count: float) -> str:
    """Stata's first week starts on 1 January, and its 52nd takes the rest of the year."""
    year, weeks = _period(count, 52)
    return str(date(year, 1, 1) + timedelta(weeks=weeks))


def _month(count: float) -> str:
    year, months = _period(count, 12)
    return f"{year}-{months + 1:02}"


def _quarter(count: float) -> str:
    year, quarters = _period(count, 4)
    return f"{year}Q{quarters + 1}"


_STATA_UNITS: dict[str, Callable[[float], str | None]] = {
    "c": lambda milliseconds: _moment(milliseconds / 1000),
    "C": _moment_with_leap_seconds,
    "d": _day,
    "w": _week,
    "m": _month,
    "q": _quarter,
    "h": lambda halves: _month(6 * (halves // 1)),
}
