"""Tails and interval inversion of a normal truncated to a union of intervals, in log space.

Positions are in standard errors from the observed value, which is 0. A mass is relative to the
density there, so that it keeps its digits however far away the mean is.
"""

from dataclasses import dataclass

import numpy as np
from scipy import special

from ...common.arrays import Floats, Ints

# Below this product of width and distance, a series beats the difference of two tails.
SHORT = 1e-3

_ROOT_HALF = np.sqrt(0.5)
_ROOT_HALF_PI = np.sqrt(np.pi / 2)


def log_mass(low: Floats, high: Floats, mean: Floats) -> Floats:
    """ln ∫ exp(mean·x − x²/2) dx from low to high; −inf for an empty interval."""
    with np.errstate(all="ignore"):
        a, b, width = low - mean, high - mean, high - low
        below = b < -a
        near, far = np.where(below, -b, a), np.where(below, -a, b)
        edge = np.where(below, high, low)
        centre = (near + far) / 2
        tails = _ROOT_HALF_PI * (
            special.erfcx(near * _ROOT_HALF)
            - np.exp(-width * centre) * special.erfcx(far * _ROOT_HALF)
        )
        # The other two forms are seldom needed, and cost as much as this one.
        real = width > 0
        short = real & (width * (1 + centre) < SHORT)
        if short.any():
            series = 1 + width**2 * (centre**2 - 1) / 24
            tails = np.where(short, width * series * np.exp(-width * (near / 2 + width / 8)), tails)
        mass = edge * (mean - edge / 2) + np.log(tails)
        if (across := real & (near < 0) & ~short).any():
            area = special.erf(far * _ROOT_HALF) - special.erf(near * _ROOT_HALF)
            mass = np.where(across, mean * mean / 2 + np.log(_ROOT_HALF_PI * area), mass)
        return np.where(real, mass, -np.inf)


@dataclass(frozen=True, eq=False)
class Support:
    """One union of intervals per row of `low` and `high`, padded with empty intervals."""

    low: Floats
    high: Floats

    @staticmethod
    def of(unions: list[Floats]) -> "Support":
        """From arrays of (low, high) pairs."""
        ends = np.zeros((len(unions), max([1, *map(len, unions)]), 2))
        for k, union in enumerate(unions):
            ends[k, : len(union)] = union
        return Support(ends[..., 0], ends[..., 1])

    def __getitem__(self, which: Ints) -> "Support":
        return Support(self.low[which], self.high[which])

    def log_mass(self, start: Floats, stop: Floats, mean: Floats) -> Floats:
        """The mass between start and stop. The last axis of each runs over the unions."""
        low, high = np.maximum(self.low, start[..., None]), np.minimum(self.high, stop[..., None])
        return np.logaddexp.reduce(self.log_masses(low, high, mean[..., None]), axis=-1)

    def log_masses(self, low: Floats, high: Floats, mean: Floats) -> Floats:
        return log_mass(low, high, mean)

    def log_tails(self, mean: Floats) -> Floats:
        """The masses below and above the observed value, stacked."""
        cuts = np.array([-np.inf, 0.0, np.inf]).reshape(3, *[1] * mean.ndim)
        return self.log_mass(cuts[:2], cuts[1:], mean)

    def log_equal_tailed(self, mean: Floats) -> Floats:
        """ln of twice the smaller tail."""
        return log_twice_smaller(self.log_tails(mean))

    def log_upper(self, mean: Floats) -> Floats:
        """ln of the chance of falling at or above the observed value."""
        below, above = self.log_tails(mean)
        return -np.logaddexp(0.0, below - above)

    def log_absolute(self, mean: Floats) -> Floats:
        """ln of the chance of falling at least as far from the mean as the observed value."""
        left, right = np.minimum(2 * mean, 0.0), np.maximum(2 * mean, 0.0)
        cuts = np.stack([np.full_like(mean, -np.inf), left, right, np.full_like(mean, np.inf)])
        below, between, above = self.log_mass(cuts[:3], cuts[1:], mean)
        return -np.logaddexp(0.0, between - np.logaddexp(below, above))

    def confidence_limits(self, level: float) -> Floats:
        """The two means for which a tail holds (1 − level) / 2, stacked.

        The log odds of the upper tail rise with the mean. Newton's method solves for all limits
        at once, in asinh(mean), because one can lie millions of standard errors out.
        """
        count = len(self.low)
        odds = np.repeat([-1.0, 1.0], count) * (np.log1p(level) - np.log1p(-level))
        s = np.arcsinh(np.sign(odds) * normal_quantile(level))
        floor, ceiling = np.full(2 * count, -60.0), np.full(2 * count, 60.0)
        todo, previous = np.arange(2 * count), np.full(2 * count, np.inf)
        for _ in range(200):
            if not len(todo):
                break
            here = s[todo]
            lower, upper = self[todo % count].log_tails(np.sinh([here, here + 1e-6]))
            miss, nudged = upper - lower - odds[todo]
            floor[todo] = np.where(miss < 0, here, floor[todo])
            ceiling[todo] = np.where(miss > 0, here, ceiling[todo])
            with np.errstate(divide="ignore", invalid="ignore"):
                step = np.clip(-miss * 1e-6 / (nudged - miss), -3.0, 3.0)
            left, right = floor[todo], ceiling[todo]
            sound = (left <= here + step) & (here + step <= right)
            # Bisect where Newton leaves the bracket, or crawls inside a closed one.
            sound &= (np.abs(step) <= previous[todo] / 2) | (right - left > 6)
            step = np.where(sound, step, (left + right) / 2 - here)
            s[todo], previous[todo] = here + step, np.abs(step)
            settled = np.abs(step) <= 1e-14 * (1 + np.abs(here))
            # The Newton step just taken has squared a miss this small.
            todo = todo[~(settled | (sound & (np.abs(miss) <= 1e-6)))]
        return np.sinh(s).reshape(2, count)


def log_twice_smaller(tails: Floats) -> Floats:
    """The equal-tailed ln p, from the two stacked masses of `Support.log_tails`."""
    return np.minimum(np.log(2) - np.logaddexp(0.0, np.abs(tails[1] - tails[0])), 0.0)


def log_naive(z: Floats) -> Floats:
    """ln of the two-sided p-value of z standard errors, with no truncation."""
    return np.minimum(np.log(2) + special.log_ndtr(-np.abs(z)), 0.0)


def normal_quantile(level: float) -> float:
    """The half-width, in standard errors, of the usual interval at this confidence level."""
    return float(-special.ndtri((1 - level) / 2))
