"""The rows and columns that go into a regression, and the rows that cannot."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from ..common.arrays import Mask
from ..common.errors import InputError
from ..tables.causes import why_no_response, why_too_few_rows
from ..tables.notes import Note, quote
from ..tables.roles import Roles
from ..tables.table import KIND_NAMES, Table
from ..tables.unused import notes_on_choice
from ..tables.wrapping import unwrap
from .predictors import DAYS
from .recipe import PLAIN, Model, structure_in_use, taken_over, unusable_rows
from .scales import Logarithm

_MICROSECONDS_PER_DAY = 86_400e6


@dataclass(frozen=True, eq=False)
class Sample:
    """A table's usable rows in its own units, indexed by row number.

    `left_out` has the other rows, with the columns `label` and `reason`.
    """

    X: pd.DataFrame
    y: pd.Series
    labels: pd.Series | None
    left_out: pd.DataFrame
    notes: tuple[Note, ...]
    days: dict[str, str]  # The columns of X that count days, with the dates that they come from.


def with_logs(
    X: pd.DataFrame, y: pd.Series, logged: Collection[str]
) -> tuple[pd.DataFrame, pd.Series]:
    """X and y, with these columns replaced by their natural logs and named accordingly."""
    title = Logarithm().title
    if y.name in logged:
        y = np.log(y).rename(title(str(y.name)))
    if names := [name for name in X if name in logged]:
        X = X.assign(**{name: np.log(X[name]) for name in names})
        X = X.rename(columns={name: title(name) for name in names})
    if not X.columns.is_unique:
        raise InputError("A predictor's log would take another's name. Rename that column.")
    return X, y


class RowNeeds(NamedTuple):
    """All that `select` asks of a model. Models that agree in it use the same rows."""

    logs: Sequence[str]
    piles: Sequence[float]
    gaps: bool
    structure: tuple[object, ...]

    @staticmethod
    def of(model: Model) -> "RowNeeds":
        return RowNeeds(model.log, model.piles, model.gaps, structure_in_use(model))


def select(table: Table, roles: Roles, among: Mask | None = None, model: Model = PLAIN) -> Sample:
    """Keep the rows that have a usable value in the response and in every predictor.

    In the columns of `model.log`, which may list the response, a usable value is above 0. Under
    `model.gaps` a predictor may lack one, unless a structure takes it over. Rows in the model's
    piles, and those that are not `among` the rows of a group, are neither kept nor listed as
    left out.
    """
    response = table.find(roles.response)
    predictors = set(map(table.find, roles.predictors))
    names = [name for name in table.kinds if name in predictors or name == response]
    asked = dict.fromkeys(map(table.find, model.log))
    logged = set(asked).intersection(names)
    notes = tuple(
        Note(
            f"The log of {name} was not taken: it is neither the response nor a predictor. "
            "Add it to the predictors, or do not ask for its log.",
            warning=True,
        )
        for name in asked
        if name not in logged
    )
    _check(table, response, predictors, logged)

    among = np.ones(len(table.frame), dtype=bool) if among is None else among
    is_whole_table = among.all()
    among = among & ~table.frame[response].isin(model.piles).to_numpy()
    needed = [response] if model.gaps else names
    unusable = {name: table.frame[name].isna().to_numpy() for name in needed}
    for name in map(table.find, taken_over(model)):
        unusable[name] = unusable_rows(model, table.frame[name])
    reasons = _reasons(table, names, unusable, logged, among)
    faulty = table.frame.index.isin(list(reasons))
    usable = among & ~faulty
    if not among.any():
        raise InputError(f"{response} is empty. Choose another column.")
    if not usable.any():
        row, reason = next(iter(reasons.items()))
        raise InputError(
            f"No row can be used: in row {row}, for example, {reason}. "
            "Choose other columns, or check how the file was read."
        )
    series = {name: _values(table, name, usable) for name in names}
    y = series.pop(response)
    X = pd.DataFrame({column.name: column for column in series.values()}, index=y.index)
    if X.shape[1] < len(series):
        raise InputError("A date's days would take another column's name. Rename that one.")

    labels = None if roles.label is None else row_labels(table, roles.label, among)
    left_out = pd.DataFrame(
        {
            "label": "" if labels is None else labels[faulty[among]],
            "reason": list(reasons.values()),
        },
        index=table.frame.index[faulty],
        dtype=str,
    )
    whole = X.notna().all(axis=1)
    if is_whole_table and whole.any():
        chosen = Roles(response, tuple(series))
        notes += tuple(notes_on_choice(table, chosen, *with_logs(X[whole], y[whole], logged)))
    days = {str(series[name].name): name for name in series if table.kinds[name] == "date"}
    return Sample(X, y, None if labels is None else labels[usable[among]], left_out, notes, days)


def select_enough(
    table: Table, roles: Roles, among: Mask | None = None, model: Model = PLAIN
) -> Sample:
    """`select`, with a refusal of too few rows. Only the table knows why they are so few."""
    rows = select(table, roles, among, model)
    if among is None and (
        cause := why_too_few_rows(table, roles, rows.X, [*map(table.find, model.log)])
    ):
        raise InputError(cause)
    return rows


def row_labels(table: Table, name: str, among: Mask | None = None) -> pd.Series:
    """The cells of the column that names the rows, as they were written."""
    labels = table.text(name, among)
    return labels.map(unwrap) if labels.iloc[0].startswith('="') else labels


def _check(table: Table, response: str, predictors: set[str], logged: set[str]) -> None:
    if causes := [why for name, why in table.why_empty.items() if name in (response, *predictors)]:
        raise InputError(causes[0])
    if table.kinds[response] != "number":
        raise InputError(why_no_response(table, response))
    if response in predictors:
        raise InputError(
            f"{response} is both the response and a predictor. Remove it from the predictors, "
            "or choose another response."
        )
    for name in sorted(logged):
        if table.kinds[name] != "number":
            raise InputError(f"{name} is not a column of numbers, so it has no log. Use it as is.")


def _reasons(
    table: Table, names: list[str], unusable: dict[str, Mask], logged: set[str], among: Mask
) -> dict[int, str]:
    """Why each unusable row is so, in the order of the rows."""
    found = defaultdict(list)
    for name in names:
        for row, reason in _faults(table, name, unusable.get(name), name in logged, among):
            found[row].append(reason)
    broken = {
        row: why for row, why in table.broken.items() if among[table.frame.index.get_loc(row)]
    }
    reasons = {row: "; ".join(faults) for row, faults in found.items()} | broken
    return dict(sorted(reasons.items()))


def _faults(
    table: Table, name: str, unusable: Mask | None, logged: bool, among: Mask
) -> Iterator[tuple[int, str]]:
    column = table.frame[name]
    absent = column.isna().to_numpy()
    faulty = np.zeros(len(column), dtype=bool) if unusable is None else unusable.copy()
    if logged:
        faulty |= column.to_numpy() <= 0
    rows = column.index.to_numpy()
    for i in np.flatnonzero(faulty & among):
        cell = str(table.cells[name][i])
        if table.unread[name][i]:
            reason = f"holds {quote(cell)}, which is not {KIND_NAMES[table.kinds[name]]}"
        elif absent[i]:
            reason = f"is missing ({quote(cell)})" if cell else "is empty"
        else:
            reason = f"is {cell}, which {'has no log' if logged else 'the model cannot use'}"
        yield int(rows[i]), f"{name} {reason}"


def _values(table: Table, name: str, usable: Mask) -> pd.Series:
    column = table.frame[name][usable]
    if table.kinds[name] == "date":
        days = column.to_numpy("datetime64[us]").astype(np.int64) / _MICROSECONDS_PER_DAY
        days[column.isna().to_numpy()] = np.nan
        return pd.Series(days, column.index, name=name + DAYS)
    return column.astype(bool) if table.kinds[name] == "boolean" and not column.hasnans else column
