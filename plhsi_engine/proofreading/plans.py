"""The choice of each column's predictors and model."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..analysis.candidates import Candidate
from ..analysis.choosing import CAREFUL, plan_by_kind, scale_prices
from ..analysis.kinds import ColumnPlan
from ..analysis.search import PRICE_PER_ROW, Search
from ..analysis.search_space import Space
from ..common.arrays import Mask
from ..model.piles import find_piles
from ..model.recipe import Model, outranks_rules, with_shape
from ..model.scales import Logarithm, Plain, Unskewed
from .exact_rules import ExactRule, find_rule
from .proof_sheet import ProofSheet, SheetColumn

# A column with fewer distinct values holds codes or marks, and is judged on its own.
_FEWEST_FOR_PREDICTORS = 6

# A rule is looked for once the search leaves under this share of the column's spread.
_NEARLY_EXACT = 0.1


@dataclass(frozen=True, eq=False)
class Shortlist:
    """The `best` plan for a column, others for a second look by their scale, and its exact rule."""

    best: ColumnPlan
    others: dict[str, ColumnPlan]
    piles: tuple[float, ...]
    rule: ExactRule | None = None


def used_rows(column: SheetColumn, piles: Sequence[float]) -> Mask:
    """The rows that are tested: those with a value that is no pile."""
    return ~np.isnan(column.values) & ~np.isin(column.values, piles)


def options_for(sheet: ProofSheet, name: str, without: Collection[str] = ()) -> Shortlist:
    """The search for one column, among all its relatives but those named."""
    column = sheet.columns[name]
    piles = find_piles(column.values[~np.isnan(column.values)])
    used = used_rows(column, piles)
    y, has_say = column.values[used], used.copy()
    has_say[column.wild] = False
    rows = sheet.sample(has_say if has_say.sum() > 2 else used)
    relatives = [each for each in sheet.relatives(name) if each.name not in without]
    if len(np.unique(column.values[rows])) < _FEWEST_FOR_PREDICTORS:
        relatives = []
    sampled = [made for each in relatives if (made := each.sampled(rows, used))]
    space = Space(sampled, y, np.flatnonzero(used).searchsorted(rows))
    # Slips are mostly factors, which a log shows on both sides. So it pays only the price per row.
    prices = scale_prices(y, piles) | {Logarithm.key: PRICE_PER_ROW * len(rows)}
    search = Search(space, prices)
    found = search.on_each_scale((), space.names)
    plans = {key: plan_of(sheet, name, c.used, c.model, piles) for key, c in found.items()}
    options = Shortlist(plans[search.least(list(found.values())).model.response], plans, piles)
    present, unrelated = ~np.isnan(column.values), sheet.unrelated(name)
    plan = plan_by_kind(sheet.table, name, present, options.best, without=unrelated)
    if plan and outranks_rules(plan.model):
        return Shortlist(plan, {}, piles)
    for candidate in found.values():
        if _is_nearly_exact(candidate, space) and (rule := _rule_in(sheet, name, candidate, used)):
            if rule.is_often_broken:  # Those rows would all look wrong beside its other columns.
                return options_for(sheet, name, {*without, *rule.predictors})
            return under_rule(sheet, options, rule)
    return Shortlist(plan, {}, piles) if plan else options


def under_rule(sheet: ProofSheet, options: Shortlist, rule: ExactRule) -> Shortlist:
    """The options of a column that follows this rule."""
    plan = plan_of(sheet, rule.column, rule.predictors, rule.model, options.piles)
    # A rule holds however far out its cells are.
    plan = plan._replace(model=replace(plan.model, extrapolation=False))
    return Shortlist(plan, {}, options.piles, rule)


def plan_of(
    sheet: ProofSheet,
    name: str,
    predictors: Collection[str],
    shape: Model,
    piles: tuple[float, ...],
) -> ColumnPlan:
    """A model of this shape, with the parts that every proofread column gets."""
    used = used_rows(sheet.columns[name], piles)
    columns = [column for column in sheet.columns.values() if column.name in predictors]
    coded = [column.name for column in columns if column.is_coded]
    model = replace(
        CAREFUL,
        groups=coded,
        piles=piles,
        gaps=any(np.isnan(column.values[used]).any() for column in columns),
        extrapolation=bool(columns),
    )
    return ColumnPlan(tuple(column.name for column in columns), with_shape(model, shape))


def _is_nearly_exact(candidate: Candidate, space: Space) -> bool:
    if candidate.model.response == Unskewed.key or not candidate.used:
        return False
    spread = np.abs(space.response(candidate.model.response).values).mean()
    return bool(np.median(np.abs(candidate.fit.residuals)) < _NEARLY_EXACT * spread)


def _rule_in(sheet: ProofSheet, name: str, candidate: Candidate, used: Mask) -> ExactRule | None:
    """A sum or a product of the candidate's numbers, or else a line on its own scales."""
    numbers = [each for each in sheet.columns if each in candidate.used]
    numbers = [each for each in numbers if not sheet.columns[each].is_category]
    key, logs = candidate.model.response, candidate.model.log
    shapes = [Model(response=key, log=logs)]
    if key in (Plain.key, Logarithm.key):
        shapes.insert(0, Model(response=key, log=numbers if key == Logarithm.key else ()))
    for shape in dict.fromkeys(shapes):
        if rule := find_rule(sheet, name, numbers, shape, used):
            return rule
    return None


def turned(
    sheet: ProofSheet, rule: ExactRule, name: str, piles: Sequence[float]
) -> ExactRule | None:
    """The same rule, solved for another of its columns."""
    if rule.model.response not in (Plain.key, Logarithm.key):
        return None
    logs = (
        [*rule.model.log, rule.column] if rule.model.response == Logarithm.key else rule.model.log
    )
    others = [each for each in sheet.columns if each in rule.members - {name}]
    key = Logarithm.key if name in logs else Plain.key
    shape = Model(response=key, log=[each for each in others if each in logs])
    solved = find_rule(sheet, name, others, shape, used_rows(sheet.columns[name], piles))
    return None if solved is None or solved.is_often_broken else solved
