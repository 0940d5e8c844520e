"""Confidence limits for a scanned row's shift when σ is unknown.

Under a shift μ, hold fixed the sum of squares about it. The row's shift z and the others' scatter s
then move on a circle, on which (z − μ) / s follows Student's t. The row stays the farthest while
z / s exceeds a fixed bound, and that is up to two arcs. Positions are in standard errors.

This is not in the paper, which takes σ as known.
"""

import numpy as np

from ...common.arrays import Floats
from . import student

# A limit beyond sinh of this, 24 million standard errors, is infinite.
_FARTHEST = 17.7

# Limits are sought in asinh of their distance from z, to within this: far below any printed digit.
_ACCURACY = 1e-9

# Stands in for the log of an empty arc's mass, so that the odds are never ∞ − ∞.
_LOG_NOTHING = -1e300


def confidence_limits(z: Floats, bound: Floats, df: Floats, level: float) -> Floats:
    """(2, tests) the low and the high shift for which a tail holds (1 − level) / 2.

    `z`, `df` and `bound`, the z at which the row would stop being the farthest, are (tests,).
    A row that barely leads may be noise of any size, so its lower limit can be −∞.
    """
    from scipy.optimize import elementwise  # Slow to import, and only intervals need it.

    def miss(x: Floats, z: Floats, bound: Floats, df: Floats, goal: Floats) -> Floats:
        """How far the log odds are from the goal at the shift z + sinh(x), on a tamer scale."""
        return np.arcsinh(_log_odds(z + np.sinh(x), z, bound, df)) - np.arcsinh(goal)

    goal = np.array([[-1.0], [1.0]]) * (np.log1p(level) - np.log1p(-level))
    found = elementwise.find_root(
        miss, (-_FARTHEST, _FARTHEST), args=(z, bound, df, goal), tolerances={"xatol": _ACCURACY}
    )
    beyond = np.where(found.f_bracket[0] > 0, -np.inf, np.inf)
    limits = np.where(found.success, z + np.sinh(found.x), beyond)
    # Where even the upper limit runs off, the data say nothing against any lower shift.
    limits[1] = np.where(limits[1] == -np.inf, z - np.sinh(_FARTHEST), limits[1])
    return limits


def _log_odds(shift: Floats, z: Floats, bound: Floats, df: Floats) -> Floats:
    """ln of the arcs' mass above the observed point over their mass below it."""
    root, t = np.sqrt(df), z - shift
    # A point at the angle φ on the circle has t = √df · tan φ. The line z / s = bound cuts it at
    # these angles, and the row is the farthest below `back` and from `low` to `high`.
    slant = np.arctan2(bound, root)
    sine = -shift * root / np.hypot(bound, root) / np.hypot(t, root)
    turn = np.arcsin(np.clip(sine, -1.0, 1.0))
    angles = slant + np.stack([-np.pi - turn, turn, np.pi - turn])
    inside = np.abs(angles) < np.pi / 2
    back, low, high = np.where(inside, root * np.tan(angles), np.copysign(np.inf, angles))
    # Both arcs below the observed t, and then both above it.
    starts = np.stack([np.full_like(t, -np.inf), low, np.maximum(low, t), t])
    stops = np.stack([np.minimum(back, t), np.minimum(high, t), high, back])
    masses = np.clip(student.log_between(starts, stops, df), _LOG_NOTHING, 0.0)
    return np.logaddexp(*masses[2:]) - np.logaddexp(*masses[:2])
