"""Accounts for the columns that a model does not use, and warns of a poor choice of columns."""

from collections.abc import Iterator
from itertools import islice

import numpy as np
import pandas as pd
from scipy.special import fdtrc

from ..common.arrays import Floats, Ints, Mask
from ..common.formatting import counted
from .copies import copy_of, exported_columns
from .identifiers import is_time_of_day
from .notes import Note, listing, quote
from .roles import Roles, passed_over
from .table import Table, same_name

_MOST_ROWS, _MOST_COLUMNS, _MOST_TRIED = 2000, 200, 30
# A column is missed if it is this significant, and takes this share of the variance left.
_SIGNIFICANT, _SHARE = 0.002, 0.2
_CLIP = 4.5  # median absolute residuals: three standard deviations
_EXACT = 1e-9


def unused_columns(table: Table, roles: Roles, errors: str | None = None) -> dict[str, str]:
    """Why each column is not in the model. `errors` names the column of standard errors."""
    reasons = passed_over(table, roles.response)
    found = {}
    for name, kind in table.kinds.items():
        if name == roles.response or name in roles.predictors:
            continue
        values = table.frame[name].dropna()
        if errors and same_name(name, errors):
            reason = "it gives each row's noise level"
        elif values.empty:
            reason = (
                "its formulas were never calculated" if name in table.why_empty else "it is empty"
            )
        elif name == roles.label and kind != "date" and not is_time_of_day(table, name):
            reason = "it names the rows"
        elif name in reasons:
            reason = reasons[name]
        elif values.nunique() == 1:
            reason = "all its values are the same"
        elif kind == "number":
            reason = "it is not among the chosen predictors"
        elif kind == "date":
            reason = "it holds dates, and was not chosen as a predictor"
        elif _is_grouping(values):
            reason = "it holds categories, and was not chosen as a predictor"
        else:
            reason = f"it holds text that seldom repeats, such as {quote(str(values.iloc[0]))}"
        gaps = len(table.frame) - len(values)
        if gaps and name not in reasons and kind != "number" and len(values):
            reason += f"; it is missing in {counted(gaps, 'row')}"
        found[name] = reason
    return found


def _is_grouping(values: pd.Series) -> bool:
    return bool(1 < values.nunique() <= min(len(values) / 2, _MOST_COLUMNS))


def notes_on_choice(table: Table, roles: Roles, X: pd.DataFrame, y: pd.Series) -> Iterator[Note]:
    """`X` and `y` hold the usable rows, and `roles` the columns' exact names."""
    copies = list(_copies(table, roles))
    yield from copies
    yield from _few_values(roles.response, y)
    yield from _lone_labels(table, roles, X)
    rows = y.index
    if len(rows) > _MOST_ROWS:
        rows = rows[np.sort(np.random.default_rng(0).choice(len(rows), _MOST_ROWS, replace=False))]
    with np.errstate(all="ignore"):  # huge values overflow, and then explain nothing
        yield from _omissions(
            table, roles, X.loc[rows], y[rows], is_copied=any(note.warning for note in copies)
        )


def _copies(table: Table, roles: Roles) -> Iterator[Note]:
    """The chosen predictors that repeat the response, and those passed over for it."""
    exported = exported_columns(table)
    for name in table.kinds:
        relation = copy_of(table, name, roles.response)
        if name not in roles.predictors:
            if relation and name not in exported:
                yield Note(f"{name} is not in the model: it is {relation} of {roles.response}.")
        elif relation or name in exported:
            what = f"seems to be {relation}" if relation else "comes from an earlier analysis"
            yield Note(
                f"{name} {what} of {roles.response}, so the model follows an outlier instead of "
                "showing it. Remove it from the predictors.",
                warning=True,
            )


def _few_values(response: str, y: pd.Series) -> Iterator[Note]:
    if len(y) >= 10 and y.head(_MOST_ROWS).nunique() <= 2 == y.nunique():
        yield Note(
            f"{response} takes only two values, so the rarer one is all that could stand out. "
            "Choose a measurement as the response.",
            warning=True,
        )


def _lone_labels(table: Table, roles: Roles, X: pd.DataFrame) -> Iterator[Note]:
    for name in (name for name in roles.predictors if table.kinds[name] == "text"):
        counts = X[name].value_counts()
        lone = X[name][X[name].isin(counts.index[counts == 1])]
        if len(lone) and len(counts) > 1:
            shown = [f"{quote(label)} in row {row}" for row, label in lone.head(5).items()]
            yield Note(
                f"A category of one row fits it exactly, so that row is never flagged. {name} has "
                f"{listing(shown, total=len(lone))}. Mend the spelling, or merge small categories.",
                warning=True,
            )


def _omissions(
    table: Table, roles: Roles, X: pd.DataFrame, y: pd.Series, is_copied: bool
) -> Iterator[Note]:
    """Dates and groups are never guessed as predictors, so their effect counts as noise."""
    unused = dict(islice(_dates_and_groups(table, roles, y.index), _MOST_TRIED))
    model = model_matrix(X)
    missed = []
    if model is not None and len(y) > model.shape[1] + 2:
        response = y.to_numpy()
        if X.shape[1] > 1 and not is_copied and _is_computed(model, response):
            yield Note(
                f"The predictors give {roles.response} exactly in every row, so one of them seems "
                "to be computed from it, or it from them. Remove that one from the predictors, "
                "or choose a measured response.",
                warning=True,
            )
        for name, column in unused.items():
            share, pvalue = _explained(model, response, column)
            if share > _SHARE and pvalue < _SIGNIFICANT:
                missed.append(name)
                yield Note(
                    f"{name} is not in the model, but explains about {min(share, 0.99):.0%} of the "
                    f"scatter left in {roles.response}. Taken for noise, that can hide outliers or "
                    f"fake them. Add {name} to the predictors.",
                    warning=True,
                    predictor=name,
                )
    if others := [name for name in unused if name not in missed and table.kinds[name] != "number"]:
        yield Note(
            "Dates and categories count only if chosen as predictors. "
            f"Not chosen: {listing(others)}."
        )


def _dates_and_groups(
    table: Table, roles: Roles, rows: pd.Index
) -> Iterator[tuple[str, pd.Series]]:
    taken = {roles.response, *roles.predictors, *exported_columns(table)}
    for name, kind in table.kinds.items():
        if name in taken or (kind == "number" and not is_time_of_day(table, name)):
            continue
        values = table.frame[name][rows]
        if 2 * values.count() <= len(rows):
            continue
        if kind == "date":
            values = (values - values.min()).dt.total_seconds()
        if values.nunique() > 1 if kind in ("date", "number") else _is_grouping(values.dropna()):
            yield name, values


def model_matrix(frame: pd.DataFrame) -> Floats | None:
    """An intercept and the columns on one scale, with dummies for text; None if too many."""
    parts = [np.ones((len(frame), 1))]
    for _, column in frame.items():
        if column.dtype == float:
            parts.append(_standardized(column.to_numpy())[:, None])
        else:
            codes: Ints = pd.factorize(column)[0]
            parts.append(codes[:, None] == np.arange(1, min(codes.max(), _MOST_COLUMNS) + 1))
        if sum(part.shape[1] for part in parts) > _MOST_COLUMNS:
            return None
    return np.hstack(parts)


def _residuals(model: Floats, y: Floats) -> tuple[Floats, int]:
    """Those of least squares, and the model's rank."""
    coefficients, _, rank, _ = np.linalg.lstsq(model, y, rcond=_EXACT)
    return y - model @ coefficients, int(rank)


def _standardized(y: Floats) -> Floats:
    centred = y / 2 - y[0] / 2  # halved, so that the largest numbers do not overflow
    return centred / (np.abs(centred).max() or 1)


def _is_computed(model: Floats, y: Floats) -> bool:
    y = _standardized(y)
    return bool(y.any() and np.abs(_residuals(model, y)[0]).max() < _EXACT)


def _explained(model: Floats, y: Floats, column: pd.Series) -> tuple[float, float]:
    """The share of the residual variance that a column would take, and its F test's p-value."""
    present: Mask = column.notna().to_numpy()
    if column.dtype != float:  # a category of one row would only explain an outlier away
        present = present & column.duplicated(keep=False).to_numpy()
    if present.sum() < 3 or (added := model_matrix(column[present].to_frame())) is None:
        return 0, 1
    small = model[present]
    clipped = _clipped_residuals(small, _standardized(y[present]))
    before, few = _residuals(small, clipped)
    after, many = _residuals(np.hstack([small, added[:, 1:]]), clipped)
    free = len(small) - many
    if many <= few or free < 2 or before @ before < _EXACT**2:
        return 0, 1
    f = (before @ before - after @ after) / (many - few) / (after @ after / free)
    share = 1 - (after @ after / free) / (before @ before / (len(small) - few))
    return float(share), float(fdtrc(many - few, free, f))


def _clipped_residuals(model: Floats, y: Floats) -> Floats:
    """Far rows are drawn in, so that an outlier neither hides a column's effect nor fakes one."""
    near = np.ones(len(y), bool)
    for _ in range(3):
        residuals = y - model @ np.linalg.lstsq(model[near], y[near], rcond=_EXACT)[0]
        residuals -= np.median(residuals)
        limit = _CLIP * max(np.median(np.abs(residuals)), np.abs(residuals[near]).mean() / 2)
        near = np.abs(residuals) <= limit
    return np.clip(residuals, -limit, limit)
