"""Between a study's settings and the engine's `Model`, and the choice of both for a file."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from ..analysis.screen import choose_model
from ..analysis.search import Search
from ..common.arrays import Mask
from ..common.errors import InputError
from ..common.limits import MAX_COLUMNS
from ..common.row_names import RowNames
from ..method.problem import Problem
from ..model.predictors import read_predictors
from ..model.recipe import PLAIN, Model
from ..model.sample import Sample, select, select_enough
from ..model.terms import Terms
from ..tables import Roles, Table, exported_columns
from ..tables.identifiers import is_time_of_day
from .settings import Settings

# A date or a group is considered if it is missing in at most this share of the rows.
MOST_MISSING = 0.05
MOST_LEVELS = 60


def model_of(settings: Settings, table: Table, roles: Roles) -> Model:
    """In the names of the table's columns."""

    def predictor(name: str) -> str:
        if (found := table.find(name)) not in roles.predictors:
            raise InputError(
                f"{found} is not a predictor, so the model cannot build on it. Add it to the "
                "predictors, or take it out of the model."
            )
        return found

    logged = roles.response in roles.logged
    if logged and settings.square_root:
        raise InputError(f"{roles.response} cannot have both a log and a square root. Choose one.")
    if settings.spread == "category" and not settings.spread_by:
        raise InputError("Choose the predictor whose categories differ in their noise level.")
    return Model(
        response="log" if logged else "sqrt" if settings.square_root else "plain",
        log=[name for name in roles.predictors if name in roles.logged],
        curves=[predictor(name) for name in settings.curves],
        interactions=[(predictor(a), predictor(b)) for a, b in settings.interactions],
        spread=settings.spread,
        spread_by=predictor(settings.spread_by or "") if settings.spread == "category" else None,
        resist_leverage=settings.resist_leverage,
    )


def on_sample(model: Model, sample: Sample) -> Model:
    """For `sample.X`, where the predictors' logs are already taken."""
    return replace(_renamed(model, sample.names), log=())


def _renamed(model: Model, names: dict[str, str]) -> Model:
    return replace(
        model,
        log=[names[name] for name in model.log],
        curves=[names[name] for name in model.curves],
        interactions=[(names[a], names[b]) for a, b in model.interactions],
        spread_by=model.spread_by and names[model.spread_by],
    )


def screened(
    table: Table, roles: Roles, guessed: bool, among: Mask | None = None
) -> dict[str, Any]:
    """The settings that `screen` chooses. Predictors that were only `guessed` are among them."""
    roles = replace(roles, logged=())
    roles = replace(roles, predictors=_columns(table, roles, among)) if guessed else roles
    sample = select_enough(table, roles, among)
    model, straight = choose_model(Problem(sample.X, sample.y))
    model = _renamed(model, {here: there for there, here in sample.names.items()})
    return {
        "response": roles.response,
        "predictors": roles.predictors,
        "logged": [roles.response] * (model.response == "log") + list(model.log),
        "square_root": model.response == "sqrt",
        "intercept": True,
        **{
            n: getattr(model, n)
            for n in ("curves", "interactions", "spread", "spread_by", "resist_leverage")
        },
        "screening": "done",
        "straight_rows": sample.y.index[straight].tolist() if model != PLAIN else (),
    }


def _columns(table: Table, roles: Roles, among: Mask | None) -> tuple[str, ...]:
    """The guessed predictors, and the dates and groups that explain the response."""
    fixed = roles.predictors
    rows = select(table, roles, among).y.index
    if len(rows) < len(fixed) + 3:  # No model of them all could be tested.
        fixed = ()
    frame, optional, width = table.frame.loc[rows], list[str](), len(fixed)
    present = np.ones(len(rows), dtype=bool)
    taken = {roles.response, *exported_columns(table)}
    for name, kind in table.kinds.items():
        timed = kind == "date" or is_time_of_day(table, name)
        is_offered = name not in taken and (timed or kind != "number")
        if not is_offered or frame[name].isna().mean() > MOST_MISSING:
            continue
        count = 1 if timed else _group_columns(frame[name], frame[roles.response])
        both = present & frame[name].notna().to_numpy()
        if count and width + count <= MAX_COLUMNS and both.mean() >= 1 - 4 * MOST_MISSING:
            optional, width, present = [*optional, name], width + count, both
    if not optional:
        return fixed
    sample = select(table, replace(roles, predictors=(*fixed, *optional)), among)
    own, predictors = read_predictors(sample.X, RowNames(sample.y.index), True)
    search = Search(Terms(predictors), own, sample.y.to_numpy(float), np.arange(len(own)))
    used = search.best([sample.names[n] for n in fixed], [sample.names[n] for n in optional]).used
    return tuple(name for name in table.kinds if sample.names.get(name) in used)


def _group_columns(column: pd.Series, response: pd.Series) -> int:
    """The model's columns for these groups; 0 if they would only mark rows by their response."""
    if not 2 <= column.nunique() <= min(MOST_LEVELS, len(column) / 2):
        return 0
    groups = response.groupby(column).describe().sort_values("min")
    # A remark on a few odd rows would explain the very outliers that are sought.
    if groups["count"].sum() - groups["count"].max() < max(3, 0.1 * len(column)):
        return 0
    # Classes cut from the response never overlap, yet crowd up to their borders.
    low, first, third, high = groups[["min", "25%", "75%", "max"]].to_numpy().T
    crowded = np.median(first[1:] - third[:-1]) < 1.4 * np.median(third - first)
    if (low[1:] >= high[:-1]).all() and crowded and groups["count"].median() >= 5:
        return 0
    return len(groups) - 1
