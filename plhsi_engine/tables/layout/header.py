"""Finds the header among titles and comments, and names the columns."""

import re
from itertools import groupby, pairwise

from ..columns.dates import is_date
from ..grid import Grid
from .profile import Profile, filled, first_cell, reads_as_prose

_SEARCHED_ROWS = 300
# Settings above a table ("Gain, 2") can pass for data, but seldom this many in a row.
_CONVINCING_RUN = 8

_UNIT = re.compile(
    r"[(\[].*[)\]]|[%°$€£].?|[kcmµunM]?[mgslLVAWNJ][²³23]?|\w{1,4}/\w{1,4}|min|sec|h|ft|mi|lbs?"
    r"|miles|feet|minutes|seconds|hours|days|years|k?Pa|k?Hz|K|ppm|USD|EUR"
)
_MEASURED = re.compile(r"[<>≤≥~]? ?\d")  # <30 and 2000 ft are results, not names
_YEAR = re.compile(r"(19|20)\d\d")


def find_header(grid: Grid, profile: Profile) -> tuple[int | None, int]:
    """The position of the header, if there is one, and that of the first row below or of data."""
    rows = [grid.row(i) for i in range(min(len(grid), _SEARCHED_ROWS))]
    if not profile.value_columns:
        header = next((i for i, row in enumerate(rows) if filled(row) >= profile.filled), 0)
        return header, header + 1
    fits = [profile.fits(row) for row in rows]
    data = _start_of_data(fits)
    if _has_numbers_for_names(rows[data : data + 6], profile):
        return data, data + 1
    scores = _candidates(grid, fits[: data + 1], profile)
    if data > 0 and scores[data] < max(scores.values()) + 1:
        del scores[data]
    best = max(scores.values())
    if best == 0:
        return None, _start_without_header(rows, data, profile)
    header = max(i for i in scores if scores[i] == best)
    while scores.get(header - 1) == best and _continues_header(grid, header, profile):
        header -= 1
    return header, header + 1


def _start_of_data(fits: list[bool]) -> int:
    runs = [list(run) for fit, run in groupby(range(len(fits)), fits.__getitem__) if fit]
    needed = min(_CONVINCING_RUN, max(map(len, runs), default=0))
    return next((run[0] for run in runs if len(run) >= needed), len(fits) - 1)


def _start_without_header(rows: list[list[str]], data: int, profile: Profile) -> int:
    starts = (i for i in range(data) if profile.values(rows[i]) and not reads_as_prose(rows[i]))
    return next(starts, data)


def _candidates(grid: Grid, fits: list[bool], profile: Profile) -> dict[int, float]:
    """A score for each of the first rows. Once data have begun, "Ann, absent" is data too."""
    scores = {}
    has_header = in_data = False
    for i, fit in enumerate(fits):
        row = grid.row(i)
        in_data = in_data and not grid.is_set_apart(i)
        only_names = len(set(profile.words(row))) > 1 and not profile.values(row)
        scores[i] = _score(row, profile) if only_names or not in_data else 0
        in_data = in_data or (has_header and fit)
        has_header = has_header or scores[i] > 0
    return scores


def _score(row: list[str], profile: Profile) -> float:
    """How many names the row offers; 0 if it cannot be the header."""
    is_title = profile.filled > 1 and filled(row) == 1 and bool(row[0])
    if not profile.words(row) or is_title or 2 * filled(row) < profile.filled - 1:
        return 0
    values = len(profile.values(row))
    if filled(row) == profile.filled - 1 and not row[0] and not values:
        return profile.filled - 0.25  # above an unnamed index column: nearly as good as full
    return min(filled(row), profile.filled + 1) - values / 2


def _has_numbers_for_names(rows: list[list[str]], profile: Profile) -> bool:
    """Whether the first row heads its columns with years, dates, or pandas' 0, 1, 2."""
    first, *rest = map(profile.values, rows)
    below = [cell for row in rest for cell in row]
    if len(first) < 2:
        return False
    if all(map(_YEAR.fullmatch, first)):
        steps = {int(b) - int(a) for a, b in pairwise(first)}
        return len(steps) == 1 and not all(map(_YEAR.fullmatch, below))
    if all(map(is_date, first)):
        return not any(map(is_date, below))
    # These are too likely data, unless an unnamed index column shows pandas at work.
    return first == [str(n) for n in range(len(first))] and not rows[0][0] and bool(rows[-1][0])


def _continues_header(grid: Grid, position: int, profile: Profile) -> bool:
    """Of two rows that could both be the header, whether it is the upper one."""
    above, row = grid.row(position - 1), grid.row(position)
    if grid.is_set_apart(position) or reads_as_prose(above):
        return False
    if profile.filled == 1:  # a title has more words than a name, and may stand apart
        return not grid.follows_gap(position) and len(first_cell(above).split()) <= len(
            first_cell(row).split()
        )
    return profile.filled > 2 or len(profile.value_columns) == 1 or is_units_row(row, profile)


def is_units_row(row: list[str], profile: Profile) -> bool:
    """Whether a row right below the header gives units rather than data."""
    if profile.filled > 1 and set(row) <= {"", "-", "–", "—"}:  # a dash for "no unit"
        return True
    words = profile.words(row)
    if not words or profile.values(row):
        return False
    known = sum(bool(_UNIT.fullmatch(word)) for word in words)
    is_second_header = len(set(words)) > 2 and not any(map(_MEASURED.match, words))
    return 2 * known >= len(words) or is_second_header


def name_columns(cells: list[str]) -> list[str]:
    """Unique names: an empty one becomes "Column 3", a second "time" becomes "time (2)"."""
    written = [" ".join(cell.split()) for cell in cells]
    taken = set(written)
    names: dict[str, None] = {}
    for position, given in enumerate(written, 1):
        name = base = given or f"Column {position}"
        count = 1
        while name in names or (name != given and name in taken):
            count += 1
            name = f"{base} ({count})"
        names[name] = None
    return list(names)
