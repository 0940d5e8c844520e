"""The patterns that repeat in a series, and the columns that stand for them."""

import calendar
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from ...common.arrays import Floats
from ...common.errors import InputError
from .clock import Clock

# Up to so many places in a cycle each get a column. A longer cycle gets so many smooth waves.
_MOST_PLACES = 53
_WAVES = 10

# A wave of two columns needs so many rows.
_ROWS_PER_WAVE = 8

# Each of several series has a pattern of its own if that leaves so many rows for each column, and
# makes no more than so many columns.
_ROWS_PER_COLUMN = 3
_MOST_COLUMNS = 150

_WEEKEND = 5  # Saturday's number.


class Season(NamedTuple):
    """A pattern by the calendar.

    place: where each date lies in the cycle, from 0 up to `length`.
    applies: the dates that have the pattern at all.
    days: the cycle's length in days, and `intervals` the range of days between rows that suits it.
    """

    phrase: str
    place: Callable[[pd.DatetimeIndex], pd.Index]
    length: float
    title: Callable[[float], str]
    days: float
    intervals: tuple[float, float]
    applies: Callable[[pd.DatetimeIndex], np.ndarray] | None = None


def _hour(dates: pd.DatetimeIndex) -> pd.Index:
    return dates.hour + dates.minute / 60


def _time(hour: float) -> str:
    return "{:02}:{:02}".format(*divmod(round(60 * hour), 60))


SEASONS = {
    "hour": Season("a pattern by the time of day", _hour, 24, _time, 1, (0, 0.5)),
    "weekday": Season(
        "a pattern by the day of the week",
        lambda dates: dates.day_of_week,
        7,
        lambda day: calendar.day_name[int(day)],
        7,
        (0, 3.5),
    ),
    "weekend-hour": Season(
        "another course of the day at weekends",
        _hour,
        24,
        lambda hour: f"{_time(hour)} at weekends",
        7,
        (0, 0.5),
        applies=lambda dates: dates.day_of_week >= _WEEKEND,
    ),
    "week": Season(
        "a pattern by the week of the year",
        lambda dates: np.minimum((dates.day_of_year - 1) // 7, 51),
        52,
        lambda week: f"week {week + 1:g}",
        365,
        (6, 8),
    ),
    "month": Season(
        "a pattern by the month",
        lambda dates: dates.month - 1,
        12,
        lambda month: calendar.month_name[int(month) + 1],
        365,
        (8, 80),
    ),
    "quarter": Season(
        "a pattern by the quarter",
        lambda dates: dates.quarter - 1,
        4,
        lambda quarter: f"quarter {quarter + 1:g}",
        365,
        (80, 200),
    ),
}


def season_columns(clock: Clock, seasons: Sequence[str]) -> dict[str, Floats]:
    """The columns of these seasons in the clock's order, by their titles.

    A season is a key of `SEASONS`, or a period in usual intervals, written as text.
    """
    shared: dict[str, Floats] = {}
    for season in seasons:
        shared |= _by_calendar(clock, season) if season in SEASONS else _by_period(clock, season)
    present = np.unique(clock.series).tolist()
    room = min(len(clock.times) / _ROWS_PER_COLUMN, _MOST_COLUMNS)
    if len(present) == 1 or len(present) * (len(shared) + 1) > room:
        return shared
    return {
        f"{title} in {clock.titles[series]}": column * (clock.series == series)
        for series in present
        for title, column in shared.items()
    }


def _by_calendar(clock: Clock, key: str) -> dict[str, Floats]:
    if clock.dates is None:
        raise InputError(
            f"A pattern by {key} needs dates, and this series has none. Give the number of rows in "
            "a cycle instead, such as 12."
        )
    season = SEASONS[key]
    places = np.asarray(season.place(clock.dates), dtype=float)
    columns = _cycle(places, season.length, season.title, key)
    if season.applies:
        applies = season.applies(clock.dates)
        return {title: column * applies for title, column in columns.items()}
    return columns


def _by_period(clock: Clock, period: str) -> dict[str, Floats]:
    places = ticks(clock) % float(period)
    name = f"a cycle of {period}"
    return _cycle(places, float(period), lambda place: f"place {place + 1:g} in {name}", name)


def ticks(clock: Clock) -> Floats:
    """(n,) the number of usual intervals from the earliest time to each row."""
    distinct, places = np.unique(clock.times, return_inverse=True)
    # Step by step, since months differ in length and rounded times drift.
    steps = np.diff(distinct) / clock.interval
    if np.abs(steps - steps.round()).max(initial=0.0) < 0.25:
        steps = steps.round()
    return np.append(0.0, steps.cumsum())[places]


def _cycle(
    places: Floats, length: float, title: Callable[[float], str], name: str
) -> dict[str, Floats]:
    """A column for each place but the first or, if the places are too many, waves."""
    distinct = np.unique(places)
    if len(distinct) <= min(_MOST_PLACES, len(places) / 2):
        return {title(place): (places == place).astype(float) for place in distinct[1:].tolist()}
    columns = {}
    for wave in range(1, int(min(_WAVES, len(places) / _ROWS_PER_WAVE, length / 2)) + 1):
        angles = 2 * np.pi * wave * places / length
        columns[f"sine {wave} of {name}"] = np.sin(angles)
        columns[f"cosine {wave} of {name}"] = np.cos(angles)
    return columns
