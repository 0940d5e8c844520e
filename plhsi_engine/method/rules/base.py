"""What the method asks of a rule: a detection criterion of Sections 3.2 and 4.3."""

from abc import abstractmethod
from typing import ClassVar

import numpy as np

from ...common.arrays import Floats, Mask
from ...common.errors import InputError
from ...common.formatting import capitalised
from ...common.remarks import Remark
from ...model.design import Design
from ..choice import Choice
from ..defaults import ALPHA
from ..estimators import Estimator, Fit
from .holes import Holes, Stretch


class Rule(Choice):
    """A rule that flags the rows whose residual is at least a cut-off in size.

    loss: the only loss that it works with, or None if it works with all.
    constant: whether the cut-off stays the same along a line.
    by_size: whether it never flags a row without all that are farther out.
    stepwise: whether it tests as it flags, at the `alpha` among its settings.
    legend, boundary: the cut-off's name in a legend, and in a sentence.
    looser, stricter: how to flag more rows, and fewer.

    In the methods, `residuals` are (n,) as in `Fit.ranked`, and `flagged` is the (n,) mask of 𝒪.
    """

    loss: ClassVar[type[Estimator] | None] = None
    constant: ClassVar[bool] = False
    by_size: ClassVar[bool] = False
    stepwise: ClassVar[bool] = False
    legend: ClassVar[str] = "Cut-off"
    boundary: ClassVar[str] = "the cut-off"
    looser: ClassVar[str] = "lower the cutoff"
    stricter: ClassVar[str] = "raise the cutoff"

    @abstractmethod
    def level(self, design: Design, residuals: Floats) -> float | Floats:
        """The cut-off for these residuals: one for all rows, or one each."""

    @abstractmethod
    def holes(self, design: Design, stretch: Stretch) -> Holes:
        """Where on these pieces the flagged set differs from the observed one."""

    def bar(self, design: Design, residuals: Floats, flagged: Mask) -> float | Floats:
        """What a flagged residual would have to fall to, if it alone moved, to lose its flag."""
        return self.level(design, residuals)

    def flag(self, design: Design, residuals: Floats, tolerance: float) -> Mask:
        """(n,) true for the rows that reach the cut-off, to within `tolerance`."""
        return np.abs(residuals) >= self.level(design, residuals) - tolerance

    @property
    def risk(self) -> float:
        """The α of a verdict for which none is named."""
        return self.settings.get("alpha", ALPHA)

    def contenders(self, least: Floats, most: Floats, flagged: Mask) -> Mask:
        """(n,) which rows can matter while each residual's size stays within its two bounds."""
        return np.ones(len(flagged), dtype=bool)

    def check(self, design: Design, estimator: Estimator) -> None:
        """Refuse a problem that the rule does not apply to."""
        if self.loss and estimator.key != self.loss.key:
            raise InputError(
                f"{capitalised(str(self))} with {estimator} is not supported: it needs "
                f"{self.loss.title} as the fit. Choose that, or a threshold or top-K rule."
            )

    def ambiguity(self, fit: Fit, flagged: Mask) -> Remark | None:
        """Why the rule does not single out one set of rows here, if it does not."""
        return None

    def on_boundary(self, fit: Fit, rows: tuple[int, ...]) -> Remark:
        """What to say when these rows put the data on an end of 𝒵."""
        return Remark("{rows} lies exactly on the cut-off. Change the cut-off a little.", rows)
