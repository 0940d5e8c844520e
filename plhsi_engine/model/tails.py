"""How heavy the tails are that a firm verdict must withstand."""

from typing import Any

import numpy as np
from scipy import special

from ..common.arrays import Floats
from ..common.options import Option
from .part import Part

# Unless they are fitted, the tails are those of Student's t with so many degrees of freedom: the
# fewest whole number that leaves the noise a variance.
FIXED_TAILS = 3.0

# The values of 1/ν that are tried, from all but normal to ν = 2.5.
_INVERSES = np.linspace(0.01, 0.4, 14)

# Its scale is tried at these multiples of the median size.
_SCALES = np.geomspace(0.7, 2.2, 15)

# A penalty of this weight times (1/ν − 0.36)² keeps the tails heavy where rows are few.
_USUAL_INVERSE = 0.36
_PENALTY = 28.0

# This share of the largest sizes, and at least one, only count as being beyond the next. They may
# be the very outliers that are sought.
_CENSORED_SHARE = 0.005

# The fit looks at each of so many of the largest sizes, and at as many spread over the rest.
_POINTS = 150

_TITLES = {"fixed": "Heavy tails (t₃)", "fitted": "Tails as heavy as the column's own"}


class Tails(Part):
    """Whether firm verdicts assume fixed heavy tails, or tails fitted to the residuals."""

    option = Option[str](
        "The tails",
        "Firm verdicts allow for",
        name="tails",
        help="A verdict is firm if it holds even under these tails.",
        default="fixed",
        choices=_TITLES,
        flag_help="Judge firm verdicts by Student's t₃, or by tails fitted to the residuals.",
    )
    is_routine = True

    def offered(self, numbers: Any, categories: Any) -> list[Any]:
        return list(_TITLES)

    def title(self, entry: Any) -> str:
        return _TITLES[entry]


def fit_tails(sizes: Floats) -> float:
    """The degrees of freedom ν of the Student's t that best suits these absolute residuals."""
    sizes = np.sort(sizes)
    censored = max(int(_CENSORED_SHARE * len(sizes)), 1)
    if len(sizes) < censored + 2 or not (typical := np.median(sizes)):
        return FIXED_TAILS
    seen, weights = _thinned(sizes[:-censored] / typical)
    df, scale = 1 / _INVERSES[:, None], _SCALES[None, :]
    bells = np.log1p((seen / scale[..., None]) ** 2 / df[..., None]) @ weights
    constant = np.log(scale * np.sqrt(df)) + special.betaln(df / 2, 0.5)
    beyond = np.maximum(special.stdtr(df, -seen[-1] / scale), np.finfo(float).tiny)
    likelihood = -(df + 1) / 2 * bells - weights.sum() * constant + censored * np.log(beyond)
    score = _peaks(likelihood) - _PENALTY * (_INVERSES - _USUAL_INVERSE) ** 2
    return float(1 / _INVERSES[score.argmax()])


def _peaks(values: Floats) -> Floats:
    """The top of the parabola through each row's largest value and its two neighbours."""
    middle = values.argmax(axis=1).clip(1, values.shape[1] - 2)
    left, top, right = np.take_along_axis(values, middle[:, None] + [-1, 0, 1], axis=1).T
    bend = 2 * top - left - right
    is_peak = (top >= np.maximum(left, right)) & (bend > 0)
    rise = (right - left) ** 2 / (8 * np.where(is_peak, bend, np.inf))
    return values.max(axis=1) + rise


def _thinned(sizes: Floats) -> tuple[Floats, Floats]:
    """Sorted sizes that stand for all of these, and how many each stands for."""
    rest = len(sizes) - _POINTS
    if rest <= _POINTS:
        return sizes, np.ones(len(sizes))
    # Closer together towards the tail, where the sizes differ most.
    edges = np.unique((len(sizes) - np.geomspace(len(sizes), _POINTS, _POINTS)).round())
    middles = ((edges[:-1] + edges[1:]) // 2).astype(np.intp)
    return np.append(sizes[middles], sizes[rest:]), np.append(np.diff(edges), np.ones(_POINTS))
