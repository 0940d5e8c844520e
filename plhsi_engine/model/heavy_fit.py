"""Regression with Student's t for the noise, whose level may vary by row.

A few wild rows sway neither its coefficients nor its deviance much, so it can fit a spread and
compare models without being led by the very rows that are in question.
"""

from typing import NamedTuple

import numpy as np

from ..common.arrays import Floats, Ints

DF = 4.0

# Beyond this many scales, the worst row and this share of the others cost no more, and have no say.
WILD = 6.0
WILD_SHARE = 0.02

# A category's noise level leans on the common one as if on so many rows of its own.
BORROWED = 4.0

# No row's noise level is fitted at more than this many times a typical one's, or less.
WIDEST = 100.0


class HeavyFit(NamedTuple):
    """`weights` are each row's say, and start a similar fit."""

    residuals: Floats
    scale: Floats
    weights: Floats
    deviance: float

    @property
    def levels(self) -> Floats:
        return self.scale / np.median(self.scale)


def start_weights(residuals: Floats) -> Floats:
    size = np.abs(residuals)
    typical = np.median(size[size > 0]) if size.any() else 1.0
    return 1 / (1 + (size / typical) ** 2 / DF)


def heavy_fit(
    basis: Floats, y: Floats, weights: Floats, by: Floats | Ints | None = None, floor: float = 0.0
) -> HeavyFit:
    """The log scale is constant, linear in the numbers `by`, or free for each of the codes `by`.

    The columns of `basis` should be of like size. `floor` bounds the scale from below.
    """
    n, last = len(y), np.inf
    shape, share, wild = np.ones(n), weights, 1 + int(WILD_SHARE * n)
    floor = max(floor, 1e-9 * float(np.median(np.abs(y))), 1e-150)
    for _ in range(40):
        weighted = basis.T * (share / shape**2)
        gram = weighted @ basis
        # A slight ridge, so that columns which repeat each other do not make it singular.
        gram.flat[:: len(gram) + 1] = gram.diagonal() * (1 + 1e-11) + 1e-300
        r = y - basis @ np.linalg.solve(gram, weighted @ y)
        level = max(np.sqrt(share @ (r / shape) ** 2 / share.sum()), floor)
        if by is not None and level > floor:
            shape = _reshaped(shape, share * (r / shape / level) ** 2 / share.mean(), share > 0, by)
        squares = np.minimum(np.abs(r / shape / level), 1e100) ** 2
        share = (DF + 1) / (DF + squares)
        worst = squares.argpartition(-wild)[-wild:]
        worst = worst[squares[worst] > WILD**2]
        share[worst], squares[worst] = 0.0, WILD**2
        deviance = float(((DF + 1) * np.log1p(squares / DF) + 2 * np.log(level * shape)).sum())
        if abs(last - deviance) < 0.02 + 1e-5 * n:
            break
        last = deviance
    return HeavyFit(r, level * shape, share, deviance)


def _reshaped(shape: Floats, excess: Floats, used: np.ndarray, by: Floats | Ints) -> Floats:
    """One step towards relative scales under which `excess` averages 1 everywhere."""
    if by.dtype.kind == "i":
        total, count = np.bincount(by, excess * shape**2), np.bincount(by, used)
        common = np.median(shape) ** 2
        shape = np.sqrt((total + BORROWED * common) / (count + BORROWED)).take(by.astype(np.intp))
    elif centred_size := np.std(by):
        x = (by - by.mean()) / centred_size
        step = (DF + 3) / (2 * DF) * (x @ ((excess - 1) * used)) / len(x)
        shape = shape * np.exp(np.clip(step, -0.5, 0.5) * x)
    return np.clip(shape / np.exp(np.log(shape).mean()), 1 / WIDEST, WIDEST)
