"""Huber regression.

The state is the rows within the band ±δ and the signs of the rest. The tilt makes the rows in
the band span the columns, holding some at its very edge where the loss alone has many solutions.
It chooses the state and the order of simultaneous events, and is left out of the numbers.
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
        return f"Huber regression (δ = {self.delta:.6g})"

    @property
    def band(self) -> float:
        return self.delta

    def fit(self, design: Design, y: Floats) -> Fit:
        response, q, delta = Response(design, y), design.q, self.delta
        theta = q.T @ response.values
        r = response.residuals(theta)
        in_band = np.count_nonzero(np.abs(r) < delta)
        if in_band < max(len(y) / 10, len(theta)) or delta <= response.tolerance(theta):
            start = LAD().fit(design, y)
            if delta <= start.tolerance:
                return start  # So narrow a band moves no residual by more than its rounding.
            theta = q.T @ (response.values - start.residuals)
            r = response.residuals(theta)
        for _ in range(4):
            theta, r, side, converged = _newton(design, delta, theta, r)
            fresh, tolerance = response.residuals(theta), response.tolerance(theta)
            if accurate := bool((np.abs(r - fresh) <= tolerance + ROUNDING * np.abs(r)).all()):
                break
            r = fresh
        fit = Fit(self, design, response.coefficients(theta), r, side, tolerance, False)
        psi = np.clip(r, -delta, delta)
        balanced = np.abs(q.T @ psi).max() <= 10 * design.tilt.max() * np.linalg.norm(psi)
        return replace(fit, optimal=converged and accurate and bool(balanced or not side.any()))

    def slack(self, fit: Fit) -> Floats:
        return np.abs(np.abs(fit.residuals) - self.delta)

    def state(self, fit: Fit, rows: Ints) -> State:
        return _Band(fit, rows, self.delta)


def _newton(
    design: Design, delta: float, theta: Floats, r: Floats
) -> tuple[Floats, Floats, Floats, bool]:
    """Newton's method with an exact line search, which ends in finitely many steps.

    Residuals are updated, not recomputed, so those in the band stay accurate relative to δ.
    """
    q = design.q
    # A band wider than the data must not make the tilt large beside the residuals.
    tilt = design.tilt * min(delta, float(np.abs(r).max()))
    for _ in range(100 * len(theta) + 500):
        inside = np.abs(r) <= delta
        side = np.sign(r) * ~inside
        rows = q.T.compress(inside, axis=1)
        values, vectors = np.linalg.eigh(rows @ rows.T)
        gradient = (q.T @ np.clip(r, -delta, delta) - tilt) @ vectors
        # Where the band does not span the columns the loss is linear: slide until a row enters.
        flat = values <= ROUNDING * values[-1]
        sliding = bool(flat.any())
        step = gradient * flat if sliding else gradient / values
        direction = vectors @ step
        u = q @ direction
        if not sliding and np.abs(u).max() <= 1e-4 * delta and _holds(r - u, side, delta):
            direction += vectors @ (tilt @ vectors / values)
            return theta + direction, r - q @ direction, side, True
        length = _line_search(r, u, delta, gradient @ step, np.inf if sliding else 1.0)
        theta, r = theta + length * direction, r - length * u
    return theta, r, side, False


def _holds(r: Floats, side: Floats, delta: float) -> bool:
    overshoot = np.where(side == 0, np.abs(r) - delta, delta - side * r)
    return bool(overshoot.max() <= EDGE * delta)


def _line_search(r: Floats, u: Floats, delta: float, descent: float, longest: float) -> float:
    """Where the loss along r − s·u is least. A row adds curvature u² while it is in the band."""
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


_CHANGES = np.array([Change.ENTERS_BAND, Change.LEAVES_BAND, Change.LEAVES_BAND], dtype=np.intp)


class _Band(State):
    per_walker = (*State.per_walker, "inside", "inverse")

    def __init__(self, fit: Fit, rows: Ints, delta: float) -> None:
        q, side = fit.design.q, fit.side[rows]
        self.q, self.delta, self.tilt, self.steps = q[rows], delta, fit.design.tilt, 0
        resting = fit.side == 0
        resting[rows] = False
        others = q.T.compress(resting, axis=1)
        self.resting = others @ others.T
        inside = (side == 0).astype(float)
        self.inside = inside
        self.inverse = self._invert(inside)
        # By side: 0, 1 and −1.
        self.lows, self.highs = np.array([[-delta, delta, -np.inf], [delta, np.inf, -delta]])
        self.low, self.high = self.lows[side.astype(np.intp)], self.highs[side.astype(np.intp)]

    def _invert(self, inside: Floats) -> Floats:
        return inverse(self.resting + (self.q.T * inside) @ self.q)

    def rate(self, b: Floats, drag: Floats) -> Floats:
        rate = np.matvec(self.inverse, (b * self.inside) @ self.q + drag)
        # One refinement wins back the digits that the normal equations lose.
        left = ((b - rate @ self.q.T) * self.inside) @ self.q + drag - rate @ self.resting
        return rate + np.matvec(self.inverse, left)

    def first(self, nearest: Ints, length: Floats, distance: Floats, slope: Floats) -> Ints:
        """Of the rows that reach an edge about together, the first once the tilt is counted."""
        later = distance - length[:, None]
        tied = later * np.abs(slope) <= TOGETHER * self.delta
        if np.count_nonzero(tied) <= np.count_nonzero(length < np.inf):
            return nearest
        lead = self.delta * (self.inverse @ self.tilt) @ self.q.T / slope
        return np.where(tied, later - lead, np.inf).argmin(axis=1)

    def cross(self, row: Ints, rising: Mask) -> tuple[Ints, Ints]:
        at = np.arange(0, self.inside.size, len(self.q)) + row
        leaving = self.inside.take(at) > 0
        self.inside.put(at, ~leaving)
        side = np.where(rising, 1, -1) * leaving
        self.low.put(at, self.lows[side])
        self.high.put(at, self.highs[side])

        q, sign = self.q.take(row, axis=0), np.where(leaving, -1.0, 1.0)
        v = np.matvec(self.inverse, q)
        pivot = 1 + sign * np.vecdot(q, v)
        self.inverse -= (v * (sign / pivot)[:, None])[:, :, None] * v[:, None, :]
        self.steps += 1
        stale = (pivot < 1 / LOPSIDED) | (pivot > LOPSIDED)
        for w in stale.nonzero()[0] if self.steps % REFRESH_EVERY else range(len(row)):
            self.inverse[w] = self._invert(self.inside[w])
        return _CHANGES[side], np.full(len(row), -1)
