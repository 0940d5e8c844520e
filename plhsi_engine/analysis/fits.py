"""The fits behind an analysis, as plain arrays."""

import numpy as np

from ..common.arrays import Floats
from ..method.estimators import LeastSquares
from ..method.event import SelectionEvent
from .ordinary import OrdinaryFit


class Fits:
    """Values for each of the n rows are on the model's scale, with any weighting undone.

    Coefficients follow the design's d columns. All are computed when asked for.
    """

    def __init__(self, event: SelectionEvent) -> None:
        self._event, self._problem = event, event.problem

    @property
    def response(self) -> Floats:
        """What was fitted, shape (n,)."""
        return self._problem.y * self._problem.levels + self._problem.offset

    @property
    def flagging(self) -> Floats:
        """The fitted values whose residuals the rule looked at, shape (n,)."""
        return self._problem.fitted(self._event.fit.residuals)

    @property
    def least_squares(self) -> Floats:
        """The fitted values of least squares on all rows, shape (n,)."""
        return self._problem.fitted(self._problem.fit(LeastSquares()).residuals)

    @property
    def clean(self) -> Floats:
        """The fitted values of least squares without the removed rows, shape (n,)."""
        return self._problem.fitted(self._event.clean.residuals)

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

    def ordinary(self, *, all_rows: bool) -> OrdinaryFit:
        """Least squares as usually reported: on all rows, or without the removed ones."""
        removed = self._event.clean.flagged
        return OrdinaryFit(self._event, np.zeros_like(removed) if all_rows else removed)

    def relative_leverage(self, row: Floats) -> float:
        """The leverage of a new row of the design, shape (d,), over the clean rows' largest."""
        clean = self._event.clean
        # A weighted design has been divided by the levels, and the new row has not.
        lengths = np.linalg.norm(clean.fit.design.q @ clean.root, axis=1) * self._problem.levels
        largest = lengths[~clean.flagged].max(initial=0.0)
        return float((clean.linear(row[None]).length[0] / largest) ** 2) if largest else np.inf
