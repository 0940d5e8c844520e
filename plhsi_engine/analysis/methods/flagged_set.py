"""The paper's method: a rule flags a set of rows, and each is tested given exactly that set."""

from collections.abc import Sequence

import numpy as np

from ...common.arrays import Ints
from ...common.formatting import counted
from ...common.limits import MAX_FLAGGED
from ...common.progress import Progress
from ...diagnostics.finding import Findings
from ...method.defaults import ALPHA
from ...method.estimators import Estimator
from ...method.event import SelectionEvent
from ...method.inference import Family
from ...method.multiplicity import ADJUSTMENTS, Adjust
from ...method.problem import Problem
from ...method.procedure import Procedure
from ...method.rules.base import Rule
from ...method.statuses import too_many
from ..cautions import barely_flagged, contradicted
from ..results import SelectiveTest
from ..verdicts import Verdict
from .base import ROWS_WERE_TESTED, Method, about_tuning, name_noise

_NOISE_SOURCES = {
    "given": "given",
    "without rows": "estimated without the named rows",
    "estimated": "estimated from the data",
}

_ADJUSTED = {
    "holm": "after Holm's adjustment",
    "fdr": "after Benjamini and Hochberg's adjustment for the false discovery rate",
    "none": "without adjustment",
}


class FlaggedSet(Method):
    """Tests every flagged row, and removes them all from the clean model."""

    automatic = False
    adjustable = True
    one_sided = False
    weighs_rows = False
    sets_rows_aside = False
    marked = tuple(Verdict)
    adjustment_term = "Holm's adjustment"

    def __init__(self, problem: Problem, procedure: Procedure, progress: Progress | None) -> None:
        self.procedure = procedure
        self.event = SelectionEvent(problem, procedure)
        if (count := int(self.event.flagged.sum())) > MAX_FLAGGED:
            raise too_many(count, procedure.rule)
        self.family = Family(self.event, self.event.clean.row_contrasts(), progress)

    @staticmethod
    def detect(problem: Problem, estimator: Estimator, rule: Rule) -> Ints:
        _, flagged = problem.detect(estimator, rule)
        return np.flatnonzero(flagged)

    def cautions(self, tests: Sequence[SelectiveTest]) -> Findings:
        confirmed = {t.position for t in tests if t.judged(ALPHA, "holm") == Verdict.CONFIRMED}
        others = [test for test in tests if test.position not in confirmed]
        yield from barely_flagged(self.event, others)
        if self.event.noise.source == "estimated" and self.event.noise.typical:
            yield from contradicted(self.event, confirmed)

    def is_barely_flagged(self, test: SelectiveTest, alpha: float, adjust: Adjust) -> bool:
        if test.judged(alpha, adjust) != Verdict.NOT_CONFIRMED:
            return False
        return test.barely or (test.pvalue <= alpha and not test.outward)

    def describe_adjustment(self, adjust: Adjust) -> str:
        return ADJUSTMENTS[adjust]

    def adjusted_name(self, adjust: Adjust) -> str:
        return "FDR p" if adjust == "fdr" else "Holm p"

    def describe_pvalue(self) -> str:
        signs = " and their signs" if self.event.signs else ""
        return f"{self.procedure.two_sided}, given the flagged rows{signs}"

    def describe_noise(self) -> str:
        noise = self.procedure.noise
        how = _NOISE_SOURCES[noise.source]
        if caveat := self.tuning_caveat():
            how += f", but {caveat}"
        kind = "exact" if self.procedure.exact else "approximate"
        return f"{name_noise(noise)} is {how}, so the p-values are {kind}"

    def tuning_caveat(self) -> str:
        # With an estimated σ, the p-values are approximate already.
        return about_tuning(self.procedure) if self.procedure.noise.source == "given" else ""

    def describe_testing(self, noise: str, alpha: float, adjust: Adjust) -> str:
        if caveat := self.tuning_caveat():
            noise += f", but {caveat}"
        if not self.procedure.exact:
            noise += ", so the p-values are approximate"
        signs = " and on the signs of the residuals beyond δ" if self.event.signs else ""
        two_sided = self.procedure.two_sided
        tail = "" if two_sided == "absolute" else " and its smaller tail pointed away from the fit"
        return (
            f"{ROWS_WERE_TESTED}, conditioning on the set of flagged rows{signs}, with two-sided "
            f"{two_sided} p-values. The noise was taken to be {noise}. A row was confirmed as an "
            f"outlier if its p-value, {_ADJUSTED[adjust]}, was at most {alpha:g}{tail}."
        )

    def describe_count(self, confirmed: int) -> str:
        flagged = counted(len(self.family.tested_rows), "flagged row")
        return f"Of {flagged}, we confirmed {confirmed:,}"
