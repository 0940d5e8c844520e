"""proofread(): from a table to its suspect cells."""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any, TypeVar

import numpy as np
import pandas as pd

from ..analysis.files import Data
from ..analysis.kinds import ColumnPlan
from ..common.errors import InputError
from ..common.limits import MAX_PROOFREAD_COLUMNS, MAX_ROWS
from ..common.progress import Progress, unwatched
from ..common.row_names import join_words
from ..method.defaults import ALPHA
from ..method.rules import Scan
from ..model.recipe import Model, outranks_rules, structure_keyword
from ..model.scales import SCALES, Logarithm, Plain
from ..tables import Table
from ..tables.from_frame import table_of_frame
from ..tables.measures import FEWEST_VALUES, unmeasured
from .blame import cells_to_doubt
from .column_checks import ColumnCheck, check_column
from .exact_rules import ExactRule, find_rule
from .outcome import Proofreading
from .plans import Shortlist, options_for, plan_of, turned, under_rule, used_rows
from .proof_sheet import ProofSheet

T = TypeVar("T")

# Each round of blame clears one more wrong cell from each row.
_ROUNDS = 4

# A second look counts if it gives a p-value below this under the column's own tails.
_NEARLY_FIRM = 0.25

# A row that stands apart in more columns than this is a giant or a dwarf, and no slip.
_MOST_APART = 3


def proofread(table: pd.DataFrame | Data, alpha: float = ALPHA) -> Proofreading:
    """Find the suspect cells of a whole table, with nothing to choose.

    Every measured column is screened given the others. `alpha` is the accepted chance of any false
    verdict in the whole table. `table` is a DataFrame, or what `read` returns.
    """
    if isinstance(table, Data):
        origin = table.origin
        return proofread_table(origin.table, alpha, label=origin.roles.label, among=origin.among)
    if not isinstance(table, pd.DataFrame):
        kind = type(table).__name__
        raise InputError(f"proofread was given a {kind}. Pass a DataFrame, or what read returns.")
    return proofread_table(table_of_frame(table), alpha, from_file=False)


def proofread_table(
    table: Table,
    alpha: float,
    columns: Sequence[str] = (),
    *,
    label: str | None = None,
    among: np.ndarray | None = None,
    plans: Mapping[str, ColumnPlan] | None = None,
    from_file: bool = True,
    progress: Progress = unwatched,
) -> Proofreading:
    """`proofread` for a table that has been read, or for its rows `among`.

    columns: if any are named, only those are tested. The others still serve as predictors.
    label: the column that names the rows.
    plans: an earlier choice for every column to test, which is then repeated and not made anew.
    """
    skipped = unmeasured(table)
    names = [table.find(name) for name in (columns if plans is None else plans)]
    _check(table, names, skipped)
    names = [name for name in table.kinds if name in names or not (names or name in skipped)]
    sheet = ProofSheet(
        table, {n: why for n, why in skipped.items() if n not in names}, label, among
    )
    skipped = {n: skipped.get(n, "it was not asked for") for n in table.kinds if n not in names}
    for name in list(names):
        if np.count_nonzero(~np.isnan(sheet.columns[name].values)) < FEWEST_VALUES:
            names.remove(name)
            skipped[name] = "it has too few values"
    rule = Scan(alpha, max(len(names), 1))
    run = _Run(sheet, rule, progress)
    if plans is None:
        run.choose(names)
    else:
        run.repeat({name: plan for name, plan in plans.items() if name in names})
    skipped |= run.failed
    if not run.checks:
        raise _nothing_to_check(skipped)
    skipped = {name: skipped[name] for name in table.kinds if name in skipped}
    if run.failed:  # Only the columns that were checked share α.
        chosen = {name: check.plan for name, check in run.checks.items()}
        rule = Scan(alpha, len(chosen))
        run = _Run(sheet, rule, unwatched)
        run.repeat(chosen)
    return Proofreading(sheet, rule, run.checks, run.rules, skipped, from_file)


def _check(table: Table, names: Sequence[str], skipped: Mapping[str, str]) -> None:
    """Refuses a table past the limits, and a named column that holds no numbers."""
    for name in names:
        if table.kinds[name] != "number":
            raise InputError(f"{name} does not hold numbers. Choose columns that do.")
    count = len(names) or len(table.kinds) - len(skipped)
    if count > MAX_PROOFREAD_COLUMNS:
        raise InputError(
            f"There are {count:,} columns to check, and the limit is {MAX_PROOFREAD_COLUMNS:,}. "
            "Name fewer, or split the table. If each row holds one variable, transpose it."
        )
    if len(table.frame) > MAX_ROWS:
        raise InputError(
            f"There are {len(table.frame):,} rows, and the limit is {MAX_ROWS:,}. Split the table."
        )


def _nothing_to_check(skipped: Mapping[str, str]) -> InputError:
    reasons = [f"{name} ({why})" for name, why in list(skipped.items())[:5]]
    if len(skipped) > len(reasons):
        reasons.append(f"{len(skipped) - len(reasons):,} more")
    which = f": not {join_words(reasons)}" if reasons else ""
    return InputError(
        f"No column holds measurements that can be checked{which}. Check how the table was read, "
        "or name the columns to test."
    )


def _shows_more(other: ColumnCheck, now: ColumnCheck, rows: set[int]) -> bool:
    """Whether a check makes one of these rows firm, or newly almost so, and loses no other."""
    if other.firm & rows and len(other.firm) > len(now.firm):
        return True
    return other.firm >= now.firm and bool(rows & (_nearly_firm(other) - _nearly_firm(now)))


def _overreaches(check: ColumnCheck, foreseen: set[int]) -> bool:
    """Whether a check makes further values firm, and slips explain under half of those."""
    further = [check.cells[row] for row in check.firm - foreseen]
    return 2 * sum(not cell.slips for cell in further) > len(further)


def _nearly_firm(check: ColumnCheck) -> set[int]:
    least = np.log(_NEARLY_FIRM)
    return {row for row, cell in check.cells.items() if cell.log_if_heavy < least}


def _may_be_rule(plan: ColumnPlan) -> bool:
    return not (plan.model.extrapolation or structure_keyword(plan.model))


class _Run:
    """The work on one table. `failed` says why a column could not be analysed."""

    def __init__(self, sheet: ProofSheet, rule: Scan, progress: Progress) -> None:
        self._sheet, self._rule = sheet, rule
        self._progress, self._done, self._total = progress, 0, 0
        self.checks: dict[str, ColumnCheck] = {}
        self.failed: dict[str, str] = {}
        self.rules: list[ExactRule] = []

    def choose(self, names: Sequence[str]) -> None:
        """Chooses each column's plan, scans it, and settles the blame."""
        self._total = 2 * len(names) + 1
        options = {name: self._step(options_for, self._sheet, name) for name in names}
        self._share_rules(options)
        self.rules = [each.rule for each in options.values() if each.rule]
        for name in names:
            self._step(self._first_check, name, options[name])
        self._settle_blame()
        apart = self._apart_cells()
        for name in list(self.checks):
            self._second_look(name, options[name], apart)
        self._settle_blame()
        self._progress(self._total, self._total)

    def repeat(self, plans: Mapping[str, ColumnPlan]) -> None:
        """Scans each column under a plan that was chosen before."""
        self._total = len(plans)
        for name, plan in plans.items():
            used = used_rows(self._sheet.columns[name], plan.model.piles)
            if self._step(self._try, name, plan) and _may_be_rule(plan):
                rule = find_rule(self._sheet, name, plan.predictors, plan.model, used)
                self.rules += [rule] if rule else []

    def _step(self, work: Callable[..., T], *arguments: Any) -> T:
        """One unit of the work that the progress counts."""
        result = work(*arguments)
        self._done += 1
        self._progress(self._done, self._total)
        return result

    def _scan(self, name: str, plan: ColumnPlan) -> ColumnCheck | None:
        """A column's check, or None with the reason in `failed` unless it has a check already."""
        try:
            return check_column(self._sheet, name, plan, self._rule)
        except InputError as error:
            if name not in self.checks:
                self.failed[name] = str(error)
            return None

    def _try(self, name: str, plan: ColumnPlan) -> bool:
        """Makes this the column's plan, if it can be run."""
        if check := self._scan(name, plan):
            self.checks[name] = check
            self.failed.pop(name, None)
        return check is not None

    def _first_check(self, name: str, options: Shortlist) -> None:
        if not self._try(name, options.best):
            self._try(name, self._alone(name, options, Plain.key))

    def _alone(self, name: str, options: Shortlist, key: str) -> ColumnPlan:
        return plan_of(self._sheet, name, (), Model(response=key), options.piles)

    def _share_rules(self, options: dict[str, Shortlist]) -> None:
        """A rule is one for all its columns. One that it cannot be solved for must not use it."""
        for rule in [each.rule for each in options.values() if each.rule]:
            for name in rule.predictors:
                if name not in options or options[name].rule:
                    continue
                if outranks_rules(options[name].best.model):
                    continue
                if solved := turned(self._sheet, rule, name, options[name].piles):
                    options[name] = under_rule(self._sheet, options[name], solved)
                elif rule.column in options[name].best.predictors:
                    derived = [n for n, o in options.items() if o.rule and name in o.rule.members]
                    options[name] = options_for(self._sheet, name, derived)

    def _settle_blame(self) -> None:
        """Scans a column again without the cells of its predictors that are at fault."""
        for _ in range(_ROUNDS):
            if not (doubts := cells_to_doubt(self._sheet, self.checks)):
                return
            for name, cells in doubts.items():
                plan = self.checks[name].plan
                doubted = [*plan.model.doubted, *cells]
                self._try(name, plan._replace(model=replace(plan.model, doubted=doubted)))

    def _apart_cells(self) -> Counter[int]:
        """In how many of the checked columns each row stands apart, on either scale."""
        counts: Counter[int] = Counter()
        for name in self.checks:
            counts.update(self._sheet.columns[name].apart_on_any_scale)
        return counts

    def _second_look(self, name: str, options: Shortlist, apart_in: Counter[int]) -> None:
        """Changes a column's plan if another makes firm a value that any reader would see.

        A value too small by a factor shows only on a log scale, one too large shows best on the
        plain scale, and two slips in a row can vouch for each other.
        """
        if structure_keyword(self.checks[name].plan.model):  # It explains why values stand apart.
            return
        column = self._sheet.columns[name]
        for key in Logarithm.key, Plain.key:
            now = self.checks[name]
            rows = column.apart.get(key, np.empty(0, dtype=np.intp)).tolist()
            missed = {row for row in rows if apart_in[row] <= _MOST_APART} - now.firm
            if (
                not missed
                or not SCALES[key].allows(column.values[used_rows(column, options.piles)]).all()
            ):
                continue
            for plan in self._other_plans(name, options, key, missed):
                other = self._scan(name, plan)
                if other is None or _overreaches(other, now.firm | column.apart_on_any_scale):
                    continue
                if _shows_more(other, self.checks[name], missed):
                    self.checks[name] = other
                if missed <= self.checks[name].firm:
                    break

    def _other_plans(
        self, name: str, options: Shortlist, key: str, rows: set[int]
    ) -> list[ColumnPlan]:
        """The plans on one scale in which these rows rest on no cell that stands apart too."""
        now, plans = self.checks[name].plan, []
        if plan := options.others.get(key):
            labels = self._sheet.frame.index
            doubted = [cell for cell in now.model.doubted if cell[1] in plan.predictors]
            for predictor in plan.predictors:
                shared = rows & self._sheet.columns[predictor].apart_on_any_scale
                doubted += [(label, predictor) for label in labels[sorted(shared)].tolist()]
            plans.append(plan._replace(model=replace(plan.model, doubted=doubted)))
        plans.append(self._alone(name, options, key))
        return [plan for plan in dict.fromkeys(plans) if plan != now]
