"""A block of cells that hold one quantity: each is its row's level plus its column's, with noise.

A block has shape (n, k), with NaN at its gaps.
"""

from itertools import combinations
from typing import NamedTuple

import numpy as np
from scipy import special

from ..common.arrays import Floats, Mask
from ..common.normal_noise import NORMAL_MAD
from .heavy_fit import heavy_fit, start_weights

# A cell is wild if noise would put any cell of the block so far out with this chance. A median of
# sizes is worth about this share of their degrees of freedom.
_WILD_CHANCE = 0.05
_MEDIAN_EFFICIENCY = 0.5

# Noise that grows with the level must gain this much deviance, as a scale must in the search.
_GROWTH_PRICE = 4.0

# The levels, as quantiles of the rows', from which growing noise may outweigh the constant part.
_KNEES = 0.05, 0.2, 0.35, 0.5, 0.65, 0.8

# Only columns within so many places are compared, so that wide blocks cost no more per cell.
_REACH = 3

# Sweeps of the rows and columns. Without gaps one would do.
_SWEEPS = 30


class RowScatter(NamedTuple):
    """How the cells of a row differ, found robustly.

    shape: (n,) each row's noise level as a multiple of `sigma`.
    deviance: the misfit for each degree of freedom, by which two scales can be compared.
    """

    sigma: float
    shape: Floats
    deviance: float
    df: int


def medians(values: Floats, axis: int) -> Floats:
    """The medians of a matrix along an axis, without its gaps; 0 where there are only gaps."""
    ordered = np.sort(np.moveaxis(values, axis, 1), axis=1)
    count, lines = (~np.isnan(ordered)).sum(axis=1), np.arange(len(ordered))
    return np.nan_to_num((ordered[lines, (count - 1) // 2] + ordered[lines, count // 2]) / 2)


def aligned(block: Floats) -> Floats:
    """The block without the columns' own levels, by Tukey's median polish."""
    for _ in range(3):
        block = block - medians(block - medians(block, 1)[:, None], 0)
    return block


def pair_differences(block: Floats, reach: int = _REACH) -> Floats:
    """(n, pairs) the differences of nearby columns less their medians, with one cell's variance."""
    pairs = [(a, b) for a, b in combinations(range(block.shape[1]), 2) if b - a <= reach]
    first, second = np.transpose(pairs)
    differences = (block[:, first] - block[:, second]) / np.sqrt(2)
    return differences - medians(differences, 0)


def scatter_of(block: Floats, floor: float, may_grow: bool) -> RowScatter:
    """The noise within rows, which is at least `floor`.

    If it `may_grow`, it can be a constant part plus a share of the level, as in many instruments.
    """
    differences, levels = pair_differences(block), np.abs(medians(block, 1))
    counts = (~np.isnan(block)).sum(axis=1)
    df = max(int(np.maximum(counts - 1, 0).sum()) - (block.shape[1] - 1), 1)
    if (~np.isnan(differences)).sum(axis=0).min() % 2:
        # The middle row of a pair is 0 by construction.
        middle = np.nan_to_num(np.abs(differences), nan=np.inf).argmin(axis=0)
        differences[middle, np.arange(len(middle))] = np.nan
    best = _under(np.ones(len(block)), differences, floor, df)
    knees = np.quantile(levels, _KNEES) if may_grow else np.empty(0)
    for knee in knees[knees > 0].tolist():
        other = _under(np.hypot(1, levels / knee), differences, floor, df)
        other = other._replace(deviance=other.deviance + _GROWTH_PRICE / df)
        best = min(best, other, key=lambda scatter: scatter.deviance)
    return best


def _under(shape: Floats, differences: Floats, floor: float, df: int) -> RowScatter:
    rows, pairs = np.nonzero(~np.isnan(differences))
    if not len(rows):
        return RowScatter(floor, shape, np.inf, df)
    values = differences[rows, pairs] / shape[rows]
    fit = heavy_fit(np.empty((len(values), 0)), values, start_weights(values), None, floor)
    sigma = max(float(np.median(np.abs(values))) / NORMAL_MAD, floor)
    deviance = fit.deviance / len(values) + 2 * float(np.log(shape[rows]).mean())
    return RowScatter(sigma, shape, deviance, df)


def departures(block: Floats, scatter: RowScatter, steps: Floats) -> Floats:
    """(n, k) how far each cell lies from its row's median, in noise levels; 0 at a gap.

    `steps` are the cells' recording steps, which count as no distance.
    """
    level = aligned(block)
    distance = np.abs(level - medians(level, 1)[:, None]) - steps
    noise = np.maximum(scatter.sigma * scatter.shape[:, None], np.finfo(float).tiny ** 0.25)
    return np.nan_to_num(np.maximum(distance, 0.0) / noise)


def wild_cells(block: Floats, scatter: RowScatter, steps: Floats) -> Mask:
    """The cells that lie plainly far from the rest of their row. Of just two, neither is."""
    limit = -special.stdtrit(1 + _MEDIAN_EFFICIENCY * scatter.df, _WILD_CHANCE / 2 / block.size)
    wild = departures(block, scatter, steps) > limit
    present = (~np.isnan(block)).sum(axis=1)
    return wild & (wild.sum(axis=1) < present)[:, None]


def row_levels(block: Floats, weights: Floats) -> tuple[Floats, float, int]:
    """Weighted least squares: each row's level, the sum of squares, and its degrees of freedom.

    `weights` has one for each row. A row of gaps has no level, and gets NaN.
    """
    present = ~np.isnan(block)
    counts, values = present.sum(axis=1), np.nan_to_num(block)
    say = present * weights[:, None]
    totals = np.where(present.any(axis=0), say.sum(axis=0), 1.0)
    columns, rows = np.zeros(block.shape[1]), np.zeros(len(block))
    for _ in range(2 if present.all() else _SWEEPS):
        rows = ((values - columns) * present).sum(axis=1) / np.maximum(counts, 1)
        columns = ((values - rows[:, None]) * say).sum(axis=0) / totals
    squares = float(((values - rows[:, None] - columns) ** 2 * say).sum())
    df = int(present.sum() - np.count_nonzero(counts) - present.any(axis=0).sum() + 1)
    return np.where(counts > 0, rows, np.nan), squares if df > 0 else 0.0, max(df, 0)
