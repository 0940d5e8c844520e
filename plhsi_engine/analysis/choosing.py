"""The choice of a model for one response and, in a file, of its predictors too."""

from collections.abc import Collection, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..common.arrays import Floats, Ints, Mask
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
from ..model.piles import find_piles
from ..model.predictors import as_frame, read_predictors, read_response
from ..model.recipe import PLAIN, Model, limited_to, shape_phrases, with_shape
from ..model.sample import select, select_enough
from ..model.scales import Unskewed
from ..model.structure import with_dates
from ..model.terms.groups import MOST_LEVELS
from ..tables import Roles, Table, suggest_roles
from ..tables.copies import exported_columns
from ..tables.identifiers import counts_repeats, is_time_of_day
from ..tables.measures import (
    EXPORTED,
    IDENTIFIER,
    MEAGRE,
    NOMINAL,
    WEIGHT,
    is_standard_error,
    measured,
    unmeasured,
)
from ..tables.roles import last_measure
from .kinds import KINDS, ColumnPlan, Subject, recognised
from .search import FEWEST, Search
from .search_space import Space

# Leverage is resisted if that confirms, at this α, a row that has at most this weight.
LEVERAGE_ALPHA = 0.02
LEVERAGE_WEIGHT = 0.5

# A date or a group is considered if it is missing in at most this share of the rows.
MOST_MISSING = 0.5

# The price of evening out a skew beside a pile. Below 0, the rows must object to it.
_BESIDE_A_PILE = -2.0

# What every chosen model has, whatever its shape.
CAREFUL = Model(rounding=True, tails="fitted", even_ties=True)


class Chosen(NamedTuple):
    """What `screen` chose. `straight` has the rows that the scan confirms under the plain model.

    They are given by their labels in the caller's index, which in a file are the row numbers.
    """

    predictors: tuple[str, ...]
    model: Model
    straight: tuple[object, ...] = ()


def guess_response(table: Table) -> str:
    """The last measured column that is no standard error. `analyze` guesses more loosely."""
    for kind in KINDS:
        if name := kind.response_of(table):
            return name
    if names := [name for name in measured(table) if not is_standard_error(table, name)]:
        return last_measure(table, names)
    reasons = unmeasured(table)
    names = [name for name, reason in reasons.items() if reason in MEAGRE]
    if not names:
        loose = suggest_roles(table).response  # It refuses a table without numbers, and says why.
        why = reasons.get(loose, "it holds standard errors")
        raise InputError(
            f"No column seems to hold measurements: {loose} is the likeliest, but {why}. Name the "
            "response if it is to be tested all the same."
        )
    return last_measure(table, names)


def choose_for_table(table: Table, roles: Roles, guessed: bool, among: Mask | None) -> Chosen:
    """The choice for a table's rows `among`. Predictors that were only `guessed` may change."""
    y = select(table, Roles(roles.response, ()), among).y
    start = replace(CAREFUL, piles=find_piles(y.to_numpy(float)), gaps=True)
    named = None if guessed else [*map(table.find, roles.predictors)]
    if guessed:
        predictors, start = _predictors(table, roles, among, start)
        roles = replace(roles, predictors=predictors)
    nominal = [name for name in roles.predictors if table.declared.get(name) == "nominal"]
    start = replace(start, groups=[*start.groups, *nominal])
    sample = select_enough(table, roles, among, replace(start, piles=()))
    usual = _usual_choice(sample.X, sample.y, start)[0]
    rows = table.frame.index.isin(y.index)
    plan = plan_by_kind(table, str(y.name), rows, ColumnPlan(usual.predictors, usual.model), named)
    return Chosen(*plan) if plan else usual


def plan_by_kind(
    table: Table,
    response: str,
    rows: Mask,
    usual: ColumnPlan,
    named: Sequence[str] | None = None,
    without: Collection[str] = (),
) -> ColumnPlan | None:
    """The plan for some `rows` of a table's column, if the table is of a kind that has one.

    `named` has the predictors, if the user chose them. The columns `without` are not looked at.
    """
    barred = {response, *without, *exported_columns(table)}
    names = [n for n in table.kinds if (n not in barred if named is None else n in named)]
    frame = table.frame[[response, *names]]
    frame = frame if rows.all() else frame[rows]
    next_column = dict(pairwise(table.kinds)).get(response)
    return _recognised(frame[response], frame[names], usual, named is not None, next_column)


def _recognised(
    y: pd.Series,
    others: pd.DataFrame,
    usual: ColumnPlan,
    is_fixed: bool,
    next_column: str | None = None,
) -> ColumnPlan | None:
    start = replace(CAREFUL, piles=usual.model.piles)
    return recognised(Subject(y, others, usual, start, is_fixed, next_column))


def choose_model(X: Any, y: Any) -> tuple[Chosen, Problem]:
    """The choice for these columns, and its problem."""
    usual, problem = _usual_choice(X, y, None)
    values = read_response(y)
    present = ~np.isnan(values)
    others = with_dates(as_frame(X, len(values))).reset_index(drop=True)[present]
    response = pd.Series(values, name=getattr(y, "name", None))[present]
    if plan := _recognised(
        response, others, ColumnPlan(usual.predictors, usual.model), is_fixed=True
    ):
        model = replace(plan.model, gaps=plan.model.gaps or not present.all())
        return Chosen(plan.predictors, model), problem.under(model)
    return usual, problem


def _usual_choice(X: Any, y: Any, start: Model | None) -> tuple[Chosen, Problem]:
    """The choice among scales, terms and spreads. `start` holds what is settled already.

    A flexible model can swallow outliers, so those of the plain model have little say in it.
    """
    plain = _plain_problem(X, y, start)
    straight = _confirmed(plain, ALPHA)
    resists, aside = _resisted(plain, straight)
    data = plain.design.predictors, plain.predictor_columns, plain.observed
    rows, prices = np.arange(len(plain.y)), scale_prices(plain.observed, plain.model.piles)
    space = Space.of(*data, np.delete(rows, aside))
    whole = Search(Space.of(*data, rows)) if len(aside) else None
    search = Search(space, prices)
    found = list(search.on_each_scale(space.names, whole=whole).values())
    shape, problem = search.least(found).model, plain
    if shape != PLAIN:
        with suppress(InputError):  # Such as a term too large to compute with.
            problem = plain.under(with_shape(plain.model, shape))
            if shape.response != PLAIN.response:
                problem = _mildest(plain, problem, [c.model for c in search.runners_up(found)])
            resists = _resisted(problem, _confirmed(problem, ALPHA))[0]
    if resists:
        problem = problem.resisting()
    labels = plain.names.index[straight].tolist() if shape_phrases(problem.model) else []
    return Chosen(tuple(space.names), problem.model, tuple(labels)), problem


def _plain_problem(X: Any, y: Any, start: Model | None) -> Problem:
    """The straight model, with the piles set aside if that leaves rows enough."""
    values = read_response(y)
    if start is None:
        start = replace(CAREFUL, piles=find_piles(values[~np.isnan(values)]))
    has_gaps = np.isnan(values).any() or as_frame(X, len(values)).isna().to_numpy().any()
    start = replace(start, gaps=bool(has_gaps))
    if start.piles:
        with suppress(InputError):
            return Problem(X, y, model=start)
    return Problem(X, y, model=replace(start, piles=()))


def scale_prices(y: Floats, piles: Sequence[float]) -> dict[str, float]:
    """Values that run up to a pile at one end are the tail of something, and so surely skewed."""
    low, high = np.quantile(y, [0.1, 0.9])
    reach = high - low
    is_cut_off = any(low - reach < pile < low or high < pile < high + reach for pile in piles)
    return {Unskewed.key: _BESIDE_A_PILE} if is_cut_off else {}


def may_be_predictor(table: Table, name: str, reason: str) -> bool:
    """Whether a column that is not measured, for this reason, may help to predict one that is."""
    column = table.frame[name]
    if table.kinds[name] == "date":
        return True
    if table.kinds[name] == "number" and reason not in (IDENTIFIER, NOMINAL):
        return reason not in (WEIGHT, EXPORTED) and column.min() < column.max()
    counts = column.value_counts()
    if reason == EXPORTED or not 2 <= len(counts) <= min(MOST_LEVELS, len(column) / 2):
        return False
    # A remark on a few odd rows would explain the very outliers that are sought.
    return bool(counts.sum() - counts.max() >= max(3, 0.1 * counts.sum()))


def _mildest(plain: Problem, best: Problem, rivals: Sequence[Model]) -> Problem:
    """The best problem, unless its only verdicts are frail and an equally good scale has none.

    A log that is a little too strong makes outliers of ordinary small values.
    """
    scan = _scanned(best, ALPHA)
    if scan is None or not len(scan.confirmed):
        return best
    if (scan.log_decisive("holm", True) <= np.log(ALPHA)).any():
        return best
    for shape in rivals:
        with suppress(InputError):
            rival = plain.under(with_shape(plain.model, shape))
            if shape.response != PLAIN.response and not len(_confirmed(rival, ALPHA)):
                return rival
    return best


def _scanned(problem: Problem, alpha: float) -> Scanned | None:
    """The scan, or None if too many rows stand out for this to be the model."""
    try:
        return Scanned(SelectionEvent(problem, Procedure(LAD(), Scan(alpha), problem.noise())))
    except InputError:
        return None


def _confirmed(problem: Problem, alpha: float) -> Ints:
    """The positions of the rows that the scan confirms."""
    scan = _scanned(problem, alpha)
    return np.empty(0, dtype=np.intp) if scan is None else scan.confirmed


def _resisted(problem: Problem, confirmed: Ints) -> tuple[bool, Ints]:
    """Whether leverage points hide from the plain fit, and the rows that are confirmed then."""
    if len(problem.y) < FEWEST or not problem.distances.columns:
        return False, confirmed
    found = _confirmed(problem.resisting(), LEVERAGE_ALPHA)
    hidden = np.setdiff1d(found, confirmed)
    if (problem.distances.weights[hidden] <= LEVERAGE_WEIGHT).any():
        return True, found
    return False, confirmed


def _predictors(
    table: Table, roles: Roles, among: Mask | None, start: Model
) -> tuple[tuple[str, ...], Model]:
    """The guessed predictors, with the dates and groups that explain the response.

    The model is `start`, with those of them that are numbers and stand for groups.
    """
    reasons = unmeasured(table)
    fixed = [name for name in roles.predictors if reasons.get(name) != WEIGHT]
    fixed = [name for name in fixed if not is_standard_error(table, name)]
    fixed = [name for name in fixed if not counts_repeats(table, name)]
    rows = select(table, Roles(roles.response, ()), among, start).y.index
    if len(rows) < len(fixed) + 3:  # No model of them all could be tested.
        fixed = []
    frame, optional, coded, width = table.frame.loc[rows], list[str](), list[str](), len(fixed)
    for name, reason in reasons.items():
        if name in (roles.response, *fixed) or frame[name].isna().mean() > MOST_MISSING:
            continue
        is_timed = table.kinds[name] == "date" or is_time_of_day(table, name)
        is_coded = reason in (IDENTIFIER, NOMINAL)
        if not may_be_predictor(table, name, reason):
            continue
        if is_timed:
            count = 1
        elif is_coded or table.kinds[name] != "number":
            count = _group_columns(frame[name], frame[roles.response])
        else:
            continue
        if count and width + count <= MAX_COLUMNS:
            optional, width = [*optional, name], width + count
            coded += [name] if is_coded else []
    if not optional:
        return tuple(fixed), start
    sample = select(table, replace(roles, predictors=(*fixed, *optional)), among, start)
    values, predictors = read_predictors(sample.X, RowNames(sample.y.index), True, coded, True)
    space = Space.of(predictors, values, sample.y.to_numpy(float), np.arange(len(values)))
    used = Search(space).best(fixed, optional).used
    chosen = tuple(name for name in table.kinds if name in used)
    return chosen, limited_to(replace(start, groups=coded), chosen)


def _group_columns(column: pd.Series, response: pd.Series) -> int:
    """The model's columns for these groups; 0 if they would only mark rows by their response."""
    if not 2 <= column.nunique() <= len(column) / 2:
        return 0
    groups = response.groupby(column).describe().sort_values("min")
    # Classes cut from the response never overlap, yet crowd up to their borders.
    low, first, third, high = groups[["min", "25%", "75%", "max"]].to_numpy().T
    crowded = np.median(first[1:] - third[:-1]) < 1.4 * np.median(third - first)
    if (low[1:] >= high[:-1]).all() and crowded and groups["count"].median() >= 5:
        return 0
    return len(groups) - 1
