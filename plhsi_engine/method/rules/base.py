"""What the method asks of a rule."""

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
    """Flags the rows whose residual is at least a cut-off in size.

    `loss` is the only one that it works with, if there is such. A `constant` cut-off does not
    move along a line. A rule that goes `by_size` never flags a row without all that are farther
    out. A `stepwise` rule tests as it flags, at its own `alpha`. The others are words: the cut-off
    in a legend and in a sentence, and how to flag more rows or fewer.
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
        """Where the flagged set differs from the observed one."""

    def bar(self, design: Design, residuals: Floats, flagged: Mask) -> float | Floats:
        """What a flagged residual would have to fall to, on its own, to lose its flag."""
        return self.level(design, residuals)

    def flag(self, design: Design, residuals: Floats, tolerance: float) -> Mask:
        return np.abs(residuals) >= self.level(design, residuals) - tolerance

    @property
    def risk(self) -> float:
        """The α of a verdict for which none is named."""
        return self.settings.get("alpha", ALPHA)

    def contenders(self, least: Floats, most: Floats, flagged: Mask) -> Mask:
        """Which rows can matter while the size of each residual stays within these bounds."""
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
