"""Walks a fit along lines in y, pivoting at each exact breakpoint.

A line is y + b·t, where t = 0 is the observed data. Two walkers leave that point, one each way,
and all walkers of a batch take their steps together as rows of the same arrays.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..common.arrays import Floats, Ints, Mask, per_batch
from .estimators import Fit, State

# A residual that moves slower than this share of the line's speed is standing still.
STILL = 1e-11

# Stands in for an infinite distance where it is multiplied by 0.
ENDLESS = 1e150

# Up to this many moving rows, setting some of them aside saves less than it costs.
FEW_MOVING = 200


@dataclass(frozen=True, eq=False)
class Lines:
    """The directions b of several lines, up to a part that the fit absorbs.

    b is `slopes` on the sorted `rows` and 0 elsewhere. `speed` is the length of the whole b.
    """

    rows: Ints
    slopes: Floats
    speed: Floats

    def on(self, rows: Ints, walkers: Ints) -> Floats:
        """b on the sorted `rows`, as each walker meets it. Walker 2k goes down line k."""
        at = np.minimum(self.rows.searchsorted(rows), len(self.rows) - 1)
        moving = self.rows[at] == rows if len(self.rows) else np.zeros(len(rows), dtype=bool)
        b = np.zeros((len(walkers), len(rows)))
        b[:, moving] = self.slopes[:, at[moving]][walkers // 2] * heading(walkers)[:, None]
        return b

    def drift(self, reach: Floats) -> Floats:
        """How far each of `rows` moves on each line, within its `reach` down and up."""
        return np.abs(self.slopes) * np.minimum(reach.max(axis=1), ENDLESS)[:, None]


def heading(walkers: Ints) -> Floats:
    return walkers % 2 * 2.0 - 1.0


@dataclass(frozen=True, eq=False)
class Pieces:
    """Linear pieces. From distance `near` to `far`, θ has moved by shift + rate·(distance − near).

    At `far`, `row` undergoes `change` and takes the place of `displaced`; −1 stands for no row.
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
        return Pieces(*(column[which] for column in vars(self).values()))

    @staticmethod
    def join(parts: list["Pieces"]) -> "Pieces":
        columns = zip(*(vars(part).values() for part in parts), strict=True)
        return Pieces(*map(np.concatenate, columns))

    def travel(self) -> Floats:
        """The farthest that θ gets from the observed fit on each piece."""
        end = _travel(self.shift, self.rate, self.far - self.near)
        return np.maximum(end, np.sqrt((self.shift**2).sum(axis=1)))


@dataclass(frozen=True, eq=False)
class Walk:
    """The pieces, and the distance that each line is known to, down and up. NaN marks failure."""

    pieces: Pieces
    reached: Floats


def walk(fit: Fit, lines: Lines, targets: Floats, *, one_piece: bool = False) -> Walk:
    """Trace each line at least to its two `targets`, which may be infinite.

    Only rows near a kink can end a piece, so the walk sets the others aside. That is exact while
    θ stays within a radius; a walker that leaves it starts again with more rows.
    """
    n, d = fit.design.shape
    slack = fit.estimator.slack(fit)
    # Where few rows move, all of them are kept, and a walker may pass its target for free.
    if len(lines.rows) <= FEW_MOVING:
        slack[lines.rows] = 0.0
    else:
        slack[lines.rows] -= lines.drift(targets).max(axis=0)
    safe = slack / np.maximum(fit.design.row_norms, 1 / ENDLESS**0.5)
    count = int(np.count_nonzero(slack <= fit.tolerance)) + 16 * d
    reached = np.full(targets.size, np.nan)
    todo, parts = np.arange(targets.size), []
    while len(todo):
        radius = float(np.partition(safe, count)[count]) if 1.5 * count < n else np.inf
        near = safe < radius
        near[0] = True  # Never empty, so that a step needs no special case.
        rows = np.flatnonzero(near)
        size = per_batch(len(rows) + d * d, d)
        qt = np.ascontiguousarray(fit.design.q[rows].T)
        scope, strayed = _Scope(rows, qt, fit.estimator.state(fit, rows), radius), []
        for batch in np.array_split(todo, -(-len(todo) // size)):
            walkers = _Walkers(fit, lines, scope, batch, targets.flat[batch])
            pieces = walkers.run(reached, one_piece)
            parts.append(pieces[~np.isnan(reached[pieces.walker])])
            strayed += walkers.strayed
        todo, count = np.array(strayed, dtype=np.intp), 4 * count
    return Walk(Pieces.join(parts), reached.reshape(-1, 2))


def crossings(fit: Fit, lines: Lines, targets: Floats) -> Ints:
    """About how many rows change state on each line before its targets: the cost of a walk."""
    return np.count_nonzero(fit.estimator.slack(fit)[lines.rows] < lines.drift(targets), axis=1)


def still(fit: Fit, speed: Floats, rate: Floats) -> Floats:
    """The slope below which a residual stands still, as a column."""
    return STILL * (speed + np.abs(rate).max(axis=1) * fit.design.largest_row_norm)[:, None]


def _travel(shift: Floats, rate: Floats, length: Floats) -> Floats:
    endless = np.isinf(length)
    end = shift + rate * np.where(endless, 0.0, length)[:, None]
    return np.where(endless & rate.any(axis=1), np.inf, np.sqrt((end * end).sum(axis=1)))


class _Scope(NamedTuple):
    """The rows that are not set aside, their Qᵀ and observed state, and how far θ may move."""

    rows: Ints
    qt: Floats
    state: State
    radius: float


class _Walkers:
    def __init__(self, fit: Fit, lines: Lines, scope: _Scope, ids: Ints, target: Floats) -> None:
        rows, self.qt, state, self.radius = scope
        self.fit, self.rows, self.state = fit, rows, state.copies(len(ids))
        self.ids, self.target, self.speed = ids, target, lines.speed[ids // 2]
        self.b = lines.on(rows, ids)
        # Rows that are set aside can still move and drag the fit, but only up to the target.
        aside = np.ones(len(fit.side), dtype=bool)
        aside[rows] = False
        self.bounded = bool(aside[lines.rows].any())
        self.drag = np.zeros((len(ids), len(self.qt)))
        if self.bounded:
            say = 1.0 if fit.design.weights is None else fit.design.weights**2
            pull = ((aside & (fit.side == 0)) * say)[lines.rows]
            drag = (lines.slopes * pull) @ fit.design.q[lines.rows]
            self.drag = drag[ids // 2] * heading(ids)[:, None]
        self.r = np.tile(fit.residuals[rows], (len(ids), 1))
        self.near = np.zeros(len(ids))
        self.shift = np.zeros((len(ids), len(self.qt)))
        self.strayed: list[int] = []

    def run(self, reached: Floats, one_piece: bool) -> Pieces:
        """Step until every walker has stopped, and note in `reached` how far the sound ones got."""
        steps: list[Pieces] = []
        # The cap is far above any real path. It turns an unforeseen cycle into "no p-value".
        cap = 1000 + 100 * len(self.rows)
        with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
            while len(self.ids) and len(steps) < cap:
                try:
                    self._step(steps, reached, one_piece)
                except np.linalg.LinAlgError:
                    break
        return Pieces.join(steps)

    def _step(self, steps: list[Pieces], reached: Floats, one_piece: bool) -> None:
        state, each = self.state, np.arange(len(self.ids))
        rate = state.rate(self.b, self.drag)
        floor = still(self.fit, self.speed, rate)
        rate[np.abs(rate).max(axis=1) <= floor[:, 0]] = 0.0
        slope = self.b - rate @ self.qt
        resting = np.abs(slope) <= floor
        slope[resting] = 0.0
        bound = np.where(slope > 0, state.high, state.low)
        distance = np.maximum((bound - self.r) / slope, 0.0)
        distance[resting] = np.inf
        row, length = state.first(distance, slope), distance.min(axis=1)

        pivots = length < np.inf
        if self.bounded:
            pivots = length < self.target - self.near
            length = np.minimum(length, self.target - self.near)
        if self.radius < np.inf:
            length, pivots = self._stay_within_radius(rate, length, pivots)
        far = self.near + length
        blank = np.full((3, len(each)), -1)
        blank[1] = 0
        piece = Pieces(self.ids, self.near, far, self.shift, rate, *blank)
        steps.append(piece)

        moved = np.where(length < np.inf, length, 0.0)[:, None]
        self.r += moved * slope
        self.shift, self.near = self.shift + moved * rate, self.near + moved[:, 0]
        going = pivots & (far < self.target) & (not one_piece)
        rising, bound = slope[each, row] > 0, bound[each, row]
        piece.row[pivots] = self.rows[row[pivots]]
        if not going.all():
            done = ~going & self._on_track()
            reached[self.ids[done]] = far[done]
            self._keep(going.nonzero()[0])
            row, rising, bound = row[going], rising[going], bound[going]
        if len(row):
            self.r[np.arange(len(row)), row] = bound
            piece.change[going], displaced = state.cross(row, rising)
            piece.displaced[going] = np.where(displaced < 0, -1, self.rows[displaced])

    def _stay_within_radius(
        self, rate: Floats, length: Floats, pivots: Mask
    ) -> tuple[Floats, Mask]:
        """Cut a piece that leaves the radius at the target, or give the walker up with NaN."""
        outside = _travel(self.shift, rate, length) >= self.radius
        if outside.any():
            enough = np.minimum(self.target - self.near, length)
            strayed = outside & (_travel(self.shift, rate, enough) >= self.radius)
            self.strayed += self.ids[strayed].tolist()
            length = np.where(strayed, np.nan, np.where(outside, enough, length))
        return length, pivots & ~outside

    def _on_track(self) -> Mask:
        """Whether the residuals carried from step to step still match those that θ gives."""
        start = self.fit.residuals[self.rows]
        fresh = start + self.near[:, None] * self.b - self.shift @ self.qt
        size = self.speed * self.near + np.abs(self.shift).max(axis=1)
        allowed = 1e3 * (self.fit.tolerance + STILL * (size[:, None] + np.abs(start)))
        return (np.abs(self.r - fresh) <= allowed).all(axis=1)

    def _keep(self, going: Ints) -> None:
        self.state.keep(going)
        for name in ("ids", "target", "speed", "b", "drag", "r", "near", "shift"):
            setattr(self, name, getattr(self, name).take(going, axis=0))
