"""The truncation region 𝒵 of equation (13): where along each line the same rows are flagged.

The paper takes a union over the pieces (20). Here the rule names the holes in each piece, where the
flagged set differs, and 𝒵 is what no hole covers. So each end of 𝒵 knows the row that makes it.
"""

from dataclasses import dataclass

import numpy as np

from ..common.arrays import Floats, Ints, Mask, per_batch
from .estimators import Fit
from .estimators.base import ROUNDING, SAFE_MARGIN
from .homotopy import ENDLESS, Lines, Pieces, Walk, heading, still
from .rules.base import Rule
from .rules.holes import Holes, Residuals, Stretch

# Intervals and gaps shorter than this many standard errors are rounding, where two events meet.
SLIVER = 1e-9

# Up to this many rows, looking at all of them is quicker than choosing.
FEW_ROWS = 40

# Up to this many pieces times moving rows, the same holds for the pieces.
FEW_COMPARISONS = 8_000

# A piece is ruled out unseen only if the unflagged row leads by this factor. A closer call is left
# to the rule.
_CLEAR_LEAD = 1.01

# `ROUNDING` allows for solving for θ. Moving y along the line solves nothing, and a position on it
# only divides, so their errors are taken to be so many times smaller.
_FINER_IN_Y, _FINER_IN_T = 100, 10


@dataclass(frozen=True, eq=False)
class Regions:
    """The intervals of several lines, sorted by line and then by position.

    line: (intervals,) the line that each is on.
    ends: (intervals, 2) its low and its high t.
    leaving: (intervals, 2) the row that is no longer flagged just outside each end, or −1.
    entering: (intervals, 2) the row that is newly flagged there. Both are −1 where a walk stopped.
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
    """𝒵 on each line, as far as it was walked. `flagged` is the (n,) observed set 𝒪."""
    pieces, found = walk.pieces, []
    wanted = pieces.far > pieces.near
    if rule.by_size and len(pieces) * len(lines.rows) > FEW_COMPARISONS:
        overtaken = _overtaken(fit, flagged, lines, pieces) & wanted
        found.append(_as_holes(pieces, overtaken.nonzero()[0]))
        wanted &= ~overtaken
    # The pieces on which θ gets farthest come first, so that a batch's first one bounds the rest.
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
    # What lies beyond the walk counts as one more hole each way.
    walkers, no_row = np.arange(reached.size), np.full(reached.size, -1)
    found.append(_in_t(walkers, reached.ravel(), np.inf, no_row, no_row))
    return _uncovered(Holes.join(found), sliver(fit, lines))


def sliver(fit: Fit, lines: Lines) -> Floats:
    """(lines,) the distance within which two values of t cannot be told apart."""
    return SLIVER + fit.tolerance / lines.speed


def _overtaken(fit: Fit, flagged: Mask, lines: Lines, pieces: Pieces) -> Mask:
    """(pieces,) where the line's fastest row is flagged, but stays nearer than one that is not.

    Most pieces are such, because the fit pivots while the tested row passes through it.
    """
    fastest = np.abs(lines.slopes).argmax(axis=1)
    line, design = pieces.walker // 2, fit.design
    mover = lines.rows[fastest[line]]
    rival = (np.abs(fit.ranked) * ~flagged).argmax(0, keepdims=True)  # The farthest unflagged row.
    mover_b = lines.slopes[line, fastest[line]] * heading(pieces.walker)
    t = np.array([pieces.near, np.minimum(pieces.far, ENDLESS)])

    def at_ends(rows: Ints, b: Floats) -> Floats:
        """(2, pieces) one row's residual at both ends of each piece, as the rule sees it."""
        q = design.q[rows]
        fitted = np.vecdot(pieces.shift, q) + (t - t[0]) * np.vecdot(pieces.rate, q)
        return (fit.residuals[rows] + t * b - fitted) / design.width(rows)

    near, far = np.abs(at_ends(mover, mover_b))
    first, last = at_ends(rival, lines.on(rival, pieces.walker)[:, 0])
    rival_least = np.maximum(np.minimum(first, last), -np.maximum(first, last))
    mover_most = _CLEAR_LEAD * np.maximum(near, far) + SAFE_MARGIN * fit.tolerance
    mover_most += SLIVER * lines.speed[line] * t[1]
    return flagged[mover] & ~flagged[rival] & (mover_most < rival_least)


def _as_holes(pieces: Pieces, which: Ints) -> Holes:
    """These pieces as holes. They touch no end of 𝒵, so no row is named."""
    no_row = np.full(len(which), -1)
    return _in_t(pieces.walker[which], pieces.near[which], pieces.far[which], no_row, no_row)


def _watched(fit: Fit, rule: Rule, flagged: Mask, drift: Floats, travel: float) -> Ints:
    """The rows that can reach the cut-off while θ moves by `travel` and y by the (n,) `drift`."""
    if travel == np.inf or len(flagged) <= FEW_ROWS:
        return np.arange(len(flagged))
    sway = (travel * fit.design.row_norms + drift) / fit.design.widths + SAFE_MARGIN * fit.tolerance
    size = np.abs(fit.ranked)
    watched = rule.contenders(size - sway, size + sway, flagged)
    watched[0] = True  # Never empty, so that the callers need no special case.
    return watched.nonzero()[0]


def _stretch(fit: Fit, flagged: Mask, lines: Lines, pieces: Pieces, rows: Ints) -> Stretch:
    """The residuals (19) of these rows on these pieces, as the rule sees them."""
    rows = rows[(~flagged[rows]).argsort(kind="stable")]  # The flagged ones first.
    split = np.count_nonzero(flagged[rows])
    qt, b = fit.design.q.T.take(rows, axis=1), lines.on(rows, pieces.walker)
    speed = lines.speed[pieces.walker // 2]
    value = fit.residuals[rows] + pieces.near[:, None] * b - pieces.shift @ qt
    slope = b - pieces.rate @ qt
    floor = still(fit, speed, np.abs(pieces.rate).max(axis=1))[:, None]
    np.putmask(slope, np.abs(slope) <= floor, 0.0)
    moved = np.abs(pieces.shift).max(axis=1) + pieces.near * speed / _FINER_IN_Y
    if fit.design.weights is not None:
        value, slope = value / fit.design.width(rows), slope / fit.design.width(rows)
    return Stretch(
        Residuals(rows[:split], value[:, :split], slope[:, :split]),
        Residuals(rows[split:], value[:, split:], slope[:, split:]),
        pieces.far - pieces.near,
        (fit.tolerance + ROUNDING * moved)[:, None],
        floor,
    )


def _along_line(holes: Holes, pieces: Pieces) -> Holes:
    """The same holes in t, with their line in place of their piece."""
    near, far = pieces.near[holes.piece], pieces.far[holes.piece]
    walker = pieces.walker[holes.piece]
    # A hole that runs to the end of its piece must meet the next piece's exactly.
    outer = np.where(holes.end >= far - near, far, near + holes.end)
    return _in_t(walker, near + holes.start, outer, holes.leaving, holes.entering)


def _in_t(walker: Ints, near: Floats, far: float | Floats, leaving: Ints, entering: Ints) -> Holes:
    """Holes between these distances of each walker, in t and with the line as their `piece`."""
    way = heading(walker)
    one, other = near * way, far * way
    return Holes(walker // 2, np.minimum(one, other), np.maximum(one, other), leaving, entering)


def _uncovered(holes: Holes, slivers: Floats) -> Regions:
    """The intervals that no hole covers. A sweep along each line counts the holes that are open."""
    count = len(holes.piece)
    position, line = np.concatenate([holes.start, holes.end]), np.concatenate([holes.piece] * 2)
    order = np.lexsort((position, line))
    position, line = position[order], line[order]
    open_holes = np.where(order < count, 1, -1).cumsum()  # A start adds one, and an end takes one.
    # An interval runs from the position at `first` to the next.
    first = ((open_holes[:-1] == 0) & (line[:-1] == line[1:])).nonzero()[0]

    def apart(left: Ints, right: Ints) -> Mask:
        """Whether more than rounding lies between the positions at these places."""
        start, end = position[left], position[right]
        nearer = np.minimum(np.abs(start), np.abs(end))
        nearer[nearer == np.inf] = 0.0  # The whole line is no sliver.
        return end - start > slivers[line[left]] + ROUNDING / _FINER_IN_T * nearer

    # Drop the intervals that are slivers, and join those with only a sliver between them.
    with np.errstate(invalid="ignore"):
        first = first[apart(first, first + 1)]
        last = first + 1
        separate = np.ones(len(first) + 1, dtype=bool)
        separate[1:-1] = apart(last[:-1], first[1:]) | (line[last[:-1]] != line[first[1:]])
    ends = np.array([first[separate[:-1]], last[separate[1:]]]).T
    hole = order[ends] % count  # The hole that makes each end.
    return Regions(line[ends[:, 0]], position[ends], holes.leaving[hole], holes.entering[hole])
