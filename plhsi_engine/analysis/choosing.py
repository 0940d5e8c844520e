"""The choice of a model for one response and, in a file, of its predictors too."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from ..common.arrays import Ints, Mask
from ..common.errors import InputError
from ..common.limits import MAX_COLUMNS
from ..common.row_names import RowNames
from ..method.defaults import ALPHA
from ..method.estimators import LAD
from ..method.event import SelectionEvent
from ..method.problem import Problem
from ..method.procedure import Procedure
from ..method.rules import Scan
from ..method.stepwise import Scanned
from ..model.predictors import read_predictors
from ..model.recipe import PLAIN, Model
from ..model.sample import select, select_enough
from ..tables import Roles, Table, exported_columns
from ..tables.identifiers import is_time_of_day
from .search import FEWEST, Search
from .search_space import Space

# Leverage is resisted if that confirms, at this α, a row that has at most this weight.
LEVERAGE_ALPHA = 0.02
LEVERAGE_WEIGHT = 0.5

# A date or a group is considered if it is missing in at most this share of the rows.
MOST_MISSING = 0.05
MOST_LEVELS = 60


class Chosen(NamedTuple):
    """What `screen` chose. `straight` has the rows that the scan confirms under the plain model.

    They are given by their labels in the caller's index, which in a file are the row numbers.
    """

    predictors: tuple[str, ...]
    model: Model
    straight: tuple[object, ...] = ()


def choose_for_table(table: Table, roles: Roles, guessed: bool, among: Mask | None) -> Chosen:
    """The choice for a table's rows `among`. Predictors that were only `guessed` may change."""
    if guessed:
        roles = replace(roles, predictors=_predictors(table, roles, among))
    sample = select_enough(table, roles, among)
    return choose_model(Problem(sample.X, sample.y))


def choose_model(plain: Problem) -> Chosen:
    """A flexible model can swallow outliers, so those of the plain model have little say in it."""
    straight = _confirmed(plain, ALPHA)
    resists, aside = _resisted(plain, straight)
    data = plain.design.predictors, plain.predictor_columns, plain.y
    rows = np.arange(len(plain.y))
    space = Space(*data, np.delete(rows, aside))
    whole = Search(Space(*data, rows)) if len(aside) else None
    model = Search(space).best(space.names, whole=whole).model
    if model != PLAIN:
        try:
            chosen = plain.under(model)
            resists = _resisted(chosen, _confirmed(chosen, ALPHA))[0]
        except InputError:  # Such as a term too large to compute with.
            model = PLAIN
    model = replace(model, resist_leverage=resists)
    labels = plain.names.index[straight].tolist() if model != PLAIN else []
    return Chosen(tuple(space.names), model, tuple(labels))


def _confirmed(problem: Problem, alpha: float) -> Ints:
    """The positions of the rows that the scan confirms."""
    try:
        event = SelectionEvent(problem, Procedure(LAD(), Scan(alpha), problem.noise()))
        return Scanned(event).confirmed
    except InputError:  # Too many rows stand out for this to be the model.
        return np.empty(0, dtype=np.intp)


def _resisted(problem: Problem, confirmed: Ints) -> tuple[bool, Ints]:
    """Whether leverage points hide from the plain fit, and the rows that are confirmed then."""
    if len(problem.y) < FEWEST or not problem.distances.columns:
        return False, confirmed
    found = _confirmed(problem.resisting(), LEVERAGE_ALPHA)
    hidden = np.setdiff1d(found, confirmed)
    if (problem.distances.weights[hidden] <= LEVERAGE_WEIGHT).any():
        return True, found
    return False, confirmed


def _predictors(table: Table, roles: Roles, among: Mask | None) -> tuple[str, ...]:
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
    values, predictors = read_predictors(sample.X, RowNames(sample.y.index), True)
    space = Space(predictors, values, sample.y.to_numpy(float), np.arange(len(values)))
    used = Search(space).best(fixed, optional).used
    return tuple(name for name in table.kinds if name in used)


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
