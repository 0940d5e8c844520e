"""τ², the variance by which rows differ beyond their known sampling variances.

Paule and Mandel (1982), Journal of Research of the National Bureau of Standards 87, 377–385.
"""

import numpy as np

from ..common.arrays import Floats, Mask
from ..common.normal_noise import NORMAL_MEDIAN_SQUARE
from .heavy_fit import heavy_fit, start_weights

# τ² is found to this share of itself, far closer than any sample pins it down.
_ACCURACY = 1e-8
_MOST_STEPS = 200

# A row beyond so many robust standard errors has no say in τ², as none has in the default σ.
_GROSS = 4.0


# The robust start alternates so often between the fit and τ².
_ROUNDS = 3


def paule_mandel(y: Floats, variances: Floats, basis: Floats) -> float:
    """The τ² at which the weighted sum of squares about the fit equals its degrees of freedom.

    `basis` has shape (n, d). That sum is convex and falls with τ², so Newton's steps rise to it.
    """
    extra = 0.0
    for _ in range(_MOST_STEPS):
        weights = 1 / (variances + extra)
        root = np.sqrt(weights)
        beta, _, rank, _ = np.linalg.lstsq(basis * root[:, None], y * root)
        squares = weights * (y - basis @ beta) ** 2
        total, df = float(squares.sum()), len(y) - int(rank)
        if total <= df * (1 + _ACCURACY) or df < 1:
            break
        extra += (total - df) / float(weights @ squares)
    return extra


def extra_variance(y: Floats, variances: Floats, basis: Floats) -> float:
    """τ² from the ordinary rows, so that no outlier widens the spread that it is judged by."""
    rows = _ordinary_rows(y, variances, basis)
    return paule_mandel(y[rows], variances[rows], basis[rows])


def _ordinary_rows(y: Floats, variances: Floats, basis: Floats) -> Mask:
    """All but the farthest row and any gross ones, by a robust fit with a robust τ²."""
    residuals = y - np.median(y)
    for _ in range(_ROUNDS):
        levels = np.sqrt(variances + _robust_extra(residuals, variances, basis.shape[1]))
        start = start_weights(residuals / levels)
        residuals = heavy_fit(basis / levels[:, None], residuals / levels, start).residuals * levels
    extra = _robust_extra(residuals, variances, basis.shape[1])
    sizes = np.abs(residuals) / np.sqrt(variances + extra)
    return (sizes < sizes.max()) & (sizes <= _GROSS) if sizes.any() else sizes == 0


def _robust_extra(residuals: Floats, variances: Floats, columns: int) -> float:
    """The τ² under which half of the rows lie nearer than a normal's median distance."""
    squares = residuals**2 * len(residuals) / max(len(residuals) - columns, 1)
    return max(float(np.median(squares / NORMAL_MEDIAN_SQUARE - variances)), 0.0)
