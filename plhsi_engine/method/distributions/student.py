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
    if (far := (tail < _TINY) & np.isfinite(t)).any():
        logs[far] = _log_far_beta(t[far] ** 2, 1, df[far]) - np.log(2)
    return logs


def _log_far_beta(square: Floats, count: int, df: Floats) -> Floats:
    """ln P(count·F ≥ square), far out, where the beta's continued fraction needs few terms."""
    a, b, x = df / 2, count / 2, df / (df + square)
    fraction = np.ones_like(x)
    for m in range(4 + count // 8, 0, -1):
        odd = -(a + m - 1) * (a + b + m - 1) * x / ((a + 2 * m - 2) * (a + 2 * m - 1))
        fraction = 1 + odd / (1 + m * (b - m) * x / ((a + 2 * m - 1) * (a + 2 * m)) / fraction)
    powers = -a * np.log1p(square / df) - b * np.log1p(df / square)
    return powers - np.log(a * fraction) - special.betaln(a, b)


def log_between(low: Floats, high: Floats, df: ArrayLike) -> Floats:
    """ln P(low ≤ T ≤ high); −inf for an empty interval."""
    below = high < -low
    near, far = np.where(below, -high, low), np.where(below, -low, high)
    with np.errstate(all="ignore"):
        first = log_tail(near, df)
        mass = first + np.log(-np.expm1(np.minimum(log_tail(far, df) - first, 0.0)))
    return np.where(high > low, mass, -np.inf)


def log_density(t: Floats, df: float) -> Floats:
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
    """How much wider a normal must be for its tail at t to be Student's."""
    if df == np.inf:
        return np.ones_like(t)
    size = np.fmax(np.abs(t), 1e-3)
    return size / -special.ndtri_exp(log_tail(size, df))


def chi_widening(size: float, count: int, df: float) -> float:
    """The same for a χ of `count` degrees of freedom, whose tail is to be that of F."""
    if df == np.inf or not size > 0 or (tail := special.fdtrc(count, df, size**2 / count)) > 0.999:
        return 1.0
    goal = np.log(tail) if tail > _TINY else _log_far_beta(np.array(size**2), count, np.array(df))
    most = np.sqrt(count) + np.sqrt(-2 * goal) + 1
    return size / float(scipy.optimize.brentq(lambda x: chi.log_naive(x, count) - goal, 0.0, most))


@dataclass(frozen=True, eq=False)
class StudentSupport(normal.Support):
    """The tails and p-values of a truncated t. It does not invert as the normal does."""

    df: float

    def log_masses(self, low: Floats, high: Floats, mean: Floats) -> Floats:
        return log_between(low - mean, high - mean, self.df)


def truncated(low: Floats, high: Floats, df: float) -> normal.Support:
    return normal.Support(low, high) if df == np.inf else StudentSupport(low, high, df)
