"""A noise level that differs between series, or between calm and restless stretches of one."""

import numpy as np
import pandas as pd

from ...common.arrays import Floats, Ints
from ...common.normal_noise import NORMAL_MEDIAN_SQUARE

# A row's noise level is judged by so many rows around it.
_WINDOW = 41

# A residual counts up to so many noise levels. Normal noise keeps this share of its variance then.
_CLIP = 2.5
_KEPT = 0.978

# One beyond so many says nothing of the noise, and counts as an ordinary one.
_WILD = 6.0

# A series that stands still but for fewer rows than this has outliers, and no restless stretch.
_FEWEST_MOVES = 3

# The log of a mean of m squares has a variance of about this over m: 2 for independent rows, and
# half as much again because neighbours share residuals.
_LOG_VARIANCE = 3.0

# Levels are taken to differ only as far as they vary more than so many times what chance gives.
_BY_CHANCE = 2.0


def local_variances(residuals: Floats, series: Ints, floor: float) -> tuple[float, Floats]:
    """The typical variance of sorted residuals, and (n,) each row's as a multiple of it.

    No variance is below `floor` squared. The multiples are all 1 unless they clearly differ.
    """
    n, squares = len(residuals), residuals**2
    first, last = series.searchsorted(series), series.searchsorted(series, side="right")
    size = np.minimum(last - first, _WINDOW)
    low = np.clip(np.arange(n) - _WINDOW // 2, first, last - size)
    local = np.maximum(_typical_squares(squares, series, floor) / NORMAL_MEDIAN_SQUARE, floor**2)
    for _ in range(4):
        counted = np.where(squares > _WILD**2 * local, local, squares.clip(max=_CLIP**2 * local))
        sums = np.append(0.0, counted.cumsum())
        local = np.maximum((sums[low + size] - sums[low]) / size / _KEPT, floor**2)
    logs = np.log(local)
    chance = _BY_CHANCE * _LOG_VARIANCE / size
    true_variance = max(logs.var() - chance.mean(), 0.0)
    trust = true_variance / (true_variance + chance / _BY_CHANCE)
    multiples = np.exp(trust * (logs - logs.mean()))
    return float(np.mean(local / multiples)), multiples


def _typical_squares(squares: Floats, series: Ints, floor: float) -> Floats:
    """(n,) the median square of each row's series or, if that mostly stands still, of its moves."""
    medians = _medians(squares, series)
    if (medians > floor**2).all():
        return medians
    moves = squares > floor**2
    has_enough = np.bincount(series, moves)[series] >= _FEWEST_MOVES
    of_moves = _medians(np.where(moves, squares, np.nan), series)
    return np.where((medians <= floor**2) & has_enough, of_moves, medians)


def _medians(values: Floats, series: Ints) -> Floats:
    """(n,) the median of each row's series, without NaNs."""
    return np.asarray(pd.Series(values).groupby(series).transform("median"))
