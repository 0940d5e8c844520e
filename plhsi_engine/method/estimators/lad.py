"""Least absolute deviations and quantile regression.

The state is d basis rows, whose residual is 0, and the signs of the rest. The dual ψ is `top`
for rows above the fit, `top` − 2 for rows below, and in between for the basis. The tilt keeps
the basis strictly between those bounds, so every pivot gains something and none can repeat.
"""

import copy
from dataclasses import dataclass

import numpy as np

from ...common.arrays import EPS, Floats, Ints, Mask, inverse
from ...common.errors import InputError
from ...common.options import Option, Range
from ...common.validation import fraction
from ...model.design import Design
from .base import LOPSIDED, REFRESH_EVERY, Change, Estimator, Fit, Response, State, apply

# How far a basis row's dual may stray past its bound: above rounding, far below the tilt.
DUAL_ROUNDING = 1e-11

# Nearer to 0 or 1 than this, the tilt would no longer be tiny beside the loss's gentler slope.
EXTREME_TAU = 1e-4

# About √(n·d) rows change sign between least squares and LAD. The head start keeps this many times
# more; a poor guess costs only time, because the full descent follows.
NEAR_ROWS = 6

_TAU = Option[float](
    "The quantile tau",
    "Share of rows below the fit (τ)",
    fraction,
    name="tau",
    symbol="τ",
    metavar="T",
    default=0.5,
    span=Range(0.05, 0.95, 0.05),
)


class _CheckLoss(Estimator):
    def fit(self, design: Design, y: Floats) -> Fit:
        response = Response(design, y)
        simplex = _Simplex(response, self.top)
        simplex.head_start()
        # Each round starts from fresh residuals; one is enough unless the data span many decades.
        for _ in range(8):
            simplex.descend()
            if optimal := simplex.verify():
                break
        beta, tolerance = response.coefficients(simplex.theta), simplex.tolerance
        return Fit(self, design, beta, simplex.r, simplex.side, tolerance, optimal)

    def slack(self, fit: Fit) -> Floats:
        return np.abs(fit.residuals)

    def state(self, fit: Fit, rows: Ints) -> State:
        return _Basis(fit, rows, self.top)


@dataclass(frozen=True)
class LAD(_CheckLoss):
    """Least absolute deviations: minimises Σ|r|, which fits the median of the response."""

    key, title, common = "lad", "LAD", True
    about = "Least absolute deviations: the fit with the smallest total distance to the rows."
    phrase = "least absolute deviations"


@dataclass(frozen=True)
class Quantile(_CheckLoss):
    """Quantile regression: a share `tau` of the rows lies below the fit. 0.5 is LAD."""

    tau: float

    key, title = "quantile", "Quantile"
    about = "A fit that leaves a chosen share τ of the rows below it. At 0.5 it is LAD."
    parameters = (_TAU,)

    def __post_init__(self) -> None:
        super().__post_init__()
        if not EXTREME_TAU <= self.tau <= 1 - EXTREME_TAU:
            raise InputError(
                f"The quantile tau is {self.tau}, too extreme to fit. "
                f"Choose one from {EXTREME_TAU:g} to {1 - EXTREME_TAU:g}."
            )

    @property
    def top(self) -> float:
        return 2 * self.tau

    @property
    def phrase(self) -> str:
        return f"quantile regression (τ = {self.tau:g})"


def _dual(side: Floats, top: float) -> Floats:
    """ψ of the rows outside the basis, and 0 for those in it."""
    return side + (top - 1) * np.abs(side)


class _Simplex:
    """Steepest-edge descent from vertex to vertex, passing many sign changes in one step."""

    def __init__(self, response: Response, top: float) -> None:
        self.response, self.top = response, top
        self.q, self.tilt = response.design.q, response.design.tilt
        d = len(self.tilt)
        self.theta = self.q.T @ response.values
        self.r = response.residuals(self.theta)
        self.side = np.where(self.r >= 0, 1.0, -1.0)
        # −1 stands for a coordinate direction that no row has taken over yet.
        self.basis = np.full(d, -1)
        self.inverse = np.eye(d)
        self.tolerance = 0.0
        self.nudge = 4 * EPS * (response.spread or np.abs(response.values).max() or 1.0)

    def head_start(self) -> None:
        """On a large table, first solve with the rows far from the start held at their signs."""
        n, d = self.q.shape
        count = int(NEAR_ROWS * np.sqrt(n * d))
        if 3 * count > n:
            return
        r = self.r - np.quantile(self.r, self.top / 2) * self.response.design.intercept
        near = np.argpartition(np.abs(r), count)[:count]
        part, side = copy.copy(self), np.where(r >= 0, 1.0, -1.0)
        part.q, part.r, part.side = np.asfortranarray(self.q[near]), r[near], side[near]
        part.basis, part.inverse = self.basis.copy(), self.inverse.copy()
        side[near] = 0.0
        part.tilt = self.tilt - self.q.T @ _dual(side, self.top)
        if part.descend():
            side[near] = part.side
            self.basis, self.side = near[part.basis], side
            self.verify()

    def descend(self) -> bool:
        """Whether a minimum was reached. There may be none where rows are held at their signs."""
        q, side, basis = self.q, self.side, self.basis
        pull = self.tilt - q.T @ _dual(side, self.top)
        for step in range(1, 200 * len(basis) + 1000):
            dual = pull @ self.inverse
            free = basis < 0
            offset = np.where(free, dual, dual - (self.top - 1))
            excess = np.abs(offset) - ~free
            if not free.any() and excess.max() <= DUAL_ROUNDING:
                return True
            gain = np.where(free | (excess > DUAL_ROUNDING), excess, -np.inf)
            k = int((gain / np.sqrt((self.inverse**2).sum(axis=0))).argmax())
            sign = 1.0 if offset[k] > 0 else -1.0
            slope = q @ (sign * self.inverse[:, k])
            passed, row = self._line_search(slope, excess[k])
            if row < 0:
                break
            if abs(self.r[row]) < self.nudge * 1e-6:
                self._spread_ties(step)
                continue
            self.r -= (self.r[row] / slope[row]) * slope
            pull += 2 * side[passed] @ q[passed] + (side[row] + self.top - 1) * q[row]
            side[passed] *= -1
            if basis[k] >= 0:
                side[basis[k]] = sign
                pull -= (sign + self.top - 1) * q[basis[k]]
            basis[k], side[row] = row, 0.0
            self.r[basis[basis >= 0]] = 0.0
            self._replace(k, row, step)
        return False

    def _line_search(self, slope: Floats, excess: float) -> tuple[Ints, int]:
        """The rows that change sign while the loss still falls, and the row that stops it or −1."""
        closing = self.side * slope
        closing /= np.abs(self.r) + self.nudge * 1e-9
        count = 32
        while True:
            nearest = (
                np.argpartition(closing, count)[:count]
                if count < len(slope)
                else np.arange(len(slope))
            )
            nearest = nearest[closing[nearest].argsort()]
            nearest = nearest[closing[nearest] < 0]
            stop = int(np.abs(slope[nearest]).cumsum().searchsorted(excess / 2))
            if stop < len(nearest):
                return nearest[:stop], int(nearest[stop])
            if len(nearest) < count:
                return nearest, -1
            count *= 16

    def _spread_ties(self, seed: int) -> None:
        """Move zero residuals apart by a few rounding errors, so that each step has a length."""
        tied = np.flatnonzero(np.abs(self.r) < self.nudge * 1e-6)
        sizes = np.random.default_rng(seed).uniform(0.01, 1.0, len(tied))
        self.r[tied] = self.side[tied] * self.nudge * sizes

    def _replace(self, k: int, row: int, step: int) -> None:
        if step % REFRESH_EVERY == 0 and self.basis.min() >= 0:
            self.inverse = np.linalg.inv(self.q[self.basis])
            return
        weights = self.q[row] @ self.inverse
        column = self.inverse[:, k] / weights[k]
        self.inverse -= column[:, None] * weights
        self.inverse[:, k] = column

    def verify(self) -> bool:
        """Recompute everything from the basis, and check the conditions for an optimum."""
        if self.basis.min() < 0:
            return False
        corner = self.q[self.basis]
        self.inverse = np.linalg.inv(corner)
        self.theta = np.linalg.solve(corner, self.response.values[self.basis])
        self.r = self.response.residuals(self.theta)
        self.tolerance = self.response.tolerance(self.theta)
        self.r[(np.abs(self.r) <= self.tolerance) | (self.side == 0)] = 0.0
        self.side[self.side * self.r < 0] *= -1
        dual = (self.tilt - self.q.T @ _dual(self.side, self.top)) @ self.inverse
        return bool(np.abs(dual - (self.top - 1)).max() <= 1 + 100 * DUAL_ROUNDING)


class _Basis(State):
    per_walker = (*State.per_walker, "basis", "corner", "inverse", "dual")

    def __init__(self, fit: Fit, rows: Ints, top: float) -> None:
        q, side = fit.design.q, fit.side[rows]
        self.q, self.top, self.steps = q[rows], top, 0
        basis = np.flatnonzero(side == 0)
        self.inverse = inverse(self.q[basis])
        self.dual = (fit.design.tilt - q.T @ _dual(fit.side, top)) @ self.inverse
        self.basis, self.corner = basis, self.q[basis]
        self.low = np.where(side > 0, 0.0, -np.inf)
        self.high = np.where(side < 0, 0.0, np.inf)

    def rate(self, b: Floats, drag: Floats) -> Floats:
        target = b[np.arange(len(b))[:, None], self.basis]
        rate = apply(self.inverse, target)
        return rate + apply(self.inverse, target - apply(self.corner, rate))

    def cross(self, row: Ints, rising: Mask) -> tuple[Ints, Ints]:
        """The row's dual heads for its other bound, and the basis makes up the difference.

        If it gets there the row only changes sign. If a basis row meets a bound first, they swap.
        """
        each = np.arange(len(row))
        sign = np.where(rising, -1.0, 1.0)
        weights = (self.q[row][:, None, :] @ self.inverse)[:, 0]
        move = sign[:, None] * weights
        room = np.abs((np.copysign(1.0, move) + (self.top - 1) - self.dual) / move)
        k = room.argmin(axis=1)
        amount = np.minimum(room[each, k], 2.0)
        self.dual += amount[:, None] * move
        swap = amount < 2.0
        self.low[each, row] = np.where(rising & ~swap, 0.0, -np.inf)
        self.high[each, row] = np.where(rising | swap, np.inf, 0.0)
        displaced = np.where(swap, self.basis[each, k], -1)

        w = np.flatnonzero(swap)
        k, row, out = k[w], row[w], displaced[w]
        upward = move[w, k] > 0
        self.low[w, out] = np.where(upward, 0.0, -np.inf)
        self.high[w, out] = np.where(upward, np.inf, 0.0)
        self.dual[w, k] = sign[w] * (1 - amount[w]) + (self.top - 1)
        self.basis[w, k], self.corner[w, k] = row, self.q[row]
        pivot = weights[w, k]
        column = self.inverse[w, :, k] / pivot[:, None]
        self.inverse[w] -= column[:, :, None] * weights[w, None, :]
        self.inverse[w, :, k] = column

        self.steps += 1
        stale = w[np.abs(np.log(np.abs(pivot))) > np.log(LOPSIDED)]
        stale = each if self.steps % REFRESH_EVERY == 0 else stale
        if len(stale):
            self.inverse[stale] = np.linalg.inv(self.corner[stale])
        return np.where(swap, Change.JOINS_BASIS.value, Change.CROSSES_FIT.value), displaced
