"""Tails of Student's t, whole and truncated, in log space. Infinite `df` gives the normal."""

from dataclasses import dataclass

import numpy as np
import scipy  # Its slow parts load on first use.
from numpy.typing import ArrayLike
from scipy import special

from ...common.arrays import Floats
from . import chi, normal

# Below this, a tail that SciPy gives as a plain number is about to underflow.
_TINY = 1e-280

# At t = 0 the widening is 0/0, so it is taken at this t instead, where it has all but its limit.
_NEAR_ZERO = 1e-3

# The same for a χ: with a tail above this it is too near 0 to solve for, and is not widened.
_NEARLY_ALL = 0.999


def log_tail(t: ArrayLike, df: ArrayLike) -> Floats:
    """ln P(T ≥ t)."""
    if isinstance(df, float) and df == np.inf:
        return special.log_ndtr(-np.asarray(t, dtype=float))
    t, df = np.broadcast_arrays(np.asarray(t, dtype=float), np.asarray(df, dtype=float))
    if np.isinf(df).all():
        return special.log_ndtr(-t)
    tail = special.stdtr(df, -t)
    with np.errstate(divide="ignore"):
        logs = np.asarray(np.log(tail))
    far = (tail < _TINY) & np.isfinite(t)
    if far.any():
        logs[far] = _log_far_beta(t[far] ** 2, 1, df[far]) - np.log(2)
    return logs


def _log_far_beta(square: Floats, count: int, df: Floats) -> Floats:
    """ln P(count·F ≥ square), far out, for an F on `count` and `df` degrees of freedom.

    That is the incomplete beta function Iₓ(a, b), whose continued fraction needs few terms there.
    """
    a, b, x = df / 2, count / 2, df / (df + square)
    fraction = np.ones_like(x)
    for m in range(4 + count // 8, 0, -1):  # From the last term up. A larger b needs more.
        odd = -(a + m - 1) * (a + b + m - 1) * x / ((a + 2 * m - 2) * (a + 2 * m - 1))
        even = m * (b - m) * x / ((a + 2 * m - 1) * (a + 2 * m))
        fraction = 1 + odd / (1 + even / fraction)
    powers = -a * np.log1p(square / df) - b * np.log1p(df / square)
    return powers - np.log(a * fraction) - special.betaln(a, b)


def log_between(low: Floats, high: Floats, df: ArrayLike) -> Floats:
    """ln P(low ≤ T ≤ high); −inf for an empty interval."""
    below = high < -low  # An interval mostly below 0 is mirrored, so that both tails are small.
    near, far = np.where(below, -high, low), np.where(below, -low, high)
    with np.errstate(all="ignore"):
        first = log_tail(near, df)
        mass = first + np.log(-np.expm1(np.minimum(log_tail(far, df) - first, 0.0)))
    return np.where(high > low, mass, -np.inf)


def log_density(t: Floats, df: float) -> Floats:
    """ln of the density at t, for a finite `df`."""
    return -(df + 1) / 2 * np.log1p(t * t / df) - np.log(df) / 2 - special.betaln(df / 2, 0.5)


def log_naive(t: Floats, df: ArrayLike) -> Floats:
    """ln of the two-sided p-value, with no truncation."""
    return np.minimum(np.log(2) + log_tail(np.abs(t), df), 0.0)


def quantile(level: float, df: float) -> float:
    """The half-width, in standard errors, of the usual interval at this confidence level."""
    if df == np.inf:
        return normal.normal_quantile(level)
    return float(-special.stdtrit(df, (1 - level) / 2))


def widening(t: Floats, df: float) -> Floats:
    """How much wider a normal must be for its tail at t to be Student's.

    The cleaned model's tests use such a normal, since a t truncated far from 0 has almost no power.
    """
    if df == np.inf:
        return np.ones_like(t)
    size = np.fmax(np.abs(t), _NEAR_ZERO)
    return size / -special.ndtri_exp(log_tail(size, df))


def chi_widening(size: float, count: int, df: float) -> float:
    """How much wider a χ on `count` degrees of freedom must be for its tail at `size` to be F's."""
    if df == np.inf or not size > 0:
        return 1.0
    tail = special.fdtrc(count, df, size**2 / count)
    if tail > _NEARLY_ALL:
        return 1.0
    goal = np.log(tail) if tail > _TINY else _log_far_beta(np.array(size**2), count, np.array(df))
    most = np.sqrt(count) + np.sqrt(-2 * goal) + 1  # The tail of χ is below the goal by here.
    return size / float(scipy.optimize.brentq(lambda x: chi.log_naive(x, count) - goal, 0.0, most))


@dataclass(frozen=True, eq=False)
class StudentSupport(normal.Support):
    """The tails and p-values of a truncated t. It does not invert as the normal does."""

    df: float

    def log_masses(self, low: Floats, high: Floats, mean: Floats) -> Floats:
        """ln of each interval's mass under a t centred on the mean."""
        return log_between(low - mean, high - mean, self.df)


def truncated(low: Floats, high: Floats, df: float) -> normal.Support:
    """The support with these (unions, intervals) ends, under a t or, at infinite `df`, a normal."""
    return normal.Support(low, high) if df == np.inf else StudentSupport(low, high, df)
