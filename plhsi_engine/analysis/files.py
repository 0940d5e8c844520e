"""Files for programs, read as the dashboard reads them."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from typing import Any, NamedTuple

import pandas as pd

from ..common.arrays import Floats, Mask
from ..common.errors import InputError
from ..model.amended import decided
from ..model.recipe import Model
from ..model.sample import select, with_logs
from ..tables import MAX_FILE_BYTES, ReadOptions, Roles, Table, read_table, suggest_roles
from ..tables.covariance import read_covariance

FilePath = str | os.PathLike[str]


class Provenance(NamedTuple):
    """What `Data` was made from, so that the columns can be chosen afresh.

    `response` is the one that was named, if any. `guessed` says that no predictors were, and
    `among` marks the rows that `only` kept.
    """

    table: Table
    roles: Roles
    response: str | None
    guessed: bool
    logs: tuple[str, ...]
    among: Mask | None = None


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
    origin: Provenance = field(repr=False)

    def covariance(self, path: FilePath) -> Floats:
        """Σ of the usable rows, from a file with a matrix for those or for all rows."""
        return read_covariance(read_bytes(path), self._used, self.table)

    def only(self, rows: pd.Series) -> "Data":
        """Those where `rows`, a condition on `table`, is true."""
        keep, used = rows.to_numpy(dtype=bool, na_value=False), self._used.copy()
        used[used] = keep
        kept = {"X": self.X[keep], "y": self.y[keep], "table": self.table[keep]}
        return replace(self, **kept, _used=used, origin=self.origin._replace(among=used))


def read(
    path: FilePath,
    *,
    response: str | None = None,
    predictors: Sequence[str] | None = None,
    log: Sequence[str] = (),
    leave_out: Sequence[int] = (),
    corrections: Mapping[tuple[int, str], float] | None = None,
    **options: Any,
) -> Data:
    """Read a table from a file of any format. What is left out of the call is guessed.

    log: columns to replace by their natural log.
    leave_out: row numbers. corrections: new values, by row number and column.
    options: sheet, header_row, encoding, separator, decimal, day_first, missing, column_types,
        keep_totals, keep_na and transpose.
    """
    known = [option.name for option in fields(ReadOptions)]
    if unknown := sorted(set(options) - set(known)):
        raise InputError(f"There is no option {unknown[0]}. Choose from {', '.join(known)}.")
    table = read_table(read_bytes(path), ReadOptions(**options))
    roles = suggest_roles(table, response)
    if predictors is not None:
        roles = replace(roles, predictors=_names(predictors))
    try:
        changes = (
            dict.fromkeys(leave_out, ""),
            {(r, c): v for (r, c), v in dict(corrections or {}).items()},
        )
    except (TypeError, ValueError):
        raise InputError(
            "leave_out takes a list of row numbers, and corrections a dict such as "
            "{(12, 'weight'): 57}."
        ) from None
    table = decided(table, *changes)
    logs = tuple(map(table.find, _names(log)))
    rows = select(table, roles, model=Model(log=logs))
    used = table.frame.index.isin(rows.y.index)
    notes = tuple(note.text for note in (*table.notes, *rows.notes))
    X, y = with_logs(rows.X, rows.y, logs)
    origin = Provenance(table, roles, response, predictors is None, logs)
    return Data(X, y, table.frame[used], rows.left_out, notes, used, origin)


def _names(names: Sequence[str]) -> tuple[str, ...]:
    return (names,) if isinstance(names, str) else tuple(map(str, names))


def read_bytes(path: FilePath) -> bytes:
    """One byte past the limit at most, which is enough for the reader to refuse the file."""
    try:
        with open(path, "rb") as file:
            return file.read(MAX_FILE_BYTES + 1)
    except OSError as error:
        cause, remedy = error.strerror, "Check the path."
        # Windows denies permission for a folder too, and for a file that a program has locked.
        if isinstance(error, PermissionError) and os.path.isdir(path):
            cause = "Is a directory"
        elif isinstance(error, PermissionError):
            remedy = "Close it in other programs, and check that you may read it."
        raise InputError(f"Cannot read {path}: {cause}. {remedy}") from None
