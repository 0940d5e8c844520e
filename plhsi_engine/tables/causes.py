"""The real causes behind a refusal to analyse the chosen columns, with advice that works."""

from collections.abc import Collection

import numpy as np
import pandas as pd

from ..common.formatting import counted
from .columns.kinds import scan_column
from .notes import listing, quote
from .roles import Roles
from .sideways import SIDEWAYS, is_wide
from .table import Table
from .unused import model_matrix

_GLANCE = 1000


def why_no_response(table: Table, name: str) -> str:
    """For a column that does not hold numbers."""
    example = next(filter(None, table.cells[name][:_GLANCE].tolist()), "")
    holds = f"holds cells such as {quote(example)}" if example else "is empty"
    numbers = [quote(other) for other, kind in table.kinds.items() if kind == "number"]
    choose = "Choose one of" if len(numbers) > 1 else "Choose"
    advice = f"{choose} {listing(numbers)}."
    if _can_be_numbers(table, name):
        advice = f"Declare its type to be number, or c{advice[1:]}"
    return f"The response must be a column of numbers, but {name} {holds}. {advice}"


def _can_be_numbers(table: Table, name: str) -> bool:
    cells = table.cells[name][:_GLANCE]
    column = scan_column(cells, np.zeros(len(cells), bool), "number", table.used.missing)
    return bool(column.numbers and 3 * column.numbers.readable.sum() > (~column.missing).sum())


def why_too_few_rows(
    table: Table, roles: Roles, X: pd.DataFrame, logged: Collection[str]
) -> str | None:
    """What leaves the model with more columns than its rows can carry, if it is not the size."""
    texts = [name for name in roles.predictors if table.kinds[name] == "text"]
    levels = {name: X[name].nunique() for name in texts}
    width = 1 + X.shape[1] + sum(count - 2 for count in levels.values())
    if len(X) >= width + 2:
        return None
    matrix = model_matrix(X)
    if matrix is not None and len(X) >= np.linalg.matrix_rank(matrix, rtol=1e-6) + 2:
        return None  # the design does without the redundant columns
    if is_wide(table):
        return SIDEWAYS
    if len(table.frame) >= width + 2 and (gaps := _gaps(table, roles, logged)):
        return f"Too few rows: only {len(X):,} of {table.row_count:,} can be used. {gaps}"
    name = max(levels, key=levels.__getitem__, default=None)
    if name is None or 2 * levels[name] <= len(X):
        return None
    advice = "Remove it from the predictors"
    if _can_be_numbers(table, name):
        advice += ", or declare its type to be number"
    return (
        f"{name} holds text, such as {quote(str(X[name].iloc[0]))}, so each of its "
        f"{levels[name]:,} values counts as a category: too many for {counted(len(X), 'row')}. "
        f"{advice}."
    )


def _gaps(table: Table, roles: Roles, logged: Collection[str]) -> str | None:
    """The column that costs the most rows."""

    def lost(name: str) -> int:
        column = table.frame[name]
        return int((~(column > 0) if name in logged else column.isna()).sum())

    name = max((roles.response, *roles.predictors), key=lost)
    if len(table.broken) > lost(name):
        return "The others have too many cells. Check the separator."
    if not lost(name):
        return None
    rows = counted(lost(name), "row")
    if lost(name) > 2 * table.frame[name].isna().sum():
        return f"{name} has no log in {rows}. Use it without the log."
    remedy = (
        "Choose another response" if name == roles.response else "Remove it from the predictors"
    )
    return f"{name} has no usable value in {rows}. {remedy}, or fill it in."
