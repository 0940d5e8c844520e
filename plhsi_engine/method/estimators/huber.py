"""Huber regression: equation (15), and Lemma 2 for its path.

The state is the rows within the band ±δ and the signs of the rest. Given those, θ solves normal
equations on the rows in the band, so it is linear in y (Proposition 1). A piece ends where a
residual crosses ±δ (Appendix B).

The tilt makes the rows in the band span the columns, holding some at its very edge where the loss
alone has many solutions. It chooses the state and the order of simultaneous events, and is left out
of the numbers.
"""

from dataclasses import dataclass, replace

import numpy as np

from ...common.arrays import Floats, Ints, Mask, inverse
from ...common.options import Option, Range
from ...common.validation import positive
from ...model.design import TILT, Design
from ..defaults import DELTA_SIGMAS, starting_delta
from .base import LOPSIDED, REFRESH_EVERY, ROUNDING, Change, Estimator, Fit, Response, State
from .lad import LAD

# A residual this close to ±δ, as a share of δ, is on the edge: above rounding, below the tilt.
EDGE = 1e-11

# The tilt can decide which of two rows reaches an edge first if they are this close, as a share
# of δ. Large offsets in X blur an exact tie by far more than EDGE.
TOGETHER = 100 * TILT

# If least squares leaves under one row in so many within the band, LAD is the better start.
_FEW_IN_BAND = 10

# Newton's method restarts from fresh residuals at most so often. Once is enough unless the data
# span many decades.
_ROUNDS = 4

# It may take so many steps, and so many more per column: far more than a real fit needs.
_MOST_STEPS, _MOST_STEPS_PER_COLUMN = 500, 100

# Its last step must move no residual by more than this share of δ, so that its rounding stays far
# below `EDGE`.
_LAST_STEP = 1e-4

# At a minimum Qᵀψ is 0 but for the tilt. The check allows this many times the tilt.
_IMBALANCE = 10

_DELTA = Option[float](
    "Huber's delta",
    "Count rows fully within (δ)",
    positive,
    name="delta",
    symbol="δ",
    metavar="D",
    unset=f"{DELTA_SIGMAS} σ",
    start=starting_delta,
    span=lambda scales: Range.up_to(4 * scales.unit),
    in_units=True,
)


@dataclass(frozen=True)
class Huber(Estimator):
    """Huber's loss: squared for residuals within ±`delta`, absolute beyond."""

    delta: float

    key, title, common = "huber", "Huber", True
    about = "A fit that treats residuals within ±δ as least squares does, and the rest as LAD does."
    parameters = (_DELTA,)

    @property
    def phrase(self) -> str:
        """The loss in words, for a sentence."""
        return f"Huber regression (δ = {self.delta:.6g})"

    @property
    def band(self) -> float:
        """δ."""
        return self.delta

    def fit(self, design: Design, y: Floats) -> Fit:
        """The minimum, by Newton's method from least squares or from LAD."""
        response, q, delta = Response(design, y), design.q, self.delta
        theta = q.T @ response.values
        r = response.residuals(theta)
        in_band = np.count_nonzero(np.abs(r) < delta)
        if in_band < max(len(y) / _FEW_IN_BAND, len(theta)) or delta <= response.tolerance(theta):
            start = LAD().fit(design, y)
            if delta <= start.tolerance:
                return start  # So narrow a band moves no residual by more than its rounding.
            theta = q.T @ (response.values - start.residuals)
            r = response.residuals(theta)
        for _ in range(_ROUNDS):
            theta, r, side, converged = _newton(design, delta, theta, r)
            fresh, tolerance = response.residuals(theta), response.tolerance(theta)
            accurate = bool((np.abs(r - fresh) <= tolerance + ROUNDING * np.abs(r)).all())
            if accurate:
                break
            r = fresh
        fit = Fit(self, design, response.coefficients(theta), r, side, tolerance, False)
        psi = np.clip(r, -delta, delta)
        allowed = _IMBALANCE * np.abs(design.tilt).max() * np.linalg.norm(psi)
        balanced = np.abs(q.T @ psi).max() <= allowed
        return replace(fit, optimal=converged and accurate and bool(balanced or not side.any()))

    def slack(self, fit: Fit) -> Floats:
        """(n,) each residual's distance from the nearer edge of the band."""
        return np.abs(np.abs(fit.residuals) - self.delta)

    def state(self, fit: Fit, rows: Ints) -> State:
        """Which of these rows are within the band, and the sides of the others."""
        return _Band(fit, rows, self.delta)


def _newton(
    design: Design, delta: float, theta: Floats, r: Floats
) -> tuple[Floats, Floats, Floats, bool]:
    """θ, the residuals and the sides at the minimum, and whether it was reached from this start.

    This is Newton's method with an exact line search, which ends in finitely many steps.
    Residuals are updated, not recomputed, so those in the band stay accurate relative to δ.
    """
    q = design.q
    # A band wider than the data must not make the tilt large beside the residuals.
    tilt = design.tilt * min(delta, float(np.abs(r).max()))
    for _ in range(_MOST_STEPS_PER_COLUMN * len(theta) + _MOST_STEPS):
        inside = np.abs(r) <= delta
        side = np.sign(r) * ~inside
        qt_inside = q.T.compress(inside, axis=1)
        curvatures, vectors = np.linalg.eigh(qt_inside @ qt_inside.T)
        downhill = (q.T @ np.clip(r, -delta, delta) - tilt) @ vectors
        # Where the band does not span the columns the loss is linear: slide until a row enters.
        flat = curvatures <= ROUNDING * curvatures[-1]
        sliding = bool(flat.any())
        step = downhill * flat if sliding else downhill / curvatures
        direction = vectors @ step
        u = q @ direction  # What a whole step adds to each fitted value.
        if not sliding and np.abs(u).max() <= _LAST_STEP * delta and _holds(r - u, side, delta):
            direction += vectors @ (tilt @ vectors / curvatures)  # This takes the tilt out again.
            return theta + direction, r - q @ direction, side, True
        length = _line_search(r, u, delta, downhill @ step, np.inf if sliding else 1.0)
        theta, r = theta + length * direction, r - length * u
    return theta, r, side, False


def _holds(r: Floats, side: Floats, delta: float) -> bool:
    """Whether every residual is where its side says, to within `EDGE`."""
    overshoot = np.where(side == 0, np.abs(r) - delta, delta - side * r)
    return bool(overshoot.max() <= EDGE * delta)


def _line_search(r: Floats, u: Floats, delta: float, descent: float, longest: float) -> float:
    """The s, up to `longest`, at which the loss of the residuals r − s·u is least.

    The loss starts to fall at the rate `descent`. A row adds curvature u² while it is in the band,
    and the minimum is where the curvature has used up that rate.
    """
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        middle, half = r / u, delta / np.abs(u)
        enters, leaves = middle - half, middle + half
    squares = u * u
    coming, going = (enters > 0) & (enters < longest), (leaves > 0) & (leaves < longest)
    times = np.concatenate([[0.0], enters[coming], leaves[going]])
    initial = squares @ ((enters <= 0) & (leaves > 0))
    changes = np.concatenate([[initial], squares[coming], -squares[going]])
    order = times.argsort(kind="stable")
    times, curvature = times[order], np.maximum(changes[order].cumsum(), 0.0)
    used = np.concatenate([[0.0], (curvature[:-1] * np.diff(times)).cumsum()])
    k = max(int(used.searchsorted(descent)) - 1, 0)
    if curvature[k] == 0:
        return longest if longest < np.inf else float(times[k])
    return float(min(times[k] + (descent - used[k]) / curvature[k], longest))


# By the row's new side: 0, 1 and −1.
_CHANGES = np.array([Change.ENTERS_BAND, Change.LEAVES_BAND, Change.LEAVES_BAND], dtype=np.intp)


class _Band(State):
    """Huber's state along a line.

    q: (rows, d) Q on the rows that are not set aside.
    inside: (walkers, rows) 1 for those within the band, and 0 for the others.
    gram_aside: (d, d) QᵀQ over the rows within the band that are set aside.
    inverse: (walkers, d, d) the inverse of QᵀQ over all rows within the band.
    """

    per_walker = (*State.per_walker, "inside", "inverse")

    def __init__(self, fit: Fit, rows: Ints, delta: float) -> None:
        q, side = fit.design.q, fit.side[rows]
        self.q, self.delta, self.tilt, self.steps = q[rows], delta, fit.design.tilt, 0
        inside_but_aside = fit.side == 0
        inside_but_aside[rows] = False
        qt_aside = q.T.compress(inside_but_aside, axis=1)
        self.gram_aside = qt_aside @ qt_aside.T
        self.inside = (side == 0).astype(float)
        self.inverse = self._invert(self.inside)
        # By side: 0, 1 and −1.
        self.lows, self.highs = np.array([[-delta, delta, -np.inf], [delta, np.inf, -delta]])
        self.low, self.high = self.lows[side.astype(np.intp)], self.highs[side.astype(np.intp)]

    def _invert(self, inside: Floats) -> Floats:
        """(d, d) one walker's `inverse`, from scratch."""
        return inverse(self.gram_aside + (self.q.T * inside) @ self.q)

    def rate(self, b: Floats, drag: Floats) -> Floats:
        """Least squares of b on the rows within the band."""
        rate = np.matvec(self.inverse, (b * self.inside) @ self.q + drag)
        # One refinement wins back the digits that the normal equations lose.
        error = ((b - rate @ self.q.T) * self.inside) @ self.q + drag - rate @ self.gram_aside
        return rate + np.matvec(self.inverse, error)

    def first(self, nearest: Ints, length: Floats, distance: Floats, slope: Floats) -> Ints:
        """Of the rows that reach an edge about together, the first once the tilt is counted."""
        later = distance - length[:, None]
        tied = later * np.abs(slope) <= TOGETHER * self.delta
        if np.count_nonzero(tied) <= np.count_nonzero(length < np.inf):
            return nearest
        # How much sooner each row arrives, for the tilt's shift of its residual.
        lead = self.delta * (self.inverse @ self.tilt) @ self.q.T / slope
        return np.where(tied, later - lead, np.inf).argmin(axis=1)

    def cross(self, row: Ints, rising: Mask) -> tuple[Ints, Ints]:
        """Move each walker's row into the band or out of it."""
        at = np.arange(0, self.inside.size, len(self.q)) + row
        leaving = self.inside.take(at) > 0
        self.inside.put(at, ~leaving)
        side = np.where(rising, 1, -1) * leaving
        self.low.put(at, self.lows[side])
        self.high.put(at, self.highs[side])

        # Sherman and Morrison's formula adds the row to the inverse, or takes it out.
        q, sign = self.q.take(row, axis=0), np.where(leaving, -1.0, 1.0)
        v = np.matvec(self.inverse, q)
        pivot = 1 + sign * np.vecdot(q, v)
        self.inverse -= (v * (sign / pivot)[:, None])[:, :, None] * v[:, None, :]
        self.steps += 1
        if self.steps % REFRESH_EVERY:
            stale = ((pivot < 1 / LOPSIDED) | (pivot > LOPSIDED)).nonzero()[0]
        else:
            stale = np.arange(len(row))
        for walker in stale:
            self.inverse[walker] = self._invert(self.inside[walker])
        return _CHANGES[side], np.full(len(row), -1)
