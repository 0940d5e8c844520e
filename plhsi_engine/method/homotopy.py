"""The piecewise-linear homotopy of Section 4.1: a fit followed along lines in y.

A line is y + b·t, where t = 0 is the observed data. While every row keeps its state, such as its
side of the fit, θ and the residuals are linear in t: that is a piece of equations (18) and (19).
The piece ends where a residual meets a kink of the loss. A pivot then starts the next one.

Two walkers leave the observed data: walker 2k goes down line k, and walker 2k + 1 goes up it. A
walker's distance is |t|. All walkers of a batch step together, as rows of the same arrays.
`_Walkers._step` is the algorithm, and the rest keeps it quick on large tables.
"""

from contextlib import suppress
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..common.arrays import Floats, Ints, Mask, order_statistic, per_batch
from .estimators import Fit, State

# A residual that moves slower than this share of the line's speed is standing still. It is ten
# times the rounding in a fitted value.
STILL = 1e-11

# Stands in for an infinite distance where it is multiplied by 0. Its square does not overflow.
ENDLESS = 1e150

# Up to this many moving rows, setting some of them aside saves less than it costs.
FEW_MOVING = 200

# A walk starts with so many rows per column that are nearest to a kink. Few need more.
NEAR_PER_COLUMN = 16

# A walker that needs more rows starts again with this many times more, so that restarts are few.
_GROWTH = 4

# No rows are set aside unless there are this many times more than would be kept.
_WORTH_CHOOSING = 1.5

# A walk may take so many steps, and so many more per row. That is far above any real path, and
# turns an unforeseen cycle into "no p-value".
_MOST_STEPS, _MOST_STEPS_PER_ROW = 1000, 100

# Over a walk, the residuals may gather this many times the error of one step. A wrong pivot leaves
# far more.
_GATHERED_ERROR = 1e3

_HEADINGS = np.array([-1.0, 1.0])


@dataclass(frozen=True, eq=False)
class Lines:
    """The directions b of several lines, each less some Q·u that the fit absorbs.

    rows: (moving,) the rows whose response moves, sorted. On the others b is 0.
    slopes: (lines, moving) b on those rows.
    speed: (lines,) the length of b before Q·u was taken off.
    """

    rows: Ints
    slopes: Floats
    speed: Floats

    def on(self, rows: Ints, walkers: Ints) -> Floats:
        """(walkers, rows) b on these rows, negated for the walkers that go down."""
        if not len(self.rows):
            return np.zeros((len(walkers), len(rows)))
        at = np.minimum(self.rows.searchsorted(rows), len(self.rows) - 1)
        lines, moving = walkers // 2, self.rows[at] == rows
        # Both branches give slopes[lines][:, at], by whichever way copies less.
        if len(lines) < len(self.slopes):
            b = self.slopes.take(lines[:, None] * len(self.rows) + at) * moving
        else:
            b = (self.slopes.take(at, axis=1) * moving).take(lines, axis=0)
        b *= heading(walkers)[:, None]
        return b

    def drift(self, reach: Floats) -> Floats:
        """(lines, moving) the most that each response moves within the (lines, 2) `reach`."""
        moved = self.slopes * np.minimum(reach.max(axis=1), ENDLESS)[:, None]
        return np.abs(moved, out=moved)


def heading(walkers: Ints) -> Floats:
    """−1 for each walker that goes down its line, and 1 for each that goes up."""
    return _HEADINGS.take(walkers & 1)


@dataclass(frozen=True, eq=False)
class Pieces:
    """The linear pieces of equation (18). Each array has one entry, or one row, per piece.

    walker: whose piece it is.
    near, far: the walker's distance at its start and at its end.
    shift, rate: (pieces, d) θ has moved by shift + rate·(distance − near) from the observed fit.
    row: the row that changes state at `far`, or −1.
    change: what happens to that row, as a `Change`.
    displaced: the row whose place in LAD's basis it takes, or −1.
    """

    walker: Ints
    near: Floats
    far: Floats
    shift: Floats
    rate: Floats
    row: Ints
    change: Ints
    displaced: Ints

    def __len__(self) -> int:
        return len(self.walker)

    def __getitem__(self, which: Ints | Mask) -> "Pieces":
        at = np.arange(len(self))[which]
        return Pieces(*[column.take(at, axis=0) for column in vars(self).values()])

    @staticmethod
    def join(batches: list["Pieces"]) -> "Pieces":
        """The pieces of all these batches, one after another."""
        if len(batches) == 1:
            return batches[0]
        columns = zip(*(vars(batch).values() for batch in batches), strict=True)
        return Pieces(*map(np.concatenate, columns))

    def travel(self) -> Floats:
        """(pieces,) the farthest that θ gets from the observed fit on each piece."""
        end = _travel(self.shift, self.rate, self.far - self.near)
        return np.maximum(end, np.sqrt(np.vecdot(self.shift, self.shift)))


@dataclass(frozen=True, eq=False)
class Walk:
    """The pieces of several lines, and how far they go.

    reached: (lines, 2) the distance to which each line is known, down and up. NaN marks failure.
    """

    pieces: Pieces
    reached: Floats


def walk(fit: Fit, lines: Lines, targets: Floats, *, one_piece: bool = False) -> Walk:
    """Trace each line at least to its `targets`: (lines, 2) distances, which may be infinite.

    Only rows near a kink can end a piece, so the walk sets the others aside. That is exact while
    θ stays within a radius; a walker that leaves it starts again with more rows. With `one_piece`,
    every walker stops at its first breakpoint.
    """
    n, d = fit.design.shape
    slack = fit.estimator.slack(fit)
    # Where few rows move, all of them are kept, and a walker may pass its target for free.
    if len(lines.rows) <= FEW_MOVING:
        slack[lines.rows] = 0.0
    else:
        slack[lines.rows] -= lines.drift(targets).max(axis=0)
    # How far θ can move before each row may change state. A row of zeros must not divide by 0.
    safe_radius = slack / np.maximum(fit.design.row_norms, 1 / ENDLESS**0.5)
    count = int(np.count_nonzero(slack <= fit.tolerance)) + NEAR_PER_COLUMN * d
    reached = np.full(targets.size, np.nan)
    todo, found = np.arange(targets.size), []
    while len(todo):
        radius = order_statistic(safe_radius, count) if _WORTH_CHOOSING * count < n else np.inf
        near = safe_radius < radius
        near[0] = True  # Never empty, so that a step needs no special case.
        rows = near.nonzero()[0]
        size = per_batch(len(rows) + d * d, d)
        qt = fit.design.q.T.take(rows, axis=1)
        scope, strayed = _Scope(rows, qt, fit.estimator.state(fit, rows), radius), []
        for start in range(0, len(todo), size):
            batch = todo[start : start + size]
            walkers = _Walkers(fit, lines, scope, batch, targets.take(batch))
            pieces = walkers.run(reached, one_piece)
            failed = np.isnan(reached[pieces.walker])
            found.append(pieces[~failed] if np.count_nonzero(failed) else pieces)
            strayed += walkers.strayed
        todo, count = np.array(sorted(strayed), dtype=np.intp), _GROWTH * count
    return Walk(Pieces.join(found), reached.reshape(-1, 2))


def crossings(fit: Fit, lines: Lines, targets: Floats) -> Ints:
    """(lines,) about how many rows change state before the targets: the cost of a walk."""
    return np.count_nonzero(fit.estimator.slack(fit)[lines.rows] < lines.drift(targets), axis=1)


def still(fit: Fit, speed: Floats, pace: Floats) -> Floats:
    """The slope below which a residual stands still, if `pace` is θ's fastest coordinate."""
    return STILL * (speed + pace * fit.design.largest_row_norm)


def _travel(shift: Floats, rate: Floats, length: Floats) -> Floats:
    """How far θ is from the observed fit after this length. Infinite if it never stops."""
    endless = length == np.inf
    end = shift + rate * np.where(endless, 0.0, length)[:, None]
    return np.where(endless & rate.any(axis=1), np.inf, np.sqrt(np.vecdot(end, end)))


class _Scope(NamedTuple):
    """The rows that are not set aside, their Qᵀ and observed state, and how far θ may move."""

    rows: Ints
    qt: Floats
    state: State
    radius: float


class _Steps(NamedTuple):
    """Pieces as walked, and whether each ends in a pivot and its walker goes on."""

    walker: Ints
    near: Floats
    far: Floats
    shift: Floats
    rate: Floats
    row: Ints
    pivots: Mask
    going: Mask


class _Walkers:
    """A batch of walkers. Each array has one entry, or one row, per walker that is still going.

    A step costs mostly the overhead of its calls, so all that can wait is done at the end. For the
    same reason `take` and `put` on flattened arrays stand in for indexing.

    ids, target, speed: each walker's number, the distance it must reach, and its line's speed.
    near: the distance that it has come.
    shift: (walkers, d) how far θ has moved by then.
    r, b: (walkers, rows) the residuals there and the slopes of y, on the rows of the scope.
    drag: (walkers, d) the pull on θ of the moving rows that are set aside; see `State.rate`.
    bounded: whether any moving row is set aside, so that no walker may pass its target.
    strayed: the walkers that left the radius, and must start again.
    """

    def __init__(self, fit: Fit, lines: Lines, scope: _Scope, ids: Ints, target: Floats) -> None:
        rows, self.qt, state, self.radius = scope
        self.fit, self.rows, self.state = fit, rows, state.copies(len(ids))
        self.ids, self.target, self.speed = ids, target, lines.speed[ids // 2]
        self.b = lines.on(rows, ids)
        # Rows that are set aside can still move and drag the fit, but only up to the target.
        aside = np.ones(len(fit.side), dtype=bool)
        aside[rows] = False
        aside = aside[lines.rows]
        self.bounded = bool(np.count_nonzero(aside))
        self.drag = np.zeros((len(ids), len(self.qt)))
        if self.bounded and np.count_nonzero(pulling := aside & (fit.side[lines.rows] == 0)):
            weights = fit.design.weights
            squared_weights = 1.0 if weights is None else weights[lines.rows] ** 2
            drag = lines.slopes @ (fit.design.q[lines.rows] * (pulling * squared_weights)[:, None])
            self.drag = drag[ids // 2] * heading(ids)[:, None]
        self.r = fit.residuals[rows][None].repeat(len(ids), axis=0)
        self.near = np.zeros(len(ids))
        self.shift = np.zeros((len(ids), len(self.qt)))
        self.strayed: list[int] = []
        self._offsets = np.arange(len(ids)) * len(rows)  # Where each walker starts in `r`, flat.
        self._steps: list[tuple[np.ndarray, ...]] = []
        # These two start with empty arrays, so that there is always something to concatenate.
        self._changes = [(ids[:0], ids[:0])]
        self._last_residuals = [self.r[:0]]

    def run(self, reached: Floats, one_piece: bool) -> Pieces:
        """Step until every walker has stopped, and note in `reached` how far the sound ones got."""
        ids, b, speed = self.ids, self.b, self.speed
        cap = _MOST_STEPS + _MOST_STEPS_PER_ROW * len(self.rows)
        with (
            np.errstate(divide="ignore", invalid="ignore", over="ignore"),
            suppress(np.linalg.LinAlgError),
        ):
            while self._step(one_piece) and len(self._steps) < cap:
                pass
        steps = _Steps(*map(np.concatenate, zip(*self._steps, strict=True)))
        changes, displacing = map(np.concatenate, zip(*self._changes, strict=True))
        crossed = steps.going.nonzero()[0][: len(changes)]  # A pivot that failed left no change.
        change, displaced = np.array([[0], [-1]]).repeat(len(steps.row), axis=1)  # None, no row.
        change[crossed] = changes
        displaced[crossed] = np.where(displacing < 0, -1, self.rows[displacing])

        last = (~steps.going).nonzero()[0]
        at = ids.searchsorted(steps.walker[last])
        carried = np.concatenate(self._last_residuals)
        last = last[self._on_track(carried, b[at], speed[at], steps.near[last], steps.shift[last])]
        reached[steps.walker[last]] = steps.far[last]
        row = np.where(steps.pivots, self.rows[steps.row], -1)
        return Pieces(*steps[:5], row, change, displaced)

    def _step(self, one_piece: bool) -> bool:
        """Take each walker to the end of its piece, and pivot. Returns whether any goes on."""
        # The slopes on this piece: of θ, the paper's d, and of the residuals, its g.
        state = self.state
        rate = state.rate(self.b, self.drag)
        pace = np.maximum.reduce(np.abs(rate), axis=1)
        floor = still(self.fit, self.speed, pace)
        np.copyto(rate, 0.0, where=(pace <= floor)[:, None])
        slope = self.b - rate @ self.qt
        resting = np.abs(slope) <= floor[:, None]
        np.putmask(slope, resting, 0.0)

        # The piece ends where the first residual meets the bound that it is heading for.
        up = slope > 0
        bound = np.where(up, state.high, state.low)
        distance = bound - self.r
        distance /= slope
        np.maximum(distance, 0.0, out=distance)
        np.putmask(distance, resting, np.inf)
        offsets = self._offsets[: len(rate)]
        row = distance.argmin(axis=1)
        length = distance.take(offsets + row)
        row = state.first(row, length, distance, slope)

        # It may have to be cut short, at the target or at the radius.
        if self.bounded:
            remaining = self.target - self.near
            pivots = length < remaining
            length = np.minimum(length, remaining)
        else:
            pivots = length < np.inf
        moved = np.minimum(length, ENDLESS)[:, None]
        shift = self.shift + moved * rate
        squares = np.vecdot(shift, shift)
        # Written with `not`, so that a NaN counts as outside.
        if self.radius < np.inf and not squares[squares.argmax()] ** 0.5 < self.radius:
            length, pivots = self._stay_within_radius(rate, length, pivots)
        far = self.near + length
        going = pivots & (far < (-np.inf if one_piece else self.target))
        self._steps.append((self.ids, self.near, far, self.shift, rate, row, pivots, going))

        # The walkers that go on move to the breakpoint, and change state there.
        count = np.count_nonzero(going)
        if count < len(going):
            self._last_residuals.append(self.r.compress(~going, axis=0))
        if not count:
            return False
        at = offsets + row
        rising = up.take(at)
        slope *= moved
        self.r += slope
        self.r.put(at, bound.take(at))  # Exactly on the kink, whatever the rounding.
        self.near, self.shift = far, shift
        if count < len(going):
            kept = going.nonzero()[0]
            self._keep(kept)
            row, rising = row[kept], rising[kept]
        self._changes.append(state.cross(row, rising))
        return True

    def _stay_within_radius(
        self, rate: Floats, length: Floats, pivots: Mask
    ) -> tuple[Floats, Mask]:
        """Cut a piece that leaves the radius at the target, or give the walker up with NaN."""
        outside = _travel(self.shift, rate, length) >= self.radius
        enough = np.minimum(self.target - self.near, length)
        strayed = outside & (_travel(self.shift, rate, enough) >= self.radius)
        self.strayed += self.ids[strayed].tolist()
        return np.where(strayed, np.nan, np.where(outside, enough, length)), pivots & ~outside

    def _on_track(self, r: Floats, b: Floats, speed: Floats, near: Floats, shift: Floats) -> Mask:
        """Whether the residuals carried to each last piece still match those that θ gives."""
        start = self.fit.residuals[self.rows]
        fresh = start + near[:, None] * b - shift @ self.qt
        size = speed * near + np.abs(shift).max(axis=1)
        allowed = _GATHERED_ERROR * (self.fit.tolerance + STILL * (size[:, None] + np.abs(start)))
        return (np.abs(r - fresh) <= allowed).all(axis=1)

    def _keep(self, going: Ints) -> None:
        """Drop all walkers but those at these positions."""
        self.state.keep(going)
        self.ids, self.near = self.ids[going], self.near[going]
        self.target, self.speed = self.target[going], self.speed[going]
        self.b, self.drag = self.b.take(going, axis=0), self.drag.take(going, axis=0)
        self.r, self.shift = self.r.take(going, axis=0), self.shift.take(going, axis=0)
