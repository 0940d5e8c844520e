"""Warnings, in plain words, about when the answer should not be trusted.

Each check asks for strong evidence and an effect large enough to matter, so that neither small
clean tables nor huge nearly clean ones set it off.
"""

from dataclasses import replace
from weakref import WeakKeyDictionary

import numpy as np
import pandas as pd
from scipy import special

from ..common.arrays import Floats, Ints
from ..method.estimators import Fit
from ..method.event import SelectionEvent
from ..method.noise import NORMAL_MAD, core_rows, refit, robust_scale
from ..method.problem import Problem
from .leverage import defeating_rows

# From this many more rows than columns, an estimated σ keeps false positives below α in simulation.
ENOUGH_SPARE_ROWS = 14

# What depends on the fit alone is kept as long as the fit is, so that a new rule costs no refit.
_leverage_rows: WeakKeyDictionary[Fit, Ints] = WeakKeyDictionary()
_uniqueness: WeakKeyDictionary[Fit, bool] = WeakKeyDictionary()


def warnings(problem: Problem, event: SelectionEvent) -> tuple[str, ...]:
    fit, noise = event.fit, event.clean.noise
    found = [*problem.design.notes, _leverage(event), _many_flagged(event), _few_rows(event)]
    if noise.typical and robust_scale(problem.lad):
        # Residuals of least squares without the gross outliers, whatever the sliders say.
        core = core_rows(problem.lad)
        residuals = refit(problem.lad, core)[0]
        fitted, scaled = problem.y - residuals, residuals / noise.sigma
        varied = np.ptp(fitted) > 4 * fit.tolerance
        if varied:
            found.append(_uneven_spread(np.round(fitted / np.ptp(fitted), 9), scaled))
        # Correlated rows are not a sample from one distribution, which these checks assume.
        if noise.covariance is None:
            found.append(_not_normal(scaled[core]))
            found.append(_sigma_too_small(scaled, fit) if noise.source == "given" else None)
    return tuple(filter(None, [*found, _not_unique(problem, fit)]))


def _leverage(event: SelectionEvent) -> str | None:
    if event.fit not in _leverage_rows:
        _leverage_rows[event.fit] = defeating_rows(event.fit)
    rows = _leverage_rows[event.fit]
    if not len(rows):
        return None
    return (
        f"Possible leverage points: {event.names.listed(rows)}. Unusual predictor values let "
        "such rows pull the fit to themselves, so they can escape the flag while good rows get "
        "it. Check them, and compare with an analysis that leaves them out."
    )


def _many_flagged(event: SelectionEvent) -> str | None:
    n, flagged, sigma = len(event.y), int(event.flagged.sum()), event.clean.noise.sigma
    if not flagged or not event.clean.noise.typical:
        return None
    cutoff = np.abs(event.fit.residuals[event.flagged]).min()
    by_chance = n * np.mean(2 * special.ndtr(-cutoff / sigma))
    # Gross outliers cost little power, however many; rows flagged by chance crowd the cut-off.
    if flagged <= n / 2 and not (flagged >= min(0.4 * n, 25) and by_chance >= flagged / 3):
        return None
    return (
        f"So many rows are flagged ({flagged:,} of {n:,}) that the tests have little power: real "
        "outliers may go unconfirmed. Raise the threshold, or lower K."
    )


def _few_rows(event: SelectionEvent) -> str | None:
    (n, d), noise = event.fit.design.shape, event.clean.noise
    if noise.source == "given" or not noise.typical or n - d >= ENOUGH_SPARE_ROWS:
        return None
    return (
        f"With only {n} rows for this model the estimate of the noise level is rough, so the "
        "p-values may be too small. Give σ if you know it."
    )


def _uneven_spread(fitted: Floats, residuals: Floats) -> str | None:
    """Spearman's correlation between the fitted value and the residual's size."""
    ranks = pd.DataFrame({"fitted": fitted, "size": np.abs(residuals)}).rank()
    rho = ranks.corr().iloc[0, 1]
    if not (abs(rho) > 0.1 and abs(rho) * np.sqrt(len(fitted) - 1) > 2.8):
        return None
    trend, remedy = (
        ("grows", "Try the log of the response, or give") if rho > 0 else ("shrinks", "Give")
    )
    return (
        f"The spread of the residuals {trend} with the fitted value, so rows where it is wide are "
        f"confirmed too easily. {remedy} a standard error for each row."
    )


def _anderson_darling(sample: Floats) -> float:
    """The distance from normality, with the two extremes pulled in. 1 is about its 1% point."""
    n, x = len(sample), np.sort(sample)
    x = np.clip(x, x[1], x[-2])
    x = (x - x.mean()) / (x.std(ddof=1) or 1.0)
    weights = (2 * np.arange(1, n + 1) - 1) / n
    return float(-n - weights @ (special.log_ndtr(x) + special.log_ndtr(-x[::-1])))


def _not_normal(residuals: Floats) -> str | None:
    """A misshapen middle, or tails that a tenth of the rows share. A few outliers are neither."""
    n = len(residuals)
    if n < 15 or not np.ptp(residuals):
        return None
    size = np.abs(residuals - np.median(residuals))
    scale = np.median(size) / NORMAL_MAD
    misshapen = _anderson_darling(residuals[size <= 3.5 * scale]) > max(1.2, 0.002 * n)
    wide = np.quantile(size, 0.9) > special.ndtri(0.95) * scale * (1 + max(0.1, 2 / np.sqrt(n)))
    if not (misshapen or (wide and _anderson_darling(residuals) > 1)):
        return None
    return (
        "The residuals are plainly not normal: skewed, heavy-tailed or coarsely rounded. The "
        "p-values assume normal noise and may be too small. Try the log of the response, or look "
        "for a missing predictor."
    )


def _sigma_too_small(scaled: Floats, fit: Fit) -> str | None:
    n, d = fit.design.shape
    ratio = np.median(np.abs(scaled)) / NORMAL_MAD
    if ratio < 1.2 + 4 / np.sqrt(n - d):
        return None
    return (
        f"Ordinary rows scatter about {ratio:.2g} times as much as the given noise level says, so "
        "the p-values may be far too small. Check σ and its units, or let it be estimated."
    )


def is_unique(fit: Fit, y: Floats) -> bool:
    """The opposite tie rule finds another fit exactly when there is more than one."""
    other = fit.estimator._fit(replace(fit.design, tilt=-fit.design.tilt), y)
    allowed = 100 * fit.tolerance + 1e-6 * np.abs(fit.residuals).clip(min=robust_scale(fit))
    return bool((np.abs(other.residuals - fit.residuals) <= allowed).all())


def _not_unique(problem: Problem, fit: Fit) -> str | None:
    if fit not in _uniqueness:
        _uniqueness[fit] = is_unique(fit, problem.y)
    if _uniqueness[fit]:
        return None
    return (
        "The robust fit is not unique: other fits have the same loss. A fixed rule, the same in "
        "any order of the rows, picks one, and the p-values allow for that."
    )
