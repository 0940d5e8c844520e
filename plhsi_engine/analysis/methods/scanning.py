"""The scan as a method: it tests as it flags, and holds α for the whole table."""

from collections.abc import Sequence

from ...common.arrays import Ints
from ...common.progress import Progress
from ...diagnostics.finding import Findings
from ...diagnostics.uniqueness import several_fits
from ...method.estimators import Estimator
from ...method.event import SelectionEvent
from ...method.ladder import most_steps
from ...method.multiplicity import Adjust
from ...method.problem import Problem
from ...method.procedure import Procedure
from ...method.rules.base import Rule
from ...method.stepwise import Scanned
from ..cautions import passed_over
from ..results import SelectiveTest
from ..verdicts import Verdict
from .base import ROWS_WERE_TESTED, Method, about_tuning, name_noise


class Scanning(Method):
    """Reports the rows that it confirms, or else the farthest, and removes only confirmed rows."""

    automatic = True
    adjustable = False
    one_sided = True
    weighs_rows = True
    sets_rows_aside = True
    marked = (Verdict.CONFIRMED,)  # Every subset has a farthest row, which is no news.
    adjustment_term = "adjusted p-value"
    # Its user chose no fit, and any single column of an even length has several.
    skipped_checks = (several_fits,)

    scan: Scanned

    def __init__(self, problem: Problem, procedure: Procedure, progress: Progress | None) -> None:
        self.procedure = procedure
        self.family = self.scan = Scanned(SelectionEvent(problem, procedure))
        self.event = self.scan.event

    @staticmethod
    def detect(problem: Problem, estimator: Estimator, rule: Rule) -> Ints:
        procedure = Procedure(estimator, rule, problem.noise())
        return Scanned(SelectionEvent(problem, procedure)).tested_rows

    def cautions(self, tests: Sequence[SelectiveTest]) -> Findings:
        return passed_over(self.scan.passed_over)

    def is_barely_flagged(self, test: SelectiveTest, alpha: float, adjust: Adjust) -> bool:
        return False  # It has no cut-off to be near.

    def describe_adjustment(self, adjust: Adjust) -> str:
        return "for the whole table"

    def adjusted_name(self, adjust: Adjust) -> str:
        return "Adjusted p"

    def describe_pvalue(self) -> str:
        return "one-sided, given the farthest rows and their sides of the fit"

    def describe_noise(self) -> str:
        noise = self.procedure.noise
        level = name_noise(noise)
        if noise.source == "without rows":
            return f"{level} is estimated without the named rows, so the p-values are approximate"
        if noise.source == "given":
            how, step = f"{level} is given", "each step"
        else:
            how, step = "the tests allow for σ being unknown", "the first step"
        if caveat := self.tuning_caveat():
            return f"{how}, but {caveat}, so the p-values are approximate"
        return (
            f"{how}. The test at {step} is exact, and the allowance for several steps approximate"
        )

    def tuning_caveat(self) -> str:
        return about_tuning(self.procedure)

    def describe_testing(self, noise: str, alpha: float, adjust: Adjust) -> str:
        most = most_steps(*self.event.fit.design.shape)
        if self.procedure.noise.source == "estimated":
            noise = "independent and normal with unknown σ, so that the test is a truncated t test"
        return (
            f"{ROWS_WERE_TESTED} for each K up to {most:,}, conditioning on the set of flagged "
            f"rows and on their signs. The noise was taken to be {noise}. A row was confirmed as "
            "an outlier if, at some K, its p-value and that of the K-th row were at most "
            f"{alpha:g} after an approximate adjustment for the number of steps."
        )

    def describe_count(self, confirmed: int) -> str:
        return f"We confirmed {confirmed:,}"
