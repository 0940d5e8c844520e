"""The scan of one column, kept as a few facts. The analysis itself can be made again on demand."""

import math
from collections import Counter
from collections.abc import Hashable
from dataclasses import dataclass
from itertools import chain
from typing import NamedTuple

import numpy as np
import pandas as pd

from ..analysis.analyze import Analysis
from ..analysis.kinds import ColumnPlan
from ..analysis.results import SelectiveTest
from ..analysis.slips import Slip, SlipFinder, factor_slips
from ..analysis.verdicts import Verdict
from ..diagnostics.two_groups import CLAUSE, two_groups
from ..method.estimators import LAD
from ..method.problem import Problem
from ..method.procedure import Procedure
from ..method.rules import Scan
from ..method.statuses import Cause
from ..model.predictors import DAYS
from ..model.recipe import taken_over
from ..model.rounding import grid_of
from .proof_sheet import ProofSheet

# A confirmed cell is listed if its p-value under the column's own tails is below this. Otherwise a
# table with such tails is likely to hold a value like it, and it must catch the eye to be listed.
_LISTED = 0.5

# Of the cells that are not firm, a column lists so many. More are a trait of the column.
_MOST_FRAIL = 5

# So many far cells with one value are one finding: a code, or a subject's age on all its rows.
_OFTEN = 4

# Slips are sought for so many cells of a column, the strongest.
_MOST_HINTS = 200


class SuspectCell(NamedTuple):
    """A cell that its column's scan confirms, or whose decimals betray a slipped point.

    row: its label in the caller's index, and `position` its place in the table from 0.
    log_pvalue: ln of the p-value for the whole table, and `log_if_heavy` the one that `firm` is by.
    size: its distance from the `expected` value, in standard errors.
    repeats: how many confirmed cells with this very value it stands for.
    by_digits: whether its decimals singled it out.
    remark: what the model's structure has to say of it.
    """

    row: Hashable
    position: int
    column: str
    observed: float
    expected: float
    log_pvalue: float
    log_if_heavy: float
    verdict: str
    firm: bool
    size: float
    by_digits: bool
    slips: tuple[Slip, ...]
    repeats: int = 1
    remark: str = ""


@dataclass(frozen=True, eq=False)
class ColumnCheck:
    """What the scan of one column found.

    cells: the listed cells, by position. `in_tails` counts the confirmed ones that are not listed.
    rows: how many values were tested.
    two_groups: how its values fall apart, if they do; and `doubt` why some could not be judged.
    notes: what the fit of the model's structure came across, such as a step.
    """

    name: str
    plan: ColumnPlan
    rows: int
    cells: dict[int, SuspectCell]
    in_tails: int
    two_groups: str
    doubt: str
    notes: tuple[str, ...]

    @property
    def firm(self) -> set[int]:
        return {position for position, cell in self.cells.items() if cell.firm}


def analysis_of(sheet: ProofSheet, name: str, plan: ColumnPlan, rule: Scan) -> Analysis:
    """The scan of this column's values under this plan."""
    present = ~np.isnan(sheet.columns[name].values)
    rows = slice(None) if present.all() else present
    index, X = sheet.frame.index[rows], {}
    for each in plan.predictors:
        if each in taken_over(plan.model) or each not in sheet.columns:
            X[each] = sheet.frame[each].array
            continue
        column = sheet.columns[each]
        label = column.name + DAYS if column.is_date else column.name
        X[label] = sheet.frame[column.name].array if column.is_category else column.values
    predictors = pd.DataFrame({label: values[rows] for label, values in X.items()}, index)
    y = pd.Series(sheet.columns[name].values[rows], index, name=name)
    labels = None if sheet.labels is None else sheet.labels[rows]
    problem = Problem(predictors, y, True, labels, plan.model)
    return Analysis(problem, Procedure(LAD(), rule, problem.noise(), from_data=("model",)))


def check_column(sheet: ProofSheet, name: str, plan: ColumnPlan, rule: Scan) -> ColumnCheck:
    """Scans a column, and keeps the facts."""
    result = analysis_of(sheet, name, plan, rule)
    positions = np.flatnonzero(~np.isnan(sheet.columns[name].values))
    confirmed = [test for test in result.tests if test.verdict() == Verdict.CONFIRMED]
    confirmed.sort(key=lambda test: (test.log_pvalue_if_heavy(), test.log_adjusted_pvalue))
    finder = SlipFinder(result, sheet.numbers, name)
    apart = sheet.columns[name].apart_on_any_scale
    listed = [
        test
        for test in confirmed
        if test.log_pvalue_if_heavy() < math.log(_LISTED)
        or positions[test.index] in apart
        or _is_extreme_by_a_factor(result, finder, test, int(positions[test.index]))
    ]
    listed, repeats = _once_each(listed)
    del listed[sum(test.firm() for test in listed) + _MOST_FRAIL :]
    in_tails = len(confirmed) - sum(repeats.get(test.observed, 1) for test in listed)
    # Decimals that no other value has are worth a look, even where the value itself is ordinary.
    listed += [
        t for t in result.tests if t.by_digits and t not in listed and _shifted(result, t, name)
    ]
    cells, structure = {}, result.design.structure
    for rank, test in enumerate(listed):
        position = int(positions[test.index])
        slips = finder.at(test.position, position) if rank < _MOST_HINTS else []
        if test.by_digits and not slips:
            slips = _shifted(result, test, name)
        cells[position] = SuspectCell(
            row=sheet.frame.index[position : position + 1].tolist()[0],
            position=position,
            column=name,
            observed=test.observed,
            expected=test.expected,
            log_pvalue=test.log_adjusted_pvalue,
            log_if_heavy=test.log_pvalue_if_heavy(),
            verdict=test.verdict(),
            firm=test.firm(),
            size=abs(test.statistic) / test.std_error if test.std_error else math.inf,
            by_digits=test.by_digits,
            slips=tuple(slips),
            repeats=repeats.get(test.observed, 1),
            remark=structure.hint(test.position, name) if structure else "",
        )
    groups = [finding.remark.facts for finding in two_groups(result.event)]
    return ColumnCheck(
        name=name,
        plan=plan,
        rows=len(result.observed),
        cells=cells,
        in_tails=in_tails,
        two_groups=CLAUSE.format(**groups[0]) if groups else "",
        doubt=_doubt(result),
        notes=tuple(structure.notes(name)) if structure else (),
    )


def _is_extreme_by_a_factor(
    result: Analysis, finder: SlipFinder, test: SelectiveTest, position: int
) -> bool:
    """Whether it is its column's lowest or highest value, and a slipped decimal explains it."""
    if test.position not in (result.observed.argmin(), result.observed.argmax()):
        return False
    return any(slip.kind == "factor" for slip in finder.at(test.position, position))


def _once_each(tests: list[SelectiveTest]) -> tuple[list[SelectiveTest], dict[float, int]]:
    """The tests with only the first of a value that repeats often, and how often each such does."""
    counts = Counter(test.observed for test in tests)
    repeats = {value: count for value, count in counts.items() if count >= _OFTEN}
    firsts = {test.observed: test for test in reversed(tests)}
    return [t for t in tests if t.observed not in repeats or t is firsts[t.observed]], repeats


def _shifted(result: Analysis, test: SelectiveTest, name: str) -> list[Slip]:
    """The slip of the decimal point that would put this value on its column's grid and in range."""
    others = np.delete(result.observed, test.position)
    grid = grid_of(result.observed)
    for slip in factor_slips(name, test.observed):
        value = slip.values[name]
        if others.min() <= value <= others.max() and grid.holds(np.array([value]))[0]:
            return [slip]
    return []


def _doubt(result: Analysis) -> str:
    """The first reason why some rows could not be judged. A tie for the farthest place is none."""
    blocked = [t.advice for t in result.tests if t.obstacle and t.obstacle.cause != Cause.TIE]
    passed_over = (found.sentence(result.names) for found in result.method.cautions(result.tests))
    return next(chain(blocked, passed_over), "")
