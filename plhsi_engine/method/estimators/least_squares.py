"""Ordinary least squares. It has one state, so its path is a single line."""

from dataclasses import dataclass

import numpy as np

from ...common.arrays import Floats, Ints, Mask
from ...model.design import Design
from .base import Estimator, Fit, Response, State


@dataclass(frozen=True)
class LeastSquares(Estimator):
    """Ordinary least squares: minimises Σr². It is not robust, so outliers can hide each other."""

    key, title = "least-squares", "Least squares"
    about = "The usual fit: the one with the smallest sum of squared residuals."
    phrase, band = "least squares", np.inf

    def fit(self, design: Design, y: Floats) -> Fit:
        """The projection of y on Q. Every row pins it."""
        response = Response(design, y)
        theta = design.q.T @ response.values
        beta, r = response.coefficients(theta), response.residuals(theta)
        return Fit(self, design, beta, r, np.zeros(len(y)), response.tolerance(theta), True)

    def slack(self, fit: Fit) -> Floats:
        """(n,) infinite, since the loss has no kink."""
        return np.full(len(fit.residuals), np.inf)

    def state(self, fit: Fit, rows: Ints) -> State:
        """The one state."""
        return _Projection(fit.design.q[rows])


class _Projection(State):
    """The state of least squares, in which θ = Qᵀy and no residual has a bound."""

    def __init__(self, q: Floats) -> None:
        self.q = q
        self.high = np.full(len(q), np.inf)
        self.low = -self.high

    def rate(self, b: Floats, drag: Floats) -> Floats:
        return b @ self.q + drag

    def cross(self, row: Ints, rising: Mask) -> tuple[Ints, Ints]:
        raise AssertionError("least squares has no breakpoints")
