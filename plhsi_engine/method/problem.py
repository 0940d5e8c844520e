"""Checked data, with the fits and the noise estimate that many analyses of it can share."""

import math
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from scipy import special

from ..common.arrays import Floats, Mask
from ..common.errors import InputError
from ..common.row_names import RowNames
from ..common.validation import large_enough
from ..model.design import build_design
from ..model.predictors import read_predictors, read_response, require_finite, row_index
from .estimators import LAD, Estimator, Fit, Huber, LeastSquares
from .noise import Noise, SigmaWithout, estimate_sigma, given_covariance, given_sigma, sigma_without
from .rules import Threshold
from .rules.base import Rule
from .rules.influence import _Influence

# Huber's usual δ, in σ: 95% as efficient as least squares under normal noise.
DELTA_SIGMAS = 1.345

# The starting threshold is this many times a residual's spread, or more where that would flag
# more rows by chance.
XI_SPREADS = 2.5
CHANCE_FLAGS = 0.25

_FITS_KEPT = 6


class Problem:
    def __init__(
        self, X: Any, y: Any, intercept: bool = True, labels: pd.Series | None = None
    ) -> None:
        if not isinstance(intercept, bool | np.bool_):
            raise InputError(f"intercept is {intercept!r}, but must be True or False.")
        self.y: Floats = read_response(y)
        self.names = RowNames(row_index(X, y), labels)
        columns, predictors = read_predictors(X, self.names, intercept)
        require_finite("The response", self.y, self.names)
        large_enough("The response", np.abs(self.y).max(initial=0.0))
        self.design = build_design(columns, predictors, bool(intercept))
        self._fits: dict[Estimator, Fit] = {}

    def fit(self, estimator: Estimator) -> Fit:
        # The cache is replaced, never changed, so that threads can share it.
        fits = dict(self._fits)
        fit = fits.pop(estimator, None) or estimator._fit(self.design, self.y)
        self._fits = dict([*fits.items(), (estimator, fit)][-_FITS_KEPT:])
        return fit

    @cached_property
    def lad(self) -> Fit:
        return self.fit(LAD())

    @cached_property
    def estimated_noise(self) -> Noise:
        return estimate_sigma(self.lad)

    def noise(self, sigma: Any = None, covariance: Any = None) -> Noise:
        if covariance is not None:
            if sigma is not None:
                raise InputError("Both sigma and covariance are given. Pass only one of them.")
            return given_covariance(covariance, self.names)
        if isinstance(sigma, SigmaWithout):
            return sigma_without(self.lad, sigma)
        if isinstance(sigma, pd.Series):
            row_index(sigma, pd.Series(index=self.names.index, dtype=float))
        return self.estimated_noise if sigma is None else given_sigma(sigma, self.names)

    def default_estimator(self, noise: Noise, rule: Rule | None = None) -> Estimator:
        if isinstance(rule, _Influence):
            return LeastSquares()
        return Huber(DELTA_SIGMAS * noise.typical) if noise.typical else LAD()

    def default_rule(self, noise: Noise) -> Threshold:
        if not noise.typical:  # Flag whatever is off the fit at all.
            size = np.abs(self.lad.residuals)
            return Threshold(size[size > 0].min() / 2 if size.any() else 1.0)
        n, d = self.design.shape
        spreads = max(XI_SPREADS, -special.ndtri(CHANCE_FLAGS / n / 2))
        # Residuals spread less than the noise. Without this factor a small table flags little
        # unless σ is underestimated, and too many of the flags then give false positives.
        return Threshold(spreads * noise.typical * math.sqrt(1 - d / n))

    def detect(self, estimator: Estimator, rule: Rule) -> tuple[Fit, Mask]:
        if not isinstance(estimator, Estimator):
            raise InputError(f"estimator is {estimator!r}. Pass one such as LAD() or Huber(1.5).")
        if not isinstance(rule, Rule):
            raise InputError(f"rule is {rule!r}. Pass one such as Threshold(3.0) or TopK(2).")
        rule._check(self.design, estimator)
        fit = self.fit(estimator)
        return fit, rule._flag(self.design, fit.residuals, fit.tolerance)
