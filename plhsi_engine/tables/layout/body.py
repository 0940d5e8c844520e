"""Tells the rows of data from what stands between and below them."""

import re
from dataclasses import replace

import numpy as np

from ...common.arrays import Ints
from ..columns.cells import is_missing, is_word
from ..grid import Grid
from ..notes import Note, numbered, quote
from ..packed_cells import starts_with
from ..read_options import ReadOptions
from .header import count_subheadings
from .profile import COMMENT_MARKS, Profile, filled, first_cell, reads_as_prose

_RULE = re.compile(r"(?=.*[-=_]{3})[-=_+: ]+")
_CREDIT = re.compile(r"(sources?|notes?|quelle) ?:|(exported|generated|created)\b.{0,20}:|©", re.I)
_LONGEST_FOOTER = 200
_MOST_GAPS = 50  # with more, empty lines are a habit of the file and mark nothing


def find_body(
    grid: Grid, header: int | None, start: int, profile: Profile, options: ReadOptions
) -> tuple[Ints, list[Note]]:
    """The positions of the rows of data, and notes on the others."""
    rows = np.arange(start, len(grid))
    notes = []

    def drop(unwanted: Ints, what: str) -> None:
        nonlocal rows
        if len(unwanted):
            example = quote(first_cell(grid.row(unwanted[0])))
            where = numbered("line", grid.lines[unwanted].tolist())
            notes.append(Note(f"Left out as {what}: {where}, starting with {example}."))
            rows = np.setdiff1d(rows, unwanted, assume_unique=True)

    if header is not None and len(rows) > 1:
        if count := count_subheadings(grid, start, profile):
            drop(rows[:count], "part of the header")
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


def _repeats_of(header: int, grid: Grid, rows: Ints) -> Ints:
    for j, name in enumerate(grid.row(header)):
        rows = rows[grid.cells[rows, j] == name]
    # Under a header of numbers, such as 0, 1, 2, the same cells can be data.
    return rows if any(c.isalpha() for c in "".join(grid.row(header))) else rows[:0]


def _comments(grid: Grid, rows: Ints, profile: Profile) -> Ints:
    marked = rows[starts_with(grid.cells[rows, 0], *COMMENT_MARKS)]
    return np.array([i for i in marked if _is_comment(grid.row(i), profile)], np.intp)


def _is_comment(row: list[str], profile: Profile) -> bool:
    """Not so a row labelled #12, or one that starts with #N/A."""
    if is_missing(row[0]) or not re.match(r"(#+|//)($|\s|[^\W\d])|[%*] ", row[0]):
        return False
    return not profile.values(row) or bool(re.match(r"(#+|//) [^\W\d]", row[0]))


def _next_table(grid: Grid, rows: Ints, profile: Profile) -> int | None:
    """The position of a new header after an empty line, and perhaps after a title."""
    after_gaps = rows[1:][np.diff(grid.lines)[rows[1:] - 1] > 1].tolist()
    for start in after_gaps if len(after_gaps) <= _MOST_GAPS else []:
        position = start + (filled(grid.row(start)) == 1)
        if position + 1 < len(grid) and position in rows and _heads_rows(grid, position, profile):
            return position
    return None


def _heads_rows(grid: Grid, position: int, profile: Profile) -> bool:
    row = grid.row(position)
    names = set(profile.words(row))
    if filled(row) < 2 or profile.values(row) or not profile.values(grid.row(position + 1)):
        return False
    return len(names) >= min(2, len(profile.value_columns))


def _footer(grid: Grid, rows: Ints, profile: Profile) -> Ints:
    """The last rows, if they are notes. A last case with all its numbers missing is not."""
    if not profile.value_columns:
        return rows[:0]
    start = len(rows)
    for k in reversed(range(1, len(rows))[-_LONGEST_FOOTER:]):
        row = grid.row(rows[k])
        if _is_remark(grid, rows[k], profile):
            start = k
        elif profile.values(row):
            break
        elif start == k + 1 < len(rows) and _is_bare(row, profile):
            start = k
    return rows[start:]


def _is_bare(row: list[str], profile: Profile) -> bool:
    return filled(row) < profile.filled and not profile.values(row)


def _is_remark(grid: Grid, position: int, profile: Profile) -> bool:
    row = grid.row(position)
    is_set_apart = grid.is_set_apart(position)
    if _CREDIT.match(first_cell(row)):
        return True
    if profile.values(row):  # only a caption with one value, such as "Rows: 35"
        is_short = filled(row) < profile.filled and is_word(first_cell(row))
        is_caption = first_cell(row).endswith(":") or (is_short and is_set_apart)
        return filled(row) <= 2 and is_caption
    if is_set_apart or reads_as_prose(row):
        return True
    is_cut_short = grid.fields[position] == 1 < profile.filled
    return is_cut_short or (_is_bare(row, profile) and bool(profile.words(row)))
