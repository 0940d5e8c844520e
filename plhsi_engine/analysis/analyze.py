"""analyze(), detect() and their results."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ..common.arrays import Floats, Ints
from ..common.errors import InputError
from ..common.progress import Progress
from ..common.row_names import RowNames
from ..common.validation import fraction, positive, significance
from ..diagnostics import CHECKS, MODEL_CHECKS
from ..diagnostics.evidence import Evidence, gather_evidence
from ..diagnostics.finding import Finding
from ..diagnostics.two_groups import two_groups
from ..method.distributions import student
from ..method.estimators import Estimator
from ..method.inference import Family
from ..method.multiplicity import Adjust
from ..method.noise import Noise, SigmaWithout
from ..method.problem import Problem
from ..method.procedure import Conditioning, Procedure, TwoSided, completed
from ..method.rules.base import Rule
from ..model.design import Design
from ..model.recipe import PLAIN, Model
from ..model.scales import Scale
from . import questions
from .fits import Fits
from .methods import method_of
from .results import GroupTest, SelectiveTest, selective_tests
from .second_opinions import Opinion, opinions, opinions_frame
from .summary import results_frame, summary
from .verdicts import UNNAMED, Verdict, risk


class Detection:
    """A fit and the rows that a rule flags. `flagged` holds sorted positions, from 0.

    `residuals` has one for each of the caller's rows, and NaN for any that the model sets aside.
    """

    def __init__(self, problem: Problem, rows: Ints, estimator: Estimator, rule: Rule) -> None:
        self.estimator, self.rule, self.model = estimator, rule, problem.model
        self.flagged: Ints = problem.positions[rows]
        self.residuals: Floats = problem.for_every_row(
            problem.fit(estimator).residuals * problem.levels
        )

    def __repr__(self) -> str:
        count, n = len(self.flagged), len(self.residuals)
        return f"<{self.estimator}, {self.rule}: {count} of {n} rows flagged>"


class Analysis(Detection):
    """The flagged rows with their tests, and the clean model: least squares without them.

    `tests` follows the order of `flagged`. `exact` is False where σ or a setting came from the same
    data, so that the p-values are approximate. The scan flags the rows that it confirms or else the
    farthest one, and removes only confirmed rows. `method` says how the rows were tested.
    """

    def __init__(
        self, problem: Problem, procedure: Procedure, progress: Progress | None = None
    ) -> None:
        from_data = dict.fromkeys(procedure.from_data + problem.from_data)
        self.procedure = procedure = replace(procedure, from_data=tuple(from_data))
        self.problem = problem
        self.method = method = method_of(procedure.rule)(problem, procedure, progress)
        self.event, self.scan = method.event, method.scan
        rows = method.family.tested_rows
        super().__init__(problem, rows, procedure.estimator, procedure.rule)
        sigma = self.noise.sigma * problem.levels
        self.sigma = sigma if isinstance(sigma, float) else problem.for_every_row(sigma)
        self.exact = procedure.exact
        self.two_sided, self.conditioning = procedure.two_sided, procedure.conditioning
        self.tests = selective_tests(method.family, [None] * len(rows), method.one_sided)

    @property
    def names(self) -> RowNames:
        """How messages refer to the rows."""
        return self.problem.names

    @property
    def labels(self) -> pd.Index:
        """The flagged rows in the caller's index."""
        return self.names.index[self.method.family.tested_rows]

    @property
    def tails(self) -> float:
        """The degrees of freedom of the noise that a firm verdict withstands."""
        return self.problem.tails

    @property
    def observed(self) -> Floats:
        """The response as the caller gave it, shape (n,)."""
        return self.problem.observed

    @property
    def design(self) -> Design:
        """The model's columns, with their `names`, their `predictors` and their `shape` (n, d)."""
        return self.event.fit.design

    @property
    def numbers(self) -> dict[str, Floats]:
        """The predictors that are no categories, on the model's scales and under their titles."""
        return {self.design.terms.title(name): x for name, x in self.problem.numbers.items()}

    @property
    def scale(self) -> Scale:
        """The scale on which the response is tested."""
        return self.problem.scale

    @property
    def predictors(self) -> list[str]:
        """The names of the predictors, in the order of X."""
        return self.problem.predictor_names

    @property
    def noise(self) -> Noise:
        """The noise that the clean model is tested under. The scan may have estimated it anew."""
        return self.event.noise

    @property
    def spare_df(self) -> float:
        """The degrees of freedom that the noise level rests on; infinite if it was given."""
        return self.event.spare

    @property
    def removed(self) -> Ints:
        """The positions of the rows that the clean model leaves out."""
        return self.event.clean.rows

    @property
    def cutoffs(self) -> Floats:
        """The size that each of `residuals` must reach to be flagged, shape (n,)."""
        residuals = self.residuals[self.problem.positions]
        return self.event.cutoffs(residuals) + np.zeros(len(residuals))

    @property
    def fits(self) -> Fits:
        """The fit that flagged the rows, least squares, and the clean fit."""
        return Fits(self.event)

    @property
    def confirmed(self) -> Ints:
        """The positions of the rows that `verdict()` confirms."""
        return self.flagged[[test.verdict() == Verdict.CONFIRMED for test in self.tests]]

    def again(self, **changes: Any) -> "Analysis":
        """The same data, with these fields of the `Procedure` changed."""
        procedure = replace(self.procedure, **changes)
        same = procedure == self.procedure
        return self if same else Analysis(self.problem, procedure)

    def _linear(self, weights: Floats, names: Sequence[str]) -> tuple[SelectiveTest, ...]:
        return selective_tests(Family(self.event, self.event.clean.linear(weights)), names)

    @cached_property
    def faults(self) -> tuple[Finding, ...]:
        """Where the model, or the normal noise, is plainly wrong."""
        return tuple(finding for check in MODEL_CHECKS for finding in check(self.event))

    @cached_property
    def two_group_faults(self) -> tuple[Finding, ...]:
        """Those of `faults` that say the values fall into two groups. It runs no other check."""
        return tuple(two_groups(self.event))

    @cached_property
    def findings(self) -> tuple[Finding, ...]:
        """What the checks found. Computed on first use."""
        checks = [check for check in CHECKS if check not in self.method.skipped_checks]
        of_the_data = (finding for check in checks for finding in check(self.event))
        return *self.faults, *of_the_data, *self.method.cautions(self.tests)

    def evidence(self) -> Evidence | None:
        """The numbers behind `faults`, or None if most rows lie exactly on the fit."""
        return gather_evidence(self.event)

    @cached_property
    def warnings(self) -> tuple[str, ...]:
        """In plain words, when not to trust the answer. Computed on first use."""
        return tuple(finding.sentence(self.names) for finding in self.findings)

    def to_frame(self, alpha: float = UNNAMED, adjust: Adjust = "holm") -> pd.DataFrame:
        """One line per flagged row, under the caller's index. Intervals are at 1 − `alpha`.

        `alpha` is 0.05 by default, or the scan's own. `adjust` may also be "fdr" or "none", and has
        no effect under the scan.
        """
        frame = results_frame(self.tests, risk(alpha, self.rule), adjust)
        frame.insert(0, "residual", self.residuals[self.flagged])
        return frame.set_axis(self.labels)

    def second_opinions(self, alpha: float = UNNAMED) -> pd.DataFrame:
        """The classical tests on the same model, with a line for each row that one of them names.

        `row` is from the caller's index. A test that finds no outlier names its farthest row. The
        other columns are `test`, `outlier`, `statistic`, `critical`, `studentised`, `pvalue`,
        `log_pvalue` and `assumes`.
        """
        alpha = significance("The significance level alpha", risk(alpha, self.rule))
        return opinions_frame(self.opinions(alpha), self.names.index)

    def opinions(self, alpha: float) -> list[Opinion]:
        """The classical tests of `second_opinions`, as records."""
        return opinions(self.problem, alpha)

    def __str__(self) -> str:
        return summary(self.method, self.tests, self.warnings)

    @cached_property
    def coefficients(self) -> tuple[SelectiveTest, ...]:
        """The clean model's coefficients, the intercept first. Computed on first use."""
        names = self.design.names
        return self._linear(np.eye(len(names)), names)

    def contrast(self, weights: ArrayLike | Mapping[str, float]) -> SelectiveTest:
        """A weighted sum of the coefficients, given in their order or by name."""
        row = questions.contrast_weights(self.design, weights)
        return self._linear(row[None], ["contrast"])[0]

    def mean_at(self, values: Sequence[Any] | Mapping[str, Any]) -> SelectiveTest:
        """The clean model's mean at new predictor values, given in X's order or by name."""
        row = questions.design_row(self.design, values)
        return self._linear(row[None], ["mean"])[0]

    def prediction_interval(
        self,
        values: Sequence[Any] | Mapping[str, Any],
        confidence_level: float = 0.95,
        *,
        sigma: float | None = None,
    ) -> tuple[float, float]:
        """An interval that holds a new, independent response at least this often.

        `sigma` is the new response's noise level. It is needed where the rows' levels differ.
        """
        alpha = 1 - fraction("The confidence level", confidence_level)
        if sigma is None and np.nanmax(self.sigma) > np.nanmin(self.sigma):
            raise InputError("The rows' noise levels differ. Give the new response's as sigma.")
        sigma = self.noise.typical if sigma is None else positive("The noise level sigma", sigma)
        mean = self.mean_at(values)
        if math.isnan(mean.pvalue):
            return math.nan, math.nan
        share = questions.split_alpha(alpha, mean.std_error, sigma)
        low, high = mean.confidence_interval(1 - alpha * share)
        margin = sigma * student.quantile(1 - alpha * (1 - share), self.noise.df)
        return low - margin, high + margin

    def group_test(self, names: str | Sequence[str] | None = None) -> GroupTest:
        """Tests that these coefficients, or a category's levels, are 0. By default, all slopes."""
        design = self.design
        columns = questions.group_columns(design, names)
        contrast = questions.group_contrast(self.event.clean, columns)
        name = "all slopes" if names is None else ", ".join(design.names[k] for k in columns)
        name = names if isinstance(names, str) else name
        return GroupTest(Family(self.event, contrast), name, len(columns))


def analyze(
    X: ArrayLike | pd.DataFrame | None,
    y: ArrayLike,
    *,
    estimator: Estimator | None = None,
    rule: Rule | None = None,
    sigma: ArrayLike | SigmaWithout | None = None,
    covariance: ArrayLike | None = None,
    intercept: bool = True,
    two_sided: TwoSided = "equal-tailed",
    conditioning: Conditioning = "flagged",
    model: Model = PLAIN,
    resist_leverage: bool = False,
) -> Analysis:
    """Fit, flag rows, and test each flagged row given that exactly those rows were flagged.

    X: the predictors, an array or a DataFrame. Text and true/false columns become dummies.
    y: the response.
    estimator, rule: by default `Huber(1.345·σ)`, and a `Threshold` that flags few rows by chance.
        `Scan()` has nothing to tune, and allows for σ being unknown.
    sigma: the noise level, as a number, one number per row or `SigmaWithout(rows)`.
        Left out, it is estimated, and other rules take the estimate for the truth.
    covariance: a full Σ, in place of `sigma`.
    intercept: whether the fit has a constant term.
    two_sided: "equal-tailed" doubles the smaller tail; "absolute" is P(|Z| ≥ |z|).
    conditioning: "signs" also conditions on Huber's state, as the Huberized lasso does.
    model: logs, curves, interactions and a varying noise level, as in `Model`.
    resist_leverage: gives rows with unusual predictor values less say in a robust fit.

    Raises `InputError` for input that cannot be analysed.
    """
    problem = _problem(X, y, intercept, model, resist_leverage)
    weighs_rows = isinstance(rule, Rule) and method_of(rule).weighs_rows
    problem, noise = problem.weighed(problem.noise(sigma, covariance), weighs_rows)
    estimator, rule = completed(estimator, rule, lambda: problem.scales(noise))
    return Analysis(problem, Procedure(estimator, rule, noise, two_sided, conditioning))


def detect(
    X: ArrayLike | pd.DataFrame | None,
    y: ArrayLike,
    *,
    estimator: Estimator | None = None,
    rule: Rule | None = None,
    intercept: bool = True,
    model: Model = PLAIN,
    resist_leverage: bool = False,
) -> Detection:
    """Fit and flag rows, without testing them. The arguments are those of `analyze`."""
    problem = _problem(X, y, intercept, model, resist_leverage)
    estimator, rule = completed(estimator, rule, lambda: problem.scales(problem.noise()))
    return Detection(problem, method_of(rule).detect(problem, estimator, rule), estimator, rule)


def _problem(X: Any, y: Any, intercept: bool, model: Model, resist_leverage: bool) -> Problem:
    if resist_leverage is not False and isinstance(model, Model):
        model = replace(model, resist_leverage=resist_leverage)
    return Problem(X, y, intercept, model=model)
