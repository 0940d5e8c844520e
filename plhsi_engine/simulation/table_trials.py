"""One simulated data set under the scan, which judges a whole table.

No row is picked and no data set is skipped. The classical tests judge the same data.
"""

from dataclasses import dataclass

import numpy as np

from ..analysis.analyze import Analysis
from ..analysis.second_opinions import opinions
from ..analysis.verdicts import Verdict
from ..common.arrays import Ints
from ..method.problem import Problem
from ..method.procedure import Procedure
from .scenario import Method, Scenario

# The lab's "bonferroni" is the paper's, which is another test.
_CLASSICAL: dict[str, Method] = {"bonferroni": "studentised", "esd": "esd", "tukey": "tukey"}


@dataclass(frozen=True, slots=True)
class TableTrial:
    """How many rows each test calls outliers: `found` among the shifted, `false` among the rest."""

    draw: int
    found: dict[Method, int]
    false: dict[Method, int]


def judge(scenario: Scenario, problem: Problem, draw: int) -> TableTrial:
    noise = problem.noise(1.0 if scenario.sigma == "known" else None)
    result = Analysis(problem, Procedure(scenario.estimator, scenario.rule, noise))
    confirmed = [test.verdict() == Verdict.CONFIRMED.value for test in result.tests]
    called: dict[Method, Ints] = {
        "scan": result.flagged[confirmed],
        "firm": result.flagged[[test.firm() for test in result.tests]],
    }
    called |= {_CLASSICAL[each.key]: each.outliers for each in opinions(problem, scenario.alpha)}
    shifts = scenario.shifts
    found = {method: int(np.count_nonzero(shifts[rows])) for method, rows in called.items()}
    return TableTrial(
        draw, found, {method: len(called[method]) - found[method] for method in called}
    )
