"""One simulated data set, counted as the paper counts it.

Without a shift, one flagged row is picked at random and tested. With one, a flagged row among the
shifted ones is. A data set that offers no such row is skipped. The scan is counted otherwise, in
`table_trials`.
"""

import math
import time
from dataclasses import dataclass

import numpy as np

from ..analysis.results import selective_tests
from ..method.event import SelectionEvent
from ..method.inference import Family
from ..method.noise import Noise, refit
from ..method.problem import Problem
from ..method.procedure import Conditioning, Procedure
from .scenario import Method, Scenario
from .table_trials import TableTrial, judge

SKIPPED = "nothing to test"
NO_INTERVAL = "no interval"
NO_SIGMA = "too few unflagged rows to estimate σ"

_CONDITIONINGS: dict[Method, Conditioning] = {"selective": "flagged", "signs": "signs"}


@dataclass(frozen=True, slots=True)
class Trial:
    """The test of one row. Bonferroni has no interval.

    `truth` is what the intervals should hold: the mean of the row's statistic. It differs from the
    row's shift where other shifted rows went unflagged, and so bend the clean fit.
    """

    draw: int
    row: int
    flagged: int
    truth: float
    pvalues: dict[Method, float]
    intervals: dict[Method, tuple[float, float]]


@dataclass(frozen=True)
class Batch:
    """For each data set a trial, or why it gave none; and the processor time that they took."""

    outcomes: list[Trial | TableTrial | str]
    seconds: float


def stream(seed: int, draw: int) -> np.random.Generator:
    """Each data set has its own random numbers, so it does not matter which worker draws it."""
    return np.random.default_rng(np.random.SeedSequence(seed, spawn_key=(draw,)))


def run_batch(scenario: Scenario, seed: int, draws: range) -> Batch:
    start = time.thread_time()
    outcomes = [run_trial(scenario, seed, draw) for draw in draws]
    return Batch(outcomes, time.thread_time() - start)


def run_trial(scenario: Scenario, seed: int, draw: int) -> Trial | TableTrial | str:
    """The trial of data set number `draw`, or `SKIPPED`, or the cause that makes it untestable."""
    rng = stream(seed, draw)
    problem = Problem(*scenario.draw(rng))
    if scenario.rule.stepwise:
        return judge(scenario, problem, draw)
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
    for method in (method for method in scenario.methods if method in _CONDITIONINGS):
        options = noise, scenario.two_sided, _CONDITIONINGS[method]
        event = SelectionEvent(problem, Procedure(scenario.estimator, scenario.rule, *options))
        # `analyze` tests every flagged row; a trial needs one, and there may be thousands.
        contrast = event.clean.row_contrasts()[place : place + 1]
        (test,) = selective_tests(Family(event, contrast), ["the row"])
        if test.obstacle:
            return test.obstacle.cause.value
        pvalues[method], intervals[method] = test.pvalue, test.confidence_interval(level)
        if np.isnan(intervals[method]).any():  # An interval traces further than its p-value did.
            return NO_INTERVAL
    pvalues["naive"], pvalues["bonferroni"] = test.naive_pvalue, test.bonferroni_pvalue
    intervals["naive"] = test.naive_interval(level)
    eta = event.clean.eta(contrast, np.array([0]))[0]
    truth = float(eta @ scenario.shifts)
    return Trial(draw, int(candidates[place]), int(flagged.sum()), truth, pvalues, intervals)
