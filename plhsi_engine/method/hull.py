"""Stretches of a line that cannot lie in 𝒵, whatever the fit does there.

A point inside the convex hull of the unflagged rows is nearer to any linear fit than one of them
is. While a flagged row lies there, a rule that goes by size cannot flag the same rows. Under one σ
the unflagged rows stand still, so one hull serves every line, and no walk is needed.

This is not in the paper. It changes no answer, and saves time where hundreds of rows are flagged.
"""

from dataclasses import dataclass

import numpy as np

from ..common.arrays import Floats, Ints, Mask
from .estimators import Fit
from .estimators.base import SAFE_MARGIN
from .homotopy import STILL, Lines

# So many of the most central flagged rows are tried, and so many of those that enter soonest.
# Leaving a row out costs only time.
CANDIDATES = 256

# The hull is that of the highest and of the lowest unflagged rows, so many of each per column.
RIM_PER_COLUMN = 24

# With more columns, a hull of so few points holds hardly any other.
MOST_COLUMNS = 24

# Weights count as convex, and as giving the point, to within this. MARGIN is far larger.
ACCURACY = 1e-9

# A row must be inside by this share of the hull's height, so that no error in the weights matters.
MARGIN = 1e-3

# Newton's method takes at most so many steps. A goal on a face of the hull, as under dummy
# columns, gains one digit in two or three.
_NEWTON_STEPS = 30

# Added to the curvature's diagonal, so that it stays invertible as weights vanish.
_RIDGE = 1e-16

# For a goal outside the hull, some weights collapse at once. Below this log, it is given up.
_COLLAPSED = -60


@dataclass(frozen=True, eq=False)
class Hull:
    """Some flagged rows, and when each lies inside the hull of the unflagged ones.

    Each of `rows` is inside while its response has changed by between `low` and `high`.
    """

    rows: Ints
    low: Floats
    high: Floats

    @staticmethod
    def of(fit: Fit, flagged: Mask) -> "Hull":
        """The hull for these (n,) flags. It has no rows where it would be wrong or useless."""
        design, clean, rows = fit.design, np.flatnonzero(~flagged), np.flatnonzero(flagged)
        d = design.shape[1]
        count = min(RIM_PER_COLUMN * d, len(clean) // 2)
        # Under weights, a row that is nearer to the fit can still rank as farther.
        if d > MOST_COLUMNS or count <= d or design.weights is not None:
            return Hull(rows[:0], np.empty(0), np.empty(0))
        central = rows[np.argsort(design.row_norms[rows])]
        # The outer third in X is seldom inside.
        likely = central[CANDIDATES : len(central) * 2 // 3]
        soonest = likely[np.argsort(np.abs(fit.residuals[likely]))]
        rows = np.concatenate([central[:CANDIDATES], soonest[:CANDIDATES]])
        clean = clean[np.argsort(fit.residuals[clean])]

        def points(chosen: Ints) -> Floats:
            """(chosen, 1 + d) a 1 beside each row of Q, scaled so that its entries are about 1."""
            return np.column_stack([np.ones(len(chosen)), design.q[chosen] * len(flagged) ** 0.5])

        # A mix of the lowest rows with the same x gives a floor, and one of the highest a ceiling.
        low, high = (
            _convex_weights(points(rim), points(rows)) @ fit.residuals[rim]
            for rim in (clean[:count], clean[-count:])
        )
        margin = MARGIN * (high - low) + SAFE_MARGIN * fit.tolerance
        held = high - low > 2 * margin
        ends = np.array([low + margin, high - margin]) - fit.residuals[rows]
        return Hull(rows[held], *ends[:, held])

    def needed(self, lines: Lines, targets: Floats) -> Floats:
        """(lines, 2) how far to walk. From there to the target, some row is always inside."""
        if not len(self.rows):
            return targets
        walkers, target = np.arange(targets.size), targets.reshape(-1, 1)
        b = lines.on(self.rows, walkers)
        b[np.abs(b) <= STILL * lines.speed[walkers // 2, None]] = np.nan
        # (walkers, rows): the distances between which each row is inside, then sorted by start.
        start, end = np.sort([self.low / b, self.high / b], axis=0)
        useful = (end > 0) & (start < target)
        start = np.where(useful, start, np.inf)
        order = np.argsort(start, axis=1)
        start = np.take_along_axis(start, order, axis=1)
        end = np.take_along_axis(np.where(useful, end, 0.0), order, axis=1)
        # Overlapping spans make runs. The walk can stop where the last begins, if that one goes on
        # past the target.
        covered = np.maximum.accumulate(end, axis=1)
        after_gap = (start[:, 1:] >= covered[:, :-1]) & (start[:, 1:] < np.inf)
        last_run = np.where(after_gap, start[:, 1:], start[:, :1]).max(axis=1, initial=0.0)
        whole = (covered[:, -1] > target[:, 0]) & (last_run >= start[:, 0])
        return np.where(whole, last_run, target[:, 0]).reshape(targets.shape)


@np.errstate(all="ignore")
def _convex_weights(points: Floats, goals: Floats) -> Floats:
    """(goals, points) weights from 0 up that combine the points to each goal, or NaN if not found.

    The first coordinate is 1, so they sum to 1. Newton's method seeks those of greatest entropy.
    Each step's linearised weights give the goal, and are taken as soon as none is negative.
    """
    found = np.full((len(goals), len(points)), np.nan)
    # Work in orthonormal coordinates of the points' span, where the goals are `aims`.
    basis, values, rotation = np.linalg.svd(points, full_matrices=False)
    kept = values > ACCURACY * values[0]
    basis, aims, size = basis[:, kept], goals @ rotation[kept].T / values[kept], int(kept.sum())
    products = (basis[:, :, None] * basis[:, None, :]).reshape(len(points), -1)
    todo, logs = np.arange(len(goals)), np.full(found.shape, -np.log(len(points)))
    for _ in range(_NEWTON_STEPS):
        weights = np.exp(logs)
        curvature = (weights @ products).reshape(-1, size, size) + _RIDGE * np.eye(size)
        miss = aims[todo] - weights @ basis
        try:
            change = np.linalg.solve(curvature, miss[..., None])[..., 0] @ basis.T
        except np.linalg.LinAlgError:
            break
        weights *= 1 + change
        good = np.abs(weights).sum(axis=1) <= 1 + ACCURACY
        good &= np.abs(weights @ points - goals[todo]).max(axis=1) <= ACCURACY
        found[todo[good]] = weights[good]
        # The step is damped, so that no log weight rises by more than 2.
        logs += change / np.maximum(change.max(axis=1, keepdims=True) / 2, 1.0)
        going = ~good & (logs.min(axis=1) > _COLLAPSED)
        if not going.any():
            break
        todo, logs = todo[going], logs[going]
    return found
