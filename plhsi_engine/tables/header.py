"""Finds the header among titles and comments, and names the columns."""

import re
from itertools import groupby, pairwise

from plhsi_engine.tables.cells import is_word
from plhsi_engine.tables.dates import is_date
from plhsi_engine.tables.grid import Grid
from plhsi_engine.tables.profile import Profile, filled, first_cell, reads_as_prose

_SEARCHED_ROWS = 300
# Settings above a table ("Gain, 2") can pass for data, but seldom this many in a row.
_CONVINCING_RUN = 8

_UNIT = re.compile(
    r"[(\[].*[)\]]|[%°$€£].?|[kcmµunM]?[mgslLVAWNJ][²³23]?|\w{1,4}/\w{1,4}|min|sec|h|ft|mi|lbs?"
    r"|miles|feet|minutes|seconds|hours|days|years|k?Pa|k?Hz|K|ppm|USD|EUR"
)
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
    scores = {i: _score(row, profile) for i, row in enumerate(rows[: data + 1])}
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


def _score(row: list[str], profile: Profile) -> float:
    """How many names the row offers; 0 if it cannot be the header."""
    is_title = profile.filled > 1 and filled(row) == 1 and bool(row[0])
    if not profile.words(row) or is_title or 2 * filled(row) < profile.filled - 1:
        return 0
    return min(filled(row), profile.filled + 1) - len(profile.values(row)) / 2


def _has_numbers_for_names(rows: list[list[str]], profile: Profile) -> bool:
    """Whether the first row heads its columns with years, dates, or pandas' 0, 1, 2."""

    def is_series(row: list[str]) -> bool:
        cells = profile.values(row)
        if len(cells) < 2:
            return False
        if all(map(_YEAR.fullmatch, cells)):
            return len({int(b) - int(a) for a, b in pairwise(cells)} - {0}) == 1
        return all(map(is_date, cells)) or cells == [str(n) for n in range(len(cells))]

    def is_alike(row: list[str]) -> bool:
        cells = profile.values(row)
        return all(_YEAR.fullmatch(c) or is_date(c) or re.fullmatch(r"\d\d?", c) for c in cells)

    first, *rest = rows
    if not is_series(first) or all(map(is_alike, rest)):
        return False
    # x = 0, y = 1 is too likely a row of data, unless an index column shows pandas at work.
    return profile.values(first) != ["0", "1"] or not first[0]


def _continues_header(grid: Grid, position: int, profile: Profile) -> bool:
    """Of two rows that could both be the header, whether it is the upper one."""
    above, row = grid.row(position - 1), grid.row(position)
    if grid.follows_gap(position) or reads_as_prose(above):
        return False
    if profile.filled == 1:
        return len(first_cell(above).split()) <= len(first_cell(row).split())
    return profile.filled > 2 or len(profile.value_columns) == 1 or is_units_row(row, profile)


def is_units_row(row: list[str], profile: Profile) -> bool:
    """Whether a row right below the header gives units rather than data."""
    words = profile.words(row)
    if not words or profile.values(row):
        return False
    known = sum(bool(_UNIT.fullmatch(word)) for word in words)
    return 2 * known >= len(words) or len(set(filter(is_word, words))) > 2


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
