"""Tails of a χ distribution truncated to a union of intervals, in log space.

It tests a group of coefficients, which the paper does not. `df` is their number.
"""

import numpy as np
import scipy  # Its slow parts load on first use.
from scipy import special

from ...common.arrays import Floats

# The integrand is cut off where it has fallen this far, in log units, below its peak. What is left
# out is then under 10⁻²¹ of it.
DEPTH = 50.0

# The relative error asked of the quadrature. Much less would be lost in its rounding.
_ACCURACY = 1e-11


def log_mass(low: float, high: float, df: int) -> float:
    """ln P(low ≤ χ ≤ high), by quadrature of the density relative to its peak on the interval."""
    low = max(low, 0.0)
    if high <= low:
        return -np.inf
    peak = min(max(np.sqrt(df - 1), low), high)
    slope = abs((df - 1) / peak - peak) if peak else 0.0
    # The log density curves down at least as fast as a standard normal's.
    reach = 2 * DEPTH / (slope + np.sqrt(slope**2 + 2 * DEPTH))

    def relative(step: float) -> float:
        """The density at this step from the peak, over that at the peak."""
        power = (df - 1) * np.log1p(step / peak) if df > 1 else 0.0
        return float(np.exp(power - step * (peak + step / 2)))

    left, right = max(low - peak, -reach), min(high - peak, reach)
    area = scipy.integrate.quad(relative, left, right, epsabs=0.0, epsrel=_ACCURACY)[0]
    return float(log_density(np.float64(peak), df) + np.log(area))


def log_density(x: Floats | np.float64, df: int) -> Floats:
    """ln of the density of χ at x."""
    constant = (df / 2 - 1) * np.log(2) + special.gammaln(df / 2)
    return special.xlogy(df - 1, x) - x * x / 2 - constant


def log_tails(intervals: Floats, x: float, df: int) -> tuple[float, float]:
    """ln of the mass below x and above it, in the (intervals, 2) pairs of low and high ends."""
    below = np.logaddexp.reduce([log_mass(a, min(b, x), df) for a, b in intervals])
    above = np.logaddexp.reduce([log_mass(max(a, x), b, df) for a, b in intervals])
    return float(below), float(above)


def log_upper_tail(intervals: Floats, x: float, df: int) -> float:
    """ln P(χ ≥ x given that χ lies in one of the intervals)."""
    below, above = log_tails(intervals, x, df)
    return float(-np.logaddexp(0.0, below - above))


def log_naive(x: float, df: int) -> float:
    """ln P(χ ≥ x), with no truncation."""
    return min(log_mass(x, np.inf, df), 0.0) if x >= 0 else np.nan
