"""Any robust loss with its rows scaled by leverage weights. This is not in the paper.

The `inner` fit is the plain one of the scaled rows. The classes here translate its residuals and
its θ back, so that the homotopy need not know of the weights.
"""

import copy
from typing import Self

import numpy as np

from ...common.arrays import Floats, Ints, Mask
from ...model.design import Design
from .base import ROUNDING, Estimator, Fit, State


def weighted_fit(estimator: Estimator, design: Design, y: Floats) -> Fit:
    """The fit under the design's weights. It is the plain one without them, or if not robust."""
    if design.weights is None or not estimator.robust:
        return estimator.fit(design, y)
    inner = estimator.fit(design.as_weighted[0], y * design.weights)
    residuals = inner.residuals / design.weights
    tolerance = max(inner.tolerance, ROUNDING * float(np.ptp(y - residuals)))
    loss = _Weighted(inner, design.weights)
    return Fit(loss, design, inner.coefficients, residuals, inner.side, tolerance, inner.optimal)


class _Weighted(Estimator):
    """The loss of one weighted fit."""

    def __init__(self, inner: Fit, weights: Floats) -> None:
        self.inner, self.weights = inner, weights

    @property
    def phrase(self) -> str:
        return self.inner.estimator.phrase

    @property
    def band(self) -> float:
        return self.inner.estimator.band

    @property
    def top(self) -> float:
        return self.inner.estimator.top

    def fit(self, design: Design, y: Floats) -> Fit:
        return weighted_fit(self.inner.estimator, design, y)

    def slack(self, fit: Fit) -> Floats:
        return self.inner.estimator.slack(self.inner) / self.weights

    def state(self, fit: Fit, rows: Ints) -> State:
        inner = self.inner.estimator.state(self.inner, rows)
        return _Scaled(inner, self.weights[rows], fit.design.as_weighted[1])


class _Scaled(State):
    """The state of the inner fit, with its bounds and rates in the units of the unscaled rows.

    weights: (rows,) those of the rows that are not set aside.
    to_theta: (d, d) from the inner fit's θ to that of the unscaled design.
    """

    def __init__(self, inner: State, weights: Floats, to_theta: Floats) -> None:
        self.weights, self.to_theta = weights, to_theta
        self._follow(inner)

    def _follow(self, inner: State) -> None:
        """Take on this inner state, and its bounds."""
        self.inner = inner
        self.low, self.high = inner.low / self.weights, inner.high / self.weights

    def rate(self, b: Floats, drag: Floats) -> Floats:
        return self.inner.rate(b * self.weights, drag @ self.to_theta) @ self.to_theta.T

    def cross(self, row: Ints, rising: Mask) -> tuple[Ints, Ints]:
        changed = self.inner.cross(row, rising)
        self._follow(self.inner)
        return changed

    def first(self, nearest: Ints, length: Floats, distance: Floats, slope: Floats) -> Ints:
        return self.inner.first(nearest, length, distance, slope * self.weights)

    def copies(self, count: int) -> Self:
        state = copy.copy(self)
        state._follow(self.inner.copies(count))
        return state

    def keep(self, walkers: Ints) -> None:
        self.inner.keep(walkers)
        self._follow(self.inner)
