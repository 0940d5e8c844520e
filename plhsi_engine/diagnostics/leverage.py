"""Finds leverage points that pull a fit to themselves, by least trimmed squares.

LAD and Huber resist outliers in y but not in x, and hat values miss clusters of such points.
Least trimmed squares fits the best half of the rows, so it resists both.
"""

from weakref import WeakKeyDictionary

import numpy as np
from scipy import special

from ..common.arrays import BATCH, Floats, Ints, Mask
from ..common.normal_noise import NORMAL_MAD
from ..common.remarks import Remark
from ..method.estimators import Fit
from ..method.estimators.lad import LAD
from ..method.event import SelectionEvent
from ..method.problem import Problem
from ..method.procedure import Procedure
from ..method.rules.scan import Scan
from ..method.stepwise import Scanned
from ..model.design import Design
from .finding import Finding, Findings, Remedy, Strength, per_fit

# The search runs on a sample of larger tables; a cluster that can defeat a fit shows in it.
SAMPLE = 1500
STARTS = 200

_SURE = 0.005


def leverage_points(event: SelectionEvent) -> Findings:
    if rows := tuple(pulling_rows(event).tolist()):
        wording = (
            "Possible leverage points: {rows}. Unusual predictor values let such rows pull the fit "
            "to themselves, so they can escape the flag while good rows get it."
        )
        remedies = Remedy.RESIST, Remedy.LEAVE_OUT
        yield Finding("leverage", Strength.FAULT, Remark(wording, rows), remedies)


def pulling_rows(event: SelectionEvent) -> Ints:
    if event.fit.design.weights is not None:
        return np.empty(0, dtype=np.intp)
    if len(rows := _defeating_rows(event.fit, event.fit.residuals)) or len(event.y) > SAMPLE:
        return rows
    if event.problem not in _RESISTED:
        _RESISTED[event.problem] = _resisted_rows(event.problem)
    rows, residuals = _RESISTED[event.problem]
    pulled = np.abs(event.fit.residuals[rows]) < np.abs(residuals) / 2
    # A lone row is the trimmed fit's to find: here it would be a far row of a curved table.
    return rows[pulled] if np.count_nonzero(pulled) > 1 else rows[:0]


_RESISTED: WeakKeyDictionary[Problem, tuple[Ints, Floats]] = WeakKeyDictionary()


def _resisted_rows(problem: Problem) -> tuple[Ints, Floats]:
    """The rows of little weight that the scan confirms once it resists them, with their residuals.

    With many columns for the rows the best half fits anything, and the trimmed fit sees nothing.
    """
    if not problem.distances.jointly or problem.model.spread != "constant":
        return np.empty(0, dtype=np.intp), np.empty(0)
    other = problem.resisting()
    rows = Scanned(SelectionEvent(other, Procedure(LAD(), Scan(_SURE), other.noise()))).confirmed
    rows = rows[problem.distances.weights[rows] <= 0.5]
    return rows, other.lad.residuals[rows]


def simpler_distance(event: SelectionEvent) -> Findings:
    if not event.problem.model.resist_leverage or event.problem.distances.jointly:
        return
    wording = (
        "Each predictor's unusual values were judged on their own, since the rows are too few or "
        "too many lie on one plane. An unusual combination of usual values is not resisted."
        if event.problem.distances.columns
        else "No row was given less weight: no predictor is a number with enough distinct values."
    )
    yield Finding("simpler distance", Strength.REMARK, Remark(wording))


@per_fit
def _defeating_rows(fit: Fit, y: Floats) -> Ints:
    """Rows far out in x that lie far from the trimmed fit, and much nearer to `fit`."""
    q, (n, d) = fit.design.q, fit.design.shape
    measured = _measured_columns(fit.design)
    if measured.shape[1] == fit.design.intercept or n < 3 * d + 3:
        return np.empty(0, dtype=np.intp)
    r = y - q @ _trimmed_fit(q, y)
    # The best half fits too well in a small table: widen the scale, then let rows back in.
    scale = np.median(np.abs(r)) / NORMAL_MAD * (1 + 3 * d / (n - d))
    core = np.abs(r) <= 3 * scale + fit.tolerance
    for _ in range(3):
        r, h, scale = _predictions(q, y, core)
        df = int(core.sum()) - d
        cutoff = -special.stdtrit(max(df, 1), 0.005 / n)
        far = np.abs(r) > cutoff * scale * np.sqrt(1 + h) + 100 * fit.tolerance
        core = ~far
    remote = _predictions(measured, y, core)[1] > 3 * measured.shape[1] / np.count_nonzero(core)
    return np.flatnonzero(far & remote & (np.abs(y) < np.abs(r) / 2))


def _measured_columns(design: Design) -> Floats:
    """Q without the categories and added terms: a rare category is no unusual value."""
    dummies = {name for p in design.predictors if p.levels is not None for name in p.columns}
    kept = [name not in dummies for name in design.names]
    kept[len(kept) - design.added :] = [False] * design.added
    if all(kept):
        return design.q
    return design.q @ np.linalg.qr(np.linalg.inv(design.to_beta)[:, kept])[0]


def _predictions(q: Floats, y: Floats, core: Mask) -> tuple[Floats, Floats, float]:
    """Residuals from least squares on the core, leverage relative to the core, and its scale."""
    inverse = np.linalg.inv(_gram(q[core]))
    r = y - q @ (inverse @ (q[core].T @ y[core]))
    scale = np.sqrt(r[core] @ r[core] / max(core.sum() - q.shape[1], 1))
    return r, ((q @ inverse) * q).sum(axis=1), float(scale)


def _gram(q: Floats) -> Floats:
    """QᵀQ with a small ridge, for subsets that miss a category."""
    return q.swapaxes(-1, -2) @ q + 1e-14 * np.eye(q.shape[-1])


def _trimmed_fit(q: Floats, y: Floats) -> Floats:
    """Random starts, each improved by refitting to the half of the rows that it fits best."""
    rng, d = np.random.default_rng(0), q.shape[1]
    # Sorted first, so that the draws do not depend on the order of the rows.
    order = np.lexsort((np.round(q.sum(axis=1), 9), np.round(y / (np.abs(y).max() or 1), 9)))
    order = order[rng.permutation(len(y))[: max(SAMPLE, 5 * d)]]
    q, y = q[order], y[order]
    half = (len(y) + d + 1) // 2
    starts = int(np.clip(2 * BATCH // (half * d), 8, STARTS))
    subsets = rng.random((starts, len(y))).argsort(axis=1)[:, : d + 1]
    # Random starts are seldom clean with many columns; the rows most central in x often are.
    central = np.abs(q - np.median(q, axis=0)).sum(axis=1).argsort()[:half]
    for step in range(10):
        rows = q[subsets]
        theta = np.linalg.solve(_gram(rows), rows.swapaxes(1, 2) @ y[subsets, None])[..., 0]
        squares = (y - theta @ q.T) ** 2
        subsets = squares.argpartition(half - 1, axis=1)[:, :half]
        best = np.take_along_axis(squares, subsets, axis=1).sum(axis=1).argsort()
        if step == 0:
            subsets[best[-1]] = central
        elif step == 2:
            subsets = subsets[best[:8]]
    return theta[best[0]]
