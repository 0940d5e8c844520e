"""Least absolute deviations and quantile regression.

The state is d basis rows, whose residual is 0, and the signs of the rest. The dual ψ is `top`
for rows above the fit, `top` − 2 for rows below, and in between for the basis. The tilt keeps
the basis strictly between those bounds, so every pivot gains something and none can repeat.
"""

import copy
from dataclasses import dataclass
from typing import Self

import numpy as np

from ...common.arrays import EPS, Floats, Ints, Mask, inverse, order_statistic
from ...common.errors import InputError
from ...common.options import Option, Range
from ...common.validation import fraction
from ...model.design import Design
from .base import LOPSIDED, REFRESH_EVERY, Change, Estimator, Fit, Response, State

# How far a basis row's dual may stray past its bound: above rounding, far below the tilt.
DUAL_ROUNDING = 1e-11

# Nearer to 0 or 1 than this, the tilt would no longer be tiny beside the loss's gentler slope.
EXTREME_TAU = 1e-4

# About √(n·d) rows change sign between least squares and LAD. The head start keeps this many times
# more; a poor guess costs only time, because the full descent follows.
NEAR_ROWS = 6

# Gradient steps, in median residuals. The first is Newton's under normal noise, and the others
# shrink because the gradient jumps near the minimum. So many rows give the median, and repay them.
APPROACH, APPROACH_ROWS = (1.85, 1.5, 1.0, 0.7, 0.45, 0.3, 0.2), 100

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
        simplex.approach()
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
    return side if top == 1 else side + (top - 1) * np.abs(side)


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

    def approach(self) -> None:
        """Slide towards the minimum, which halves the pivots. Only the start depends on this."""
        if len(self.r) < APPROACH_ROWS:
            return
        q, r = self.q, self.r
        for share in APPROACH:
            sizes = np.abs(r[:: len(r) // APPROACH_ROWS])
            step = share * order_statistic(sizes, len(sizes) // 2)
            r -= q.dot(_dual(np.sign(r), self.top).dot(q) * step)
        self.side = np.where(r >= 0, 1.0, -1.0)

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
        q, side, basis, middle = self.q, self.side, self.basis, self.top - 1
        pull = self.tilt - _dual(side, self.top).dot(q)
        # A free direction has no bounds on its dual, and is taken even if it gains nothing.
        bounded = (basis >= 0).astype(float)
        centre, least = middle * bounded, np.where(basis >= 0, DUAL_ROUNDING, -np.inf)
        for step in range(1, 200 * len(basis) + 1000):
            offset = pull.dot(self.inverse) - centre
            excess = np.abs(offset) - bounded
            gain = excess / np.sqrt(np.vecdot(self.inverse.T, self.inverse.T))
            gain[excess <= least] = -np.inf
            k = int(gain.argmax())
            if gain[k] == -np.inf:
                return True
            sign = 1.0 if offset[k] > 0 else -1.0
            slope = q.dot(sign * self.inverse[:, k])
            met = self._line_search(slope, excess[k])
            if not len(met):
                break
            row, out = int(met[-1]), int(basis[k])
            if abs(self.r[row]) < self.nudge * 1e-6:
                self._spread_ties(step)
                continue
            slope *= self.r[row] / slope[row]
            self.r -= slope
            signs = side[met]
            side[met] = -signs
            signs[-1] = (signs[-1] + middle) / 2
            pull += q.T.take(met, axis=1).dot(signs + signs)
            if out >= 0:
                side[out] = sign
                pull -= (sign + middle) * q[out]
            else:
                bounded[k], centre[k], least[k] = 1.0, middle, DUAL_ROUNDING
            basis[k], side[row] = row, 0.0
            self.r[basis[basis >= 0]] = 0.0
            self._replace(k, row, step)
        return False

    def _line_search(self, slope: Floats, excess: float) -> Ints:
        """The rows that change sign while the loss still falls, and last the one that stops it.

        Empty if none does.
        """
        closing = self.side * slope
        closing /= np.abs(self.r) + self.nudge * 1e-9
        count = 32
        while True:
            few = count < len(slope)
            nearest = closing.argpartition(count)[:count] if few else np.arange(len(slope))
            nearest = nearest[closing[nearest].argsort()]
            stop = int(np.add.accumulate(np.abs(slope[nearest])).searchsorted(excess / 2))
            if not closing[nearest[min(stop, len(nearest) - 1)]] < 0:
                return nearest[:0]
            if stop < len(nearest):
                return nearest[: stop + 1]
            if not few:
                return nearest[:0]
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
        weights = self.q[row].dot(self.inverse)
        column = self.inverse[:, k] / weights[k]
        self.inverse -= column[:, None] * weights
        self.inverse[:, k] = column

    def verify(self) -> bool:
        """Recompute everything from the basis, and check the conditions for an optimum."""
        if self.basis.min() < 0:
            return False
        goals = np.eye(len(self.basis), len(self.basis) + 1)
        goals[:, -1] = self.response.values[self.basis]
        solved = np.linalg.solve(self.q[self.basis], goals)
        self.inverse, self.theta = solved[:, :-1].copy(), solved[:, -1].copy()
        self.r = self.response.residuals(self.theta)
        self.tolerance = self.response.tolerance(self.theta)
        self.r[(np.abs(self.r) <= self.tolerance) | (self.side == 0)] = 0.0
        self.side[self.side * self.r < 0] *= -1
        dual = (self.tilt - self.q.T @ _dual(self.side, self.top)) @ self.inverse
        return bool(np.abs(dual - (self.top - 1)).max() <= 1 + 100 * DUAL_ROUNDING)


_LOG_LOPSIDED = np.log(LOPSIDED)

# By false and true: whether a row is above the fit, is rising, and joins the basis.
_LOW, _HIGH = np.array([[-np.inf, 0.0], [0.0, np.inf]])
_DUAL_HEADING = np.array([1.0, -1.0])
_CHANGES = np.array([Change.CROSSES_FIT, Change.JOINS_BASIS], dtype=np.intp)


class _Basis(State):
    """`dual` is measured from the middle of its range, so that its bounds are ±1."""

    per_walker = (*State.per_walker, "basis", "inverse", "dual")
    # Each walker's number, and where its line starts in `basis` and in `low`, when flattened.
    each: Ints
    places: Ints
    offsets: Ints

    def __init__(self, fit: Fit, rows: Ints, top: float) -> None:
        q, side = fit.design.q, fit.side[rows]
        self.q, self.steps = q[rows], 0
        self.basis = (side == 0).nonzero()[0]
        self.inverse = inverse(self.q[self.basis])
        self.dual = (fit.design.tilt - q.T @ _dual(fit.side, top)) @ self.inverse - (top - 1)
        self.low = np.where(side > 0, 0.0, -np.inf)
        self.high = np.where(side < 0, 0.0, np.inf)

    def copies(self, count: int) -> Self:
        state = super().copies(count)
        state.each = np.arange(count)
        state.places, state.offsets = state.each * self.q.shape[1], state.each * len(self.q)
        return state

    def rate(self, b: Floats, drag: Floats) -> Floats:
        target = b.take(self.offsets[: len(b), None] + self.basis)
        rate = np.matvec(self.inverse, target)
        left = target - np.matvec(self.q.take(self.basis, axis=0), rate)
        return rate + np.matvec(self.inverse, left)

    def cross(self, row: Ints, rising: Mask) -> tuple[Ints, Ints]:
        """The row's dual heads for its other bound, and the basis makes up the difference.

        If it gets there the row only changes sign. If a basis row meets a bound first, they swap.
        """
        count, sign = len(row), _DUAL_HEADING.take(rising)
        move = np.vecmat(self.q.take(row, axis=0), self.inverse) * sign[:, None]
        room = np.abs((np.copysign(1.0, move) - self.dual) / move)
        k = room.argmin(axis=1)
        place = self.places[:count] + k
        amount = np.minimum(room.take(place), 2.0)
        self.dual += amount[:, None] * move
        swap, out, pivot = amount < 2.0, self.basis.take(place), move.take(place)
        offsets, each, displaced = self.offsets[:count], self.each[:count], out

        if mixed := np.count_nonzero(swap) < count:
            self._take_side(offsets + row, rising)
            displaced, each = np.where(swap, out, -1), swap.nonzero()[0]
            k, row, sign, amount, place = k[each], row[each], sign[each], amount[each], place[each]
            offsets, out, pivot, move = offsets[each], out[each], pivot[each], move[each]
        self._take_side(offsets + out, pivot > 0)
        self.low.put(at := offsets + row, -np.inf)
        self.high.put(at, np.inf)
        self.dual.put(place, sign - sign * amount)
        self.basis.put(place, row)
        column = self.inverse[each, :, k] / pivot[:, None]
        self.inverse[each if mixed else ...] -= column[:, :, None] * move[:, None, :]
        self.inverse[each, :, k] = column * sign[:, None]

        self.steps += 1
        stale = each[np.abs(np.log(np.abs(pivot))) > _LOG_LOPSIDED]
        if len(stale := stale if self.steps % REFRESH_EVERY else self.each[:count]):
            self.inverse[stale] = np.linalg.inv(self.q[self.basis[stale]])
        return _CHANGES.take(swap), displaced

    def _take_side(self, at: Ints, above: Mask) -> None:
        self.low.put(at, _LOW.take(above))
        self.high.put(at, _HIGH.take(above))
