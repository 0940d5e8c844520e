"""Which rows are flagged, and where on linear pieces that set stays the same."""

from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np

from .arrays import Floats, Mask
from .checks import positive, whole
from .design import Design
from .errors import InputError
from .estimators import Estimator, Fit
from .holes import Holes, Stretch
from .rows import RowNames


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


@dataclass(frozen=True)
class Threshold(Rule):
    """Flags every row whose residual is at least `xi` in size."""

    xi: float

    def __post_init__(self) -> None:
        object.__setattr__(self, "xi", positive("The threshold xi", self.xi))

    def __str__(self) -> str:
        return f"threshold (ξ = {self.xi:.6g})"

    def _cutoff(self, design: Design, residuals: Floats) -> float:
        return self.xi

    def _rivals(self, size: Floats, sway: Floats) -> Mask:
        return size + sway >= self.xi

    def _holes(self, design: Design, stretch: Stretch) -> Holes:
        xi = stretch.level(self.xi)
        falling = stretch.holes(stretch.flagged, xi, ties_fail=False)
        return Holes.join([falling, stretch.holes(xi, stretch.others, ties_fail=True)])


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
