"""Turns the caller's X and y into named columns of finite numbers."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from pandas.api import types

from ..common.arrays import Floats
from ..common.errors import InputError
from ..common.limits import LARGEST, MAX_COLUMNS, MAX_ROWS
from ..common.memory import require_memory
from ..common.row_names import RowNames
from ..common.validation import numbers

# A file's dates reach X as numbers, under their column's name with this after it.
DAYS = " (days since 1970)"


@dataclass(frozen=True)
class Predictor:
    """One of the caller's columns. A category has `levels`, one dummy column each."""

    name: str
    levels: tuple[str, ...] | None = None
    baseline: str | None = None

    @property
    def table_name(self) -> str:
        """The name of the table's column that it comes from."""
        return self.name.removesuffix(DAYS)

    @property
    def columns(self) -> list[str]:
        """The titles of its columns in the design."""
        if self.levels is None:
            return [self.name]
        return [f"{self.name} = {level}" for level in self.levels]


def find_predictor(predictors: Sequence[Predictor], name: str) -> int:
    """The position of the predictor that a model names, by its name in X or in the table."""
    for names in [p.name for p in predictors], [p.table_name for p in predictors]:
        if name in names:
            return names.index(name)
    known = ", ".join(predictor.name for predictor in predictors)
    remedy = f"Choose from {known}" if predictors else "There are none"
    raise InputError(f"{name} is not a predictor, so the model cannot build on it. {remedy}.")


def places_of(predictors: Sequence[Predictor]) -> list[slice]:
    """Where each predictor's columns are, when all stand side by side."""
    places, start = [], 0
    for predictor in predictors:
        width = 1 if predictor.levels is None else len(predictor.levels)
        places.append(slice(start, start + width))
        start += width
    return places


def row_index(X: Any, y: Any) -> pd.Index:
    """The caller's own index, from y or else from X."""
    indexes = [v.index for v in (y, X) if isinstance(v, pd.Series | pd.DataFrame)]
    if len(indexes) == 2 and not y.index.equals(X.index) and set(y.index) == set(X.index):
        raise InputError("X and y hold their rows in different orders. Sort both the same way.")
    return indexes[0] if indexes else pd.RangeIndex(len(y))


def read_response(y: Any) -> Floats:
    values = numbers("The response", y).copy()
    if values.ndim == 2 and values.shape[1] == 1:
        values = values[:, 0]
    if values.ndim != 1:
        raise InputError(f"The response has shape {values.shape}. Pass one number per row.")
    if len(values) > MAX_ROWS:
        raise InputError(
            f"There are {len(values):,} rows, and the limit is {MAX_ROWS:,}. Analyse them in parts."
        )
    return values


def read_predictors(
    X: Any, rows: RowNames, intercept: bool, groups: Collection[str] = (), gaps: bool = False
) -> tuple[Floats, list[Predictor]]:
    """The predictors' columns side by side, of shape (n, columns), and what they stand for.

    Numbers that are named in `groups` count as categories. With `gaps`, a missing value is NaN.
    """
    table = as_table(X, len(rows))
    if len(table) != len(rows):
        raise InputError(
            f"X has {len(table):,} rows and y has {len(rows):,}. They must hold the same rows."
        )
    if isinstance(table, np.ndarray):
        predictors = [Predictor(f"x{k + 1}") for k in range(table.shape[1])]
    else:
        table = _with_groups(table, groups)
        predictors = _describe(table, rows, intercept, gaps)
    _check_width(predictors)
    require_memory(len(rows), sum(len(predictor.columns) for predictor in predictors))
    return encode(table, predictors, rows, gaps), predictors


def as_table(X: Any, n: int) -> Floats | pd.DataFrame:
    if X is None:
        return np.empty((n, 0))
    if isinstance(X, pd.Series):
        return X.to_frame("x1" if X.name is None else X.name)
    if isinstance(X, pd.DataFrame):
        return X if X.shape[1] else np.empty((n, 0))
    values = numbers("X", X, " Pass a DataFrame if it holds text.")
    if values.ndim not in (1, 2):
        raise InputError(f"X has shape {values.shape}. Pass one row per case.")
    if values.size == 0 and (values.ndim == 1 or values.shape[1] == 0):
        return np.empty((n, 0))
    return values[:, None] if values.ndim == 1 else values


def encode(
    table: Floats | pd.DataFrame, predictors: list[Predictor], rows: RowNames, gaps: bool = False
) -> Floats:
    """A table of these predictors as columns of numbers. Only with `gaps` may one be NaN."""
    if isinstance(table, pd.DataFrame):
        table = np.hstack([_encode(table.iloc[:, k], p) for k, p in enumerate(predictors)])
    if not (np.abs(table) <= LARGEST).all():
        names = [name for predictor in predictors for name in predictor.columns]
        for name, values in zip(names, table.T, strict=True):
            require_finite(name, np.where(np.isnan(values), 0.0, values) if gaps else values, rows)
    return table


def require_finite(name: str, values: Floats, rows: RowNames) -> None:
    bad = np.flatnonzero(~(np.abs(values) <= LARGEST))
    if len(bad):
        raise InputError(
            f"{name} is missing, infinite or beyond {LARGEST:g} in {rows.listed(bad)} "
            f"({values[bad[0]]}). Correct the value or leave the row out."
        )


def as_frame(X: Any, n: int) -> pd.DataFrame:
    """X as a DataFrame, in which an array's columns are x1, x2 and so on."""
    table = as_table(X, n)
    if isinstance(table, pd.DataFrame):
        return table
    return pd.DataFrame(table, columns=[f"x{k + 1}" for k in range(table.shape[1])], copy=False)


def _with_groups(frame: pd.DataFrame, groups: Collection[str]) -> pd.DataFrame:
    """The frame, with the numbers of the columns in `groups` written as text."""
    for place, label in enumerate(frame.columns):
        if str(label) in groups and not is_category(column := frame.iloc[:, place]):
            codes, values = pd.factorize(column)
            texts = [f"{v:.15g}" if isinstance(v, float) else str(v) for v in values.tolist()]
            frame = frame.copy(deep=False)
            frame.isetitem(place, np.array([*texts, None], dtype=object)[codes])
    return frame


def _describe(frame: pd.DataFrame, rows: RowNames, intercept: bool, gaps: bool) -> list[Predictor]:
    predictors = []
    for k, label in enumerate(frame.columns):
        column, name = frame.iloc[:, k].infer_objects(), str(label)
        if not is_category(column):
            predictors.append(Predictor(name))
            continue
        if not gaps:
            require_finite(name, np.where(column.isna(), np.nan, 0.0), rows)
        # Sorted, so that the baseline does not depend on the order of the rows.
        levels = sorted(column.dropna().astype(str).unique())
        if intercept and len(levels) > 1:
            predictors.append(Predictor(name, tuple(levels[1:]), levels[0]))
        else:
            predictors.append(Predictor(name, tuple(levels)))
        intercept = True  # A full set of dummies stands in for it.
    return predictors


def is_category(column: pd.Series) -> bool:
    """Whether a column holds categories, and no numbers or times."""
    if types.is_complex_dtype(column):
        raise InputError(f"{column.name} holds complex numbers. Pass real ones.")
    timed = types.is_datetime64_any_dtype(column) or types.is_timedelta64_dtype(column)
    return types.is_bool_dtype(column) or not (timed or types.is_numeric_dtype(column))


def _encode(column: pd.Series, predictor: Predictor) -> Floats:
    column = column.infer_objects()
    if predictor.levels is not None:
        text = column.astype(str)
        codes = pd.Index(predictor.levels).get_indexer(text)
        absent = column.isna().to_numpy()
        unknown = text[(codes < 0) & (text != predictor.baseline) & ~absent]
        if len(unknown):
            raise InputError(
                f'{predictor.name} is "{unknown.iloc[0]}", which is not in the data. '
                "Choose a category that is."
            )
        dummies = (codes[:, None] == np.arange(len(predictor.levels))).astype(float)
        dummies[absent] = np.nan
        return dummies
    if types.is_datetime64_any_dtype(column):
        column = column - pd.Timestamp(0, tz=column.dt.tz)
    if types.is_timedelta64_dtype(column):
        column = column / pd.Timedelta(days=1)
    return pd.to_numeric(column, errors="coerce").to_numpy(dtype=float, na_value=np.nan)[:, None]


def _check_width(predictors: list[Predictor]) -> None:
    widths = [1 if p.levels is None else len(p.levels) for p in predictors]
    if sum(widths) > MAX_COLUMNS:
        widest = predictors[int(np.argmax(widths))]
        remedy = (
            f"{widest.name} makes {max(widths):,}, one per category: leave it out or merge them."
            if max(widths) > 1
            else "Choose fewer predictors."
        )
        raise InputError(
            f"The model has {sum(widths):,} columns, and the limit is {MAX_COLUMNS}. {remedy}"
        )
