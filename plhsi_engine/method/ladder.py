"""The rows in order of their distance from a LAD fit, and the gap after each of the first.

While the k farthest rows keep their sides, the fit stands still. So the k-th stays among them until
its shift z has fallen by its gap to the next, and p = P(T ≥ z) / P(T ≥ z − gap), in standard errors
of least squares without those rows.
"""

from dataclasses import dataclass

import numpy as np
from scipy import linalg

from ..common.arrays import Floats, Ints
from .distributions import student
from .estimators import Fit
from .noise import Noise

# The scan tries up to this share of the rows that the model does not need.
SHARE = 0.3

# What the first step, the second and each later one multiply their p-value by. By chance alone the
# second passes far more often than any later one, and all pass more often where rows are few for
# the columns.
STEP_FACTORS = np.array([1.0, 2.0, 4 / 3])

# Rows are put back this many at a time.
_BLOCK = 64


@dataclass(frozen=True, eq=False)
class Ladder:
    """`order` and `sizes` run over all rows. The others have one entry per step, from k = 1.

    A gap is what is left after its `margin` for rounding. `log_pvalues` allow for the other steps,
    and are NaN at a tie or where the remaining rows are `noiseless`.
    """

    order: Ints
    sizes: Floats
    gaps: Floats
    margins: Floats
    noiseless: Ints
    log_pvalues: Floats


def most_steps(n: int, d: int) -> int:
    return max(int(SHARE * (n - d)), 1)


def climb(fit: Fit, noise: Noise) -> Ladder:
    n, d = fit.design.shape
    order = np.argsort(-np.abs(fit.ranked))
    sizes = np.abs(fit.ranked[order])
    # Rows on the fit are never taken, so those that pin it remain, and span the design.
    count = min(most_steps(n, d), int(np.count_nonzero(sizes)))
    gaps, margins = (values[:count] for values in _gaps(sizes, 4 * fit.tolerance))
    table = np.column_stack([fit.design.q, fit.residuals])[order]
    known = None if noise.source == "estimated" else noise.typical
    room = gaps * fit.design.width(order[:count])
    needed = _worth_taking(table, room, known, fit.tolerance)
    shifts, lengths, squares = _one_by_one(table, needed)
    steps = np.arange(1, needed + 1)
    df = n - d - steps if known is None else np.inf
    sigma = np.sqrt(squares / df) if known is None else np.full(needed, known)
    noiseless = sigma <= fit.tolerance
    errors = np.where(noiseless, np.nan, sigma * lengths)
    z = shifts * np.sign(table[:needed, d]) / errors
    log_p = student.log_tail(z, df) - student.log_tail(z - room[:needed] / errors, df)
    log_p = np.append(log_overall(log_p, steps, n, d), np.zeros(count - needed))
    return Ladder(order, sizes, gaps, margins, steps[noiseless], np.where(gaps, log_p, np.nan))


def _worth_taking(table: Floats, gaps: Floats, sigma: float | None, tolerance: float) -> int:
    """A step past which every gap is so narrow that its p-value, for the whole scan, is 1.

    At t, a log tail falls no faster than t + 1. A step's t² is at most all that the RSS can gain.
    """
    count, d = len(gaps), table.shape[1] - 1
    if count <= _BLOCK:
        return count
    least = _triangle(table[count:])[d, d] ** 2
    if (sigma := sigma or np.sqrt(least / (len(table) - d))) <= tolerance:
        return count
    gain = np.maximum(np.cumsum(table[::-1, d] ** 2)[::-1][:count] - least, 0.0)
    wide = gaps / sigma * (np.sqrt(gain) / sigma + 1) > np.log(2)
    return int(np.flatnonzero(wide).max(initial=0)) + 1


def log_overall(log_p: Floats, step: Ints | int, n: int, d: int) -> Floats:
    """A step's p-value, raised to allow for the whole scan.

    The j-th step past the true outliers passes with a chance near pʲ, and those sum to p / (1 − p).
    """
    if most_steps(n, d) == 1:
        return log_p
    crowding = 1 + d / (n - d - step) * (step > 1)
    factor = STEP_FACTORS[np.minimum(step, 3) - 1] * crowding
    log_p = np.minimum(log_p + np.log(factor), np.log(0.5))
    return np.minimum(log_p - np.log1p(-np.exp(log_p)), 0.0)


def _gaps(sizes: Floats, tolerance: float) -> tuple[Floats, Floats]:
    """Each row's gap to the next, and the margin taken off it.

    Rounding makes gaps, and shows as ties. Of m rows that tie, the farthest was recorded up to half
    a step too near: the more so, the more they are.
    """
    gaps = -np.diff(sizes)
    gaps[gaps <= tolerance] = 0.0
    level = np.cumsum(gaps > 0)
    tied = np.bincount(level)[level]
    step = gaps[gaps > 0].min() if gaps.any() else 0.0
    margins = np.where(gaps > 0, step / 2 * (1 - 1 / tied), 0.0)
    return gaps - margins, margins


def _one_by_one(table: Floats, count: int) -> Floats:
    """At each step: the last row's shift, the length of its η, and the RSS of the rest.

    These are recursive residuals of `table`, which is Q beside the LAD residuals. Rows are put
    back, nearest first, and never taken out, so that a gross outlier costs the others no digits.
    """
    d = table.shape[1] - 1
    root, found = _triangle(table[count:]), np.empty((3, count))
    for stop in range(count, 0, -_BLOCK):
        steps = np.arange(max(stop - _BLOCK, 0), stop)[::-1]
        block = table[steps]
        reach = np.linalg.solve(root[:d, :d].T, block[:, :d].T)
        spread = _triangle(np.vstack([np.eye(len(steps)), reach]))
        surprise = block[:, d] - root[:d, d] @ reach
        own = linalg.solve_triangular(spread, surprise, trans="T", check_finite=False)
        squares = np.cumsum(np.append(root[d, d], own[:-1]) ** 2)
        found[:, steps] = own * spread.diagonal(), np.abs(spread.diagonal()), squares
        root = _triangle(np.vstack([root, block]))
    return found


def _triangle(rows: Floats) -> Floats:
    return np.asarray(np.linalg.qr(rows, mode="r"))
