"""Cells as dates, and the choice between day and month first."""

import re
from dataclasses import dataclass, replace
from datetime import datetime, timedelta

import numpy as np
from numpy.typing import NDArray

from ...common.arrays import Mask
from ..grid import Cells
from ..notes import Note, listing, quote
from ..read_options import ReadOptions

Moments = NDArray[np.datetime64]

_MONTH_NAMES = (
    "january januar janvier enero",
    "february februar février febrero",
    "march märz mrz mars marzo",
    "april avril abril",
    "may mai mayo",
    "june juni juin junio",
    "july juli juillet julio",
    "august août agosto",
    "september septembre septiembre",
    "october oktober octobre octubre",
    "november novembre noviembre",
    "december dezember décembre diciembre",
)
_MONTHS = {
    spelling: month
    for month, names in enumerate(_MONTH_NAMES, 1)
    for name in names.split()
    for spelling in (name, name[:3], name[:4])
    if spelling != "jui"  # June or July
}

_WEEKDAY = r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? )?"
_DAY = r"(?P<day>\d\d?)(?:st|nd|rd|th|\.)?"
_NAME = r"(?P<month>[^\W\d]{3,10})\.?"
_YEAR = r"(?P<year>\d{4}|\d\d)"
_TIME = (
    r"(?:(?:T|,? +)(?P<hour>\d\d?):(?P<minute>\d\d)(?::(?P<second>\d\d(?:[.,]\d+)?))?"
    r"\s?(?P<half>[ap]m)? ?(?:Z|UTC|GMT)?(?:(?P<zone>[-+]\d\d?):?(?P<zone_minutes>\d\d)?)?)?"
)
_SPELLINGS = [
    re.compile(spelling + _TIME, re.IGNORECASE)
    for spelling in (
        r"(?P<year>\d{4})(?P<gap>[-/.])(?P<month>\d\d?)(?P=gap)(?P<day>\d\d?)",
        r"(?P<first>\d\d?)(?P<gap>[-/]|\. ?)(?P<next>\d\d?)(?P=gap)" + _YEAR,
        r"(?P<year>[12]\d{3})[-/](?P<month>\d\d)",
        r"(?P<year>(?:19|20)\d\d)(?P<month>\d\d)(?P<day>\d\d)",
        r"(?P<month>\d\d?)/(?P<year>[12]\d{3})",
        r"(?P<year>\d{4})年(?P<month>\d\d?)月(?:(?P<day>\d\d?)日)?",
        rf"{_WEEKDAY}{_DAY}[-/ ]?{_NAME},?[-/ ]?{_YEAR}",
        rf"{_WEEKDAY}{_NAME}[- ]{_DAY},?[- ]{_YEAR}",
        rf"{_NAME}[-/ ]?(?P<year>[12]\d{{3}})",
        rf"{_NAME}(?:[-/]| ?['’])(?P<year>\d\d)",
        rf"(?P<year>[12]\d{{3}})[- ]{_NAME}",
        r"(?P<year>[12]\d{3})[- ]?M(?P<month>\d\d?)",
        r"(?P<year>[12]\d{3})[-/:. ]?Q(?P<quarter>[1-4])",
        r"Q(?P<quarter>[1-4])[-/ ]?(?P<year>[12]\d{3})",
        r"Q(?P<quarter>[1-4])(?:[-/]| ?['’])(?P<year>\d\d)",
        r"(?P<quarter>[1-4])Q ?" + _YEAR,
        r"(?P<year>[12]\d{3})-?W(?P<week>\d\d)",
    )
]
_EPOCH = datetime(1970, 1, 1)
_MICROSECOND = timedelta(microseconds=1)
_NO_DATE = -(2**63)  # NumPy's NaT
_LONGEST = 60
_LAST_SHORT_YEAR = 49  # 49 is 2049 and 50 is 1950


@dataclass(frozen=True, eq=False)
class Dates:
    """Both readings of a column; NaT where a cell has none."""

    day_first: Moments
    month_first: Moments

    @property
    def readable(self) -> Mask:
        return ~(np.isnat(self.day_first) & np.isnat(self.month_first))

    @property
    def ambiguous(self) -> Mask:
        return (self.day_first < self.month_first) | (self.day_first > self.month_first)

    @property
    def shows_day_first(self) -> bool | None:
        """The order under which more cells are dates, if there is one."""
        lead = int(np.isnat(self.month_first).sum() - np.isnat(self.day_first).sum())
        return lead > 0 if lead else None

    def values(self, file_day_first: bool) -> Moments:
        shown = self.shows_day_first
        return self.day_first if (file_day_first if shown is None else shown) else self.month_first


def is_date(cell: str) -> bool:
    return _parse(cell) != (_NO_DATE, _NO_DATE)


def scan_dates(cells: list[str]) -> Dates:
    known = {cell: _parse(cell) for cell in set(cells)}
    both = np.array([known[cell] for cell in cells], np.int64).view("datetime64[us]")
    return Dates(both[:, 0], both[:, 1])


def choose_day_first(
    columns: dict[str, tuple[Cells, Dates]], european: bool, options: ReadOptions
) -> tuple[bool | None, list[Note]]:
    """The order for the columns that do not show their own; None if no date depends on it."""
    if options.day_first is not None:
        return options.day_first, []
    shown = {dates.shows_day_first for _, dates in columns.values()} - {None}
    examples = {
        name: str(cells[dates.ambiguous.argmax()])
        for name, (cells, dates) in columns.items()
        if dates.shows_day_first is None and dates.ambiguous.any()
    }
    if len(shown) == 1 or not examples:
        return (shown.pop() if len(shown) == 1 else None), []
    if all(re.match(r"\d+\.", example) for example in examples.values()):
        return True, []  # nobody writes month.day.year
    taken, other = ("day", "month") if european else ("month", "day")
    text = (
        f"In {listing(examples)}, a date such as {quote(next(iter(examples.values())))} could "
        f"start with the day or the month. It was read with the {taken} first."
    )
    fix = replace(options, day_first=not european)
    return european, [Note(text, True, fix, f"Read dates with the {other} first")]


def _parse(cell: str) -> tuple[int, int]:
    """The cell with the day first, and with the month first."""
    if len(cell) <= _LONGEST and not cell.isalpha():
        for spelling in _SPELLINGS:
            if match := spelling.fullmatch(cell):
                fields = match.groupdict("")
                if "first" in fields:
                    first, second = fields["first"], fields["next"]
                    return _moment(fields, second, first), _moment(fields, first, second)
                month = fields.get("month") or str(3 * int(fields.get("quarter", 1)) - 2)
                moment = _moment(fields, month, fields.get("day") or "1")
                return moment, moment
    return _NO_DATE, _NO_DATE


def _moment(fields: dict[str, str], month: str, day: str) -> int:
    """Microseconds since 1970, in UTC if the cell names a time zone."""
    year, hour = int(fields["year"]), int(fields["hour"] or 0)
    if len(fields["year"]) == 2:
        year += 2000 if year <= _LAST_SHORT_YEAR else 1900
    if fields["half"]:
        hour = hour % 12 + (12 if fields["half"].lower() == "pm" else 0)
    seconds = float(fields["second"].replace(",", ".") or 0)
    if zone := fields["zone"]:
        seconds -= 3600 * int(zone) + 60 * int(zone[0] + (fields["zone_minutes"] or "0"))
    try:
        number = _MONTHS.get(month.lower()) or int(month)
        moment = datetime(year, number, int(day), hour, int(fields["minute"] or 0))
        if "week" in fields:
            moment = datetime.fromisocalendar(year, int(fields["week"]), 1)
    except ValueError:
        return _NO_DATE
    return (moment - _EPOCH) // _MICROSECOND + round(seconds * 1e6)
