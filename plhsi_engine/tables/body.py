"""Tells the rows of data from what stands between and below them."""

import re
from dataclasses import replace

import numpy as np

from plhsi_engine.tables.cells import is_missing
from plhsi_engine.tables.grid import Grid, Positions
from plhsi_engine.tables.header import is_units_row
from plhsi_engine.tables.notes import Note, numbered, quote
from plhsi_engine.tables.options import ReadOptions
from plhsi_engine.tables.profile import (
    COMMENT_MARKS,
    Profile,
    filled,
    first_cell,
    reads_as_prose,
)

_RULE = re.compile(r"(?=.*[-=_]{3})[-=_+: ]+")
_LONGEST_FOOTER = 200
_MOST_GAPS = 50  # with more, empty lines are a habit of the file and mark nothing


def find_body(
    grid: Grid, header: int | None, start: int, profile: Profile, options: ReadOptions
) -> tuple[Positions, list[Note]]:
    """The positions of the rows of data, and notes on the others."""
    rows = np.arange(start, len(grid))
    notes = []

    def drop(unwanted: Positions, what: str) -> None:
        nonlocal rows
        if len(unwanted):
            example = quote(first_cell(grid.row(unwanted[0])))
            where = numbered("line", grid.lines[unwanted].tolist())
            notes.append(Note(f"Left out as {what}: {where}, starting with {example}."))
            rows = np.setdiff1d(rows, unwanted, assume_unique=True)

    if header is not None and len(rows) > 1:
        if is_units_row(grid.row(start), profile):
            drop(rows[:1], "part of the header")
        elif _RULE.fullmatch("".join(grid.row(start))):
            rows = rows[1:]
        drop(_repeats_of(header, grid, rows), "a repeat of the header")
    drop(_comments(grid, rows, profile), "comments")
    if (other := _next_table(grid, rows, profile)) is not None:
        rows = rows[rows < other]
        line = int(grid.lines[other])
        text = f"Another table seems to start on line {line}. Only the one above it was read."
        fix = replace(options, header_row=line, column_types=())
        notes.append(Note(text, True, fix, f"Read the table from line {line}"))
    drop(_footer(grid, rows, profile), "notes below the table")
    return rows, notes


def _repeats_of(header: int, grid: Grid, rows: Positions) -> Positions:
    for j, name in enumerate(grid.row(header)):
        rows = rows[grid.cells[rows, j] == name]
    # Under a header of numbers, such as 0, 1, 2, the same cells can be data.
    return rows if any(c.isalpha() for c in "".join(grid.row(header))) else rows[:0]


def _comments(grid: Grid, rows: Positions, profile: Profile) -> Positions:
    starts = grid.cells[rows, 0].tolist()
    marked = rows[np.array([cell.startswith(COMMENT_MARKS) for cell in starts], bool)]
    return np.array([i for i in marked if _is_comment(grid.row(i), profile)], np.intp)


def _is_comment(row: list[str], profile: Profile) -> bool:
    """Not so a row labelled #12, or one that starts with #N/A."""
    if is_missing(row[0]) or not re.match(r"(#+|//)($|\s|[^\W\d])|[%*] ", row[0]):
        return False
    return not profile.fits(row) and (filled(row) == 1 or not profile.values(row))


def _next_table(grid: Grid, rows: Positions, profile: Profile) -> int | None:
    """The position of a new header after an empty line, and perhaps after a title."""
    after_gaps = rows[1:][np.diff(grid.lines)[rows[1:] - 1] > 1].tolist()
    for position in after_gaps if len(after_gaps) <= _MOST_GAPS else []:
        if filled(grid.row(position)) == 1:
            position += 1
        if position + 1 < len(grid) and position in rows:
            row = grid.row(position)
            words = profile.words(row)
            is_header = len(set(words)) >= min(2, len(profile.value_columns)) and filled(row) > 1
            is_header = is_header and bool(words) and not profile.values(row)
            if is_header and profile.values(grid.row(position + 1)):
                return position
    return None


def _footer(grid: Grid, rows: Positions, profile: Profile) -> Positions:
    """The last rows, if they are notes. A last case with all its numbers missing is not."""
    if not profile.value_columns:
        return rows[:0]
    start = len(rows)
    while start > max(1, len(rows) - _LONGEST_FOOTER) and not _holds_data(
        grid.row(rows[start - 1]), profile
    ):
        start -= 1
    tail = rows[start:]
    has_remarks = any(_is_remark(grid, i, profile) for i in tail)
    for k, position in enumerate(tail):
        row = grid.row(position)
        is_bare = filled(row) < profile.filled and not profile.values(row)
        if _is_remark(grid, position, profile) or (has_remarks and is_bare):
            return tail[k:]
    return rows[:0]


def _holds_data(row: list[str], profile: Profile) -> bool:
    is_caption = reads_as_prose(row) and (filled(row) < profile.filled or profile.words(row))
    return profile.fits(row) and not is_caption


def _is_remark(grid: Grid, position: int, profile: Profile) -> bool:
    row = grid.row(position)
    if profile.values(row):
        return reads_as_prose(row) and (filled(row) <= 2 or bool(profile.words(row)))
    if grid.follows_gap(position) or reads_as_prose(row):
        return True
    is_cut_short = grid.fields[position] == 1 < profile.filled
    return is_cut_short or (filled(row) < profile.filled and bool(profile.words(row)))
