"""Finds the table in a grid: its header, its rows and its columns."""

from dataclasses import dataclass, replace

import numpy as np

from ...common.arrays import Ints
from ...common.errors import InputError
from ..columns.cells import is_value, is_word
from ..columns.dates import is_date
from ..grid import Grid
from ..identifiers import is_counter_name
from ..notes import Note, numbered, quote
from ..read_options import ReadOptions
from .body import find_body
from .header import find_header, joined_names, name_columns
from .profile import Profile, filled, profile_rows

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
    joined = None if header is None else _joined_header(grid, header, profile, options)
    rows, body_notes = find_body(grid, header, start + bool(joined), profile, options)
    if not len(rows):
        raise InputError(_NO_ROWS)
    notes = _notes_on_top(grid, header, start, profile, options) + body_notes
    names = [""] * grid.cells.shape[1]
    width = int(np.bincount(grid.fields[rows]).argmax())
    if joined:
        names, width = joined, max(width, int(grid.fields[start - 1 : start + 1].max()))
        where = numbered("line", grid.lines[start - 1 : start + 1].tolist())
        notes.append(
            Note(f"The header on {where} was joined into names like {quote(max(names, key=len))}.")
        )
    elif header is not None:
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


def _joined_header(
    grid: Grid, header: int, profile: Profile, options: ReadOptions
) -> list[str] | None:
    joined = joined_names(grid, header, profile, grid.row(header))
    # An analysis that was saved with the names of one line keeps them.
    declared = {name for name, _ in options.column_types if name in name_columns(grid.row(header))}
    return joined if joined and declared <= set(name_columns(joined)) | {"Column 1"} else None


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
    elif header is not None and options.header_row is None and profile.fits(grid.row(header)):
        text = f"Line {grid.lines[header]} was read as the header, though it holds numbers."
        fix = replace(options, header_row=0, column_types=())
        notes.append(Note(text, False, fix, "Read it as data"))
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
    beyond = grid.cells[rows, count:] if count < width else grid.cells[:0]
    if 2 * (beyond != "").any(axis=1).sum() > len(rows) or any(map(is_value, beyond[:200].ravel())):
        text = (
            f"The header has {count} cells but most rows have {width}, so values may stand under "
            "the wrong names. Look for a missing name, or a separator inside the numbers."
        )
        notes.append(Note(text, warning=True))
    return names, max(width, count), notes


def _lacks_first_name(grid: Grid, header: int, rows: Ints, width: int) -> bool:
    """R writes row names without a place for them in the header."""
    names = grid.row(header)
    if grid.fields[header] != width - 1 or not names[0]:
        return False
    first = grid.cells[rows, 0].tolist()
    if len(set(first)) < len(first) or not all(_is_row_name(cell) for cell in first):
        return False
    last = grid.cells[rows, width - 1 : width].ravel().tolist()
    if 2 * filled(last) > len(rows):
        return True
    # Else each row may only end in a separator, and a few in a remark. Numbers beyond the last
    # name tell, and so do row numbers under a name that is not theirs.
    if is_counter_name(names[0]):
        return False
    counts = first[0].isdecimal() and first[:100] == sorted(first[:100], key=lambda c: (len(c), c))
    return any(map(is_value, last)) or (counts and filled(last) > 0)


def _is_row_name(cell: str) -> bool:
    return cell.isdecimal() or is_word(cell) or is_date(cell)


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
