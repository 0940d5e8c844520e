"""The paper's top-K rule: equation (17), which means rank ≤ K, and Lemma 4 for its region."""

from dataclasses import dataclass

import numpy as np

from ...common.arrays import Floats, Mask, order_statistic
from ...common.errors import InputError
from ...common.formatting import counted
from ...common.limits import MAX_FLAGGED
from ...common.options import Option, Range
from ...common.remarks import Remark
from ...common.validation import whole
from ...model.design import Design
from ..defaults import Scales, starting_k
from ..estimators import Estimator, Fit
from .base import Rule
from .holes import Holes, Stretch


def _span(scales: Scales) -> Range:
    """The slider's range: up to half the rows, but in a large table 50 or 2% of them."""
    n = scales.n
    useful = min(n // 2, max(n // 50, 50))
    allowed = min(n - scales.d, MAX_FLAGGED)
    return Range(1, max(min(useful, allowed), 2), 1)


_K = Option[int](
    "The number of rows K",
    "Flag this many rows (K)",
    whole,
    name="top_k",
    symbol="K",
    metavar="K",
    start=starting_k,
    span=_span,
    counted=True,
)


class Ranking(Rule):
    """A rule under which the flagged rows must stay farther from the fit than all the others."""

    by_size = True

    def bar(self, design: Design, residuals: Floats, flagged: Mask) -> float:
        """The size of the largest unflagged residual."""
        return float(np.abs(residuals[~flagged]).max())

    def contenders(self, least: Floats, most: Floats, flagged: Mask) -> Mask:
        """(n,) the rows whose size can meet that of the largest unflagged residual."""
        floor, ceiling = (least * ~flagged).max(), (most * ~flagged).max()
        return (most >= floor) & (least <= ceiling)

    def holes(self, design: Design, stretch: Stretch) -> Holes:
        """Where a flagged row is no farther from the fit than an unflagged one."""
        return stretch.holes(stretch.flagged, stretch.others, ties_fail=True)


@dataclass(frozen=True)
class TopK(Ranking):
    """Flags the `k` rows with the largest residuals, and any that tie with the last of them."""

    k: int

    key, title, common = "top-k", "Top K", True
    about = "The rule that flags the K rows with the largest residuals."
    parameters = (_K,)
    legend, looser, stricter = "Top-K cut-off", "raise K", "lower K"

    @property
    def phrase(self) -> str:
        """The rule in words, for a sentence."""
        return f"the {counted(self.k, 'row')} with the largest absolute residuals"

    def __str__(self) -> str:
        return f"top-K (K = {self.k})"

    def check(self, design: Design, estimator: Estimator) -> None:
        """Refuse a K that leaves the clean model too few rows."""
        n, d = design.shape
        if self.k > n - d:
            raise InputError(
                f"K = {self.k} flags too many of the {n} rows: the model needs {d} to be left. "
                f"Choose K of at most {n - d}."
            )

    def level(self, design: Design, residuals: Floats) -> float:
        """The size of the K-th largest residual."""
        return order_statistic(np.abs(residuals), -self.k)

    def ambiguity(self, fit: Fit, flagged: Mask) -> Remark | None:
        """The rows that tie for the last place, if any do, and the nearest K without a tie."""
        count = np.count_nonzero(flagged)
        if count == self.k:
            return None
        last = self.level(fit.design, fit.ranked)
        tied = np.flatnonzero(flagged & (np.abs(fit.ranked) <= last + fit.tolerance))
        n, d = fit.design.shape
        others = [f"K = {k}" for k in (count, count - len(tied)) if 0 < k <= n - d]
        remedy = f"Choose {' or '.join(others)}" if others else "Use a threshold"
        wording = "{rows} tie for the last place at K = {k}. {remedy}."
        return Remark(wording, tuple(tied.tolist()), {"k": self.k, "remedy": remedy})

    def on_boundary(self, fit: Fit, rows: tuple[int, ...]) -> Remark:
        """What to say when these rows are too close to tell which has the last place."""
        return Remark("{rows} all but tie for the last place. Choose another K.", rows)
