"""Finds the table in a grid: its header, its rows and its columns."""

from dataclasses import dataclass, replace

import numpy as np

from ...common.arrays import Ints
from ...common.errors import InputError
from ..columns.cells import is_value, is_word
from ..grid import Grid
from ..notes import Note, numbered
from ..read_options import ReadOptions
from .body import find_body
from .header import find_header, name_columns
from .profile import Profile, profile_rows

_NO_ROWS = "The table has no rows of data below its header. Check the file, or the header row."


@dataclass(frozen=True, eq=False)
class Layout:
    header_line: int  # 0 if there is no header
    rows: Ints
    columns: dict[str, int]  # the position of each, by name
    broken: dict[int, str]  # by line: why a row's cells cannot be trusted
    notes: list[Note]


def find_layout(grid: Grid, options: ReadOptions) -> Layout:
    header, start, profile = _place_header(grid, options)
    rows, body_notes = find_body(grid, header, start, profile, options)
    if not len(rows):
        raise InputError(_NO_ROWS)
    notes = _notes_on_top(grid, header, start, profile, options) + body_notes
    names = [""] * grid.cells.shape[1]
    width = int(np.bincount(grid.fields[rows]).argmax())
    if header is not None:
        names, width, name_notes = _align_names(grid, header, rows, width)
        notes += name_notes
    broken, ragged_notes = _ragged_rows(grid, rows, width, names, profile)
    kept = [j for j, name in enumerate(names) if name or (grid.cells[rows, j] != "").any()]
    columns = dict(zip(name_columns([names[j] for j in kept]), kept, strict=True))
    line = 0 if header is None else int(grid.lines[header])
    return Layout(line, rows, columns, broken, notes + ragged_notes)


def _place_header(grid: Grid, options: ReadOptions) -> tuple[int | None, int, Profile]:
    """The header's position, where the rows below it start, and their profile."""
    header: int | None
    if not options.header_row:
        profile = profile_rows(grid, 0)
        header, start = find_header(grid, profile)
        if header is None or options.header_row == 0:
            return None, start if header is None else header, profile
    elif options.header_row in grid.lines.tolist():
        header = int(np.searchsorted(grid.lines, options.header_row))
    else:
        raise InputError(
            f"Line {options.header_row} is empty or past the end, so it cannot be the header. "
            f"The content runs from line {grid.lines[0]} to line {grid.lines[-1]}."
        )
    if header + 1 == len(grid):
        raise InputError(_NO_ROWS)
    # Taken afresh, so that a guessed header gives the same table as a chosen one.
    return header, header + 1, profile_rows(grid, header + 1)


def _notes_on_top(
    grid: Grid, header: int | None, start: int, profile: Profile, options: ReadOptions
) -> list[Note]:
    notes = []
    if top := (start if header is None else header):
        text = f"Left out as titles above the table: {numbered('line', grid.lines[:top].tolist())}."
        is_doubtful = options.header_row is None and profile.fits(grid.row(top - 1))
        if is_doubtful and not grid.is_set_apart(top):
            notes.append(Note(f"{text} They look like data, so check the header row.", True))
        else:
            notes.append(Note(text))
    if header is None and options.header_row is None:
        line = int(grid.lines[start])
        text = f"No header was found, so line {line} was read as data and the columns numbered."
        fix = replace(options, header_row=line, column_types=())
        notes.append(Note(text, True, fix, f"Use line {line} as the header"))
    return notes


def _align_names(
    grid: Grid, header: int, rows: Ints, width: int
) -> tuple[list[str], int, list[Note]]:
    """A name for each column of the grid, and how many cells a row should have."""
    names, count = grid.row(header), int(grid.fields[header])
    if names[0] == "#" and count == width + 1 and names[-1]:  # NumPy's "# x y"
        return [*names[1:], ""], width, []
    if _lacks_first_name(grid, header, rows, width):
        text = "The header is one name short, so the first column was taken to be row names."
        return ["", *names[:-1]], width, [Note(text, not is_word(grid.row(rows[0])[0]))]
    notes = []
    if count < width and 2 * (grid.cells[rows, count:] != "").any(axis=1).sum() > len(rows):
        text = (
            f"The header has {count} cells but most rows have {width}, so values may stand under "
            "the wrong names. Look for a missing name, or a separator inside the numbers."
        )
        notes.append(Note(text, warning=True))
    return names, max(width, count), notes


def _lacks_first_name(grid: Grid, header: int, rows: Ints, width: int) -> bool:
    """R writes row names without a place for them in the header."""
    names = grid.row(header)
    if grid.fields[header] != width - 1 or len(names) < width or not names[0]:
        return False
    if 2 * np.count_nonzero(grid.cells[rows, width - 1] != "") <= len(rows):
        return False  # only a separator at the end of each row
    first = grid.cells[rows, 0].tolist()
    return len(set(first)) == len(first) and all(c.isdecimal() or is_word(c) for c in first)


def _ragged_rows(
    grid: Grid, rows: Ints, width: int, names: list[str], profile: Profile
) -> tuple[dict[int, str], list[Note]]:
    """A separator too many or too few moves a row's cells into the wrong columns."""
    last = max((j for j in range(min(width, len(names))) if names[j]), default=width - 1)
    broken = {}
    for position in rows[grid.fields[rows] > width]:
        extra = list(filter(None, grid.row(position)[last + 1 :]))
        # A remark after a last column of numbers moves nothing.
        if extra and (is_value(extra[0]) or last not in profile.value_columns):
            count = grid.fields[position]
            broken[int(grid.lines[position])] = f"its line has {count} cells instead of {width}"
    notes = []
    if broken:
        text = (
            f"Too many cells on {numbered('line', broken)}: values may stand in the wrong "
            "columns, so such rows are not analysed. Look for a separator inside a cell."
        )
        notes.append(Note(text, warning=True))
    last_value = min(last, max(profile.value_columns, default=0))
    if short := grid.lines[rows[grid.fields[rows] <= last_value]].tolist():
        text = f"Too few cells on {numbered('line', short)}. The last ones were taken to be empty."
        notes.append(Note(text, warning=True))
    return broken, notes
