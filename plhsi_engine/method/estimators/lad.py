"""Least absolute deviations, equation (14) and Lemma 1, and quantile regression, Section 4.3.

The state is d basis rows, whose residual is 0, and the signs of the rest. The dual ψ is `top`
for rows above the fit, `top` − 2 for rows below, and in between for the basis. The tilt keeps
the basis strictly between those bounds, so every pivot gains something and none can repeat.

`_Simplex` finds the fit at the observed data, and `_Basis` follows it along a line.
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

# The head start repays its cost only where the table has this many times more rows than it keeps.
_WORTH_A_HEAD_START = 3

# Gradient steps, in median residuals. The first is Newton's under normal noise, and the others
# shrink because the gradient jumps near the minimum.
APPROACH = (1.85, 1.5, 1.0, 0.7, 0.45, 0.3, 0.2)

# So many rows are enough to give that median. On fewer, the steps do not repay their cost.
APPROACH_ROWS = 100

# The descent restarts from fresh residuals at most so often. Once is enough unless the data span
# many decades.
_ROUNDS = 8

# It may take so many steps, and so many more per column: far more than a real fit needs.
_MOST_STEPS, _MOST_STEPS_PER_COLUMN = 1000, 200

# The check recomputes the dual from scratch, so it allows for more rounding than the descent.
_CHECKED_DUAL_ROUNDING = 100 * DUAL_ROUNDING

# Tied residuals are nudged apart by up to this share of the response's spread: enough to order
# them, and far within a fit's tolerance.
_NUDGE = 4 * EPS

# Each moves by at least this share of the nudge, so that it no longer counts as 0.
_LEAST_MOVE = 0.01

# As shares of the nudge: a residual below the first is 0, and the second, far smaller still, is
# added to a divisor that may be 0.
_ZERO, _GUARD = 1e-6, 1e-9

# A step seldom passes more rows than this, so the line search sorts only so many at first. If they
# are too few, it takes so many times more.
_FIRST_SORTED, _GROWTH = 32, 16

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
    """A loss with one kink, at 0. Its slope is `top` above the fit and `top` − 2 below."""

    def fit(self, design: Design, y: Floats) -> Fit:
        """The minimum, by the simplex method."""
        response = Response(design, y)
        simplex = _Simplex(response, self.top)
        simplex.approach()
        simplex.head_start()
        for _ in range(_ROUNDS):
            simplex.descend()
            optimal = simplex.verify()
            if optimal:
                break
        beta, tolerance = response.coefficients(simplex.theta), simplex.tolerance
        return Fit(self, design, beta, simplex.r, simplex.side, tolerance, optimal)

    def slack(self, fit: Fit) -> Floats:
        """(n,) each residual's distance from 0."""
        return np.abs(fit.residuals)

    def state(self, fit: Fit, rows: Ints) -> State:
        """Which of these rows are the basis, and the sides of the others."""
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
        """2τ."""
        return 2 * self.tau

    @property
    def phrase(self) -> str:
        """The loss in words, for a sentence."""
        return f"quantile regression (τ = {self.tau:g})"


def _dual(side: Floats, top: float) -> Floats:
    """ψ of the rows outside the basis, and 0 for those in it."""
    return side if top == 1 else side + (top - 1) * np.abs(side)


class _Simplex:
    """Steepest-edge descent from vertex to vertex, passing many sign changes in one step.

    r, side: (n,) the residuals, and their signs with 0 for the basis.
    basis: (d,) the rows on the fit. −1 stands for a coordinate that no row has taken over yet.
    inverse: (d, d) that of Q on the basis. Column k is the edge on which only basis row k moves.
    nudge: a few rounding errors of the response, by which tied residuals are moved apart.
    """

    def __init__(self, response: Response, top: float) -> None:
        self.response, self.top = response, top
        self.q, self.tilt = response.design.q, response.design.tilt
        d = len(self.tilt)
        self.theta = self.q.T @ response.values
        self.r = response.residuals(self.theta)
        self.side = np.where(self.r >= 0, 1.0, -1.0)
        self.basis = np.full(d, -1)
        self.inverse = np.eye(d)
        self.tolerance = 0.0
        self.nudge = _NUDGE * (response.spread or np.abs(response.values).max() or 1.0)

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
        if _WORTH_A_HEAD_START * count > n:
            return
        r = self.r
        if self.response.design.intercept:
            r = r - np.quantile(r, self.top / 2)
        near = np.argpartition(np.abs(r), count)[:count]
        small, side = copy.copy(self), np.where(r >= 0, 1.0, -1.0)
        small.q, small.r, small.side = np.asfortranarray(self.q[near]), r[near], side[near]
        small.basis, small.inverse = self.basis.copy(), self.inverse.copy()
        side[near] = 0.0
        # At fixed signs, the far rows add only a linear term to the loss, as the tilt does.
        small.tilt = self.tilt - self.q.T @ _dual(side, self.top)
        if small.descend():
            side[near] = small.side
            self.basis, self.side = near[small.basis], side
            self.verify()

    def descend(self) -> bool:
        """Pivot until no edge leads down. Returns whether a minimum was reached.

        There may be none where rows are held at their signs.
        """
        q, side, basis, middle = self.q, self.side, self.basis, self.top - 1
        pull = self.tilt - _dual(side, self.top).dot(q)  # What Qᵀψ over the basis must come to.
        # A free direction has no bounds on its dual, and is taken even if it gains nothing.
        bounded = (basis >= 0).astype(float)
        centre, least = middle * bounded, np.where(basis >= 0, DUAL_ROUNDING, -np.inf)
        for step in range(1, _MOST_STEPS_PER_COLUMN * len(basis) + _MOST_STEPS):
            # A basis row whose dual is past its bound should leave. Take the steepest such edge.
            offset = pull.dot(self.inverse) - centre
            excess = np.abs(offset) - bounded
            gain = excess / np.sqrt(np.vecdot(self.inverse.T, self.inverse.T))
            gain[excess <= least] = -np.inf
            k = int(gain.argmax())
            if gain[k] == -np.inf:
                return True

            # Go along it until the loss stops falling, which is where `row` meets the fit.
            sign = 1.0 if offset[k] > 0 else -1.0
            slope = q.dot(sign * self.inverse[:, k])
            met = self._line_search(slope, excess[k])
            if not len(met):
                break
            row, out = int(met[-1]), int(basis[k])
            if abs(self.r[row]) < self.nudge * _ZERO:
                self._spread_ties(step)
                continue
            slope *= self.r[row] / slope[row]
            self.r -= slope

            # The rows that were passed change sign, and `row` takes the place of `out`.
            signs = side[met]
            side[met] = -signs
            signs[-1] = (signs[-1] + middle) / 2  # Its ψ goes to 0, and not to the other bound.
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

        Empty if none does. The residuals move at the (n,) `slope`, and the loss starts to fall at
        the rate `excess`. Each row that changes sign takes twice its speed off that rate.
        """
        # −1 over the distance at which a row meets the fit, so the nearest has the least.
        closing = self.side * slope
        closing /= np.abs(self.r) + self.nudge * _GUARD
        count = _FIRST_SORTED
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
            count *= _GROWTH

    def _spread_ties(self, seed: int) -> None:
        """Move zero residuals apart by a few rounding errors, so that each step has a length."""
        tied = np.flatnonzero(np.abs(self.r) < self.nudge * _ZERO)
        sizes = np.random.default_rng(seed).uniform(_LEAST_MOVE, 1.0, len(tied))
        self.r[tied] = self.side[tied] * self.nudge * sizes

    def _replace(self, k: int, row: int, step: int) -> None:
        """Update `inverse` for this row having taken place k in the basis."""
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
        # One solve gives the inverse, from the identity, and θ, from the last column.
        goals = np.eye(len(self.basis), len(self.basis) + 1)
        goals[:, -1] = self.response.values[self.basis]
        solved = np.linalg.solve(self.q[self.basis], goals)
        self.inverse, self.theta = solved[:, :-1].copy(), solved[:, -1].copy()
        self.r = self.response.residuals(self.theta)
        self.tolerance = self.response.tolerance(self.theta)
        self.r[(np.abs(self.r) <= self.tolerance) | (self.side == 0)] = 0.0
        self.side[self.side * self.r < 0] *= -1
        dual = (self.tilt - self.q.T @ _dual(self.side, self.top)) @ self.inverse
        return bool(np.abs(dual - (self.top - 1)).max() <= 1 + _CHECKED_DUAL_ROUNDING)


_LOG_LOPSIDED = np.log(LOPSIDED)

# Tables to look up by false and true, which is quicker than `np.where`. The bounds go by whether a
# row is above the fit, ψ by whether it rises to the fit, and the change by whether it swaps.
_LOW, _HIGH = np.array([[-np.inf, 0.0], [0.0, np.inf]])
_DUAL_BEFORE = np.array([1.0, -1.0])
_CHANGES = np.array([Change.CROSSES_FIT, Change.JOINS_BASIS], dtype=np.intp)

# The way from one bound of ψ to the other.
_DUAL_RANGE = 2.0


class _Basis(State):
    """LAD's state along a line.

    q: (rows, d) Q on the rows that are not set aside.
    basis: (walkers, d) the places among those of the rows on the fit.
    inverse: (walkers, d, d) that of Q on the basis.
    dual: (walkers, d) ψ on the basis, from the middle of its range, so that its bounds are ±1.
    """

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
        """The rate at which the fit stays on its basis rows, refined once."""
        target = b.take(self.offsets[: len(b), None] + self.basis)
        rate = np.matvec(self.inverse, target)
        error = target - np.matvec(self.q.take(self.basis, axis=0), rate)
        return rate + np.matvec(self.inverse, error)

    def cross(self, row: Ints, rising: Mask) -> tuple[Ints, Ints]:
        """The dual simplex method's pivot, for a row that has met the fit.

        The row's dual heads for its other bound, and the basis makes up the difference. If it gets
        there the row only changes sign. If a basis row meets a bound first, they swap.
        """
        # The ratio test: how each basis dual moves with the row's, and which runs out of room.
        count, sign = len(row), _DUAL_BEFORE.take(rising)
        move = np.vecmat(self.q.take(row, axis=0), self.inverse) * sign[:, None]
        room = np.abs((np.copysign(1.0, move) - self.dual) / move)
        k = room.argmin(axis=1)
        place = self.places[:count] + k
        amount = np.minimum(room.take(place), _DUAL_RANGE)
        self.dual += amount[:, None] * move
        swap, out, pivot = amount < _DUAL_RANGE, self.basis.take(place), move.take(place)
        offsets, each, displaced = self.offsets[:count], self.each[:count], out

        # Where some rows only change sign, do that, and go on with just the walkers that swap.
        mixed = np.count_nonzero(swap) < count
        if mixed:
            self._take_side(offsets + row, rising)
            displaced, each = np.where(swap, out, -1), swap.nonzero()[0]
            k, row, sign, amount, place = k[each], row[each], sign[each], amount[each], place[each]
            offsets, out, pivot, move = offsets[each], out[each], pivot[each], move[each]

        # The swap: `out` leaves to one side, and `row` takes place k, where it has no bounds.
        self._take_side(offsets + out, pivot > 0)
        at = offsets + row
        self.low.put(at, -np.inf)
        self.high.put(at, np.inf)
        self.dual.put(place, sign - sign * amount)
        self.basis.put(place, row)
        column = self.inverse[each, :, k] / pivot[:, None]
        self.inverse[each if mixed else ...] -= column[:, :, None] * move[:, None, :]
        self.inverse[each, :, k] = column * sign[:, None]

        self.steps += 1
        if self.steps % REFRESH_EVERY:
            stale = each[np.abs(np.log(np.abs(pivot))) > _LOG_LOPSIDED]
        else:
            stale = self.each[:count]
        if len(stale):
            self.inverse[stale] = np.linalg.inv(self.q[self.basis[stale]])
        return _CHANGES.take(swap), displaced

    def _take_side(self, at: Ints, above: Mask) -> None:
        """Give the rows at these flattened places the bounds of their side of the fit."""
        self.low.put(at, _LOW.take(above))
        self.high.put(at, _HIGH.take(above))
