"""The fits behind an analysis, as plain arrays."""

import numpy as np

from ..common.arrays import Floats
from ..method.contrasts import CleanModel
from ..method.estimators import LeastSquares
from ..method.event import SelectionEvent


class Fits:
    """Values for each of the n rows are on the model's scale, with any weighting undone.

    Coefficients follow the design's d columns. All are computed when asked for.
    """

    def __init__(self, event: SelectionEvent) -> None:
        self._event, self._problem = event, event.problem

    def _fitted(self, residuals: Floats) -> Floats:
        """The fitted values that leave these residuals, which are in the method's units."""
        return (self._problem.y - residuals) * self._problem.levels

    @property
    def response(self) -> Floats:
        """What was fitted, shape (n,)."""
        return self._problem.y * self._problem.levels

    @property
    def flagging(self) -> Floats:
        """The fitted values whose residuals the rule looked at, shape (n,)."""
        return self._fitted(self._event.fit.residuals)

    @property
    def least_squares(self) -> Floats:
        """The fitted values of least squares on all rows, shape (n,)."""
        return self._fitted(self._problem.fit(LeastSquares()).residuals)

    @property
    def clean(self) -> Floats:
        """The fitted values of least squares without the removed rows, shape (n,)."""
        return self._fitted(self._event.clean.residuals)

    @property
    def clean_is_determined(self) -> bool:
        """Whether the rows that are left determine every coefficient."""
        return not self._event.clean.lost.size

    @property
    def least_squares_coefficients(self) -> Floats:
        """The coefficients of `least_squares`, shape (d,)."""
        return self._problem.fit(LeastSquares()).coefficients

    @property
    def clean_coefficients(self) -> Floats:
        """The coefficients of `clean`, shape (d,)."""
        return self._event.clean.coefficients

    def with_all_rows(self) -> tuple[Floats, Floats]:
        """The clean model's coefficients and their standard errors, had no row been removed."""
        n, d = self._event.fit.design.shape
        full = CleanModel(self._event.fit, np.zeros(n, dtype=bool), self._event.noise)
        contrasts = full.linear(np.eye(d))
        return contrasts.statistic, full.std_errors(contrasts)
