"""Whether the rows fall into two separate groups, as after a change of units.

The scan looks for a few rows beside many. With a third of them apart it finds none, and silence
would then read as an all-clear.
"""

import numpy as np

from ..common.arrays import Floats, Ints
from ..common.formatting import format_number
from ..common.limits import LARGEST
from ..common.remarks import Remark
from ..method.event import SelectionEvent
from ..method.problem import Problem
from ..model.recipe import PLAIN
from .finding import Finding, Findings, Remedy, Strength

KIND = "two groups"

# A finding's facts as a clause that can follow the column's name.
CLAUSE = "{count:,} of its {total:,} values are {how}"

# Each group holds at least this share of the rows, and at least so many.
_LEAST_SHARE = 0.1
_FEWEST = 3

# The gap must exceed the sum of the two groups' standard deviations so many times, and more where
# rows are few. Then under 1% of clean normal columns set it off.
_SEPARATION = 2.0
_SEPARATION_PER_ROW = 40.0

# From this ratio up, the groups are described by it, and not by their difference.
_LARGE_RATIO = 2.0


def two_groups(event: SelectionEvent) -> Findings:
    """A finding unless the smaller group is what the test removes anyway."""
    problem = event.problem
    residuals = problem.lad.residuals
    smaller = _smaller_group(problem, residuals, 1.0)
    if not len(smaller) and problem.model.response != PLAIN.response and not problem.scale.wraps:
        # A scale that was chosen for these very values may have closed the gap.
        recorded = problem.observed - problem.scale.back(problem.fitted(residuals))
        stretch = problem.levels / np.exp(problem.scale.log_slope(problem.observed))
        smaller = _smaller_group(problem, recorded.clip(-LARGEST, LARGEST), stretch)
    if len(smaller) and not np.isin(smaller, event.clean.rows).all():
        remark = Remark(
            "The values fall into two separate groups: {count:,} of the {total:,} are {how}, among "
            "them {rows}.",
            tuple(smaller.tolist()),
            {"count": len(smaller), "total": len(problem.y), "how": _how(problem, smaller)},
        )
        yield Finding(KIND, Strength.FAULT, remark, (Remedy.CHECK_UNITS, Remedy.ADD_PREDICTOR))


def _smaller_group(problem: Problem, residuals: Floats, stretch: float | Floats) -> Ints:
    """The rows on the smaller side of a wide gap in the residuals; none if there is no such gap.

    `stretch` turns the method's units into those of the residuals.
    """
    n, order = len(residuals), np.argsort(residuals)
    fewest = max(int(_LEAST_SHARE * n), _FEWEST)
    if n < 2 * fewest:
        return order[:0]
    ordered = residuals[order]
    split = fewest + int(np.diff(ordered[fewest - 1 : n - fewest + 1]).argmax())
    lower, upper = _deviation(ordered[:split]), _deviation(ordered[split:])
    gap = ordered[split] - ordered[split - 1]
    if problem.rounding.margins is not None:
        gap -= (problem.rounding.margins * stretch)[order[split - 1 : split + 1]].sum()
    spare = max(n - problem.design.shape[1], 1)
    needed = (_SEPARATION + _SEPARATION_PER_ROW / spare) * (lower + upper)
    if min(lower, upper) <= problem.lad.tolerance * np.max(stretch) or gap <= needed:
        return order[:0]
    return np.sort(order[:split] if 2 * split < n else order[split:])


def _deviation(ordered: Floats) -> float:
    """The standard deviation of sorted values, with a slip at either end pulled in."""
    outer = len(ordered) // 20
    return float(np.clip(ordered, ordered[outer], ordered[-1 - outer]).std())


def _how(problem: Problem, rows: Ints) -> str:
    """Completes "So many of the values are …"."""
    shift = np.median(problem.lad.residuals[rows]) - np.median(
        np.delete(problem.lad.residuals, rows)
    )
    observed = problem.observed[rows]
    levels = np.broadcast_to(problem.levels, len(problem.y))[rows]
    scale = problem.scale.at(rows)
    usual = scale.back(scale.forward(observed) - shift * levels)
    if (observed * usual > 0).all():
        ratio = float(np.median(observed / usual))
        if ratio >= _LARGE_RATIO:
            return f"about {float(f'{ratio:.2g}'):,g} times the rest"
        if ratio <= 1 / _LARGE_RATIO:
            return f"about {float(f'{1 / ratio:.2g}'):,g} times smaller than the rest"
    difference = float(np.median(observed - usual))
    side = "above" if difference > 0 else "below"
    return f"about {format_number(abs(difference), 3)} {side} the rest"
