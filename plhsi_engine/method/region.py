"""The truncation region: where along each line the same rows are flagged."""

from dataclasses import dataclass

import numpy as np

from ..common.arrays import Floats, Ints, Mask, per_batch
from .estimators import Fit
from .estimators.base import ROUNDING
from .homotopy import Lines, Pieces, Walk, heading, still
from .rules.base import Rule
from .rules.holes import Holes, Residuals, Stretch

# Intervals and gaps shorter than this many standard errors are rounding, where two events meet.
SLIVER = 1e-9

# Up to this many rows, looking at all of them is quicker than choosing.
FEW_ROWS = 40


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
    pieces = walk.pieces[walk.pieces.far > walk.pieces.near]
    travel = pieces.travel()
    order = np.argsort(-travel)
    drift = np.zeros(len(flagged))
    drift[lines.rows] = lines.drift(np.nan_to_num(walk.reached)).max(axis=0)
    found = []
    while len(order):
        # Rows too far from the cut-off to reach it on these pieces are never looked at.
        rows = _watched(fit, rule, flagged, drift, travel[order[0]])
        batch, order = np.split(order, [per_batch(len(rows), fit.design.shape[1])])
        holes = rule.holes(fit.design, _stretch(fit, flagged, lines, pieces[batch], rows))
        found.append(_along_line(holes, pieces[batch]))
    count = len(walk.reached)
    down, up = np.nan_to_num(walk.reached, nan=0.0, posinf=np.inf).T
    line, nobody, endless = np.arange(count), np.full(count, -1), np.full(count, np.inf)
    found += [
        Holes(line, -endless, -down, nobody, nobody),
        Holes(line, up, endless, nobody, nobody),
    ]
    return _uncovered(Holes.join(found), sliver(fit, lines))


def sliver(fit: Fit, lines: Lines) -> Floats:
    """For each line, the distance within which two values of t cannot be told apart."""
    return SLIVER + fit.tolerance / lines.speed


def _watched(fit: Fit, rule: Rule, flagged: Mask, drift: Floats, travel: float) -> Ints:
    if travel == np.inf or len(flagged) <= FEW_ROWS:
        return np.arange(len(flagged))
    watched, rest = flagged.copy(), ~flagged
    sway = ((travel * fit.design.row_norms + drift) / fit.design.widths)[rest] + 8 * fit.tolerance
    watched[rest] = rule.rivals(np.abs(fit.ranked[rest]), sway)
    watched[0] = True  # Never empty, so that the callers need no special case.
    return np.flatnonzero(watched)


def _stretch(fit: Fit, flagged: Mask, lines: Lines, pieces: Pieces, rows: Ints) -> Stretch:
    qt, b = fit.design.q[rows].T, lines.on(rows, pieces.walker)
    speed = lines.speed[pieces.walker // 2]
    value = fit.residuals[rows] + pieces.near[:, None] * b - pieces.shift @ qt
    slope, floor = b - pieces.rate @ qt, still(fit, speed, pieces.rate)
    slope[np.abs(slope) <= floor] = 0.0
    moved = np.abs(pieces.shift).max(axis=1) + pieces.near * speed / 100
    own = flagged[rows]
    if fit.design.weights is not None:
        value, slope = value / fit.design.width(rows), slope / fit.design.width(rows)
    return Stretch(
        Residuals(rows[own], value[:, own], slope[:, own]),
        Residuals(rows[~own], value[:, ~own], slope[:, ~own]),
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
    ends = np.stack([near + holes.start, outer]) * heading(walker)
    return Holes(walker // 2, ends.min(axis=0), ends.max(axis=0), holes.leaving, holes.entering)


def _uncovered(holes: Holes, slivers: Floats) -> Regions:
    """Sweep along each line, counting open holes."""
    count = len(holes.piece)
    position, line = np.concatenate([holes.start, holes.end]), np.tile(holes.piece, 2)
    order = np.lexsort((position, line))
    position, line = position[order], line[order]
    clear = np.where(order < count, 1, -1).cumsum()[:-1] == 0
    first = np.flatnonzero(clear & (line[:-1] == line[1:]))

    def apart(left: Ints, right: Ints) -> Mask:
        nearer = np.minimum(np.abs(position[left]), np.abs(position[right]))
        nearer[np.isinf(nearer)] = 0.0  # The whole line is no sliver.
        with np.errstate(invalid="ignore"):
            return position[right] - position[left] > slivers[line[left]] + ROUNDING / 10 * nearer

    first = first[apart(first, first + 1)]
    last = first + 1
    if len(first):
        separate = apart(last[:-1], first[1:]) | (line[last[:-1]] != line[first[1:]])
        first, last = first[np.append(True, separate)], last[np.append(separate, True)]
    events = np.stack([first, last], axis=1)
    cause = order[events] % count
    return Regions(line[first], position[events], holes.leaving[cause], holes.entering[cause])
