"""Checked data, with the fits and the noise estimate that many analyses of it can share."""

import copy
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from ..common.arrays import Floats, Ints, Mask
from ..common.errors import InputError
from ..common.row_names import RowNames
from ..common.validation import large_enough
from ..model.distance import Distances, robust_distances
from ..model.gaps import with_gaps
from ..model.outside_noise import OutsideNoise
from ..model.predictors import (
    DAYS,
    as_frame,
    read_predictors,
    read_response,
    require_finite,
    row_index,
)
from ..model.prepared import Prepared
from ..model.recipe import PLAIN, Model, structure_in_use, taken_over, unusable_rows
from ..model.rounding import Rounding
from ..model.spreads import SPREADS, AsGiven
from ..model.structure import split_off
from ..model.tails import FIXED_TAILS, fit_tails
from .defaults import Scales
from .estimators import LAD, Estimator, Fit
from .estimators.weighted import weighted_fit
from .noise import Core, Noise, SigmaWithout, fit_core, given_covariance, given_sigma, sigma_without
from .rules.base import Rule

# A slider that goes back and forth finds its last few fits again.
_FITS_KEPT = 6


class Problem:
    """The paper's X and y in y ~ N(μ, Σ), made from the caller's data by a `Model`.

    observed: (n,) the caller's response, less the rows that the model sets aside.
    positions: (n,) where those rows stand among the caller's `given_rows`.
    y: (n,) the response on the model's `scale` less its `offset`, and `design` its columns.
    taken: the predictors that the model's structure takes over, in the same rows.
    levels: where the noise level varies, each row's as a multiple of a typical row's. `y` and the
        design are divided by it, so that the method sees one level. Results are multiplied by it
        again on their way out.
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
        self._given = X, read_response(y), RowNames(row_index(X, y), labels)
        self._intercept, self.response_name = bool(intercept), getattr(y, "name", None)
        self._read(model)
        self._shape(model)

    def _read(self, model: Model) -> None:
        """Checks the rows that the model keeps, and turns their predictors into numbers."""
        X, observed, names = self._given
        self.given_rows, aside = len(observed), np.isin(observed, model.piles)
        if model.gaps:
            aside |= np.isnan(observed)
        self.taken, self._order = pd.DataFrame(index=pd.RangeIndex(len(names))), None
        if (taken := taken_over(model)) and len(X := as_frame(X, len(names))) == len(names):
            self._order = [str(label).removesuffix(DAYS) for label in X.columns]
            X, self.taken = split_off(X, taken)
            for name, column in self.taken.items():
                unusable = unusable_rows(model, column)
                if not model.gaps and len(rows := np.flatnonzero(unusable & ~aside)):
                    raise InputError(
                        f"{name} is missing, or of no use to the model, in {names.listed(rows)} "
                        f"({column.iloc[rows[0]]}). Correct the value or leave the row out."
                    )
                aside |= unusable
        if aside.any():
            self.taken = self.taken[~aside]
        self.positions: Ints = np.flatnonzero(~aside)
        has_gaps = bool(model.gaps or model.doubted or model.extrapolation)
        if (aside.any() or has_gaps or model.groups) and len(X := as_frame(X, len(names))) == len(
            names
        ):
            if aside.any():
                X, observed, names = X[~aside], observed[~aside], names.only(~aside)
            if has_gaps and not model.gaps and X.isna().to_numpy().any():
                read_predictors(X, names, self._intercept)  # It refuses them, and says where.
            X = with_gaps(X, names.index, model) if has_gaps else X
        self.observed, self.names = observed, names
        self.predictor_columns, self._predictors = read_predictors(
            X, names, self._intercept, model.groups, has_gaps
        )
        require_finite("The response", observed, names)
        large_enough("The response", np.abs(observed).max(initial=0.0))

    def _shape(self, model: Model) -> None:
        """Builds the design, and divides out the rows' noise levels."""
        data = self._predictors, self.predictor_columns, self.observed, self.names
        self._prepared = prepared = Prepared(model, *data, self._intercept, self.taken)
        self.model, self.scale, self.spread = model, prepared.scale, SPREADS[model.spread]
        self.y, self.design, self.rounding = prepared.y, prepared.design, Rounding()
        self.offset = prepared.offset
        self.levels: float | Floats = 1.0
        self._standardised: Floats | None = None
        self._forget("distances")
        if prepared.needs_pilot:
            levels, typical, self.rounding = prepared.levels()
            self._standardised = prepared.pilot.residuals / (levels * typical)
            if isinstance(levels, np.ndarray):
                self._divide(levels)
                return
        self._weigh()
        if self.spread.is_fitted and not prepared.needs_pilot:
            self._divide(prepared.fitted_spread(self.lad.residuals).levels)

    def _forget(self, *more: str) -> None:
        self._fits: dict[Estimator, Fit] = {}
        for name in "lad", "core", "tails", *more:
            vars(self).pop(name, None)

    def _weigh(self) -> None:
        if self.model.resist_leverage and self.distances.columns:
            self.design = self.design.resisting(self.distances.weights)
        if self.model.even_ties and self._standardised is not None:
            self.design = self.design.leaning(self._standardised)

    def _divide(self, levels: Floats) -> None:
        self.levels, self.y = self.levels * levels, self.y / levels
        self.design = self.design.scaled(1 / levels)[0]
        self._forget()
        self._weigh()

    def under(self, model: Model) -> "Problem":
        """The same data under another model."""
        other = copy.copy(self)
        if _reading(model) != _reading(self.model):
            other._read(model)
        other._shape(model)
        return other

    def resisting(self) -> "Problem":
        """The same, with weights against leverage points."""
        if self.spread.is_fitted or self.model.even_ties:  # These follow the fit.
            return self.under(replace(self.model, resist_leverage=True))
        other = copy.copy(self)
        other.model = replace(self.model, resist_leverage=True)
        other._forget()
        other._weigh()
        return other

    @property
    def predictor_names(self) -> list[str]:
        """The names of all predictors in the order of X, with those that a structure took over."""
        return self._order or [predictor.table_name for predictor in self._predictors]

    @property
    def outside_noise(self) -> OutsideNoise:
        """What the rounding and the structure say of the noise level, in the units of `y`."""
        known = self._prepared.outside_noise
        return known._replace(least=max(known.least, self.rounding.floor))

    def fitted(self, residuals: Floats) -> Floats:
        """(n,) the values on the model's scale that leave these residuals of `y`."""
        return (self.y - residuals) * self.levels + self.offset

    @property
    def numbers(self) -> dict[str, Floats]:
        """The predictors that are no categories, on the model's scales."""
        return self._prepared.numbers

    @cached_property
    def distances(self) -> Distances:
        return robust_distances(np.reshape(list(self.numbers.values()), (-1, len(self.y))).T)

    def for_every_row(self, values: Floats) -> Floats:
        """Values of the rows in use, spread over the caller's rows with NaN for the others."""
        if len(values) == self.given_rows:
            return values
        spread = np.full(self.given_rows, np.nan)
        spread[self.positions] = values
        return spread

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
        """Least squares on the rows near the LAD fit, and the noise level that it estimates."""
        return fit_core(self.lad, self.outside_noise)

    @cached_property
    def tails(self) -> float:
        """The degrees of freedom of the Student's t that a firm verdict must withstand."""
        if self.model.tails == PLAIN.tails:
            return FIXED_TAILS
        # Without the d residuals that are 0 by construction.
        sizes = np.sort(np.abs(self.lad.ranked))[self.design.shape[1] :]
        return fit_tails(np.hypot(sizes, self.rounding.floor))

    def noise(self, sigma: Any = None, covariance: Any = None) -> Noise:
        """The noise as given, or as estimated if it is not."""
        if len(self.y) < self.given_rows:
            sigma = self._of_kept_rows(sigma, covariance)
        if covariance is not None:
            if sigma is not None:
                raise InputError("Both sigma and covariance are given. Pass only one of them.")
            return given_covariance(covariance, self.names)
        if isinstance(sigma, SigmaWithout):
            return sigma_without(self.lad, sigma)
        if isinstance(sigma, pd.Series):
            row_index(sigma, pd.Series(index=self.names.index, dtype=float))
        return self.core.noise if sigma is None else given_sigma(sigma, self.names)

    def _of_kept_rows(self, sigma: Any, covariance: Any) -> Any:
        """A `sigma` that was given for all of the caller's rows, for those that are kept."""
        if covariance is not None or isinstance(sigma, SigmaWithout):
            raise InputError(
                "This model sets rows aside, so the noise cannot be given by positions or as a "
                "matrix. Leave those rows out of the data first."
            )
        if np.ndim(sigma) != 1 or len(sigma) != self.given_rows:
            return sigma
        return (
            sigma.iloc[self.positions]
            if isinstance(sigma, pd.Series)
            else np.take(sigma, self.positions)
        )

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
        other.rounding = self.rounding._replace(margins=None)  # Given errors include it.
        other._divide(np.asarray(noise.sigma) / noise.typical)
        return other, Noise(noise.typical, "given", weighted=True)

    @property
    def from_data(self) -> tuple[str, ...]:
        """What of the model came from the response, in the terms of `Procedure.from_data`."""
        chosen = {
            "spread": self.spread.is_fitted,
            "model": bool(self.model.why or self.model.piles or self._prepared.needs_pilot),
        }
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


def _reading(model: Model) -> tuple[object, ...]:
    """The parts that decide which rows and values are read."""
    read = model.piles, model.gaps, model.doubted, model.extrapolation, model.groups
    return *read, structure_in_use(model)
