"""Stored values as the text of a cell."""

import datetime
import math


def spell(value: object) -> str | None:
    """1950 rather than 1950.0, and a day without its midnight. None where there is no value."""
    if value is None or (isinstance(value, float) and math.isnan(value)):
        return None
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, float):
        return repr(value).removesuffix(".0")
    if isinstance(value, datetime.datetime):
        return str(value).removesuffix(" 00:00:00")
    if isinstance(value, bytes):
        return value.decode(errors="backslashreplace")
    return str(value).encode(errors="replace").decode()  # JSON can hold half a character


def spell_duration(duration: datetime.timedelta, hour_digits: int = 1) -> str:
    """27:07:12 rather than "1 day, 3:07:12", as a spreadsheet would take it."""
    sign = "-" if duration < datetime.timedelta() else ""
    hours, rest = divmod(abs(duration), datetime.timedelta(hours=1))
    return f"{sign}{hours:0{hour_digits}}{str(rest).removeprefix('0')}"


def day_number(moment: datetime.date) -> float | None:
    """As a sheet counts days. None before March 1900, on which programs disagree, and in a zone."""
    if not isinstance(moment, datetime.datetime):
        moment = datetime.datetime.combine(moment, datetime.time())
    if moment.tzinfo or moment < datetime.datetime(1900, 3, 1):
        return None
    return (moment - datetime.datetime(1899, 12, 30)) / datetime.timedelta(days=1)
