"""Finds the columns that put a table's rows in time, and those that tell its series apart."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import combinations
from typing import NamedTuple

import numpy as np
import pandas as pd
from pandas.api import types

from ...common.errors import InputError
from ...model.series.clock import DATE_PARTS, Clock, date_part, read_clock
from ...tables.identifiers import name_words

_TIME_WORDS = {"time", "t", "date", "datetime", "timestamp", "period", "zeit", "datum", "fecha"}

# A series has at least so many rows, and each of several at least so many as a rule.
_FEWEST = 16
_FEWEST_EACH = 10

# At most this share of the rows may lack a time, or repeat one within their series.
_FAULTY = 0.05

# Numbers count time only if this share of their steps is the usual one. Durations do not.
_REGULAR = 0.6

# So many columns are tried for the time, and so many for what tells series apart.
_MOST_TRIED = 4


class Timing(NamedTuple):
    """The columns of the time and of the series, and their clock for the `rows` that have both."""

    time: tuple[str, ...]
    by: tuple[str, ...]
    rows: np.ndarray
    clock: Clock


def find_timing(frame: pd.DataFrame) -> Timing | None:
    """The first way in which these columns give nearly every row a time of its own."""
    if len(frame) < _FEWEST:
        return None
    for time in list(_times(frame))[:_MOST_TRIED]:
        with suppress(InputError):
            if not (timing := _timing(frame, time, ())):
                continue
            if _is_series(timing.clock):
                return timing
            for by in _groupings(frame.drop(columns=list(time)), timing.clock):
                if (timing := _timing(frame, time, by)) and _is_series(timing.clock):
                    return timing
    return None


def _times(frame: pd.DataFrame) -> Iterator[tuple[str, ...]]:
    """The columns that may hold the time, by their types and names, the likeliest first."""
    dates = [name for name, kind in frame.dtypes.items() if types.is_datetime64_any_dtype(kind)]
    parts = {date_part(name): name for name in reversed(frame.columns) if name not in dates}
    named = [name for name in frame if name not in dates and _TIME_WORDS & set(name_words(name))]
    for date in dates:
        of_day = [name for name in (parts.get("hour"), *named) if name]
        if of_day and frame[date].duplicated().mean() > _FAULTY:
            yield date, of_day[0]
        yield (date,)
    if "year" in parts:
        if "month" in parts:
            parts = {part: name for part, name in parts.items() if part not in ("quarter", "week")}
        whole = tuple(parts[part] for part in DATE_PARTS if part in parts)
        yield from (whole[:count] for count in range(len(whole), 1, -1))
    yield from ((name,) for name in named)
    yield from ((parts[part],) for part in DATE_PARTS if part in parts)


def _timing(frame: pd.DataFrame, time: tuple[str, ...], by: tuple[str, ...]) -> Timing | None:
    columns = frame[[*time, *by]]
    rows = columns.notna().all(axis=1).to_numpy()
    if rows.mean() < 1 - _FAULTY:
        return None
    return Timing(time, by, rows, read_clock(columns[rows], time, by))


def _is_series(clock: Clock) -> bool:
    steps = np.diff(clock.times)[~clock.ends]
    if np.median(np.bincount(clock.series)) < _FEWEST_EACH or np.mean(steps == 0) > _FAULTY:
        return False
    is_usual = np.abs(steps / clock.interval - 1) < 0.02
    return clock.dates is not None or bool(is_usual.mean() >= _REGULAR)


def _groupings(frame: pd.DataFrame, clock: Clock) -> Iterator[tuple[str, ...]]:
    """The columns, and then the pairs, that have about as many values as a time has rows."""
    repeats = len(clock.times) / len(np.unique(clock.times))
    if repeats < 1 + _FAULTY:
        return
    counts = {name: frame[name].nunique() for name in frame}
    names = [name for name in frame if 2 <= counts[name] <= len(frame) / _FEWEST_EACH]
    # Text before numbers, and few series before many.
    names.sort(key=lambda name: (types.is_numeric_dtype(frame[name]), counts[name]))
    enough = repeats * (1 - _FAULTY)
    yield from [(name,) for name in names if counts[name] >= enough][:_MOST_TRIED]
    pairs = [(a, b) for a, b in combinations(names, 2) if counts[a] * counts[b] >= enough]
    yield from pairs[:_MOST_TRIED]
