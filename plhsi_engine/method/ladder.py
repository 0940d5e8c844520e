"""The rows in order of their distance from a LAD fit, and the gap after each of the first.

This goes beyond the paper. Step k is its top-K rule (17) with K = k, given also each flagged row's
side of the fit. While the k farthest rows keep their sides, LAD stands still. So the k-th stays
among them until its shift z has fallen by its gap to the next row, and

    p = P(T ≥ z) / P(T ≥ z − gap).

Here z and the gap are in standard errors of least squares without the k rows. T is Student's t on
n − d − k degrees of freedom, or normal if σ is given. `stepwise` takes the steps with a small p.
"""

from dataclasses import dataclass

import numpy as np
from scipy import linalg

from ..common.arrays import Floats, Ints
from ..model.outside_noise import NO_OUTSIDE_NOISE, OutsideNoise
from ..model.rounding import STEP_DEVIATION, UNROUNDED, Rounding
from .distributions import student
from .estimators import Fit
from .estimators.base import TIE_MARGIN
from .noise import Noise

# The scan tries up to this share of the rows that the model does not need. It stays well under a
# half, so that most rows are left to give the fit and the noise level.
SHARE = 0.3

# What the first step, the second and each later one multiply their p-value by; set by simulation.
# By chance alone the second passes far more often than any later one.
STEP_FACTORS = np.array([1.0, 2.0, 4 / 3])

# Rows are put back this many at a time: one at a time is slow, and a block costs its size cubed.
_BLOCK = 64


@dataclass(frozen=True, eq=False)
class Ladder:
    """The rows ranked by distance, and the gap at each of m steps. Step k is at position k − 1.

    order: (n,) the rows, the farthest first.
    sizes: (n,) their absolute residuals, in that order.
    gaps: (m,) from the k-th size down to the next, less its margin. 0 at a tie.
    margins: (m,) how much of each gap may be due to the rounding of the data.
    noiseless: the steps k after which all remaining rows lie exactly on the fit.
    log_pvalues: (m,) ln p of each gap, allowing for the other steps. NaN at a tie or with no noise.
    """

    order: Ints
    sizes: Floats
    gaps: Floats
    margins: Floats
    noiseless: Ints
    log_pvalues: Floats


def most_steps(n: int, d: int) -> int:
    """The largest K that the scan tries, for n rows and d columns."""
    return max(int(SHARE * (n - d)), 1)


def climb(
    fit: Fit, noise: Noise, rounding: Rounding = UNROUNDED, outside: OutsideNoise = NO_OUTSIDE_NOISE
) -> Ladder:
    """The ladder of a LAD fit.

    Unless σ is given, each step estimates it from the rows left and what is known `outside` them.
    """
    n, d = fit.design.shape
    order = np.argsort(-np.abs(fit.ranked))
    sizes = np.abs(fit.ranked[order])
    # Rows on the fit are never taken, so those that pin it remain, and span the design.
    count = min(most_steps(n, d), int(np.count_nonzero(sizes)))
    gaps, margins = _gaps(sizes, TIE_MARGIN * fit.tolerance)
    gaps, margins = gaps[:count], margins[:count]
    if rounding.margins is not None:  # Each of the two rows may be off by half of its step.
        each = rounding.margins[order[: count + 1]] / fit.design.width(order[: count + 1])
        # The ties alone would take the one gap of an exact rule for a recording step.
        from_ties = np.minimum(margins, rounding.floor / STEP_DEVIATION / 2)
        allowed = np.maximum((each[:-1] + each[1:]) / 2, from_ties)
        gaps, margins = gaps + margins - allowed, allowed
        gaps[gaps <= TIE_MARGIN * fit.tolerance] = 0.0
    room = gaps * fit.design.width(order[:count])  # The gaps, in the units of the response.

    table = np.column_stack([fit.design.q, fit.residuals])[order]
    known_sigma = None if noise.source == "estimated" else noise.typical
    needed = _steps_worth_taking(table, room, known_sigma, outside, fit.tolerance)
    shifts, eta_lengths, rss = _recursive_residuals(table, needed)
    steps = np.arange(1, needed + 1)
    df = n - d - steps + outside.df if known_sigma is None else np.inf
    sigma = outside.sigma(rss, n - d - steps)
    if known_sigma is not None:
        sigma = np.full(needed, known_sigma)
    noiseless = sigma <= fit.tolerance
    std_errors = np.where(noiseless, np.nan, sigma * eta_lengths)

    z = shifts * np.sign(table[:needed, d]) / std_errors
    log_p = student.log_tail(z, df) - student.log_tail(z - room[:needed] / std_errors, df)
    log_p = np.append(log_overall(log_p, steps, n, d), np.zeros(count - needed))
    return Ladder(order, sizes, gaps, margins, steps[noiseless], np.where(gaps, log_p, np.nan))


def log_overall(log_p: Floats, step: Ints | int, n: int, d: int) -> Floats:
    """ln of a step's p-value, raised to allow for the whole scan.

    The j-th step past the true outliers passes with a chance near pʲ, and those sum to p / (1 − p).
    That is 1 from p = 1/2 up.
    """
    if most_steps(n, d) == 1:
        return log_p
    # Steps after the first pass more often by chance where rows are few for the columns.
    crowding = np.where(step > 1, 1 + d / (n - d - step), 1.0)
    factor = STEP_FACTORS[np.minimum(step, len(STEP_FACTORS)) - 1] * crowding
    log_p = np.minimum(log_p + np.log(factor), np.log(0.5))
    return np.minimum(log_p - np.log1p(-np.exp(log_p)), 0.0)


def _gaps(sizes: Floats, tolerance: float) -> tuple[Floats, Floats]:
    """Each row's gap to the next, and the margin taken off it. Both are (n − 1,).

    Rounding makes gaps, and shows as ties. Of several rows that tie, the farthest was recorded up
    to half a recording step too near: the more so, the more they are.
    """
    gaps = -np.diff(sizes)
    gaps[gaps <= tolerance] = 0.0
    tie_group = np.cumsum(gaps > 0)
    tied_below = np.bincount(tie_group)[tie_group]  # How many rows tie just below each gap.
    recording_step = gaps[gaps > 0].min() if gaps.any() else 0.0
    margins = np.where(gaps > 0, recording_step / 2 * (1 - 1 / tied_below), 0.0)
    return gaps - margins, margins


def _steps_worth_taking(
    table: Floats, gaps: Floats, sigma: float | None, outside: OutsideNoise, tolerance: float
) -> int:
    """A step past which every gap is so narrow that its p-value, for the whole scan, is 1.

    That is so where the two tails differ by a factor under 2. At t, a log tail falls no faster than
    t + 1, and a step's t²σ² is at most all that the RSS can gain from its row and the nearer ones.
    """
    count, d = len(gaps), table.shape[1] - 1
    if count <= _BLOCK:
        return count
    least_rss = _triangle(table[count:])[d, d] ** 2
    sigma = sigma or float(outside.sigma(least_rss, len(table) - d))
    if sigma <= tolerance:
        return count
    most_rss = np.cumsum(table[::-1, d] ** 2)[::-1][:count]
    gain = np.maximum(most_rss - least_rss, 0.0)
    wide = gaps / sigma * (np.sqrt(gain) / sigma + 1) > np.log(2)
    return int(np.flatnonzero(wide).max(initial=0)) + 1


def _recursive_residuals(table: Floats, count: int) -> Floats:
    """(3, count): at each step k, the k-th row's shift, the length of its η, and the rest's RSS.

    `table` is (n, d + 1): Q beside the LAD residuals, the farthest row first. Rows are put back,
    nearest first, and never taken out, so that a gross outlier costs the others no digits.
    """
    d = table.shape[1] - 1
    found = np.empty((3, count))
    triangle = _triangle(table[count:])  # Least squares on the rows that are in so far.
    for stop in range(count, 0, -_BLOCK):
        steps = np.arange(max(stop - _BLOCK, 0), stop)[::-1]
        block = table[steps]
        whitened = np.linalg.solve(triangle[:d, :d].T, block[:, :d].T)
        errors = block[:, d] - triangle[:d, d] @ whitened
        # Dividing these prediction errors by the Cholesky factor of their covariance leaves each
        # row's standardised error given the rows before it in the block.
        factor = _triangle(np.vstack([np.eye(len(steps)), whitened]))
        standardised = linalg.solve_triangular(factor, errors, trans="T", check_finite=False)
        rss = np.cumsum(np.append(triangle[d, d], standardised[:-1]) ** 2)
        found[:, steps] = standardised * factor.diagonal(), np.abs(factor.diagonal()), rss
        triangle = _triangle(np.vstack([triangle, block]))
    return found


def _triangle(rows: Floats) -> Floats:
    """R of the QR factorisation. Its last diagonal entry, squared, is the last column's RSS."""
    return np.asarray(np.linalg.qr(rows, mode="r"))
