"""Rules on least squares that flag a row by how far it moves the fit.

Both come down to rᵢ² ≥ wᵢ · RSS, with wᵢ fixed by the design. Along a line that is a quadratic
inequality for each row.
"""

from abc import abstractmethod
from dataclasses import dataclass

import numpy as np

from ...common.arrays import Floats
from ...common.options import Option, Range
from ...common.validation import positive
from ...model.design import Design
from ..estimators import LeastSquares
from ..estimators.base import ROUNDING
from .base import Rule
from .holes import Holes, Residuals, Stretch

_CUTOFF = Option[float](
    "The cutoff",
    "Flag rows past this cutoff",
    positive,
    name="cutoff",
    symbol="cutoff",
    metavar="C",
    default=4.0,
    span=Range(0.5, 12.0, 0.25),
)
_CUSTOM = f"A larger cutoff flags fewer rows; {_CUTOFF.default:g} is the custom."


@dataclass(frozen=True)
class _Influence(Rule):
    cutoff: float = _CUTOFF.default

    parameters, loss = (_CUTOFF,), LeastSquares

    @abstractmethod
    def _weights(self, h: Floats, n: int, d: int) -> Floats:
        """wᵢ, from the hat values h."""

    def _shares(self, design: Design) -> Floats:
        h = design.row_norms**2
        # The measure is 0 or 0/0 at these hat values. No rᵢ² reaches twice the RSS.
        defined = (h > 0) & (h < 1 - ROUNDING)
        shares = self._weights(np.where(defined, h, 0.5), *design.shape)
        return np.where(defined, np.minimum(shares, 2.0), 2.0)

    def level(self, design: Design, residuals: Floats) -> Floats:
        return np.sqrt(self._shares(design) * (residuals @ residuals))

    def flag(self, design: Design, residuals: Floats, tolerance: float) -> np.ndarray:
        return super().flag(design, residuals, tolerance) & (np.abs(residuals) > tolerance)

    def holes(self, design: Design, stretch: Stretch) -> Holes:
        sets = stretch.flagged, stretch.others
        rss = np.sum([[np.vecdot(u, v) for u, v in _factors(r)] for r in sets], axis=0)
        shares, parts = self._shares(design), []
        sets = stretch.flagged, _within_reach(stretch, shares, rss)
        rss = np.expand_dims(rss, 2)
        for sign, residuals in zip((1.0, -1.0), sets, strict=True):
            own, limit = _squares(residuals), shares[residuals.rows] * rss
            margin = sign * (own - limit)
            # In a symmetric design the two can be equal all along a line, or in the limit.
            margin[np.abs(margin) <= ROUNDING * np.abs(limit)] = 0.0
            start, end = _below_zero(*margin)
            start, end = np.maximum(start, 0.0), np.minimum(end, stretch.length[:, None])
            real = start < end
            _, piece, column = np.nonzero(real)
            culprits = residuals.rows[column], np.full(len(piece), -1)
            leaving, entering = culprits if sign > 0 else culprits[::-1]
            parts.append(Holes(piece, start[real], end[real], leaving, entering))
        return Holes.join(parts)


@dataclass(frozen=True)
class CooksDistance(_Influence):
    """Flags rows whose Cook's distance is at least `cutoff` / n. Needs `LeastSquares()`."""

    key, title = "cook", "Cook's distance"
    about = f"How far one row moves all of a least-squares fit. {_CUSTOM}"

    @property
    def phrase(self) -> str:
        return f"rows with a Cook's distance of at least {self.cutoff:g}/n"

    def _weights(self, h: Floats, n: int, d: int) -> Floats:
        return self.cutoff / n * d * (1 - h) ** 2 / (h * (n - d))


@dataclass(frozen=True)
class DFFITS(_Influence):
    """Flags rows with DFFITS² of at least `cutoff` · d / (n − d). Needs `LeastSquares()`."""

    key, title = "dffits", "DFFITS"
    about = f"How far one row moves its own least-squares fitted value. {_CUSTOM}"

    @property
    def phrase(self) -> str:
        bound = f"{self.cutoff:g}·d/(n − d), for d model columns"
        return f"rows with a squared DFFITS of at least {bound}"

    def _weights(self, h: Floats, n: int, d: int) -> Floats:
        bound = self.cutoff * d / (n - d)
        return bound * (1 - h) ** 2 / (h * (n - d - 1) + bound * (1 - h))


def _factors(residuals: Residuals) -> list[tuple[Floats, Floats]]:
    _, value, slope = residuals
    return [(slope, slope), (slope, value), (value, value)]


def _squares(residuals: Residuals) -> Floats:
    """a, b and c of r² = a·s² + 2b·s + c."""
    return np.array([u * v for u, v in _factors(residuals)])


def _within_reach(stretch: Stretch, shares: Floats, rss: Floats) -> Residuals:
    """The unflagged rows that come near their cut-off at its lowest, on any of the pieces."""
    rows, value, slope = stretch.others
    if np.isinf(stretch.length).any():
        return stretch.others
    a, b, c = rss
    lowest = np.maximum(c - b * b / np.where(a > 0, a, np.inf) - 1e3 * ROUNDING * c, 0.0)
    most = (np.abs(value) + np.abs(slope) * stretch.length[:, None]) ** 2
    near = (most >= shares[rows] * lowest[:, None]).any(axis=0)
    return Residuals(rows[near], value[:, near], slope[:, near])


def _below_zero(a: Floats, b: Floats, c: Floats) -> tuple[Floats, Floats]:
    """Up to two intervals on which a·s² + 2b·s + c < 0, stacked; unused ones are empty."""
    discriminant = b * b - a * c
    real = discriminant > 0
    with np.errstate(divide="ignore", invalid="ignore"):
        # This form of the roots subtracts nothing, and sends one to infinity where a is 0.
        t = -(b + np.copysign(np.sqrt(discriminant), b))
        roots = t / np.where(a == 0, 0.0, a), c / t
    first, second = np.minimum(*roots), np.maximum(*roots)
    between, outside = real & (a >= 0), real & (a < 0)
    always = ~real & ((a < 0) | (c < 0))
    start = np.where(between, first, np.where(outside | always, -np.inf, np.inf))
    end = np.where(between, second, np.where(outside, first, np.inf))
    tail = np.where(outside, second, np.inf)
    return np.stack([start, tail]), np.stack([end, np.full_like(end, np.inf)])
