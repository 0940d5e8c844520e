"""Tails and interval inversion of a normal truncated to a union of intervals, in log space.

This is the distribution TN of equation (9). Each tail is computed directly, because the 1 − F of
equation (12) would round a small upper tail to 0.

Positions are in standard errors from the observed value, which is 0. A mass is relative to the
density there, so that it keeps its digits however far away the mean is.
"""

from dataclasses import dataclass

import numpy as np
from scipy import special

from ...common.arrays import Floats, Ints

# Below this product of width and distance, a series beats the difference of two tails.
SHORT = 1e-3

# A tail that starts this far before the mean is so large that it loses digits.
ACROSS = 6.0

# Limits are sought in asinh(mean), within ± this: 10²⁵ standard errors, beyond any real limit.
_FARTHEST = 60.0

# Slopes are differences over this step: about the cube root of the rounding, which suits them best.
_NUDGE = 2e-5
_NUDGES = np.array([[-_NUDGE], [0.0], [_NUDGE]])

# One step goes at most this far, a factor of 20 in a far mean, since the slope is only local.
_LONGEST_STEP = 3.0

# Halley's step cubes the error, so one more from an error this small leaves about 10⁻¹².
_NEARLY_SOLVED = 1e-4

# A step of this relative size is lost in rounding.
_NO_PROGRESS = 1e-14

# Bisection alone would reach that within 60 steps, so this many are never needed.
_MOST_STEPS = 200

# The first guess divides by the distance to an end of the region, so that is at least this.
_NEAREST_END = 1e-12

# Up to this many solved limits cost less to carry along than to drop.
_FEW_LIMITS = 16

_ROOT_HALF = np.sqrt(0.5)
_ROOT_HALF_PI = np.sqrt(np.pi / 2)


def log_mass(low: Floats, high: Floats, mean: Floats) -> Floats:
    """ln ∫ exp(mean·x − x²/2) dx from low to high; −inf for an empty interval."""
    with np.errstate(all="ignore"):
        # Mirrored where need be, the interval runs from `near` to `far` above the mean.
        above, below, width = low - mean, mean - high, high - low
        near, edge = np.maximum(above, below), np.where(below > above, high, low)
        far = -np.minimum(above, below)
        # erfcx is a tail over the density at its start, so it never underflows. The log density
        # drops by `fall` across the interval.
        fall = width * (near + far) * 0.5
        tails = special.erfcx(near * _ROOT_HALF) - np.exp(-fall) * special.erfcx(far * _ROOT_HALF)
        tails *= _ROOT_HALF_PI
        # The other two forms are seldom needed, and cost as much as this one.
        real = width > 0
        short = real & (width + fall < SHORT)
        if np.count_nonzero(short):  # The midpoint rule, with its next term.
            series = 1 + width**2 * ((near + far) ** 2 / 4 - 1) / 24
            tails = np.where(short, width * series * np.exp(-width * (near / 2 + width / 8)), tails)
        mass = edge * (mean - edge * 0.5) + np.log(tails)
        across = near < -ACROSS
        if np.count_nonzero(across):
            area = special.erf(far * _ROOT_HALF) - special.erf(near * _ROOT_HALF)
            mass = np.where(across, mean * mean / 2 + np.log(_ROOT_HALF_PI * area), mass)
        return np.where(real, mass, -np.inf)


@dataclass(frozen=True, eq=False)
class Support:
    """Several truncation regions, each a union of intervals.

    low, high: (unions, intervals) the ends. Shorter unions are padded with empty intervals.

    In the methods, the last axis of `mean` runs over the unions, and the answer has its shape.
    """

    low: Floats
    high: Floats

    @staticmethod
    def of(unions: list[Floats]) -> "Support":
        """The support of these unions, each an (intervals, 2) array of low and high ends."""
        counts = np.array([len(union) for union in unions], dtype=np.intp)
        used = np.arange(counts.max(initial=1)) < counts[:, None]
        ends = np.zeros((*used.shape, 2))
        if unions:
            ends[used] = np.concatenate(unions)
        return Support(ends[..., 0], ends[..., 1])

    def __getitem__(self, which: Ints) -> "Support":
        return Support(self.low[which], self.high[which])

    def log_mass(self, start: Floats, stop: Floats, mean: Floats) -> Floats:
        """ln of each union's mass between start and stop."""
        low, high = np.maximum(self.low, start[..., None]), np.minimum(self.high, stop[..., None])
        return np.logaddexp.reduce(self.log_masses(low, high, mean[..., None]), axis=-1)

    def log_masses(self, low: Floats, high: Floats, mean: Floats) -> Floats:
        """ln of each interval's mass. Another distribution replaces this."""
        return log_mass(low, high, mean)

    def log_tails(self, mean: Floats) -> Floats:
        """ln of the masses below and above the observed value, stacked on a new first axis."""
        cuts = np.array([-np.inf, 0.0, np.inf], ndmin=1 + mean.ndim).T
        return self.log_mass(cuts[:2], cuts[1:], mean)

    def log_equal_tailed(self, mean: Floats) -> Floats:
        """ln of twice the smaller tail: the p-value of equation (12)."""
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
        """(2, unions) the low and the high mean for which a tail holds (1 − level) / 2.

        This inverts the pivot (11). The log odds of the upper tail rise with the mean. Halley's
        method solves for all limits at once, in asinh(mean), because one can lie millions of
        standard errors out.
        """
        count, goal = len(self.low), np.log1p(level) - np.log1p(-level)
        found = np.arcsinh(self._rough_limits(level)).ravel()
        # (2, intervals, 1, limits): each limit's intervals below and above the observed value.
        low, high = np.concatenate([self.low] * 2).T, np.concatenate([self.high] * 2).T
        low = np.array([np.minimum(low, 0.0), np.maximum(low, 0.0)])[:, :, None]
        high = np.array([np.minimum(high, 0.0), np.maximum(high, 0.0)])[:, :, None]
        # s is asinh of each limit still to do, and lies between its floor and its ceiling.
        todo, s, odds = np.arange(2 * count), found.copy(), np.array([-goal, goal]).repeat(count)
        floor, ceiling, previous = np.array([[-_FARTHEST], [_FARTHEST], [np.inf]])
        solved = np.zeros(2 * count, dtype=bool)
        for _ in range(_MOST_STEPS):
            masses = log_mass(low, high, np.sinh(s + _NUDGES))
            lower, upper = np.logaddexp.reduce(masses, axis=1)
            with np.errstate(divide="ignore", invalid="ignore"):
                before, miss, after = upper - lower - odds
                slope = after - before
                newton = miss / slope
                bend = 2 * newton * (before + after - 2 * miss) / slope
                # Halley's correction may halve Newton's step or double it, but no more.
                bend = np.minimum(np.maximum(bend, -1.0), 0.5)
                step = 2 * _NUDGE * newton / (bend - 1)
                step = np.minimum(np.maximum(step, -_LONGEST_STEP), _LONGEST_STEP)
            floor, ceiling = np.where(miss < 0, s, floor), np.where(miss > 0, s, ceiling)
            onto = s + step
            sound = (floor <= onto) & (onto <= ceiling)
            # Bisect where a step leaves the bracket, or crawls inside a closed one.
            sound &= (np.abs(step) <= previous / 2) | (ceiling - floor > 2 * _LONGEST_STEP)
            step = np.where(sound, step, (floor + ceiling) / 2 - s)
            previous = np.abs(step)
            done = sound & (np.maximum(np.abs(miss), previous) <= _NEARLY_SOLVED)
            done |= previous <= _NO_PROGRESS * (1 + np.abs(s))
            s = s + step
            found[todo] = np.where(solved, found[todo], s)
            solved |= done
            finished = np.count_nonzero(solved)
            if finished == len(s):
                break
            if finished > _FEW_LIMITS:
                left = (~solved).nonzero()[0]
                todo, solved, low, high = todo[left], solved[left], low[..., left], high[..., left]
                s, odds, floor, ceiling, previous = np.take(
                    [s, odds, floor, ceiling, previous], left, axis=1
                )
        return np.sinh(found).reshape(2, count)

    def _rough_limits(self, level: float) -> Floats:
        """(2, unions) a first guess at the limits. A poor one costs only time.

        It uses the ends of the interval around 0, and the gaps to the next ones.

        At a distance w the density under a mean μ is exp(μw − w²/2) times that at 0. So an end
        close by pushes out the limit on its side, as far as halfway to the next interval. It also
        draws the other limit after it, until that has a hazard of `tail` / w.
        """
        tail, usual = (1 - level) / 2, normal_quantile(level)
        log_rarity = -np.log(tail)
        reach = np.sqrt(2 * log_rarity)  # An end farther than this hardly moves a limit.
        near, far = np.array([-self.high, self.low]), np.array([-self.low, self.high])
        end = np.where((near < 0) & (far > 0), far, 0.0).max(axis=2)
        end = np.minimum(np.maximum(end, _NEAREST_END), reach)
        gap = np.where(near > 0, near, np.inf).min(axis=2)
        pushed_by_end = log_rarity / end + end * (usual / reach - 0.5)
        pushed = np.minimum(pushed_by_end, log_rarity / gap + gap / 2)
        hazard = tail / end
        drawn = np.minimum(usual + hazard - usual / (1 + usual * hazard), usual + gap / 2)
        return (pushed - drawn[::-1] * (1 - end[::-1] / reach)) * [[-1.0], [1.0]]


def log_mass_beyond(start: Floats, mean: Floats) -> Floats:
    """`log_mass` from start to infinity, quickly, with an error of mean² roundings."""
    return mean * mean / 2 + np.log(2 * _ROOT_HALF_PI) + special.log_ndtr(mean - start)


def log_twice_smaller(tails: Floats) -> Floats:
    """The equal-tailed ln p, from the two stacked masses of `Support.log_tails`."""
    return np.minimum(np.log(2) - np.logaddexp(0.0, np.abs(tails[1] - tails[0])), 0.0)


def log_naive(z: Floats) -> Floats:
    """ln of the two-sided p-value of z standard errors, with no truncation."""
    return np.minimum(np.log(2) + special.log_ndtr(-np.abs(z)), 0.0)


def normal_quantile(level: float) -> float:
    """The half-width, in standard errors, of the usual interval at this confidence level."""
    return float(-special.ndtri((1 - level) / 2))
