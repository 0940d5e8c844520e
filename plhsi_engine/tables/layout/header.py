"""Finds the header among titles and comments, and names the columns."""

import re
from itertools import compress, groupby, pairwise

from ..columns.cells import is_value
from ..columns.notations import without_footnote
from ..grid import Grid
from ..wrapping import unwrap
from .profile import Profile, filled, first_cell, reads_as_prose

_SEARCHED_ROWS = 300
# Settings above a table ("Gain, 2") can pass for data, but seldom this many in a row.
_CONVINCING_RUN = 8

_UNIT = re.compile(
    r"[(\[].*[)\]]|[%°$€£].?|[kcmµunM]?[mgslLVAWNJ][²³23]?|\w{1,4}/\w{1,4}|min|sec|h|ft|mi|lbs?"
    r"|miles|feet|minutes|seconds|hours|days|years|k?Pa|k?Hz|K|ppm|USD|EUR"
)
_MEASURED = re.compile(r"[<>≤≥~]? ?\d")  # <30 and 2000 ft are results, not names
# What survey tools and loggers write in the lines below the names.
_SUBHEADING = re.compile(
    r'\{"ImportId":.*|(open-ended )?response|avg|smp|tot|min|max|std|deg ?[CF]|volts?'
    r"|numeric|number|integer|int(32|64)?|float(32|64)?|double|continuous|datetime|date",
    re.IGNORECASE,
)
_STATION_MARKS = ("TOA5", "TOACI1")  # Campbell loggers describe themselves on the first line
_LABEL_NAME = re.compile(
    r"(.*[ _\\])?(id|name|sample|well|subject|patient|geo|country|region|state|city|site|station"
    r"|group|item|product|label|species|gene|time|period|date|year|wavelength)",
    re.IGNORECASE,
)
_MOST_SUBHEADINGS = 5
_DIGIT = re.compile(r"\d")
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
    scores |= {i: 0 for i in scores if i < data and _is_preamble(grid, i, data, profile)}
    if data > 0 and scores[data] < max(scores.values()) + 1:
        del scores[data]
    best = max(scores.values())
    if best == 0:
        if _heads_with_a_word(rows[data : data + 12], profile):
            return data, data + 1
        return None, _start_without_header(rows, data, profile)
    header = max(i for i in scores if scores[i] == best)
    if first_cell(rows[header]).startswith('{"ImportId"'):  # Qualtrics: names, questions, these
        header = max(header - 2, 0)
    while scores.get(header - 1) == best and _continues_header(grid, header, profile):
        header -= 1
    if header and joined_names(grid, header - 1, profile, rows[header]):
        header -= 1
    return header, header + 1


def _is_preamble(grid: Grid, position: int, data: int, profile: Profile) -> bool:
    """Whether a row is wider than the table, above one that names exactly its columns."""
    row = grid.row(position)
    if row[0] in _STATION_MARKS:
        return True
    in_use = (grid.cells[data : data + _SEARCHED_ROWS] != "").any(axis=0).tolist()
    beyond = [cell for cell, is_used in zip(row, in_use, strict=True) if cell and not is_used]
    if not beyond or not (any(map(is_value, row)) or grid.fields[position] > grid.fields[data]):
        return False
    return any(
        list(map(bool, below)) == in_use
        and not (profile.values(below) or _gives_units(below, profile))
        for below in map(grid.row, range(position + 1, min(data, position + _MOST_SUBHEADINGS)))
    )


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
    """Whether the first row heads its columns with years, or pandas' 0, 1, 2."""
    first, *rest = ([without_footnote(unwrap(c)) for c in profile.values(row)] for row in rows)
    below = [cell for row in rest for cell in row]
    if len(first) < 2:
        return False
    if all(map(_YEAR.fullmatch, first)):
        steps = {int(b) - int(a) for a, b in pairwise(first)}
        return len(steps) == 1 and not all(map(_YEAR.fullmatch, below))
    # These are too likely data, unless an unnamed index column shows pandas at work.
    return first == [str(n) for n in range(len(first))] and not rows[0][0] and bool(rows[-1][0])


def _heads_with_a_word(rows: list[list[str]], profile: Profile) -> bool:
    """Whether a first row such as "Well, 450, 620" names the columns, going by its label."""
    first, *rest = rows
    names = profile.values(first)
    j = next((j for j in range(len(first)) if any(row[j] for row in rest)), 0)
    if j in profile.value_columns or len(rest) < 3 or len(set(names)) < len(profile.value_columns):
        return False
    label, labels = first[j], [row[j] for row in rest]
    if label in labels:
        return False
    if _LABEL_NAME.fullmatch(label) and not any(map(_LABEL_NAME.fullmatch, labels)):
        return True
    if len(names) < 2 or not all(name.isdecimal() for name in names):
        return False
    is_odd = not label or all(map(_DIGIT.search, labels)) > bool(_DIGIT.search(label))
    cells = [cell for row in rest for cell in profile.values(row)]
    is_rounder = 4 * sum(cell.isdecimal() for cell in cells) < len(cells)
    rising = [int(a) < int(b) for a, b in pairwise(name[:18] for name in names)]
    return (is_odd or (is_rounder and len(names) > 2)) and (all(rising) or not any(rising))


def _continues_header(grid: Grid, position: int, profile: Profile) -> bool:
    """Of two rows that could both be the header, whether it is the upper one."""
    above, row = grid.row(position - 1), grid.row(position)
    if grid.is_set_apart(position) or reads_as_prose(above):
        return False
    if profile.filled == 1:  # a title has more words than a name, and may stand apart
        return not grid.follows_gap(position) and len(first_cell(above).split()) <= len(
            first_cell(row).split()
        )
    return profile.filled > 2 or len(profile.value_columns) == 1 or _is_subheading(row, profile)


def count_subheadings(grid: Grid, start: int, profile: Profile) -> int:
    """How many rows below the header belong to it: units, questions, kinds of reading."""
    count = 0
    for k, position in enumerate(range(start, min(start + _MOST_SUBHEADINGS, len(grid) - 1)), 1):
        row = grid.row(position)
        if len(profile.values(row)) > len(profile.words(row)) / 4:
            break
        # Further down, "Ann, absent, ill, away" is likelier to be a first case.
        if _gives_units(row, profile) or (k == 1 and _is_subheading(row, profile)):
            count = k
    return count


def _gives_units(row: list[str], profile: Profile) -> bool:
    words = profile.words(row)
    known = sum(bool(_UNIT.fullmatch(word) or _SUBHEADING.fullmatch(word)) for word in words)
    return bool(words) and 2 * known >= len(words) and not profile.values(row)


def _is_subheading(row: list[str], profile: Profile) -> bool:
    """Whether a row right below the header gives units or descriptions rather than data."""
    if profile.filled > 1 and set(row) <= {"", "-", "–", "—"}:  # a dash for "no unit"
        return True
    words = profile.words(row)
    if not words or profile.values(row):
        return False
    are_questions = len(set(words)) > 1 and all(" " in word for word in words)
    is_second_header = len(set(words)) > 2 or are_questions
    return _gives_units(row, profile) or (is_second_header and not any(map(_MEASURED.match, words)))


def joined_names(grid: Grid, upper: int, profile: Profile, alone: list[str]) -> list[str] | None:
    """The names that two lines give together, as "After" and "weight" do, if they need each other.

    They do if the line `alone` leaves a column nameless, or two with one name.
    """
    if upper + 2 >= len(grid) or grid.follows_gap(upper + 1):
        return None
    above, below = grid.row(upper), grid.row(upper + 1)
    in_use = (grid.cells[upper + 1 : upper + _SEARCHED_ROWS] != "").any(axis=0).tolist()
    is_title = filled(above) == 1 and bool(above[in_use.index(True)])
    if is_title or reads_as_prose(above) or profile.values(below) or len(profile.words(below)) < 2:
        return None
    if not all(_YEAR.fullmatch(cell) for cell in profile.values(above)):
        return None
    names, group = [], ""
    for top, bottom in zip(above, below, strict=True):
        # A cell that was merged across columns stands only above the first of them.
        group = top or (group if bottom else "")
        names.append(" ".join(dict.fromkeys(filter(None, (group, bottom)))))
        group = group if bottom and top != bottom else ""

    def flaws(row: list[str]) -> int:
        used = list(compress(row, in_use))
        return len(used) - len(set(filter(None, used)))

    # An index column has no name on either line, so it is no sign of a second line.
    spans = flaws(above) > (not above[in_use.index(True)])
    spans = spans or (flaws(below) > 0 and not _gives_units(below, profile))
    return names if spans and flaws(names) < min(flaws(alone), flaws(above)) else None


def name_columns(cells: list[str]) -> list[str]:
    """Unique names: an empty one becomes "Column 3", a second "time" becomes "time (2)"."""
    written = [" ".join(unwrap(cell).split()) for cell in cells]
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
