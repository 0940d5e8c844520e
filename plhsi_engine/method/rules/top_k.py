"""The paper's top-K rule."""

from dataclasses import dataclass

import numpy as np

from ...common.arrays import Floats, Mask
from ...common.errors import InputError
from ...common.row_names import RowNames
from ...common.validation import whole
from ...model.design import Design
from ..estimators import Estimator, Fit
from .base import Rule
from .holes import Holes, Stretch


@dataclass(frozen=True)
class TopK(Rule):
    """Flags the `k` rows with the largest residuals, and any that tie with the last of them."""

    k: int

    def __post_init__(self) -> None:
        object.__setattr__(self, "k", whole("The number of rows k", self.k))

    def __str__(self) -> str:
        return f"top-K (K = {self.k})"

    def _check(self, design: Design, estimator: Estimator) -> None:
        n, d = design.shape
        if self.k > n - d:
            raise InputError(
                f"K = {self.k} flags too many of the {n} rows: the model needs {d} to be left. "
                f"Choose K of at most {n - d}."
            )

    def _cutoff(self, design: Design, residuals: Floats) -> float:
        return float(np.partition(np.abs(residuals), -self.k)[-self.k])

    def _rivals(self, size: Floats, sway: Floats) -> Mask:
        return size + sway >= (size - sway).max(initial=0.0)

    def _holes(self, design: Design, stretch: Stretch) -> Holes:
        return stretch.holes(stretch.flagged, stretch.others, ties_fail=True)

    def _ambiguity(self, fit: Fit, flagged: Mask, rows: RowNames) -> str | None:
        count = np.count_nonzero(flagged)
        if count == self.k:
            return None
        last = self._cutoff(fit.design, fit.residuals)
        tied = np.flatnonzero(flagged & (np.abs(fit.residuals) <= last + fit.tolerance))
        n, d = fit.design.shape
        others = [f"K = {k}" for k in (count, count - len(tied)) if 0 < k <= n - d]
        remedy = f"Choose {' or '.join(others)}" if others else "Use a threshold"
        return f"{rows.listed(tied)} tie for the last place at K = {self.k}. {remedy}."
