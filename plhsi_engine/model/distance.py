"""How unusual each row's predictor values are, by the minimum covariance determinant.

It rests on the tightest half of the rows, so a cluster of unusual ones seldom hides. The search
starts from fixed estimates, in the manner of Hubert, Rousseeuw and Verdonck's DetMCD, so it depends
neither on chance nor on the order of the rows.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy import special

from ..common.arrays import Floats, Ints
from ..common.normal_noise import NORMAL_MAD

# A predictor with fewer values is a setting or a code, and none of its values is unusual.
DISTINCT = 6

# The search looks at so many rows, and at the predictors together only with so many rows for each.
SAMPLE = 1000
ROWS_EACH = 3


class Distances(NamedTuple):
    """Squared, with the `limit` that 95% of normal rows keep within.

    So many `columns` were used, `jointly` or else as if they were unrelated.
    """

    squares: Floats
    limit: float
    columns: int
    jointly: bool

    @property
    def weights(self) -> Floats:
        """For the loss. The floor keeps a row's residual above the fit's rounding."""
        return np.maximum((self.limit / np.maximum(self.squares, self.limit)) ** 2, 1e-7)


def even_sample(table: Floats, most: int) -> Ints:
    """At most so many rows, spread evenly over an order that the rows' own does not affect."""
    if len(table) <= most:
        return np.lexsort(table.T)
    size = np.abs(table).max(axis=0)
    key = (table / np.where(size > 0, size, 1.0)) @ np.sqrt(np.arange(2.0, table.shape[1] + 2))
    return np.argsort(key)[((np.arange(most) + 0.5) * len(table) / most).astype(np.intp)]


def robust_distances(x: Floats) -> Distances:
    sample = even_sample(x, SAMPLE) if x.shape[1] else np.empty(0, dtype=np.intp)
    x = x[:, [len(np.unique(column)) >= DISTINCT for column in x[sample].T]]
    if not x.shape[1]:
        return Distances(np.zeros(len(x)), 1.0, 0, False)
    x = x - np.median(x[sample], axis=0)
    size = np.abs(x[sample])
    # Where most rows share one value, the others say what is usual.
    typical = np.median(size, axis=0) / NORMAL_MAD
    x /= np.where(typical > 0, typical, np.sqrt((size**2).mean(axis=0)) * 2)
    count = x.shape[1]
    limit = float(special.chdtri(count, 0.05))
    if len(sample) >= ROWS_EACH * count and (found := _mcd(x[sample])):
        return Distances(_squares(x, *found), limit, count, True)
    return Distances((x * x).sum(axis=1), limit, count, False)


def _mcd(z: Floats) -> tuple[Floats, Floats] | None:
    """The centre and a root of the inverse scatter; None if half of the rows lie in a plane."""
    n, p = z.shape
    half, best = (n + p + 1) // 2, list[tuple[float, int, Floats]]()
    for squares in _starts(z):
        last = np.inf
        for _ in range(30):
            rows = np.argsort(squares, kind="stable")[:half]
            if not (found := _shape(z[rows])):
                return None
            squares, volume = _squares(z, *found), -np.linalg.slogdet(found[1])[1]
            if volume > last - 1e-3:
                break
            last = volume
        best.append((volume, len(best), squares))
    # Rows that agree with the tightest half are let back in, which mends most of its noise.
    squares = min(best)[2]
    squares *= special.chdtri(p, 0.5) / np.median(squares)
    if not (found := _shape(z[squares <= special.chdtri(p, 0.025)])):
        return None
    centre, root = found
    return centre, root * np.sqrt(special.chdtri(p, 0.5) / np.median(_squares(z, centre, root)))


def _starts(z: Floats) -> Iterator[Floats]:
    """Rough squared distances: by the medians alone, and on the axes of three robust scatters."""
    yield (length := (z * z).sum(axis=1))
    ranks = np.column_stack([np.sort(column).searchsorted(column) for column in z.T])
    for tamed in np.tanh(z), ranks - ranks.mean(axis=0), z / np.sqrt(length + 1e-12)[:, None]:
        along = z @ np.linalg.eigh(tamed.T @ tamed)[1]
        along = np.abs(along - np.median(along, axis=0))
        yield ((along / (np.median(along, axis=0) + 1e-12)) ** 2).sum(axis=1)


def _shape(z: Floats) -> tuple[Floats, Floats] | None:
    centre = z.mean(axis=0)
    values, axes = np.linalg.eigh((z - centre).T @ (z - centre) / len(z))
    return (centre, axes / np.sqrt(values)) if values[0] > 1e-9 * max(values[-1], 1.0) else None


def _squares(z: Floats, centre: Floats, root: Floats) -> Floats:
    whitened = (z - centre) @ root
    return np.einsum("ij,ij->i", whitened, whitened)
