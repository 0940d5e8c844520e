"""The paper's threshold rule."""

from dataclasses import dataclass

from ...common.arrays import Floats, Mask
from ...common.validation import positive
from ...model.design import Design
from .base import Rule
from .holes import Holes, Stretch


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
