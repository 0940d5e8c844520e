"""The noise: Σ of the model y ~ N(μ, Σ), equation (1), as given or estimated from the data.

The paper takes Σ as known. An estimate makes the p-values approximate.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from numbers import Real
from typing import Any, Literal, NamedTuple

import numpy as np

from ..common.arrays import Floats, Mask
from ..common.errors import InputError
from ..common.limits import LARGEST, MAX_COVARIANCE_ROWS
from ..common.normal_noise import NORMAL_MAD
from ..common.row_names import RowNames
from ..common.validation import numbers, positive, whole
from ..model.outside_noise import NO_OUTSIDE_NOISE, OutsideNoise
from .estimators import Fit

# Rows beyond this many MADs are gross outliers. A tighter cut biases σ down, and p-values with it.
CORE_MADS = 5.0

# Correlations that differ from their mirror image by less than this differ only by rounding.
_ASYMMETRY = 1e-8

# A correlation matrix with an eigenvalue below this is singular but for rounding.
_LEAST_EIGENVALUE = 1e-12

# Q's columns have length 1, so a direction in which the kept rows have less than this is rounding.
_LEAST_SINGULAR_VALUE = 1e-8

Origin = Literal["given", "without rows", "estimated"]


@dataclass(frozen=True, init=False)
class SigmaWithout:
    """Estimates σ as the paper does: √(RSS / m) of least squares on the m other rows.

    `rows` are the positions, from 0, of the rows already accepted as outliers (Section 5.3).
    """

    rows: tuple[int, ...]

    def __init__(self, rows: Sequence[int]) -> None:
        if isinstance(rows, str) or not np.iterable(rows):
            raise InputError(f"SigmaWithout takes a list of row positions, not {rows!r}.")
        positions = {whole("A row position", row, least=0) for row in rows}
        object.__setattr__(self, "rows", tuple(sorted(positions)))


@dataclass(frozen=True, eq=False)
class Noise:
    """The covariance Σ of the response, and where it came from.

    sigma: a number if Σ = σ²I, and otherwise (n,) each row's standard deviation.
    covariance: (n, n) Σ itself, or None if it is diagonal.
    df: if finite, the tests allow for σ being an estimate on so many degrees of freedom.
    weighted: whether the problem has divided out each row's level, leaving a typical row's `sigma`.
    """

    sigma: float | Floats
    source: Origin
    covariance: Floats | None = None
    df: float = np.inf
    weighted: bool = False

    @property
    def typical(self) -> float:
        """σ, or its median over the rows."""
        return self.sigma if isinstance(self.sigma, float) else float(np.median(self.sigma))

    def times(self, eta: Floats) -> Floats:
        """(contrasts, n) Ση for each row η of `eta`."""
        return eta * self.sigma**2 if self.covariance is None else eta @ self.covariance


def given_sigma(sigma: Any, rows: RowNames) -> Noise:
    """The noise for a caller's σ, checked: one number, or one for each row."""
    if isinstance(sigma, np.ndarray) and sigma.ndim == 0:
        sigma = sigma.item()
    if isinstance(sigma, Real | str) or not np.iterable(sigma):
        return Noise(positive("The noise level sigma", sigma), "given")
    values = numbers("sigma", sigma).copy()
    if values.shape != (len(rows),):
        raise InputError(
            f"sigma has shape {values.shape}. Pass one number, or one for each of the "
            f"{len(rows):,} rows; a full matrix goes in covariance."
        )
    bad = np.flatnonzero(~((values >= 1 / LARGEST) & (values <= LARGEST)))
    if len(bad):
        raise InputError(
            f"The standard error is not a number above 0 in {rows.listed(bad)} "
            f"({values[bad[0]]}). Correct it or leave the row out."
        )
    if np.ptp(values) == 0:  # One σ for all rows is much quicker to trace.
        return Noise(float(values[0]), "given")
    return Noise(values, "given")


def given_covariance(covariance: Any, rows: RowNames) -> Noise:
    """The noise for a caller's Σ, checked to be n × n, symmetric and positive definite."""
    n = len(rows)
    if n > MAX_COVARIANCE_ROWS:
        raise InputError(
            f"A full covariance matrix is limited to {MAX_COVARIANCE_ROWS:,} rows, and there are "
            f"{n:,}. Give a standard error for each row instead."
        )
    matrix = numbers("The covariance matrix", covariance)
    if matrix.shape != (n, n):
        raise InputError(
            f"The covariance matrix has the wrong size, {' × '.join(map(str, matrix.shape))}. "
            f"It must be {n} × {n}: one row and one column for each row of the data."
        )
    if not np.isfinite(matrix).all():
        i, j = np.argwhere(~np.isfinite(matrix))[0] + 1
        raise InputError(f"The covariance matrix has no number in row {i}, column {j}. Fill it in.")
    variances = np.diag(matrix)
    indefinite = "The covariance matrix is not positive definite: "
    if variances.min() <= 0:
        k = int(variances.argmin())
        raise InputError(f"{indefinite}the variance of {rows(k)} is {variances[k]:g}. Correct it.")
    sigma = np.sqrt(variances)
    for extreme in (sigma.min(), sigma.max()):
        positive("A standard error in the covariance matrix", extreme)
    correlation = matrix / sigma / sigma[:, None]
    gap = np.abs(correlation - correlation.T)
    if gap.max() > _ASYMMETRY:
        i, j = np.unravel_index(gap.argmax(), gap.shape)
        raise InputError(
            f"The covariance matrix is not symmetric: row {i + 1}, column {j + 1} holds "
            f"{matrix[i, j]:g}, but its mirror image holds {matrix[j, i]:g}. Make them equal."
        )
    try:
        np.linalg.cholesky(correlation - _LEAST_EIGENVALUE * np.eye(n))
    except np.linalg.LinAlgError:
        raise InputError(
            f"{indefinite}some combination of rows would have a variance of 0 or less. "
            "Check for correlations of 1 or more, and for entries rounded too coarsely."
        ) from None
    return Noise(sigma, "given", (matrix + matrix.T) / 2)


def sigma_without(fit: Fit, without: SigmaWithout) -> Noise:
    """The noise that `SigmaWithout` describes."""
    n = len(fit.residuals)
    if without.rows and without.rows[-1] >= n:
        raise InputError(
            f"σ cannot leave out position {without.rows[-1]}: there are {n} rows. "
            f"Name positions from 0 to {n - 1}."
        )
    keep = np.ones(n, dtype=bool)
    keep[list(without.rows)] = False
    residuals, df = refit(fit, keep)
    if df < 1:
        raise InputError(
            f"Only {keep.sum()} rows are left to estimate σ from, too few for this model. "
            "Name fewer rows to leave out."
        )
    return Noise(_root_mean(residuals[keep], int(keep.sum()), fit), "without rows")


class Core(NamedTuple):
    """Least squares on the rows near the LAD fit, which gives the default estimate of σ.

    It does not depend on the loss or the rule. The unflagged rows would give far too small a σ.

    rows: (n,) true for the rows that were fitted.
    residuals: (n,) those of all rows.
    """

    rows: Mask
    residuals: Floats
    noise: Noise


def fit_core(lad: Fit, outside: OutsideNoise) -> Core:
    """Least squares on the rows within `CORE_MADS` robust standard deviations of this LAD fit.

    Its σ takes in what is known from `outside` the residuals.
    """
    rows = np.abs(lad.ranked) <= CORE_MADS * robust_scale(lad) + lad.tolerance
    residuals, df = refit(lad, rows)
    sigma = _root_mean(residuals[rows], max(df, 1), lad, outside)
    return Core(rows, residuals, Noise(sigma, "estimated"))


def robust_scale(lad: Fit) -> float:
    """σ from the MAD of LAD residuals, without the d that are 0 by construction."""
    sizes = np.sort(np.abs(lad.residuals))[lad.design.shape[1] :]
    return float(np.median(sizes)) / NORMAL_MAD


def refit(fit: Fit, keep: Mask) -> tuple[Floats, int]:
    """The (n,) residuals from least squares on the rows in `keep`, and its degrees of freedom."""
    q = fit.design.q
    step, _, rank, _ = np.linalg.lstsq(q[keep], fit.residuals[keep], rcond=_LEAST_SINGULAR_VALUE)
    return fit.residuals - q @ step, int(keep.sum() - rank)


def studentised(fit: Fit, residuals: Floats, outside: OutsideNoise) -> Noise:
    """An estimate of σ that the tests allow for, from the least-squares `residuals` of some rows.

    Those rows must span the design. The estimate takes in what is known from `outside` them.
    """
    df = len(residuals) - fit.design.shape[1]
    return Noise(_root_mean(residuals, df, fit, outside), "estimated", df=df + outside.df)


def _root_mean(
    residuals: Floats, count: int, fit: Fit, outside: OutsideNoise = NO_OUTSIDE_NOISE
) -> float:
    """√(RSS / count), pooled with the `outside` noise. Mere rounding counts as none."""
    sigma = float(outside.sigma(float(residuals @ residuals), count))
    return sigma if sigma > fit.tolerance else outside.least
