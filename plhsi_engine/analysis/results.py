"""The result of one selective test."""

import math
import sys
from collections.abc import Sequence
from functools import cached_property
from typing import get_args

import numpy as np

from ..common.arrays import Floats, Ints, Mask
from ..common.errors import InputError
from ..common.formatting import format_number, format_p
from ..common.progress import Progress
from ..common.validation import fraction, one_of
from ..method.distributions import chi, student
from ..method.family import Tested, heavier
from ..method.inference import Family
from ..method.intervals import IntervalSet
from ..method.multiplicity import Adjust
from ..method.path import Path, RegionEnd
from ..method.procedure import TwoSided
from ..method.rules.base import Rule
from ..method.rules.scan import SingledOut
from ..method.statuses import Cause
from .verdicts import UNNAMED, Verdict, risk


def probability(log_p: float) -> float:
    """Too small a p-value is rounded up to the smallest float, so that it stays a valid bound."""
    return math.nan if math.isnan(log_p) else max(math.exp(log_p), sys.float_info.min)


class _OnALine:
    """A statistic, the line that the data move along with it, and the region on that line."""

    log_pvalue: float
    log_naive_pvalue: float

    def __init__(self, family: Tested, k: int, name: str | None) -> None:
        self._family, self._k, self._name = family, k, name
        self.event, self.widening = family.event_of(k), float(family.widening[k])
        self._unit = self.event.problem.unit(int(family.tested_rows[k]))
        self.statistic = float(family.statistic[k]) * self._unit
        self.obstacle = family.obstacles[k]
        self._has_path = not self.obstacle or self.obstacle.cause == Cause.BOUNDARY

    @cached_property
    def name(self) -> str:
        """What is tested: a row, unless it was given another name."""
        if self._name is None:
            return self.event.names(int(self._family.tested_rows[self._k]))
        return self._name

    @property
    def rule(self) -> Rule:
        """The rule whose outcome the test is conditioned on. Under the scan, that of one step."""
        return self.event.rule

    @property
    def flagged(self) -> Mask:
        """Which rows `rule` flags in the observed data, shape (n,)."""
        return self.event.flagged

    @property
    def removed(self) -> Ints:
        """The positions of the rows that the test's clean fit leaves out."""
        return self.event.clean.rows

    @property
    def widths(self) -> float | Floats:
        """What `rule` divides the residuals by before it compares them: one number, or (n,)."""
        return self.event.fit.design.widths * self.event.problem.levels

    def cutoffs(self, residuals: Floats) -> float | Floats:
        """The cut-off of `rule` for residuals of shape (n,): one for all rows, or one each."""
        return self.event.cutoffs(residuals)

    @property
    def status(self) -> str:
        """Either "ok", or why there is no p-value: a fixed cause, a colon, and what to do."""
        return self.obstacle.status(self.event.names) if self.obstacle else "ok"

    @property
    def advice(self) -> str:
        """The status without its cause."""
        return self.obstacle.remark.sentence(self.event.names) if self.obstacle else ""

    @property
    def pvalue(self) -> float:
        """The selective p-value, or NaN where `status` is not "ok"."""
        return probability(self.log_pvalue)

    @property
    def naive_pvalue(self) -> float:
        """The p-value that ignores the selection. It is not valid."""
        return probability(self.log_naive_pvalue)

    @cached_property
    def path(self) -> Path:
        """The whole line, traced on first use."""
        if not self._has_path:
            raise InputError(f"There is no path for {self.name}. The cause is {self.status}")
        return self._family.path(self._k)

    @property
    def region(self) -> IntervalSet:
        """𝒵 over the whole line, traced on first use. Empty where there is no path."""
        return self.path.truncation[0] if self._has_path else IntervalSet()

    @property
    def region_ends(self) -> tuple[RegionEnd, ...]:
        """Each finite end of 𝒵, with the rows that cause it."""
        return self.path.truncation[1] if self._has_path else ()

    def __repr__(self) -> str:
        p = self.status if self.obstacle else format_p(self.log_pvalue, plain=True)
        return f"<{self.name}: statistic {format_number(self.statistic)}, selective p {p}>"


class SelectiveTest(_OnALine):
    """A test that a flagged row's shift, or a contrast of the clean model, is 0.

    `statistic` estimates it. `index` is the flagged row's position, and None for a contrast.
    Each p-value has a `log_` twin, its natural log, which is exact however small it is.
    A `one_sided` p-value is the tail on the row's `side` of the fit.
    """

    def __init__(self, family: Tested, k: int, name: str | None, one_sided: bool) -> None:
        super().__init__(family, k, name)
        self.one_sided = one_sided
        self.position = int(family.tested_rows[k])
        positions = self.event.problem.positions
        self.index = int(positions[self.position]) if self.position >= 0 else None
        self.std_error = float(family.std_error[k]) * self._unit
        self.log_pvalue = float(family.log_pvalue[k])
        self.log_naive_pvalue = float(family.log_naive_pvalue[k])
        self.log_adjusted_pvalue = self.log_holm_pvalue = float(family.log_adjusted[k])
        self.df, self.barely = float(family.df[k]), bool(family.barely[k]) and not self.obstacle

    @property
    def observed(self) -> float:
        """The row's response as the caller gave it; NaN for a contrast."""
        return math.nan if self.index is None else float(self.event.problem.observed[self.position])

    @property
    def expected(self) -> float:
        """What the clean fit predicts for the row, in the same units."""
        scale = self.event.problem.scale.at(self.position)
        return float(scale.back(scale.forward(np.array(self.observed)) - self.statistic))

    @property
    def log_bonferroni_pvalue(self) -> float:
        n, m = len(self.event.y), len(self.event.clean.rows)
        log_sets = math.lgamma(n + 1) - math.lgamma(m + 1) - math.lgamma(n - m + 1)
        return min(self.log_naive_pvalue + log_sets, 0.0)

    @property
    def bonferroni_pvalue(self) -> float:
        """The naive p-value times the number of sets of rows that could have been flagged."""
        return probability(self.log_bonferroni_pvalue)

    @property
    def adjusted_pvalue(self) -> float:
        """The selective p-value, raised for the scan's other steps or else by Holm's method."""
        return probability(self.log_adjusted_pvalue)

    holm_pvalue = adjusted_pvalue

    @property
    def outward(self) -> bool:
        """Whether the p-value's small tail points away from 0.

        The equal-tailed p-value is also small just inside the inner end of 𝒵, where a row is
        barely flagged. That is no evidence of an outlier.
        """
        return bool(self._family.outward[self._k]) and not self.obstacle

    def verdict(self, alpha: float = UNNAMED, adjust: Adjust = "holm") -> str:
        """With "holm", `alpha` bounds the chance of any false verdict; with "none", of this one.

        With "fdr" it bounds the expected share of false ones among those confirmed.
        Under the scan it is by default the scan's own, and always holds for the whole table.
        """
        return self.judged(alpha, adjust).value

    def firm(self, alpha: float = UNNAMED, adjust: Adjust = "holm") -> bool:
        """Whether it is confirmed, and stays so when the noise may have heavy tails."""
        return self.judged(alpha, adjust) == Verdict.CONFIRMED and self._passes(alpha, adjust, True)

    def judged(self, alpha: float, adjust: Adjust) -> Verdict:
        passes = self._passes(alpha, adjust, False)
        if self.obstacle:
            return Verdict.NOT_TESTABLE
        return Verdict.CONFIRMED if passes and self.outward else Verdict.NOT_CONFIRMED

    def log_adjusted_by(self, adjust: Adjust) -> float:
        """The adjusted p-value to show. With no adjustment in force, it is still Holm's."""
        return float(
            self._family.log_decisive("holm" if adjust == "none" else adjust, False)[self._k]
        )

    def _passes(self, alpha: float, adjust: Adjust, heavy: bool) -> bool:
        alpha = fraction("The significance level alpha", risk(alpha, self.event.procedure.rule))
        one_of("adjust", adjust, get_args(Adjust))
        return probability(self._family.log_decisive(adjust, heavy)[self._k]) <= alpha

    @property
    def side(self) -> float:
        """1 for a row above the fit that flagged it, and −1 for one below."""
        return float(np.sign(self.event.fit.residuals[self.position]))

    @property
    def two_sided(self) -> TwoSided:
        """The kind of p-value, unless it is `one_sided`."""
        return self.event.procedure.two_sided

    @property
    def tails(self) -> float:
        """The degrees of freedom of the noise that a firm verdict withstands."""
        return self.event.problem.tails

    @property
    def by_digits(self) -> bool:
        """Whether the row was singled out by having more decimals than the rest of its column."""
        return self.rule.phrase == SingledOut.phrase

    def log_pvalue_if_heavy(self, adjust: Adjust = "holm") -> float:
        """ln of the adjusted p-value on which `firm` rests."""
        return float(self._family.log_decisive(adjust, True)[self._k])

    @property
    def spare_df(self) -> float:
        """The degrees of freedom that the noise level rests on; infinite if it was given."""
        return self.event.spare

    def df_under(self, tails: float) -> float:
        """The degrees of freedom of a row's t, if those of the noise are `tails`."""
        if tails < math.inf:
            return heavier(self.spare_df, tails)
        return self.df if self.one_sided else math.inf

    def log_pvalue_under(self, tails: float) -> float:
        """A row's p-value from the same region, if the noise had these tails."""
        z, df, side = self.statistic / self.std_error, self.df_under(tails), self.side
        ends = np.sort((np.array([list(self.region)]) / self.std_error - z) * side)
        support, mean = student.truncated(ends[..., 0], ends[..., 1], df), np.array([-z * side])
        return float((support.log_upper if self.one_sided else support.log_absolute)(mean)[0])

    def confidence_interval(self, confidence_level: float = 0.95) -> tuple[float, float]:
        """The equal-tailed selective interval, or NaNs where there is no p-value."""
        level = fraction("The confidence level", confidence_level)
        low, high = self._family.limits(level)[self._k].tolist()
        return low * self._unit, high * self._unit

    def naive_interval(self, confidence_level: float = 0.95) -> tuple[float, float]:
        """The interval that ignores the selection."""
        level = fraction("The confidence level", confidence_level)
        half = student.quantile(level, self.df) * self.std_error if self.std_error > 0 else math.nan
        return self.statistic - half, self.statistic + half


class GroupTest(_OnALine):
    """A test that several coefficients of the clean model are all 0.

    `statistic` follows a χ distribution with `df` degrees of freedom, truncated to `region`.
    """

    def __init__(self, family: Family, name: str, df: int) -> None:
        self.df, self.log_pvalue = df, family.log_chi_pvalue(df)
        super().__init__(family, 0, name)
        self.log_naive_pvalue = chi.log_naive(self.statistic / self.widening, df)

    @property
    def region(self) -> IntervalSet:
        return super().region & IntervalSet([(0.0, np.inf)])

    @property
    def region_ends(self) -> tuple[RegionEnd, ...]:
        return tuple(end for end in super().region_ends if end.z >= 0)


Test = SelectiveTest | GroupTest


def selective_tests(
    family: Tested, names: Sequence[str | None], one_sided: bool = False
) -> tuple[SelectiveTest, ...]:
    """A result for each test of the family. One whose name is None is named after its row."""
    return tuple([SelectiveTest(family, k, name, one_sided) for k, name in enumerate(names)])


def find_intervals(tests: Sequence[SelectiveTest], level: float, progress: Progress) -> None:
    """Ahead of the first question, for tests that were made together."""
    tests[0]._family.limits(level, progress)


def find_firmness(tests: Sequence[SelectiveTest], progress: Progress) -> None:
    """The same for the p-values under heavy tails."""
    tests[0]._family.log_decisive("none", True, progress)
