"""A merged cell holds its value once, but means it for every row or column that it covers."""

import re
from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from ..columns.cells import is_value
from ..grid import Grid
from ..layout.profile import Profile, filled, profile_rows
from ..notes import Note, numbered, quote
from ..read_options import ReadOptions

_SEARCHED_ROWS = 300
_YEAR = re.compile(r"(19|20)\d\d")


class _Merge(NamedTuple):
    top: int  # a line
    left: int
    bottom: int
    right: int


def unmerge(
    grid: Grid, areas: Iterable[list[int]], options: ReadOptions
) -> tuple[Grid, list[Note]]:
    """Fill merged cells among the data, and join the lines of a merged header on the first."""
    by_row = defaultdict(list)
    for merge in map(_Merge._make, areas):
        i = int(np.searchsorted(grid.lines, merge.top))
        is_inside = i < len(grid) and grid.lines[i] == merge.top
        if is_inside and merge.left < grid.cells.shape[1] and grid.cells[i, merge.left]:
            by_row[i].append(merge)
    if not by_row:
        return grid, []
    profile = profile_rows(grid, 0)
    searched = range(min(len(grid), _SEARCHED_ROWS))
    data = next((i for i in searched if _is_data(grid, i, by_row.get(i, []), profile)), 0)
    header = _header_rows(grid, by_row, data)
    first = max(data, header.stop)
    notes = _fill(grid, [(i, merge) for i in by_row if i >= first for merge in by_row[i]])
    lines = grid.lines[header].tolist()
    # Whoever names a lower line as the header gets that line alone.
    if len(header) < 2 or options.header_row not in (None, lines[0]):
        return grid, notes
    names = _joined_names(grid, header, by_row)
    lowest = [name for name, joined in zip(grid.row(header[-1]), names, strict=True) if joined]
    if all(lowest) and len(set(lowest)) == len(lowest):
        return grid, notes
    grid.cells[header[0]], grid.stored[header[0]] = names, False
    kept = np.delete(np.arange(len(grid)), header[1:])
    example = quote(max(names, key=len))
    text = f"The merged header on {numbered('line', lines)} was joined into names like {example}."
    joined = Grid(grid.cells[kept], grid.stored[kept], grid.lines[kept], grid.fields[kept])
    return joined, [Note(text), *notes]


def _is_data(grid: Grid, i: int, merges: list[_Merge], profile: Profile) -> bool:
    """Numbers can head columns too: years, or doses that are merged across their replicates."""
    row = grid.row(i)
    spanning = [row[merge.left] for merge in merges if merge.right > merge.left]
    values = [cell for cell in profile.values(row) if cell not in spanning]
    if len(values) > 1 and all(map(_YEAR.fullmatch, values)):
        return False
    return bool(values) and len(values) >= len(profile.words(row)) and filled(row) > 1


def _header_rows(grid: Grid, by_row: dict[int, list[_Merge]], data: int) -> range:
    """The adjoining rows above the data that merged cells tie into one header."""

    def ties_to_next(i: int) -> bool:
        row, merges = grid.row(i), by_row.get(i, [])
        if i + 1 >= len(grid):
            return False
        below = grid.row(i + 1)
        # A title stands alone, and starts where the table does.
        is_title = filled(row) == 1 and not any(below[: row.index(next(filter(None, row)))])
        reaches = [merge for merge in merges if merge.bottom >= grid.lines[i + 1]]
        if is_title or (i + 1 >= data and not any(is_name(i, merge) for merge in reaches)):
            return False
        above = [merge for merge in merges if merge.bottom + 1 == grid.lines[i + 1]]
        return bool(reaches) or any(filled(below[m.left : m.right + 1]) > 1 for m in above)

    def is_name(i: int, merge: _Merge) -> bool:
        return not is_value(grid.row(i)[merge.left])

    tied = [i for i in range(data) if i in by_row and ties_to_next(i)]
    if not tied:
        return range(0)
    start = tied[-1]
    while start - 1 in tied:
        start -= 1
    return range(start, tied[-1] + 2)


def _joined_names(grid: Grid, header: range, by_row: dict[int, list[_Merge]]) -> list[str]:
    levels = []
    for i in header:
        row = grid.row(i)
        for merge in by_row.get(i, []):
            for j in range(merge.left, min(merge.right + 1, len(row))):
                row[j] = row[merge.left]
        levels.append(row)
    in_use = (grid.cells[header[-1] :] != "").any(axis=0)
    return [
        " ".join(dict.fromkeys(filter(None, pieces))) if used else grid.row(header[0])[j]
        for j, (pieces, used) in enumerate(zip(zip(*levels, strict=True), in_use, strict=True))
    ]


def _fill(grid: Grid, merges: list[tuple[int, _Merge]]) -> list[Note]:
    """Text that spans columns is a remark, and a number alone on its row a caption."""
    changed = []
    for i, merge in sorted(merges):
        is_wide = merge.right > merge.left
        if is_wide and not (grid.stored[i, merge.left] and filled(grid.row(i)) > 1):
            continue
        end = int(np.searchsorted(grid.lines, merge.bottom, "right"))
        area = np.s_[i:end, merge.left : merge.right + 1]
        if (grid.cells[area] == "").any():
            grid.cells[area] = grid.cells[i, merge.left]
            grid.stored[area] = grid.stored[i, merge.left]
            changed.append((grid.cells[i, merge.left], grid.lines[i:end].tolist()))
    if not changed:
        return []
    cell, lines = changed[0]
    return [
        Note(
            "Each merged cell was read in every place that it covers, such as "
            f"{quote(cell)} on {numbered('line', lines)}."
        )
    ]
