"""A value that the user typed for a column, read in that column's units and written back."""

import math
import re

import numpy as np
import pandas as pd

from ..common.errors import InputError
from ..tables import Table
from ..tables.columns.dates import scan_dates
from ..tables.columns.durations import count_times, parse_time
from ..tables.notes import quote

_EPOCH = np.datetime64("1970-01-01", "us")
_DAY = np.timedelta64(1, "D")
_SECONDS_PER_DAY = 86_400

# The years 1 to 9999, in days since 1970.
_CALENDAR = -719_162, 2_932_896


def read_number(noun: str, typed: str, table: Table) -> float:
    """A finite number. A comma is a decimal mark only where the table has it so."""
    written = typed.strip().replace("−", "-")
    if table.used.decimal == ",":
        written = written.replace(",", ".")
    try:
        number = float(written)
    except ValueError:
        number = math.nan
    if not math.isfinite(number):
        marks = ", with a decimal point and no mark for thousands" if "," in typed else ""
        raise InputError(f"{noun} is {quote(typed)}. Give a number{marks}.")
    return number


def read_value(noun: str, typed: str, table: Table, column: str) -> float:
    """The number that the model has for this text. A date is counted in days since 1970."""
    if table.kinds[column] == "date":
        return _read_date(noun, typed.strip(), table, column)
    if parse_time(typed.strip()) and holds_times(table, column):
        return _read_time(typed.strip(), table, column)
    return read_number(noun, typed, table)


def write_value(value: float, table: Table, column: str) -> str:
    """Text that `read_value` turns into this number."""
    if table.kinds[column] == "date" and _CALENDAR[0] <= value <= _CALENDAR[1]:
        moment = _EPOCH + np.timedelta64(round(value * _SECONDS_PER_DAY), "s")
        return re.sub(r"( 00:00)?:00$", "", str(moment.astype("datetime64[s]")).replace("T", " "))
    if holds_times(table, column) and (same := (table.frame[column] == value).to_numpy()).any():
        return str(table.cells[column][same.argmax()])
    return write_number(value)


def write_number(value: float) -> str:
    """With every digit that can have been typed."""
    return f"{value:.15g}"


def holds_times(table: Table, column: str) -> bool:
    """Whether a column of numbers is written as durations or times of day."""
    first = int(table.frame[column].notna().to_numpy().argmax())
    time = parse_time(str(table.cells[column][first]))
    return table.kinds[column] == "number" and time is not None and not time.is_single


def _read_time(typed: str, table: Table, column: str) -> float:
    """8:30 is 510 seconds or 510 minutes, so it is counted together with the column's cells."""
    cells = [cell for cell in table.text(column).unique() if parse_time(cell)]
    times = [time for cell in [*cells, typed] if (time := parse_time(cell))]
    alone, unit, _ = count_times(cells, times[:-1])
    if typed in cells:
        return float(alone[cells.index(typed)])
    together, new_unit, _ = count_times([*cells, typed], times)
    if new_unit != unit or not np.array_equal(alone, together[:-1]):
        raise InputError(
            f"{quote(typed)} cannot be placed among the times of {column}. Write it as they are "
            f"written, such as {cells[0]}, or as a count in {unit}."
        )
    return float(together[-1])


def _read_date(noun: str, typed: str, table: Table, column: str) -> float:
    date, day_first = scan_dates([typed]), table.used.day_first
    if date.ambiguous[0]:
        shown = scan_dates(table.text(column).tolist()).shows_day_first
        day_first = day_first if shown is None else shown
        if day_first is None:
            raise InputError(
                f"{noun} is {quote(typed)}, which could start with the day or the month. "
                "Write it as year-month-day, such as 2024-06-30."
            )
    moment = date.values(bool(day_first))[0]
    if pd.isna(moment):
        raise InputError(f"{noun} is {quote(typed)}. Give a date, such as 2024-06-30.")
    return float((moment - _EPOCH) / _DAY)
