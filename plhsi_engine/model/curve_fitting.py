"""Fits an equation to the wells of an assay, with one curve for each run or compound.

The method is Levenberg and Marquardt's, on all curves at once, with the bends kept within the
equation's limits. A curve's vector has `Equation`'s layout, and `vectors` has one per curve.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..common.arrays import Floats, Ints, Mask
from .equations import Equation
from .equations.base import END, FIRST_BEND, START
from .heavy_fit import DF, WILD
from .scales import Scale

# The search for a start tries so many values of the first bend, and of the second.
_GRID = 15, 4

# A fit has settled once a step gains less than this share of the noise's variance.
_SETTLED = 1e-4
_SETTLED_EXACTLY = 1e-11
_MOST_STEPS = 300

# The damping of the first step, and its range. At the greatest, no step is left that would gain.
_FIRST_DAMPING, _LEAST_DAMPING, _MOST_DAMPING = 1e-2, 1e-9, 1e8

# The noise is never taken to be under this share of the response's range.
_LEAST_NOISE = 1e-9


@dataclass(frozen=True, eq=False)
class Wells:
    """An assay's rows. Arrays have shape (n,), and `limits` has `Equation.limits` for each curve.

    curve: the number of each row's curve, from 0.
    y: the response on the `scale`. The curve is in the response's units, and is put on it too.
    levels: each row's noise level, as a multiple of a typical row's.
    """

    equation: Equation
    scale: Scale
    doses: Floats
    curve: Ints
    y: Floats
    levels: Floats
    limits: Floats

    def only(self, rows: Mask | Ints) -> "Wells":
        """Some of the rows, with the curves numbered and limited as before."""
        arrays = {name: getattr(self, name)[rows] for name in ("doses", "curve", "y", "levels")}
        return replace(self, **arrays)

    def weighted(self, levels: float | Floats) -> "Wells":
        """The same, with these noise levels."""
        return replace(self, levels=levels * np.ones(len(self.y)))

    def totals(self, values: Floats) -> Floats:
        """The sum of `values` over each curve's rows, which run along its first axis."""
        order, starts, curves = self._runs
        sums = np.zeros((len(self.limits), *values.shape[1:]))
        sums[curves] = np.add.reduceat(values[order], starts)
        return sums

    @cached_property
    def _runs(self) -> tuple[Ints, Ints, Ints]:
        order = self.curve.argsort(kind="stable")
        curves, starts = np.unique(self.curve[order], return_index=True)
        return order, starts, curves

    def tangent(self, vectors: Floats) -> tuple[Floats, Floats]:
        """The curves on the scale (n,), and their derivatives by each entry (n, entries).

        Both are NaN in a row whose curve has no place on the scale.
        """
        heights, slopes = curve_at(self.equation, self.doses, vectors[self.curve].T)
        heights = np.where(self.scale.allows(heights), heights, np.nan)
        stretch = np.exp(self.scale.log_slope(heights))
        return self.scale.forward(heights), slopes * stretch[:, None]

    def residuals(self, vectors: Floats) -> Floats:
        """(n,) in typical rows' units."""
        return (self.y - self.tangent(vectors)[0]) / self.levels

    @cached_property
    def least_noise(self) -> float:
        return max(_LEAST_NOISE * float(np.ptp(np.quantile(self.y, [0.1, 0.9]))), 1e-100)


class FittedCurves(NamedTuple):
    """Fitted curves. `noise` is the loss's scale, and `settled` says which stopped moving."""

    vectors: Floats
    noise: float
    settled: Mask


class Loss(NamedTuple):
    """The log-likelihood of Student's t with `df` degrees of freedom. Infinity is least squares.

    `noise` gives its scale anew at each step, from the residuals and their last weights.
    """

    df: float
    noise: Callable[[Floats, Floats], float]

    def costs(self, standardised: Floats) -> Floats:
        squares = np.minimum(np.abs(standardised), 1e100) ** 2
        return squares if np.isinf(self.df) else (self.df + 1) * np.log1p(squares / self.df)

    def weights(self, standardised: Floats) -> Floats:
        if np.isinf(self.df):
            return np.ones(standardised.shape)
        return (self.df + 1) / (self.df + np.minimum(np.abs(standardised), 1e100) ** 2)


def _weighted_noise(residuals: Floats, weights: Floats) -> float:
    return float(np.sqrt(weights @ residuals**2 / weights.sum()))


SQUARES = Loss(np.inf, _weighted_noise)
HEAVY_TAILED = Loss(DF, _weighted_noise)


def curve_at(equation: Equation, doses: Floats, entries: Floats) -> tuple[Floats, Floats]:
    """A curve's heights (n,) and derivatives (n, entries). `entries[k]` is one number or n."""
    share, changes = equation.share(doses, entries[FIRST_BEND:])
    span = entries[END] - entries[START]
    slopes = np.column_stack([1 - share, share, *(span * change for change in changes)])
    return entries[START] + span * share, slopes


def robust_curves(wells: Wells) -> FittedCurves:
    """The heavy-tailed fit from the best start on a grid, in which wild rows have no say."""
    fitted = descend(wells, _best_start(wells), HEAVY_TAILED)
    return without_wild_rows(wells, fitted)


def without_wild_rows(wells: Wells, fitted: FittedCurves) -> FittedCurves:
    """The heavy-tailed fit again, less the rows that are far from it: they still pull a little."""
    is_wild = np.abs(wells.residuals(fitted.vectors)) > WILD * fitted.noise
    if not is_wild.any():
        return fitted
    again = descend(wells.only(~is_wild), fitted.vectors, HEAVY_TAILED)
    return again if np.isfinite(wells.residuals(again.vectors)).all() else fitted


def descend(wells: Wells, start: Floats, loss: Loss) -> FittedCurves:
    """The curves of least loss near `start`, which must have a place on the scale in every row."""
    vectors, count = start, len(start)
    fitted, slopes = wells.tangent(vectors)
    residuals = (wells.y - fitted) / wells.levels
    noise = max(float(np.median(np.abs(residuals))), wells.least_noise)
    damping, settled = np.full(count, _FIRST_DAMPING), np.zeros(count, dtype=bool)
    enough = _SETTLED_EXACTLY if np.isinf(loss.df) else _SETTLED
    for _ in range(_MOST_STEPS):
        noise = max(loss.noise(residuals, loss.weights(residuals / noise)), wells.least_noise)
        weights = loss.weights(residuals / noise)
        trial = _step(wells, vectors, slopes / wells.levels[:, None], residuals, weights, damping)
        fitted, new_slopes = wells.tangent(trial)
        new_residuals = (wells.y - fitted) / wells.levels
        gain = wells.totals(loss.costs(residuals / noise) - loss.costs(new_residuals / noise))
        better = gain >= 0  # Never where the trial has left the scale, since the gain is then NaN.
        moved = better[wells.curve]
        vectors = np.where(better[:, None], trial, vectors)
        residuals = np.where(moved, new_residuals, residuals)
        slopes = np.where(moved[:, None], new_slopes, slopes)
        settled = (np.abs(gain) < enough) | (damping >= _MOST_DAMPING)
        if settled.all():
            break
        damping = np.clip(np.where(better, damping / 5, damping * 8), _LEAST_DAMPING, _MOST_DAMPING)
    return FittedCurves(vectors, noise, settled)


def at_limits(wells: Wells, vectors: Floats) -> Mask:
    """Which bends have run to one of their limits, of shape (curves, bends)."""
    bends = vectors[:, FIRST_BEND:]
    return (bends <= wells.limits[..., 0]) | (bends >= wells.limits[..., 1])


def _step(
    wells: Wells,
    vectors: Floats,
    slopes: Floats,
    residuals: Floats,
    weights: Floats,
    damping: Floats,
) -> Floats:
    """The vectors after one damped Gauss-Newton step. A bend that pushes at its limit stays."""
    weighted = slopes * weights[:, None]
    gram = wells.totals(weighted[:, :, None] * slopes[:, None, :])
    pull = wells.totals(weighted * residuals[:, None])
    low, high = wells.limits[..., 0], wells.limits[..., 1]
    bends, push = vectors[:, FIRST_BEND:], pull[:, FIRST_BEND:]
    size = np.sqrt(np.diagonal(gram, axis1=1, axis2=2))
    free = size > 0
    free[:, START] &= not wells.equation.starts_at_zero
    free[:, FIRST_BEND:] &= ~((bends <= low) & (push < 0) | (bends >= high) & (push > 0))
    unit = free / np.where(free, size, 1.0)
    system = gram * unit[:, :, None] * unit[:, None, :]
    system += damping[:, None, None] * np.eye(vectors.shape[1])
    trial = vectors + unit * np.linalg.solve(system, (pull * unit)[..., None])[..., 0]
    trial[:, FIRST_BEND:] = trial[:, FIRST_BEND:].clip(low, high)
    return trial


def _best_start(wells: Wells) -> Floats:
    """For each curve, the bends on a grid whose robustly fitted levels leave the least misfit."""
    equation, count = wells.equation, len(wells.limits)
    axes = [(np.arange(size) + 0.5) / size for size in _GRID[: len(equation.bends)]]
    grid = np.reshape(np.meshgrid(*axes), (len(axes), -1))
    low, high = wells.limits[..., :1], wells.limits[..., 1:]
    bends = low + (high - low) * grid  # (curves, bends, trials)
    share = equation.share(wells.doses[:, None], bends[wells.curve].swapaxes(0, 1))[0]
    observed = wells.scale.back(wells.y)
    middles = np.array([np.median(observed[wells.curve == k]) for k in range(count)])
    # No single wild row may lead the first round.
    distances = np.abs(observed - middles[wells.curve])
    typical = max(float(np.quantile(distances, 0.75)), wells.least_noise)
    weights = 1 / (1 + (distances[:, None] / (3 * typical)) ** 4) + np.zeros(share.shape)
    for _ in range(4):
        start, end = _levels(wells, share, observed[:, None], weights)
        heights = start[wells.curve] + (end - start)[wells.curve] * share
        misses = np.abs(observed[:, None] - heights)
        usual = np.maximum(np.median(misses, axis=0), _LEAST_NOISE * typical)
        weights = HEAVY_TAILED.weights(misses / usual)
    misfit = np.where(wells.scale.allows(heights), np.log1p((misses / usual.min()) ** 2), np.inf)
    totals = wells.totals(misfit)
    best, curves = totals.argmin(axis=1), np.arange(count)
    vectors = np.column_stack([start[curves, best], end[curves, best], bends[curves, :, best]])
    # Where every trial leaves the scale, a level line has a place on it.
    lost = np.isinf(totals[curves, best])
    vectors[lost, END] = middles[lost]
    vectors[lost, START] = 0.0 if equation.starts_at_zero else middles[lost]
    return vectors


def _levels(wells: Wells, share: Floats, y: Floats, weights: Floats) -> tuple[Floats, Floats]:
    """Weighted least squares for the start and the end, each of shape (curves, trials)."""
    if wells.equation.starts_at_zero:
        end = wells.totals(weights * share * y) / (wells.totals(weights * share**2) + 1e-300)
        return np.zeros(end.shape), end
    total = wells.totals(weights) + 1e-300
    mean_share, mean_y = wells.totals(weights * share) / total, wells.totals(weights * y) / total
    centred = share - mean_share[wells.curve]
    span = wells.totals(weights * centred * y) / (
        wells.totals(weights * centred**2) + 1e-12 * total
    )
    start = mean_y - span * mean_share
    return start, start + span
