"""Files for programs, read as the dashboard reads them."""

from collections.abc import Sequence
from dataclasses import dataclass, field, fields, replace
from os import PathLike
from typing import Any

import numpy as np
import pandas as pd

from .arrays import Floats, Mask
from .errors import InputError
from .tables import MAX_FILE_BYTES, ReadOptions, Table, read_table, select, suggest_roles

FilePath = str | PathLike[str]


@dataclass(frozen=True, eq=False)
class Data:
    """The usable rows of a file, indexed by row number from 1.

    `table` holds all columns of those rows, `left_out` the other rows with the reason, and
    `notes` what the reader had to guess.
    """

    X: pd.DataFrame
    y: pd.Series
    table: pd.DataFrame
    left_out: pd.DataFrame
    notes: tuple[str, ...]
    _used: Mask = field(repr=False)

    def covariance(self, path: FilePath) -> Floats:
        """Σ of the usable rows, from a file with a matrix for those or for all rows."""
        return read_covariance(read_bytes(path), self._used, self.table)


def read(
    path: FilePath,
    *,
    response: str | None = None,
    predictors: Sequence[str] | None = None,
    log: Sequence[str] = (),
    **options: Any,
) -> Data:
    """Read a text file or a workbook. What is left out of the call is guessed.

    log: columns to replace by their natural log.
    options: sheet, header_row, encoding, separator, decimal, day_first, missing, column_types
        and keep_totals.
    """
    known = [option.name for option in fields(ReadOptions)]
    if unknown := sorted(set(options) - set(known)):
        raise InputError(f"There is no option {unknown[0]}. Choose from {', '.join(known)}.")
    table = read_table(read_bytes(path), ReadOptions(**options))
    roles = replace(suggest_roles(table, response), logged=_names(log))
    if predictors is not None:
        roles = replace(roles, predictors=_names(predictors))
    rows = select(table, roles)
    used, notes = table.frame.index.isin(rows.y.index), tuple(note.text for note in table.notes)
    return Data(rows.X, rows.y, table.frame[used], rows.left_out, notes, used)


def _names(names: Sequence[str]) -> tuple[str, ...]:
    return (names,) if isinstance(names, str) else tuple(map(str, names))


def read_bytes(path: FilePath) -> bytes:
    """One byte past the limit at most, which is enough for the reader to refuse the file."""
    try:
        with open(path, "rb") as file:
            return file.read(MAX_FILE_BYTES + 1)
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}. Check the path.") from None


def read_covariance(content: bytes, used: Mask, rows: pd.DataFrame) -> Floats:
    """`used` marks the usable ones among all of the data's rows, and `rows` holds their cells."""
    try:
        table = read_table(content, ReadOptions(header_row=0, keep_totals=True))
    except InputError as error:
        raise InputError(f"The covariance matrix cannot be read. {error}") from None
    for note in table.notes:
        if note.warning and note.fix and note.fix.decimal == "." != table.used.decimal:
            raise InputError(
                f"The covariance matrix is ambiguous. {note.text} Save it as a workbook."
            )
    _check_order(table, rows)
    matrix = table.frame.select_dtypes("number").to_numpy(dtype=float, na_value=np.nan)
    if len(matrix) not in (len(used), used.sum()) and _names_rows(matrix[:1].ravel()):
        matrix = matrix[1:]
    if matrix.shape[1] == len(matrix) + 1 and _names_rows(matrix[:, 0]):
        matrix = matrix[:, 1:]
    return matrix[np.ix_(used, used)] if matrix.shape == (len(used), len(used)) else matrix


def _check_order(matrix: Table, rows: pd.DataFrame) -> None:
    """Σ is matched to the data by position, so the names around it must not say otherwise."""
    across = [str(cells[0]) for cells in matrix.cells.values()]
    down = next(iter(matrix.cells.values())).tolist()
    for _, column in rows.select_dtypes(exclude="number").items():
        labels = column.astype(str).tolist()
        known = set(labels)
        for names in across, down:
            listed = [name for name in names if name in known]
            if len(known) == len(labels) == len(listed) and listed != labels:
                found, expected = next(p for p in zip(listed, labels, strict=True) if p[0] != p[1])
                raise InputError(
                    f"The covariance matrix is in another order than the data: it has {found} "
                    f"where they have {expected}. Sort its rows and columns as the data's rows."
                )


def _names_rows(cells: Floats) -> bool:
    """A header or an index column is text, or counts up."""
    return bool((np.diff(cells[~np.isnan(cells)]) == 1).all())
