"""Dates that a spreadsheet of another country opened.

It takes 03/01 for the first of March, and leaves 15/01 as text because that is no date to it.
"""

import numpy as np

from ...common.arrays import Mask
from .dates import Dates, Moments
from .notations import Notation

_FEWEST = 2  # of each sort
_REMEDY = "Check them, or import the original file again with the dates as text."


def mend_swapped(cells: list[str], dates: Dates) -> tuple[Dates, tuple[Notation, ...]]:
    """Swap day and month back if that puts the column in better order. Either way, warn."""
    as_text = np.isnat(dates.day_first) != np.isnat(dates.month_first)
    if as_text.sum() < _FEWEST or dates.shows_day_first is None:
        return dates, ()
    stored = np.array([cell[4:5] == "-" and cell[:4].isdecimal() for cell in cells])
    stored &= dates.readable
    is_all = ((stored | as_text) == dates.readable).all()
    taken = dates.values(True)
    if stored.sum() < _FEWEST or not is_all or (swapped := _swapped(taken, stored)) is None:
        return dates, ()
    positions = np.flatnonzero(stored & (swapped != taken)).tolist()
    wording = (
        "{name} mixes dates as text with real dates that all have a day of 12 or less, as when a "
        "spreadsheet swaps day and month where it can. "
    )
    if _travel(swapped) < _travel(taken) / 2:
        wording += f"They were swapped back: {{cells}}. {_REMEDY}"
        return Dates(swapped, swapped), (Notation(wording, positions, warning=True),)
    if not positions:
        return dates, ()
    wording += f"They were read as they stand: {{cells}}. {_REMEDY}"
    return dates, (Notation(wording, positions, warning=True),)


def _swapped(moments: Moments, where: Mask) -> Moments | None:
    """None if one of them cannot be swapped."""
    day, month, year = (moments[where].astype(f"datetime64[{unit}]") for unit in "DMY")
    days, months = (day - month).astype(int), (month - year).astype(int)
    if days.max() >= 12:
        return None
    swapped = moments.copy()
    start = (year + days.astype("timedelta64[M]")).astype("datetime64[D]")
    swapped[where] = start + months.astype("timedelta64[D]") + (moments[where] - day)
    return swapped


def _travel(moments: Moments) -> float:
    """How far the column moves, back and forth, from its first row to its last."""
    return float(np.abs(np.diff(moments[~np.isnat(moments)].astype(float))).sum())
