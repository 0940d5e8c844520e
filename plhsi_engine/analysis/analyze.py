"""analyze(), detect() and their results."""

import math
from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any, get_args

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ..common.arrays import Floats, Ints
from ..common.errors import InputError
from ..common.limits import MAX_FLAGGED
from ..common.progress import Progress
from ..common.validation import fraction, one_of, positive
from ..diagnostics import checks as diagnostics
from ..method.contrasts import CleanModel, Contrasts
from ..method.distributions.normal import normal_quantile
from ..method.estimators import Estimator, Huber
from ..method.event import Conditioning, SelectionEvent
from ..method.inference import Family, TwoSided
from ..method.multiplicity import Adjust, log_holm
from ..method.noise import Noise, SigmaWithout
from ..method.problem import Problem
from ..method.rules.base import Rule
from . import questions
from .results import GroupTest, SelectiveTest
from .summary import results_frame, summary


class Detection:
    """A fit and the rows that a rule flags. `flagged` holds sorted positions, from 0."""

    def __init__(self, problem: Problem, estimator: Estimator, rule: Rule) -> None:
        self._problem, self.estimator, self.rule = problem, estimator, rule
        self._fit, self._mask = problem.detect(estimator, rule)
        self.flagged: Ints = np.flatnonzero(self._mask)
        self.residuals: Floats = self._fit.residuals.copy()

    def __repr__(self) -> str:
        count, n = len(self.flagged), len(self.residuals)
        return f"<{self.estimator}, {self.rule}: {count} of {n} rows flagged>"


class Analysis(Detection):
    """The flagged rows with their tests, and the clean model: least squares without them.

    `tests` follows the order of `flagged`. `exact` is False where σ was estimated from the same
    data, so that the p-values are approximate.
    """

    def __init__(
        self,
        problem: Problem,
        estimator: Estimator,
        rule: Rule,
        noise: Noise,
        two_sided: TwoSided = "equal-tailed",
        conditioning: Conditioning = "flagged",
        progress: Progress | None = None,
    ) -> None:
        one_of("two_sided", two_sided, get_args(TwoSided))
        one_of("conditioning", conditioning, get_args(Conditioning))
        if conditioning == "signs" and not isinstance(estimator, Huber):
            raise InputError(
                f"Conditioning on signs with {estimator} is not supported: it is the "
                "Huberized lasso. Choose Huber, or condition on the flagged rows only."
            )
        super().__init__(problem, estimator, rule)
        if len(self.flagged) > MAX_FLAGGED:
            raise InputError(
                f"Too many rows are flagged: {len(self.flagged):,}, and the limit is "
                f"{MAX_FLAGGED:,}. Raise the threshold, or lower K."
            )
        self.sigma, self.exact = noise.sigma, noise.source == "given"
        self.two_sided, self.conditioning = two_sided, conditioning
        self._noise, self._progress = noise, progress
        self._clean = CleanModel(self._fit, self._mask, noise)
        self._event = SelectionEvent(problem.y, rule, self._clean, conditioning, problem.names)
        names = [problem.names(row) for row in self.flagged.tolist()]
        self.tests = self._test(self._clean.row_contrasts(), names)
        self._progress = None

    def _test(self, contrasts: Contrasts, names: Sequence[str]) -> tuple[SelectiveTest, ...]:
        family = Family(self._event, contrasts, self.two_sided, self._progress)
        n, m = len(self.residuals), len(self.flagged)
        log_sets = math.lgamma(n + 1) - math.lgamma(m + 1) - math.lgamma(n - m + 1)
        holm = log_holm(family.log_pvalue)
        return tuple(
            SelectiveTest(family, k, name, holm[k], log_sets) for k, name in enumerate(names)
        )

    @cached_property
    def warnings(self) -> tuple[str, ...]:
        """In plain words, when not to trust the answer. Computed on first use."""
        return diagnostics.warnings(self._problem, self._event)

    def to_frame(self, alpha: float = 0.05, adjust: Adjust = "holm") -> pd.DataFrame:
        """One line per flagged row, under the caller's index. Intervals are at 1 − `alpha`."""
        frame = results_frame(self.tests, alpha, adjust)
        frame.insert(0, "residual", self.residuals[self.flagged])
        return frame.set_axis(self._problem.names.index[self.flagged])

    def __str__(self) -> str:
        return summary(self.estimator, self._event, self.tests, self.warnings)

    @cached_property
    def coefficients(self) -> tuple[SelectiveTest, ...]:
        """The clean model's coefficients, the intercept first. Computed on first use."""
        names = self._problem.design.names
        return self._test(self._clean.linear(np.eye(len(names))), names)

    def contrast(self, weights: ArrayLike | Mapping[str, float]) -> SelectiveTest:
        """A weighted sum of the coefficients, given in their order or by name."""
        row = questions.contrast_weights(self._problem.design, weights)
        return self._test(self._clean.linear(row[None]), ["contrast"])[0]

    def mean_at(self, values: Sequence[Any] | Mapping[str, Any]) -> SelectiveTest:
        """The clean model's mean at new predictor values, given in X's order or by name."""
        row = questions.design_row(self._problem.design, values)
        return self._test(self._clean.linear(row[None]), ["mean"])[0]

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
        if sigma is None and np.ptp(self.sigma) > 0:
            raise InputError("The rows' noise levels differ. Give the new response's as sigma.")
        sigma = self._noise.typical if sigma is None else positive("The noise level sigma", sigma)
        mean = self.mean_at(values)
        if math.isnan(mean.pvalue):
            return math.nan, math.nan
        share = questions.split_alpha(alpha, mean.std_error, sigma)
        low, high = mean.confidence_interval(1 - alpha * share)
        margin = sigma * normal_quantile(1 - alpha * (1 - share))
        return low - margin, high + margin

    def group_test(self, names: str | Sequence[str] | None = None) -> GroupTest:
        """Tests that these coefficients, or a category's levels, are 0. By default, all slopes."""
        design = self._problem.design
        columns = questions.group_columns(design, names)
        contrast = questions.group_contrast(self._clean, columns)
        name = "all slopes" if names is None else ", ".join(design.names[k] for k in columns)
        name = names if isinstance(names, str) else name
        return GroupTest(Family(self._event, contrast, "equal-tailed"), name, len(columns))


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
) -> Analysis:
    """Fit, flag rows, and test each flagged row given that exactly those rows were flagged.

    X: the predictors, an array or a DataFrame. Text and true/false columns become dummies.
    y: the response.
    estimator, rule: by default `Huber(1.345·σ)`, and a `Threshold` that flags few rows by chance.
    sigma: the noise level, as a number, one number per row or `SigmaWithout(rows)`.
        Left out, it is estimated and the p-values are approximate.
    covariance: a full Σ, in place of `sigma`.
    two_sided: "equal-tailed" doubles the smaller tail; "absolute" is P(|Z| ≥ |z|).
    conditioning: "signs" also conditions on Huber's state, as the Huberized lasso does.

    Raises `InputError` for input that cannot be analysed.
    """
    problem = Problem(X, y, intercept)
    noise = problem.noise(sigma, covariance)
    estimator = problem.default_estimator(noise, rule) if estimator is None else estimator
    rule = problem.default_rule(noise) if rule is None else rule
    return Analysis(problem, estimator, rule, noise, two_sided, conditioning)


def detect(
    X: ArrayLike | pd.DataFrame | None,
    y: ArrayLike,
    *,
    estimator: Estimator | None = None,
    rule: Rule | None = None,
    intercept: bool = True,
) -> Detection:
    """Fit and flag rows, without testing them. The arguments are those of `analyze`."""
    problem = Problem(X, y, intercept)
    if estimator is None:
        estimator = problem.default_estimator(problem.estimated_noise, rule)
    if rule is None:
        rule = problem.default_rule(problem.estimated_noise)
    return Detection(problem, estimator, rule)
