"""Which rows are flagged, and where on linear pieces that set stays the same."""

from abc import ABC, abstractmethod

import numpy as np

from ...common.arrays import Floats, Mask
from ...common.row_names import RowNames
from ...model.design import Design
from ..estimators import Estimator, Fit
from .holes import Holes, Stretch


class Rule(ABC):
    """Flags the rows whose residual is at least a cut-off in size."""

    @abstractmethod
    def _cutoff(self, design: Design, residuals: Floats) -> float | Floats:
        """The cut-off for these residuals: one for all rows, or one each."""

    @abstractmethod
    def _holes(self, design: Design, stretch: Stretch) -> Holes:
        """Where the flagged set differs from the observed one."""

    def _rivals(self, size: Floats, sway: Floats) -> Mask:
        """Which unflagged rows can matter while each residual stays within size ± sway."""
        return np.ones(len(size), dtype=bool)

    def _check(self, design: Design, estimator: Estimator) -> None:  # noqa: B027
        """Refuse a problem that the rule does not apply to."""

    def _ambiguity(self, fit: Fit, flagged: Mask, rows: RowNames) -> str | None:
        """Why the rule does not single out one set of rows here, if it does not."""
        return None

    def _flag(self, design: Design, residuals: Floats, tolerance: float) -> Mask:
        size = np.abs(residuals)
        return size >= self._cutoff(design, residuals) - tolerance
