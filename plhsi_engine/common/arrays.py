"""Array types and size limits shared by the engine."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.intp]
Mask = NDArray[np.bool_]

EPS = float(np.finfo(float).eps)

# Batches are cut to this many numbers per work array, which keeps memory flat.
BATCH = 1_000_000


def per_batch(width: int, columns: int) -> int:
    """How many work rows of this width to take at once, for a model of so many columns.

    Small batches stay in the cache, but a wide model needs large ones to multiply efficiently.
    """
    return max(BATCH * min(1 + columns // 12, 8) // 8 // width, 2)


def inverse(matrix: ArrayLike) -> Floats:
    return np.asarray(np.linalg.inv(np.asarray(matrix)), dtype=float)


def order_statistic(values: Floats, place: int) -> float:
    """The value that would stand at this place if they were sorted."""
    values = values.copy()
    values.partition(place)
    return float(values[place])


def ragged_pairs(left: Mask, right: Mask) -> tuple[Ints, Ints, Ints]:
    """Every (p, i, j) with left[p, i] and right[p, j], without forming the full product."""
    p, i = left.nonzero()
    j = right.nonzero()[1]
    counts = right.sum(axis=1)
    repeats = counts[p]
    first = (counts.cumsum() - counts)[p] - (repeats.cumsum() - repeats)
    return p.repeat(repeats), i.repeat(repeats), j[first.repeat(repeats) + np.arange(repeats.sum())]
