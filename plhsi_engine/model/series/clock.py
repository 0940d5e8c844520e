"""When each row of a series was taken, from the columns that say so."""

import calendar
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd
from pandas.api import types

from ...common.arrays import Floats, Ints, Mask
from ...common.errors import InputError
from ...common.limits import YEARS
from ...common.row_names import join_words

# What stands for the time in a table that has no column for it.
ROW_ORDER = "row-order"

# The parts of a date that may each have a column, the largest first, and what they go by.
DATE_PARTS = {
    "year": {"year", "yr", "jahr", "año", "année", "anno"},
    "quarter": {"quarter", "qtr", "quartal", "trimestre"},
    "month": {"month", "mon", "mo", "monat", "mes", "mois"},
    "week": {"week", "wk", "woche", "semana", "semaine"},
    "day": {"day", "tag", "día", "jour"},
    "hour": {"hour", "hr", "stunde", "hora", "heure"},
    "minute": {"minute", "min"},
}

_MONTHS = {name.lower(): number for number, name in enumerate(calendar.month_abbr) if name}

# A decimal year is taken for a month's start if it is within this share of a month of one.
_NEAR_A_MONTH = 0.1

# Rows with the same time count as this share of the usual interval apart.
_SAME_TIME = 0.01


@dataclass(frozen=True, eq=False)
class Clock:
    """The rows of one or more series, sorted by series and then by time. Arrays have shape (n,).

    order: each sorted row's position in the table.
    times: in days where there are `dates`, and else in the column's own units.
    series: the number of each row's series, which is its place in `titles`.
    """

    order: Ints
    times: Floats
    dates: pd.DatetimeIndex | None
    series: Ints
    titles: Sequence[str]

    @cached_property
    def ends(self) -> Mask:
        """(n − 1,) whether a row is the last of its series."""
        return np.diff(self.series) != 0

    @cached_property
    def interval(self) -> float:
        """The usual time from one row to the next."""
        gaps = np.diff(self.times)[~self.ends]
        return float(np.median(gaps[gaps > 0])) if (gaps > 0).any() else 1.0

    @cached_property
    def gaps(self) -> Floats:
        """(n − 1,) the time to the next row, in usual intervals."""
        return np.maximum(np.diff(self.times) / self.interval, _SAME_TIME)

    def part(self, rows: slice) -> "Clock":
        """The clock of a stretch of the sorted rows."""
        dates = None if self.dates is None else self.dates[rows]
        cut = {name: getattr(self, name)[rows] for name in ("order", "times", "series")}
        return replace(self, dates=dates, **cut)

    def when(self, row: int) -> str:
        """The time of a sorted row, written no more finely than the series needs."""
        if self.dates is None:
            return f"{self.times[row]:.10g}"
        written = self.dates[row].isoformat(" ", "seconds")
        if self.interval >= 28:
            return written[: len("2000-01")]
        if self.interval >= 1:
            return written[: len("2000-01-01")]
        return written.removesuffix(":00")


def read_clock(frame: pd.DataFrame, time: Sequence[str], by: Sequence[str]) -> Clock:
    """The clock of a frame without gaps. `time` names its columns of time, and `by` its series."""
    names = [name for name in time if name != ROW_ORDER]
    moments = _moments(frame[names]) if names else pd.Series(np.arange(1.0, len(frame) + 1))
    dates = None
    if types.is_datetime64_any_dtype(moments):
        dates = pd.DatetimeIndex(moments).tz_localize(None).as_unit("us")
        times = np.where(dates.isna(), np.nan, dates.to_numpy().astype(np.int64) / 86_400e6)
    else:
        times = moments.to_numpy(float)
    if not np.isfinite(times).all():
        raise InputError(
            f"In some rows, {join_words(names)} cannot be read as a time. Correct those rows, or "
            "choose other columns for the series."
        )
    series, titles = np.zeros(len(frame), dtype=np.intp), [""]
    if by:
        series = frame.groupby(list(by), observed=True).ngroup().to_numpy(np.intp)
        firsts = frame[list(by)].iloc[np.unique(series, return_index=True)[1]]
        titles = [", ".join(map(_written, row)) for row in firsts.itertuples(index=False)]
    order = np.lexsort((times, series))
    dates = None if dates is None else dates[order]
    return Clock(order, times[order], dates, series[order], titles)


def _written(value: object) -> str:
    return f"{value:.15g}" if isinstance(value, float) else str(value)


def date_part(name: str) -> str | None:
    """The part of a date that a column of this name holds, if any."""
    words = set(re.split(r"[\W_]+", name.lower()))
    return next((part for part, names in DATE_PARTS.items() if words & names), None)


def _moments(frame: pd.DataFrame) -> pd.Series:
    """One date or number for each row, from one column, a date and a time, or a date's parts."""
    columns = [frame[name] for name in frame]
    if len(columns) == 1:
        return _from_one(columns[0])
    dated = [column for column in columns if types.is_datetime64_any_dtype(column)]
    if len(columns) == 2 and len(dated) == 1:
        other = next(column for column in columns if column is not dated[0])
        return dated[0] + _time_of_day(other)
    parts = {date_part(str(column.name)): column for column in columns}
    if None in parts or "year" not in parts or len(parts) < len(columns):
        raise InputError(
            f"{join_words(list(frame))} do not make a time together. Name one column, a date and a "
            "time of day, or columns called year, quarter, month, week, day, hour and minute."
        )
    return _from_parts({str(part): _numbered(column) for part, column in parts.items()})


def _from_one(column: pd.Series) -> pd.Series:
    if types.is_datetime64_any_dtype(column):
        return column
    if types.is_timedelta64_dtype(column):
        return column / pd.Timedelta(days=1)
    if not types.is_numeric_dtype(column):
        text = column.astype(str)
        parts = text.str.extract(r"^(?P<year>\d{4})\W?[Qq](?P<quarter>[1-4])$").astype(float)
        if parts.notna().all(axis=None):
            return _from_parts({name: parts[name] for name in parts})
        return pd.to_datetime(text, format="ISO8601", errors="coerce", utc=True)
    months = column.astype(float) * 12
    are_years = column.between(*YEARS).all() and (column % 1 != 0).any()
    if are_years and ((months - months.round()).abs() < _NEAR_A_MONTH).all():
        return _from_parts({"year": months.round() // 12, "month": months.round() % 12 + 1})
    return column


def _time_of_day(column: pd.Series) -> pd.Series:
    """The time since midnight. Numbers count the largest unit in which they fit into a day."""
    if types.is_timedelta64_dtype(column):
        return column
    if not types.is_numeric_dtype(column):
        text = column.astype(str).str.replace(r"^(\d+:\d\d)$", r"\1:00", regex=True)
        return pd.to_timedelta(text, errors="coerce")
    unit = "h" if column.max() <= 24 else "m" if column.max() <= 24 * 60 else "s"
    return pd.to_timedelta(column.where(column.between(0, 86_400)), unit=unit)


def _numbered(column: pd.Series) -> pd.Series:
    """A part of a date as a number. Text may be a month's English name, or such as Q3."""
    if types.is_numeric_dtype(column):
        return column.astype(float)
    text = column.astype(str).str.lower()
    digits = pd.to_numeric(text.str.extract(r"^[a-z]{0,3}(\d+)$")[0])
    return text.str[:3].map(_MONTHS).astype(float).fillna(digits)


def _from_parts(parts: dict[str, pd.Series]) -> pd.Series:
    """Dates from their parts, and none where a part is out of its range."""
    year = parts["year"]
    first = pd.Series(1.0, year.index)
    month = parts.get("month", 3 * parts.get("quarter", first) - 2)
    days = 7 * (parts.get("week", first) - 1) + parts.get("day", first) - 1
    days += parts.get("hour", 0.0) / 24 + parts.get("minute", 0.0) / (24 * 60)
    is_valid = year.between(*YEARS) & month.between(1, 12) & days.between(-7, 372)
    months = (12 * (year - 1970) + month - 1).where(is_valid).to_numpy().astype("datetime64[M]")
    seconds = (days.where(is_valid) * 86_400).round().to_numpy().astype("timedelta64[s]")
    return pd.Series(months.astype("datetime64[s]") + seconds, year.index)
