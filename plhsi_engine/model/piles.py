"""Piles: one value that many rows share, such as a detection limit, a ceiling or "none".

Such rows are a kind of their own. They are no outliers, and say nothing of how the others scatter,
so they are set aside and the others are tested among themselves.
"""

from typing import Any

import numpy as np

from ..common.arrays import Floats
from ..common.options import Option
from ..common.row_names import join_words
from ..common.validation import finite
from .part import Part, as_list

# A pile holds at least this share of the rows, and at least so many.
_LEAST_SHARE = 0.1
_FEWEST = 4

# It is so many times as common as the values next to it. Inside the range a value has no reason to
# be special, unless it is 0, so there it must tower over them.
_AT_AN_END = 2.0
_INSIDE = 5.0
_NEIGHBOURS = 3

# The other rows can be tested among themselves if they are at least so many.
_FEWEST_OTHERS = 3

# If they are no more than this share, the column is nearly constant, and they are what stands out.
_STRAY_SHARE = 0.02


class Piles(Part):
    """The response's values whose rows are set aside."""

    option = Option[tuple[float, ...]](
        "A pile",
        "Set aside the rows whose response is",
        finite,
        name="piles",
        help="For a value that many rows share, such as a detection limit, a ceiling or 0. The "
        "other rows are tested among themselves.",
        default=(),
        many=True,
        metavar="VALUE",
        flag_help="Set aside the rows whose response is one of these values, such as a limit.",
    )

    def tidy(self, value: Any) -> Any:
        return tuple(sorted({finite("A pile", entry) for entry in as_list("piles", value)}))

    def remark(self, value: Any, response: str) -> str:
        values = join_words([self.title(entry) for entry in value])
        return (
            f"Many values of {response} are exactly {values}, as at a limit or a stuck reading. "
            "Those were not tested, and the others were compared among themselves."
        )

    def title(self, entry: Any) -> str:
        return f"{entry:.10g}"


def find_piles(y: Floats) -> tuple[float, ...]:
    """The values of y, which has no gaps, that are piles."""
    values, counts = np.unique(y, return_counts=True)
    piles = []
    for k in np.flatnonzero(counts >= max(_LEAST_SHARE * len(y), _FEWEST)).tolist():
        beside = np.r_[counts[max(k - _NEIGHBOURS, 0) : k], counts[k + 1 : k + 1 + _NEIGHBOURS]]
        if not len(beside):
            continue
        if _is_at_an_end(counts, k) or values[k] == 0:
            is_pile = counts[k] >= _AT_AN_END * np.median(beside)
        else:
            is_pile = counts[k] >= _INSIDE * beside.max()
        if is_pile:
            piles.append(k)
    others = len(y) - counts[piles].sum()
    are_strays = others <= _STRAY_SHARE * len(y) and values[piles].any()
    return () if others < _FEWEST_OTHERS or are_strays else tuple(values[piles].tolist())


def _is_at_an_end(counts: np.ndarray, k: int) -> bool:
    """Whether at most one row lies beyond the k-th value: that one may be a slip."""
    return bool(min(counts[:k].sum(), counts[k + 1 :].sum()) <= 1)
