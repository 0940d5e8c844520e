"""Where the user will find a row: by its name and number, and by its line in the file."""

from collections.abc import Sequence

from ...common.arrays import Ints
from ...common.row_names import join_words
from ...study import Study


def lines_of(study: Study, positions: Sequence[int] | Ints) -> Ints | None:
    """These rows' lines. None if they are the rows' numbers, or the table is a built-in example."""
    rows, table = study.rows[list(positions)], study.table
    lines = table.lines[table.frame.index.get_indexer(rows)]
    return None if study.source.example or (lines == rows).all() else lines


def place(study: Study, position: int, *, then: str = "") -> str:
    """One row, as "P-117 (row 17), on line 20". `then` closes the line's aside, if there is one."""
    lines = lines_of(study, [position])
    name = study.name(position)
    return name if lines is None else f"{name}, on line {lines[0]}{then}"


def listed(study: Study, positions: Sequence[int] | Ints, most: int = 6) -> str:
    """The first `most` of these rows. Lines are added unless a plain header explains them."""
    named = list(positions[:most])
    lines = lines_of(study, named)
    if lines is None or (lines == study.rows[named] + 1).all():
        return study.result.names.listed(positions, most)
    names = [f"{study.name(row)} on line {line}" for row, line in zip(named, lines, strict=True)]
    if len(positions) > most:
        names.append(f"{len(positions) - most:,} more")
    return join_words(names)
