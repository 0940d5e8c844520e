"""The scan as a rule, and the rule of each of its steps. `method.stepwise` runs it."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from ...common.arrays import Floats, Ints, Mask, order_statistic
from ...common.validation import significance, whole
from ...model.design import Design
from ..defaults import ALPHA
from ..estimators import LAD
from .top_k import Ranking


@dataclass(frozen=True, repr=False)
class Scan(Ranking):
    """Tries top-K for every K, and confirms the rows that a gap separates from the rest.

    It needs `LAD()`, and no σ. `alpha` is the accepted chance of any false verdict in the table.
    If that is shared `among` several columns, each adjusted p-value is multiplied by their number.
    """

    alpha: float = ALPHA
    among: int = 1

    key, title, common = "scan", "Automatic", True
    about = (
        "The scan: it ranks the rows by their distance from the fit, and confirms those that a "
        "gap separates from the rest. It needs no threshold and no noise level."
    )
    phrase = "rows by a scan over the number K of largest absolute residuals"
    loss, stepwise = LAD, True
    stricter = "look for a missing predictor or category, or analyse the table in parts"

    def __post_init__(self) -> None:
        object.__setattr__(self, "alpha", significance("The significance level alpha", self.alpha))
        whole("The number of columns that share alpha", self.among)

    def __repr__(self) -> str:
        among = f", among={self.among}" if self.among > 1 else ""
        return f"Scan(alpha={self.alpha!r}{among})"

    @classmethod
    def of(cls, settings: Mapping[str, Any]) -> Self:
        """The scan at the α of these settings. It shares that with the verdicts."""
        return cls(settings["alpha"], settings.get("among", 1))

    @property
    def settings(self) -> dict[str, Any]:
        """What `of` takes."""
        return {"alpha": self.alpha} | ({"among": self.among} if self.among > 1 else {})

    def __str__(self) -> str:
        return "the scan over K"

    def level(self, design: Design, residuals: Floats) -> float:
        """The cut-off before any step is taken: the size of the farthest residual."""
        return float(np.abs(residuals).max())


@dataclass(frozen=True, eq=False)
class Rung(Ranking):
    """The rule of the scan's step k: top-K with K = k, given also the flagged rows' sides.

    rows: (k,) the rows flagged at the observed data, sorted.
    sides: (k,) 1 for a row above the fit and −1 for one below. On its other side it has no flag.
    margin: by how much a flagged residual must exceed the next, to allow for rounding in the data.
    """

    rows: Ints
    sides: Floats
    margin: float = 0.0

    phrase = "the rows with the largest absolute residuals, given their sides of the fit"
    legend, boundary = "Next largest residual", "the next largest, allowing for rounding"

    def __post_init__(self) -> None:
        """Nothing to check, since no user sets these fields."""

    def level(self, design: Design, residuals: Floats) -> float:
        """The cut-off: the size of the (k + 1)-th farthest residual, plus the margin."""
        place = -len(self.rows) - 1
        return order_statistic(np.abs(residuals), place) + self.margin

    def flag(self, design: Design, residuals: Floats, tolerance: float) -> Mask:
        """(n,) true for the rows beyond the cut-off, unless they have changed sides."""
        flagged = np.abs(residuals) > self.level(design, residuals)
        flagged[self.rows] &= residuals[self.rows] * self.sides > 0
        return flagged


@dataclass(frozen=True, eq=False)
class SingledOut(Rung):
    """The rule for a row that was picked by its digits: it is flagged while it keeps its side.

    Its size had no say in that, so nothing else is conditioned on.
    """

    phrase = "a row whose value has more decimals than the others"
    legend, boundary = "The fit", "the fit"

    def level(self, design: Design, residuals: Floats) -> float:
        """The cut-off, which is the fit itself."""
        return 0.0

    def flag(self, design: Design, residuals: Floats, tolerance: float) -> Mask:
        """(n,) true for the row while it is on its side of the fit."""
        flagged = np.zeros(len(residuals), dtype=bool)
        flagged[self.rows] = residuals[self.rows] * self.sides > 0
        return flagged
