"""The way to count under the scan, which judges a whole table.

No row is picked and no data set is skipped. The classical tests judge the same data.
"""

from typing import Any, get_args

import numpy as np

from ..analysis.analyze import Analysis
from ..analysis.verdicts import Verdict
from ..common.arrays import Ints
from ..common.errors import InputError
from ..method.problem import Problem
from ..method.procedure import Procedure
from ..method.rules import Scan
from .counting import Counting, Method, TableMethod, TableTrial, Totals, Trial, Trials

# The lab's "bonferroni" is the paper's, which is another test.
_CLASSICAL: dict[str, Method] = {"bonferroni": "studentised", "esd": "esd", "tukey": "tukey"}


class ByTable(Counting):
    """Counts the rows that each test calls outliers, rightly or wrongly."""

    def checked_fields(self) -> dict[str, Any]:
        scenario, rule = self.scenario, self.scenario.rule
        if rule.loss and scenario.estimator.key != rule.loss.key:
            raise InputError(
                f"The scan needs {rule.loss.title} as the fit, not {scenario.estimator}. "
                "Leave the estimator out, or choose a threshold or top-K rule."
            )
        if scenario.sigma == "unflagged":
            raise InputError(
                "The scan takes no σ from the unflagged rows. Choose known to give it the true σ, "
                "or estimated to give it none."
            )
        if scenario.two_sided != "equal-tailed":
            raise InputError("The scan's p-values are one-sided. Leave the two-sided kind out.")
        if rule.risk not in (scenario.alpha, Scan().risk):
            raise InputError(
                f"alpha is {scenario.alpha:g}, but the scan's own is {rule.risk:g}. "
                "Give both the same level."
            )
        return {"rule": rule.of({"alpha": scenario.alpha})}

    @property
    def methods(self) -> tuple[Method, ...]:
        return get_args(TableMethod)

    @property
    def measure(self) -> str:
        return "shifted rows found" if self.scenario.shift else "tables with a false verdict"

    @property
    def rule_settings(self) -> dict[str, Any]:
        return {Scan.key: True}

    def trial(self, problem: Problem, rng: np.random.Generator, draw: int) -> TableTrial:
        scenario = self.scenario
        noise = problem.noise(1.0 if scenario.sigma == "known" else None)
        result = Analysis(problem, Procedure(scenario.estimator, scenario.rule, noise))
        confirmed = [test.verdict() == Verdict.CONFIRMED.value for test in result.tests]
        called: dict[Method, Ints] = {
            "scan": result.flagged[confirmed],
            "firm": result.flagged[[test.firm() for test in result.tests]],
        }
        called |= {_CLASSICAL[each.key]: each.outliers for each in result.opinions(scenario.alpha)}
        shifts = scenario.shifts
        found = {method: int(np.count_nonzero(shifts[rows])) for method, rows in called.items()}
        false = {method: len(rows) - found[method] for method, rows in called.items()}
        return TableTrial(draw, found, false)

    def row_tests(self, trials: Trials) -> list[Trial]:
        raise InputError(
            "The scan is counted by its verdicts, without p-values or intervals. "
            "Use summary or to_frame()."
        )

    def totals(self, trials: Trials) -> Totals:
        tables, totals = _tables(trials), Totals({}, {}, {}, {})
        for method in self.methods:
            totals.false_tables[method] = sum(table.false[method] > 0 for table in tables)
            if self.scenario.shift:
                found = sum(table.found[method] for table in tables)
                totals.rejections[method] = found / self.scenario.shifted_rows
            else:
                totals.rejections[method] = totals.false_tables[method]
        return totals

    def columns(self, trials: Trials) -> dict[str, Any]:
        tables, columns = _tables(trials), {}
        for method in self.methods:
            columns[f"{method}_found"] = [table.found[method] for table in tables]
            columns[f"{method}_false"] = [table.false[method] for table in tables]
        return columns


def _tables(trials: Trials) -> list[TableTrial]:
    """The trials, as the tables that they all are."""
    return [trial for trial in trials if isinstance(trial, TableTrial)]
