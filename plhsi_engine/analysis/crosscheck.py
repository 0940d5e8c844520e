"""Refits from scratch, by solvers that share no pivoting code with the homotopy.

The robust losses are solved through their dual: maximise yᵀψ − δ·‖ψ‖²/2 over a box, subject to
Qᵀψ = tilt. With δ = 0 that is a linear program, which goes to HiGHS. With δ > 0 it goes to an
interior-point method, which has no states and no breakpoints.
"""

import numpy as np
import pandas as pd
import scipy  # Its slow parts load on first use.

from ..common.arrays import Floats, Mask
from ..common.errors import InputError
from ..common.progress import Progress
from ..method.estimators import Estimator, Fit
from ..model.design import Design
from .results import SelectiveTest, Test

# The separate solvers are trusted to this share of the residuals' usual size.
ACCURACY = 1e-6

# A z within this many standard errors of an end of 𝒵 may fall on either side of it.
AT_END = 1e-4

_COLUMNS = {"z": float, "in_region": bool, "same_rows": bool, "gap": float, "outcome": str}


def refit_residuals(estimator: Estimator, design: Design, y: Floats) -> Floats:
    """The residuals of `estimator` on y, or NaNs where the solver gives up."""
    if (weights := design.weights) is not None:
        return refit_residuals(estimator, design.as_weighted[0], y * weights) / weights
    q = design.q
    y = y - np.median(y / design.ones) * design.ones * design.intercept
    r = y - q @ np.linalg.lstsq(q, y)[0]
    band, top = estimator.band, estimator.top
    if np.abs(r).max() <= band * min(top, 2 - top):  # The loss is squared for every row.
        return r
    # Gross outliers and steep slopes inflate the first scale, so solve again until it settles.
    r = y
    for _ in range(4):
        scale = _usual_size(r)
        if band:  # With ψ measured from the middle of its box.
            tilt = design.tilt - (top - 1) * q.sum(axis=0)
            theta = _interior_point(q, (r - band * (top - 1)) / scale, band / scale, tilt)
        else:
            theta = _linear_program(q, r / scale, top, design.tilt)
        r = r - q @ theta * scale
        if not 1e-12 * scale < _usual_size(r) < scale / 100:
            break
    return r


def check_region(test: Test, z: Floats, progress: Progress | None = None) -> pd.DataFrame:
    """Refit y(z) from scratch at each z, and compare with the traced path and region.

    `in_region` comes from the traced region and `same_rows` from the refit. `gap` is the largest
    difference between their residuals. `outcome` is "agrees", "disagrees", or "other optimum"
    where the refit is another fit of the same loss.
    """
    z = np.asarray(z, dtype=float).ravel()
    if not np.isfinite(z).all():
        raise InputError("z is missing or infinite. Pass finite numbers.")
    lines = []
    for value in z.tolist():
        lines.append(_check(test, value))
        if progress:
            progress(len(lines), len(z))
    return pd.DataFrame(lines, columns=list(_COLUMNS)).astype(_COLUMNS)


def _check(test: Test, z: float) -> tuple[float, bool, bool, float, str]:
    fit, levels = test.event.fit, test.event.problem.levels
    y, traced = test.path.response(z) / levels, test.path.residuals(z) / levels
    weights = 1.0 if fit.design.weights is None else fit.design.weights
    refit = refit_residuals(fit.estimator, fit.design, y)
    # Making y(z) costs digits in proportion to the distance from the observed data.
    rounding = fit.tolerance + 1e-13 * float(np.abs(y - test.event.y).max())
    tolerance = ACCURACY * _usual_size(traced) + rounding
    gap = np.abs(refit - traced)

    flagged = test.event.rule.flag(fit.design, refit / fit.design.widths, tolerance)
    same = np.array_equal(flagged, test.event.flagged)
    if test.event.signs:
        delta = fit.estimator.band / weights
        overshoot = np.where(fit.side == 0, np.abs(refit) - delta, delta - fit.side * refit)
        same = same and bool(overshoot.max() <= tolerance)
    inside = z in test.path.truncation[0]

    if (gap <= 10 * tolerance * fit.design.widths + 1e-13 * np.abs(y)).all():
        agrees = inside == same or _too_close_to_call(test, z, flagged, test.event.flagged)
        outcome = "agrees" if agrees else "disagrees"
    elif _equally_good(fit, traced * weights, refit * weights, rounding):
        outcome = "other optimum"
    else:
        outcome = "disagrees"
    return z, inside, same, float(gap.max()), outcome


def _too_close_to_call(test: Test, z: float, flagged: Mask, observed: Mask) -> bool:
    """Whether, the residuals being equal to the solver's accuracy, its flags prove nothing."""
    region, ends = test.path.truncation
    error = test.std_error if isinstance(test, SelectiveTest) else 1.0
    if any(abs(z - end.z) <= AT_END * (error + abs(z) / 10) for end in ends):
        return True
    # Otherwise a residual is on the cut-off, and the path's own digits must bear the region out.
    traced = test.path.flagged(z)
    return bool((traced != flagged).any()) and np.array_equal(traced, observed) == (z in region)


def _usual_size(r: Floats) -> float:
    """The median residual, leaving out the zeros of which a LAD fit has many."""
    size = np.abs(r)
    size = size[size > 1e-14 * size.max()]
    return float(np.quantile(size, 0.5, method="lower")) if len(size) else 0.0


def _equally_good(fit: Fit, traced: Floats, refit: Floats, rounding: float) -> bool:
    """Whether both are residuals of the same response, and their losses are the same."""
    if not fit.estimator.robust:
        return False
    q, change = fit.design.as_weighted[0].q, refit - traced
    allowed = ACCURACY * np.abs(change).sum() + len(change) * rounding
    extra = (_loss(fit.estimator, refit) - _loss(fit.estimator, traced)).sum()
    in_span = np.abs(change - q @ (q.T @ change)).max() <= allowed
    return bool(in_span and abs(extra) <= allowed)


def _loss(estimator: Estimator, r: Floats) -> Floats:
    """Each row's loss, scaled to a slope of about 1."""
    band, top = estimator.band, estimator.top
    psi = np.clip(r / band, top - 2, top) if band else top - 2 * (r < 0)
    return psi * (r - band * psi / 2)


def _linear_program(q: Floats, y: Floats, top: float, tilt: Floats) -> Floats:
    # Entries of about 1 and the tightest tolerances let HiGHS see the tilt.
    root = np.sqrt(len(y))
    for tolerance in (1e-10, 1e-7):
        solution = scipy.optimize.linprog(
            -y,
            A_eq=q.T * root,
            b_eq=tilt * root,
            bounds=(top - 2, top),
            method="highs-ds" if len(y) < 2000 else "highs-ipm",
            options={
                "presolve": False,
                "primal_feasibility_tolerance": tolerance,
                "dual_feasibility_tolerance": tolerance,
            },
        )
        if solution.success:
            return -solution.eqlin.marginals * root
    return np.full(len(tilt), np.nan)


def _interior_point(q: Floats, y: Floats, delta: float, tilt: Floats) -> Floats:
    """Follows the central path. `room` is ψ's distance to ±1, and `price` its multiplier."""
    signs = np.array([[1.0], [-1.0]])
    theta, room = np.zeros(len(tilt)), np.ones((2, len(y)))
    price = np.maximum(signs * y, 0.0) + 1.0
    shrink = 0.3
    for _ in range(300):
        mu = float((room * price).mean())
        # A residual on the edge of the band converges only as √μ.
        if mu < 1e-20 * min(delta, 1.0):
            break
        psi = (room[1] - room[0]) / 2
        weight = 1 / (delta + (price / room).sum(axis=0))
        push = y - q @ theta - delta * psi - (signs * shrink * mu / room).sum(axis=0)
        normal = (q.T * weight) @ q
        step = np.linalg.lstsq(normal, q.T @ (psi + weight * push) - tilt, rcond=1e-15)[0]
        d_room = -signs * (weight * (push - q @ step))
        d_price = (shrink * mu - price * d_room) / room - price
        steepest = max(-(d_room / room).min(), -(d_price / price).min())
        length = 0.99 / max(steepest, 0.99)
        theta, room, price = theta + length * step, room + length * d_room, price + length * d_price
        shrink = max((1 - length) ** 2, 0.03)
    return theta
