"""The parameters of an assay's curves by nonlinear least squares, with their intervals."""

import math
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..common.arrays import Floats, Mask, inverse
from ..method.distributions import student
from ..model.assay_curves import FittedAssay
from ..model.curve_fitting import SQUARES, at_limits, descend
from ..model.design import REDUNDANT
from ..model.equations import Parameter
from ..model.equations.base import START
from .analyze import Analysis

# The curves and the other predictors' coefficients are fitted in turn, so many times.
_TURNS = 8

# An entry is determined if the fit would recover a change in it to within this share.
_RECOVERED = 1e-4


class Bounds(NamedTuple):
    """A parameter with its interval. What cannot be computed is NaN."""

    value: float
    low: float
    high: float


UNKNOWN = Bounds(math.nan, math.nan, math.nan)


class CurveFit:
    """Least squares for the curves that converged, on all rows or without the removed ones.

    The curves share one noise level, as they do in the tests. Intervals are Wald's, and are
    symmetric on a log scale for a parameter that cannot change its sign, such as the EC50.
    `vectors` and `errors` have a line for each curve, and NaN where this fit did not converge.
    """

    def __init__(self, result: Analysis, assay: FittedAssay, *, all_rows: bool) -> None:
        self._result, self._assay = result, assay
        design = result.design
        self._used: Mask = np.isin(assay.wells.curve, assay.converged)
        if not all_rows:
            self._used[result.removed] = False
        self._wells = wells = assay.wells.weighted(result.problem.levels).only(self._used)
        self._columns = design.q[self._used] @ inverse(design.to_beta)
        self._others = self._columns[:, design.kept < len(design.terms.names)]
        vectors, settled, residuals = self._fitted()
        influence, rank = self._influence(vectors)
        self.df, errors = self._errors(influence, residuals, rank)
        failed = ~settled | at_limits(wells, vectors).any(axis=1)
        unknown = failed[:, None] | np.isnan(influence).all(axis=-1)
        self.vectors, self.errors = np.where(unknown, np.nan, vectors), errors

    def estimate(self, curve: int, parameter: Parameter, alpha: float) -> Bounds:
        """As a statistics package reports it, at the level 1 − α."""
        half = self.errors[curve, parameter.place]
        if not math.isnan(half):
            half *= student.quantile(1 - alpha, self.df)
        return self._bounds(curve, parameter, -half, half)

    def corrected(self, curve: int, parameter: Parameter, alpha: float) -> Bounds:
        """With the selective interval of the tangent's coefficient, moved to this estimate."""
        influence = self._at_tangent[curve, parameter.place]
        if np.isnan(influence).any() or math.isnan(self.vectors[curve, parameter.place]):
            return UNKNOWN
        test = self._result.contrast(influence @ self._columns)
        low, high = test.confidence_interval(1 - alpha)
        return self._bounds(curve, parameter, low - test.statistic, high - test.statistic)

    def _bounds(self, curve: int, parameter: Parameter, below: float, above: float) -> Bounds:
        entries = self.vectors[curve, parameter.place] + np.array([0.0, below, above])
        value, *ends = parameter.value(entries).tolist()
        return Bounds(value, *sorted(ends))

    @cached_property
    def _at_tangent(self) -> Floats:
        return self._influence(self._assay.vectors)[0]

    def _fitted(self) -> tuple[Floats, Mask, Floats]:
        """The vectors, which of them settled, and the residuals."""
        wells, vectors = self._wells, self._assay.vectors
        for _ in range(_TURNS if self._others.size else 1):
            if self._others.size:
                change = self._beyond(self._slopes(vectors))[0] @ wells.residuals(vectors)
                wells = replace(wells, y=wells.y - wells.levels * (self._others @ change))
            vectors, _, settled = descend(wells, vectors, SQUARES)
        return vectors, settled, wells.residuals(vectors)

    def _slopes(self, vectors: Floats) -> Floats:
        """The derivatives by each entry of each curve, (rows, curves × entries)."""
        wells = self._wells
        slopes = np.zeros((len(wells.y), *vectors.shape))
        slopes[np.arange(len(slopes)), wells.curve] = wells.tangent(vectors)[1]
        if wells.equation.starts_at_zero:
            slopes[..., START] = 0.0
        return slopes.reshape(len(slopes), -1) / wells.levels[:, None]

    def _beyond(self, slopes: Floats) -> tuple[Floats, int]:
        """What gives the other predictors' coefficients from residuals, and how many count."""
        shared = slopes @ (_pseudo_inverse(slopes, slopes)[0] @ self._others)
        return _pseudo_inverse(self._others - shared, self._others)

    def _influence(self, vectors: Floats) -> tuple[Floats, int]:
        """How each entry moves with each row, (curves, entries, rows), and the rank of the fit."""
        slopes = self._slopes(vectors)
        (influence, rank), (of_others, more) = _pseudo_inverse(slopes, slopes), self._beyond(slopes)
        influence = influence - (influence @ self._others) @ of_others
        influence[np.abs(np.vecdot(influence, slopes.T) - 1) > _RECOVERED] = np.nan
        return influence.reshape(*vectors.shape, -1), rank + more

    def _errors(self, influence: Floats, residuals: Floats, rank: int) -> tuple[float, Floats]:
        """The degrees of freedom of the noise level, and each entry's standard error."""
        noise = self._result.noise
        if noise.source == "given":
            spread = np.zeros((*influence.shape[:2], len(self._used)))
            spread[..., self._used] = influence
            return math.inf, np.sqrt(np.vecdot(spread, noise.times(spread)))
        df = len(residuals) - rank
        sigma = math.sqrt(residuals @ residuals / df) if df > 0 else math.nan
        return df, sigma * np.linalg.norm(influence, axis=-1)


def _pseudo_inverse(columns: Floats, measure: Floats) -> tuple[Floats, int]:
    """The pseudo-inverse and the rank. What is tiny beside the columns of `measure` counts as 0."""
    sizes = np.linalg.norm(measure, axis=0)
    sizes[sizes == 0] = 1.0
    left, values, right = np.linalg.svd(columns / sizes, full_matrices=False)
    kept = values > REDUNDANT
    return (right[kept].T / values[kept]) @ left[:, kept].T / sizes[:, None], int(kept.sum())
