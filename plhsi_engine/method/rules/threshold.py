"""The paper's threshold rule: equation (16), and Lemma 3 for its region."""

from dataclasses import dataclass

import numpy as np

from ...common.arrays import Floats, Mask
from ...common.options import Option, Range
from ...common.remarks import Remark
from ...common.validation import positive
from ...model.design import Design
from ..defaults import Scales, starting_threshold
from ..estimators import Fit
from ..estimators.base import TIE_MARGIN
from .base import Rule
from .holes import Holes, Stretch

# A residual above this share of ξ is too near it to suggest a new threshold between the two.
_NEARLY = 0.999


def _span(scales: Scales) -> Range:
    """The slider's range: just past the largest residual, but from 6 to 12 times σ."""
    # A slipped decimal must not squeeze the useful range into the first pixel.
    return Range.up_to(np.clip(1.05 * scales.sizes().max(), 6 * scales.unit, 12 * scales.unit))


_XI = Option[float](
    "The threshold",
    "Flag rows farther than (ξ)",
    positive,
    name="threshold",
    symbol="ξ",
    metavar="XI",
    unset="one that flags few rows by chance",
    start=starting_threshold,
    span=_span,
    in_units=True,
)


@dataclass(frozen=True)
class Threshold(Rule):
    """Flags every row whose residual is at least `xi` in size."""

    xi: float

    key, title, common = "threshold", "Threshold", True
    about = "The rule that flags every row whose residual is at least ξ in size."
    parameters = (_XI,)
    constant = by_size = True
    legend, boundary = "Threshold ±ξ", "ξ"
    looser, stricter = "lower the threshold", "raise the threshold"

    @property
    def phrase(self) -> str:
        """The rule in words, for a sentence."""
        return f"rows with an absolute residual of at least {self.xi:.6g}"

    def __str__(self) -> str:
        return f"threshold (ξ = {self.xi:.6g})"

    def level(self, design: Design, residuals: Floats) -> float:
        """ξ, whatever the residuals."""
        return self.xi

    def contenders(self, least: Floats, most: Floats, flagged: Mask) -> Mask:
        """(n,) the rows whose size can cross ξ."""
        return (least <= self.xi) & (self.xi <= most)

    def holes(self, design: Design, stretch: Stretch) -> Holes:
        """Where a flagged row is nearer than ξ, or another is not."""
        return stretch.holes_at(self.xi)

    def on_boundary(self, fit: Fit, rows: tuple[int, ...]) -> Remark:
        """What to say when these rows lie on ξ. It suggests a threshold that none lies on."""
        size = np.abs(fit.ranked)
        below = size[size < _NEARLY * self.xi - TIE_MARGIN * fit.tolerance].max(initial=0.0)
        wording = (
            "the residual of {rows} is exactly the threshold. Choose a threshold between recorded "
            "values, such as {between:.6g}."
        )
        return Remark(wording, rows, {"between": (below + self.xi) / 2})
