"""Checked data, with the fits and the noise estimate that many analyses of it can share."""

import copy
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from ..common.arrays import Floats, Mask
from ..common.errors import InputError
from ..common.row_names import RowNames
from ..common.validation import large_enough
from ..model.design import build_design
from ..model.distance import Distances, robust_distances
from ..model.heavy_fit import heavy_fit, start_weights
from ..model.learnt_terms import Terms
from ..model.predictors import (
    find_predictor,
    read_predictors,
    read_response,
    require_finite,
    row_index,
)
from ..model.recipe import PLAIN, Model
from ..model.scales import SCALES
from ..model.spreads import SPREADS, AsGiven
from .defaults import Scales
from .estimators import LAD, Estimator, Fit
from .estimators.weighted import weighted_fit
from .noise import Core, Noise, SigmaWithout, fit_core, given_covariance, given_sigma, sigma_without
from .rules.base import Rule

_FITS_KEPT = 6


class Problem:
    """`observed` is the caller's response, and `y` the same on the model's scale.

    Where the noise level varies, `y` and the design are divided by each row's entry of `levels`, so
    that the method sees one level. Results are multiplied by it again on their way out.
    """

    def __init__(
        self,
        X: Any,
        y: Any,
        intercept: bool = True,
        labels: pd.Series | None = None,
        model: Model = PLAIN,
    ) -> None:
        if not isinstance(intercept, bool | np.bool_):
            raise InputError(f"intercept is {intercept!r}, but must be True or False.")
        if not isinstance(model, Model):
            raise InputError(f"model is {model!r}. Pass one such as Model(response='log').")
        self.observed: Floats = read_response(y)
        self.names = RowNames(row_index(X, y), labels)
        self.predictor_columns, self._predictors = read_predictors(X, self.names, intercept)
        require_finite("The response", self.observed, self.names)
        large_enough("The response", np.abs(self.observed).max(initial=0.0))
        self._intercept = bool(intercept)
        self._shape(model)

    def _shape(self, model: Model) -> None:
        self.model, self.scale, self.spread = model, SCALES[model.response], SPREADS[model.spread]
        self.y = self.scale.applied("The response", self.observed, self.names)
        self.levels: float | Floats = 1.0
        terms = Terms(model, self._predictors, self.predictor_columns, self.names)
        self.design = build_design(
            terms.columns(self.predictor_columns, self.names), terms, self._intercept
        )
        self._forget("numbers", "distances")
        self._weigh()
        if self.spread.is_fitted:
            self._divide(self._fitted_levels())

    def _forget(self, *more: str) -> None:
        self._fits: dict[Estimator, Fit] = {}
        for name in "lad", "core", *more:
            vars(self).pop(name, None)

    def _weigh(self) -> None:
        if self.model.resist_leverage and self.distances.columns:
            self.design = self.design.resisting(self.distances.weights)

    def _divide(self, levels: Floats) -> None:
        self.levels, self.y = levels, self.y / levels
        self.design = self.design.scaled(1 / levels)[0]
        self._forget()
        self._weigh()

    def _fitted_levels(self) -> Floats:
        """Each row's noise level as a multiple of a typical row's, of shape (n,)."""
        residuals, dummies = self.lad.residuals, np.empty((len(self.y), 0))
        if by := self.model.spread_by:
            if self._predictors[find_predictor(self._predictors, by)].levels is None:
                raise InputError(
                    f"The noise level cannot go by {by}: that is no predictor with categories. Add "
                    "it to the predictors, as text."
                )
            dummies = self.predictor_columns[:, self.design.terms.place(by)]
        follows = self.spread.follows(self.y - residuals, self.y, dummies)
        return heavy_fit(self.design.q, residuals, start_weights(residuals), follows).levels

    def under(self, model: Model) -> "Problem":
        """The same data under another model."""
        other = copy.copy(self)
        other._shape(model)
        return other

    def resisting(self) -> "Problem":
        """The same, with weights against leverage points."""
        if self.spread.is_fitted:  # The levels follow the fit.
            return self.under(replace(self.model, resist_leverage=True))
        other = copy.copy(self)
        other.model = replace(self.model, resist_leverage=True)
        other._forget()
        other._weigh()
        return other

    @cached_property
    def numbers(self) -> dict[str, Floats]:
        """The predictors that are no categories, on the model's scales."""
        terms = self.design.terms
        values = terms.rescaled(self.predictor_columns, self.names)
        numbers = [predictor.name for predictor in terms.predictors if predictor.levels is None]
        return {name: values[:, terms.place(name).start] for name in numbers}

    @cached_property
    def distances(self) -> Distances:
        return robust_distances(np.reshape(list(self.numbers.values()), (-1, len(self.y))).T)

    def unit(self, row: int) -> float:
        """What a row's statistic is multiplied by on its way out. −1 stands for no row."""
        return 1.0 if isinstance(self.levels, float) or row < 0 else float(self.levels[row])

    def fit(self, estimator: Estimator) -> Fit:
        # The cache is replaced, never changed, so that threads can share it.
        fits = dict(self._fits)
        fit = fits.pop(estimator, None) or weighted_fit(estimator, self.design, self.y)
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

    def weighed(self, noise: Noise, stepwise: bool) -> tuple["Problem", Noise]:
        """The problem to solve under this noise. The scan always weights by standard errors."""
        spread, varies = self.model.spread, not isinstance(noise.sigma, float)
        if varies and self.spread.is_fitted:
            raise InputError(
                "The noise level is both given for each row and to be fitted. Choose one of them."
            )
        if spread == AsGiven.key and (noise.covariance is not None or noise.source != "given"):
            raise InputError(
                "Weighting by standard errors needs one for each row. Give them, or choose "
                "another spread."
            )
        if not varies or noise.covariance is not None or not (spread == AsGiven.key or stepwise):
            return self, noise
        other = copy.copy(self)
        other.model = replace(self.model, spread=AsGiven.key)
        other._divide(np.asarray(noise.sigma) / noise.typical)
        return other, Noise(noise.typical, "given", weighted=True)

    @property
    def from_data(self) -> tuple[str, ...]:
        """What of the model came from the response, in the terms of `Procedure.from_data`."""
        chosen = {"spread": self.spread.is_fitted, "model": bool(self.model.why)}
        return tuple(name for name, from_data in chosen.items() if from_data)

    def scales(self, noise: Noise) -> Scales:
        def sizes() -> Floats:
            return np.abs(self.lad.ranked)

        n, d = self.design.shape
        return Scales(n, d, noise.typical, sizes, lambda: self.core.noise.typical)

    def detect(self, estimator: Estimator, rule: Rule) -> tuple[Fit, Mask]:
        if self.model.resist_leverage and not estimator.robust:
            raise InputError(
                f"{estimator} cannot resist leverage points: it is not robust. Choose LAD or "
                "Huber, or do not ask for that."
            )
        rule.check(self.design, estimator)
        fit = self.fit(estimator)
        return fit, rule.flag(self.design, fit.ranked, fit.tolerance)
