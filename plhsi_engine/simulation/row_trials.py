"""The paper's way to count: one tested row for each simulated data set.

Without a shift, one flagged row is picked at random and tested. With one, a flagged row among the
shifted ones is. A data set that offers no such row is skipped.
"""

import math
from typing import Any

import numpy as np

from ..analysis.results import selective_tests
from ..common.arrays import Floats
from ..method.event import SelectionEvent
from ..method.inference import Family
from ..method.noise import Noise, refit
from ..method.problem import Problem
from ..method.procedure import Conditioning, Procedure
from ..method.rules import Threshold
from .counting import Counting, Method, Totals, Trial, Trials

SKIPPED = "nothing to test"
NO_INTERVAL = "no interval"
NO_SIGMA = "too few unflagged rows to estimate σ"

_CONDITIONINGS: dict[Method, Conditioning] = {"selective": "flagged", "signs": "signs"}


class ByRow(Counting):
    """Counts the p-values and the intervals of the tested rows."""

    def checked_fields(self) -> dict[str, Any]:
        return {}

    @property
    def methods(self) -> tuple[Method, ...]:
        estimator = self.scenario.estimator
        # "signs" is the Huberized lasso, which needs δ = ξ.
        if estimator.banded and self.scenario.rule == Threshold(estimator.band):
            return "naive", "bonferroni", "selective", "signs"
        return "naive", "bonferroni", "selective"

    @property
    def measure(self) -> str:
        return "true positive rate" if self.scenario.shift else "false positive rate"

    @property
    def rule_settings(self) -> dict[str, Any]:
        return self.scenario.rule.settings

    def trial(self, problem: Problem, rng: np.random.Generator, draw: int) -> Trial | str:
        scenario = self.scenario
        fit, flagged = problem.detect(scenario.estimator, scenario.rule)
        candidates = np.flatnonzero(flagged[: scenario.shifted_rows] if scenario.shift else flagged)
        if not len(candidates):
            return SKIPPED
        # The shifted rows come first, so this is also the row's place among all flagged rows.
        place = int(rng.integers(len(candidates)))

        if scenario.sigma == "unflagged":
            residuals, df = refit(fit, ~flagged)
            if df < 1:
                return NO_SIGMA
            noise = Noise(float(np.linalg.norm(residuals[~flagged])) / math.sqrt(df), "estimated")
        else:
            noise = problem.noise(1.0 if scenario.sigma == "known" else None)

        level, pvalues, intervals = 1 - scenario.alpha, {}, {}
        for method in (method for method in self.methods if method in _CONDITIONINGS):
            options = noise, scenario.two_sided, _CONDITIONINGS[method]
            event = SelectionEvent(problem, Procedure(scenario.estimator, scenario.rule, *options))
            # `analyze` tests every flagged row; a trial needs one, and there may be thousands.
            contrast = event.clean.row_contrasts()[place : place + 1]
            (test,) = selective_tests(Family(event, contrast), ["the row"])
            if test.obstacle:
                return test.obstacle.cause.value
            pvalues[method], intervals[method] = test.pvalue, test.confidence_interval(level)
            # An interval traces further than its p-value did.
            if np.isnan(intervals[method]).any():
                return NO_INTERVAL
        pvalues["naive"], pvalues["bonferroni"] = test.naive_pvalue, test.bonferroni_pvalue
        intervals["naive"] = test.naive_interval(level)
        eta = event.clean.eta(contrast, np.array([0]))[0]
        truth = float(eta @ scenario.shifts)
        return Trial(draw, int(candidates[place]), int(flagged.sum()), truth, pvalues, intervals)

    def row_tests(self, trials: Trials) -> list[Trial]:
        return [trial for trial in trials if isinstance(trial, Trial)]

    def totals(self, trials: Trials) -> Totals:
        rows, totals = self.row_tests(trials), Totals({}, {}, {}, {})
        truth = np.array([trial.truth for trial in rows])
        for method in self.methods:
            totals.rejections[method] = int((pvalues_of(rows, method) < self.scenario.alpha).sum())
            if method != "bonferroni":
                low, high = intervals_of(rows, method).T
                totals.covered[method] = int(((low <= truth) & (truth <= high)).sum())
                totals.median_length[method] = float(np.median(high - low)) if rows else math.nan
        return totals

    def columns(self, trials: Trials) -> dict[str, Any]:
        rows = self.row_tests(trials)
        columns: dict[str, Any] = {
            "row": [trial.row + 1 for trial in rows],
            "flagged": [trial.flagged for trial in rows],
            "truth": [trial.truth for trial in rows],
        }
        for method in self.methods:
            columns[f"{method}_pvalue"] = pvalues_of(rows, method)
            if method != "bonferroni":
                columns[f"{method}_low"], columns[f"{method}_high"] = intervals_of(rows, method).T
        return columns


def pvalues_of(trials: list[Trial], method: Method) -> Floats:
    """One test's p-value in each trial."""
    return np.array([trial.pvalues[method] for trial in trials])


def intervals_of(trials: list[Trial], method: Method) -> Floats:
    """One test's interval in each trial, as rows (low, high)."""
    return np.reshape([trial.intervals[method] for trial in trials], (-1, 2))
