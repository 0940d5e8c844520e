"""Checked data, with the fits and the noise estimate that many analyses of it can share."""

from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from ..common.arrays import Floats, Mask
from ..common.errors import InputError
from ..common.row_names import RowNames
from ..common.validation import large_enough
from ..model.design import build_design
from ..model.predictors import read_predictors, read_response, require_finite, row_index
from .defaults import Scales
from .estimators import LAD, Estimator, Fit
from .noise import Core, Noise, SigmaWithout, fit_core, given_covariance, given_sigma, sigma_without
from .rules.base import Rule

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
        fit = fits.pop(estimator, None) or estimator.fit(self.design, self.y)
        self._fits = dict([*fits.items(), (estimator, fit)][-_FITS_KEPT:])
        return fit

    @cached_property
    def lad(self) -> Fit:
        return self.fit(LAD())

    @cached_property
    def core(self) -> Core:
        return fit_core(self.lad)

    def noise(self, sigma: Any = None, covariance: Any = None) -> Noise:
        if covariance is not None:
            if sigma is not None:
                raise InputError("Both sigma and covariance are given. Pass only one of them.")
            return given_covariance(covariance, self.names)
        if isinstance(sigma, SigmaWithout):
            return sigma_without(self.lad, sigma)
        if isinstance(sigma, pd.Series):
            row_index(sigma, pd.Series(index=self.names.index, dtype=float))
        return self.core.noise if sigma is None else given_sigma(sigma, self.names)

    def scales(self, noise: Noise) -> Scales:
        def sizes() -> Floats:
            return np.abs(self.lad.residuals)

        n, d = self.design.shape
        return Scales(n, d, noise.typical, sizes, lambda: self.core.noise.typical)

    def detect(self, estimator: Estimator, rule: Rule) -> tuple[Fit, Mask]:
        rule.check(self.design, estimator)
        fit = self.fit(estimator)
        return fit, rule.flag(self.design, fit.residuals, fit.tolerance)
