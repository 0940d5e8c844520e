"""Warns of what a sheet's cells do not show, once the table's rows and columns are known."""

import numpy as np

from ...common.arrays import Ints
from ..grid import Grid
from ..notes import Note, listing, numbered
from .base import Unseen

_RECALCULATE = "Open the workbook in a spreadsheet program, recalculate it, and save it."


def notes_on_unseen(unseen: Unseen, columns: dict[str, int], lines: Ints, rows: Ints) -> list[Note]:
    """`columns` holds each one's position in the grid, and `rows` the number of each line."""
    texts = []
    if (hidden := np.isin(lines, unseen.hidden_lines)).any():
        texts.append(
            "Hidden or filtered out in the sheet, but read like the others: "
            f"{_every('row', rows[hidden])} ({_every('line', lines[hidden])}). "
            "To do without them, delete them, or copy the visible rows to a new sheet."
        )
    if names := [name for name, j in columns.items() if j in unseen.hidden_columns]:
        texts.append(f"Hidden in the sheet, but read like the other columns: {listing(names)}.")
    for formulas, fate in (
        (unseen.empty_formulas, "were never calculated, so their cells are empty"),
        (unseen.zero_formulas, "all hold 0, as they do if they were never calculated"),
    ):
        places = [
            f"{name} ({numbered('row', rows[found].tolist())})"
            for name, found in _by_name(formulas, columns, lines).items()
        ]
        if places:
            texts.append(f"The formulas in {listing(places)} {fate}. {_RECALCULATE}")
    return [Note(text, warning=True) for text in texts]


def notes_before_turning(unseen: Unseen, grid: Grid) -> list[Note]:
    """For a table on its side, whose rows and columns are not the sheet's."""
    columns = {f"column {j + 1}": j for j in range(grid.cells.shape[1])}
    return notes_on_unseen(unseen, columns, grid.lines, grid.lines)


def why_empty(unseen: Unseen, columns: dict[str, int], lines: Ints) -> dict[str, str]:
    """Cause and remedy, for the columns that only seem to be empty."""
    return {
        name: f"{name} holds formulas that were never calculated. {_RECALCULATE}"
        for name, found in _by_name(unseen.empty_formulas, columns, lines).items()
        if 2 * len(found) > len(lines)
    }


def _by_name(
    formulas: list[tuple[int, list[int]]], columns: dict[str, int], lines: Ints
) -> dict[str, Ints]:
    names = {j: name for name, j in columns.items()}
    found = {names[j]: np.flatnonzero(np.isin(lines, at)) for j, at in formulas if j in names}
    return {name: positions for name, positions in found.items() if len(positions)}


def _every(noun: str, numbers: Ints) -> str:
    if 2 < len(numbers) <= 20:
        return f"{noun}s {listing(numbers.tolist(), most=20)}"
    return numbered(noun, numbers.tolist())
