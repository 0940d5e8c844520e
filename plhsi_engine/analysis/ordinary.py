"""Least squares as a statistics package reports it, with no allowance for selection."""

import math
from typing import NamedTuple

import numpy as np
from scipy import special

from ..common.arrays import Floats, Mask
from ..method.contrasts import CleanModel
from ..method.distributions import chi, student
from ..method.event import SelectionEvent
from ..method.noise import Noise
from .questions import group_contrast


class Estimate(NamedTuple):
    """A value with its standard error, its interval and ln of its p-value against 0."""

    value: float
    std_error: float
    low: float
    high: float
    log_pvalue: float
    significant: bool


class OrdinaryFit:
    """Least squares without some rows, weighted if the analysis weights its rows.

    A noise level that was given is used, with the normal distribution. Otherwise `noise` is this
    fit's √(RSS / df), and the tests are Student's t and F. What cannot be computed is NaN.
    """

    def __init__(self, event: SelectionEvent, removed: Mask) -> None:
        self._model = model = CleanModel(event.fit, removed, event.noise)
        if event.noise.source != "given":
            residuals = model.residuals[~removed]
            df = len(residuals) - model.root.shape[1]
            sigma = math.sqrt(residuals @ residuals / df) if df > 0 else 0.0
            is_rounding = sigma <= event.fit.tolerance
            model.noise = Noise(0.0 if is_rounding else sigma, "estimated", df=df)
        self.noise = model.noise

    def estimate(self, weights: Floats, alpha: float) -> Estimate:
        """The sum of the coefficients with these weights, of shape (d,). Its level is 1 − α."""
        contrast = self._model.linear(weights[None])
        value, error = float(contrast.statistic[0]), float(self._model.std_errors(contrast)[0])
        if not error > 0:
            return Estimate(value, math.nan, math.nan, math.nan, math.nan, False)
        half = student.quantile(1 - alpha, self.noise.df) * error
        log_p = float(student.log_naive(np.array(value / error), self.noise.df))
        return Estimate(value, error, value - half, value + half, log_p, log_p <= math.log(alpha))

    def prediction_interval(
        self, row: Floats, alpha: float, sigma: float | None = None
    ) -> tuple[float, float]:
        """For a new response at this row of the design. `sigma` is its noise level, if another."""
        mean = self.estimate(row, alpha)
        spread = math.hypot(mean.std_error, self.noise.typical if sigma is None else sigma)
        half = student.quantile(1 - alpha, self.noise.df) * spread
        return mean.value - half, mean.value + half

    def log_group_pvalue(self, columns: list[int]) -> float:
        """ln of the p-value of the test that the coefficients at these positions are all 0."""
        size, count = float(group_contrast(self._model, columns).statistic[0]), len(columns)
        if self.noise.df == math.inf:
            return chi.log_naive(size, count)
        with np.errstate(divide="ignore"):
            return float(np.log(special.fdtrc(count, self.noise.df, size**2 / count)))
