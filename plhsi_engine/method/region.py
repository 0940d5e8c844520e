"""The truncation region: where along each line the same rows are flagged."""

from dataclasses import dataclass

import numpy as np

from ..common.arrays import Floats, Ints, Mask, per_batch
from .estimators import Fit
from .estimators.base import ROUNDING
from .homotopy import ENDLESS, Lines, Pieces, Walk, heading, still
from .rules.base import Rule
from .rules.holes import Holes, Residuals, Stretch

# Intervals and gaps shorter than this many standard errors are rounding, where two events meet.
SLIVER = 1e-9

# Up to this many rows, looking at all of them is quicker than choosing.
FEW_ROWS = 40

# Up to this many pieces times moving rows, the same holds for the pieces.
FEW_COMPARISONS = 8_000


@dataclass(frozen=True, eq=False)
class Regions:
    """The intervals of several lines, sorted by line and then by position.

    `ends` holds each interval's low and high t. Just outside an end, row `leaving` is no longer
    flagged or row `entering` has become so; both are −1 where the walk stopped.
    """

    line: Ints
    ends: Floats
    leaving: Ints
    entering: Ints

    def __getitem__(self, which: Ints | Mask) -> "Regions":
        return Regions(
            self.line[which], self.ends[which], self.leaving[which], self.entering[which]
        )


def find_regions(fit: Fit, rule: Rule, flagged: Mask, lines: Lines, walk: Walk) -> Regions:
    pieces, found = walk.pieces, []
    wanted = pieces.far > pieces.near
    if rule.by_size and len(pieces) * len(lines.rows) > FEW_COMPARISONS:
        sunk = _sunk(fit, flagged, lines, pieces) & wanted
        found.append(_whole(pieces, sunk.nonzero()[0]))
        wanted &= ~sunk
    travel, order = pieces.travel(), wanted.nonzero()[0]
    order = order[(-travel[order]).argsort()]
    reached, drift = np.fmax(walk.reached, 0.0), np.zeros(len(flagged))
    drift[lines.rows] = lines.drift(reached).max(axis=0)
    while len(order):
        # Rows too far from the cut-off to reach it on these pieces are never looked at.
        rows = _watched(fit, rule, flagged, drift, travel[order[0]])
        size = per_batch(len(rows), fit.design.shape[1])
        batch, order = pieces[order[:size]], order[size:]
        holes = rule.holes(fit.design, _stretch(fit, flagged, lines, batch, rows))
        found.append(_along_line(holes, batch))
    walkers, nobody = np.arange(reached.size), np.full(reached.size, -1)
    found.append(_in_t(walkers, reached.ravel(), np.inf, nobody, nobody))
    return _uncovered(Holes.join(found), sliver(fit, lines))


def sliver(fit: Fit, lines: Lines) -> Floats:
    """For each line, the distance within which two values of t cannot be told apart."""
    return SLIVER + fit.tolerance / lines.speed


def _sunk(fit: Fit, flagged: Mask, lines: Lines, pieces: Pieces) -> Mask:
    """The pieces on which the line's fastest row is flagged, but nearer than one that is not.

    Most pieces are such, because the fit pivots while the tested row passes through it.
    """
    fastest = np.abs(lines.slopes).argmax(axis=1)
    line, design = pieces.walker // 2, fit.design
    own, rival = lines.rows[fastest[line]], (np.abs(fit.ranked) * ~flagged).argmax(0, keepdims=True)
    own_b = lines.slopes[line, fastest[line]] * heading(pieces.walker)
    t = np.array([pieces.near, np.minimum(pieces.far, ENDLESS)])

    def at_ends(rows: Ints, b: Floats) -> Floats:
        q = design.q[rows]
        fitted = np.vecdot(pieces.shift, q) + (t - t[0]) * np.vecdot(pieces.rate, q)
        return (fit.residuals[rows] + t * b - fitted) / design.width(rows)

    near, far = np.abs(at_ends(own, own_b))
    first, last = at_ends(rival, lines.on(rival, pieces.walker)[:, 0])
    lowest = np.maximum(np.minimum(first, last), -np.maximum(first, last))
    clear = 1.01 * np.maximum(near, far) + 8 * fit.tolerance + SLIVER * lines.speed[line] * t[1]
    return flagged[own] & ~flagged[rival] & (clear < lowest)


def _whole(pieces: Pieces, which: Ints) -> Holes:
    """These pieces as holes. They touch no end of 𝒵, so no row is named."""
    nobody = np.full(len(which), -1)
    return _in_t(pieces.walker[which], pieces.near[which], pieces.far[which], nobody, nobody)


def _watched(fit: Fit, rule: Rule, flagged: Mask, drift: Floats, travel: float) -> Ints:
    if travel == np.inf or len(flagged) <= FEW_ROWS:
        return np.arange(len(flagged))
    sway = (travel * fit.design.row_norms + drift) / fit.design.widths + 8 * fit.tolerance
    size = np.abs(fit.ranked)
    watched = rule.contenders(size - sway, size + sway, flagged)
    watched[0] = True  # Never empty, so that the callers need no special case.
    return watched.nonzero()[0]


def _stretch(fit: Fit, flagged: Mask, lines: Lines, pieces: Pieces, rows: Ints) -> Stretch:
    rows = rows[(~flagged[rows]).argsort(kind="stable")]
    own = np.count_nonzero(flagged[rows])
    qt, b = fit.design.q.T.take(rows, axis=1), lines.on(rows, pieces.walker)
    speed = lines.speed[pieces.walker // 2]
    value = fit.residuals[rows] + pieces.near[:, None] * b - pieces.shift @ qt
    slope, floor = b - pieces.rate @ qt, still(fit, speed, np.abs(pieces.rate).max(axis=1))[:, None]
    np.putmask(slope, np.abs(slope) <= floor, 0.0)
    moved = np.abs(pieces.shift).max(axis=1) + pieces.near * speed / 100
    if fit.design.weights is not None:
        value, slope = value / fit.design.width(rows), slope / fit.design.width(rows)
    return Stretch(
        Residuals(rows[:own], value[:, :own], slope[:, :own]),
        Residuals(rows[own:], value[:, own:], slope[:, own:]),
        pieces.far - pieces.near,
        (fit.tolerance + ROUNDING * moved)[:, None],
        floor,
    )


def _along_line(holes: Holes, pieces: Pieces) -> Holes:
    """The same holes in t, with their line in place of their piece."""
    near, far, walker = (
        pieces.near[holes.piece],
        pieces.far[holes.piece],
        pieces.walker[holes.piece],
    )
    # A hole that runs to the end of its piece must meet the next piece's exactly.
    outer = np.where(holes.end >= far - near, far, near + holes.end)
    return _in_t(walker, near + holes.start, outer, holes.leaving, holes.entering)


def _in_t(walker: Ints, near: Floats, far: float | Floats, leaving: Ints, entering: Ints) -> Holes:
    way = heading(walker)
    one, other = near * way, far * way
    return Holes(walker // 2, np.minimum(one, other), np.maximum(one, other), leaving, entering)


def _uncovered(holes: Holes, slivers: Floats) -> Regions:
    """Sweep along each line, counting open holes."""
    count = len(holes.piece)
    position, line = np.concatenate([holes.start, holes.end]), np.concatenate([holes.piece] * 2)
    order = np.lexsort((position, line))
    position, line = position[order], line[order]
    clear = np.where(order < count, 1, -1).cumsum()[:-1] == 0
    first = (clear & (line[:-1] == line[1:])).nonzero()[0]

    def apart(left: Ints, right: Ints) -> Mask:
        start, end = position[left], position[right]
        nearer = np.minimum(np.abs(start), np.abs(end))
        nearer[nearer == np.inf] = 0.0  # The whole line is no sliver.
        return end - start > slivers[line[left]] + ROUNDING / 10 * nearer

    with np.errstate(invalid="ignore"):
        first = first[apart(first, first + 1)]
        last = first + 1
        separate = np.ones(len(first) + 1, dtype=bool)
        separate[1:-1] = apart(last[:-1], first[1:]) | (line[last[:-1]] != line[first[1:]])
    events = np.array([first[separate[:-1]], last[separate[1:]]]).T
    cause = order[events] % count
    return Regions(
        line[events[:, 0]], position[events], holes.leaving[cause], holes.entering[cause]
    )
