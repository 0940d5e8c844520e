"""Rules on least squares that flag a row by how far it moves the fit.

Both come down to rᵢ² ≥ wᵢ · RSS, with wᵢ fixed by the design. Along a line that is a quadratic
inequality for each row. They are the rules of Chen and Bien, which Section 4.4 discusses.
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

# No rᵢ² reaches twice the RSS, so a row with this wᵢ is never flagged.
_NEVER = 2.0

# The least RSS along a line comes from a subtraction, so it is lowered by this share to be safe.
_RSS_ROUNDING = 1e3 * ROUNDING


@dataclass(frozen=True)
class _Influence(Rule):
    """A rule that flags row i where rᵢ² ≥ wᵢ · RSS."""

    cutoff: float = _CUTOFF.default

    parameters, loss = (_CUTOFF,), LeastSquares

    @abstractmethod
    def _weights(self, h: Floats, n: int, d: int) -> Floats:
        """(n,) wᵢ, from the hat values h, which lie strictly between 0 and 1."""

    def _shares(self, design: Design) -> Floats:
        """(n,) wᵢ for any hat values: the share of the RSS at which each row is flagged."""
        h = design.row_norms**2
        # The measure is 0 at a hat value of 0, and 0/0 at 1. Any other value stands in for those.
        defined = (h > 0) & (h < 1 - ROUNDING)
        shares = self._weights(np.where(defined, h, 0.5), *design.shape)
        return np.where(defined, np.minimum(shares, _NEVER), _NEVER)

    def level(self, design: Design, residuals: Floats) -> Floats:
        """(n,) each row's cut-off, √(wᵢ · RSS)."""
        return np.sqrt(self._shares(design) * (residuals @ residuals))

    def flag(self, design: Design, residuals: Floats, tolerance: float) -> np.ndarray:
        """(n,) true for the rows that reach their cut-off. A perfect fit flags none."""
        return super().flag(design, residuals, tolerance) & (np.abs(residuals) > tolerance)

    def holes(self, design: Design, stretch: Stretch) -> Holes:
        """Where rᵢ² − wᵢ · RSS is below 0 for a flagged row, or above 0 for another."""
        rss = _sum_of_squares(stretch.flagged) + _sum_of_squares(stretch.others)
        shares, found = self._shares(design), []
        others = _within_reach(stretch, shares, rss)
        for sign, residuals in (1.0, stretch.flagged), (-1.0, others):
            limit = shares[residuals.rows] * rss[:, :, None]
            margin = sign * (_squares(residuals) - limit)
            # In a symmetric design the two can be equal all along a line, or in the limit.
            margin[np.abs(margin) <= ROUNDING * np.abs(limit)] = 0.0
            start, end = _below_zero(*margin)
            start, end = np.maximum(start, 0.0), np.minimum(end, stretch.length[:, None])
            real = start < end
            _, piece, column = np.nonzero(real)
            row, no_row = residuals.rows[column], np.full(len(piece), -1)
            leaving, entering = (row, no_row) if sign > 0 else (no_row, row)
            found.append(Holes(piece, start[real], end[real], leaving, entering))
        return Holes.join(found)


@dataclass(frozen=True)
class CooksDistance(_Influence):
    """Flags rows whose Cook's distance is at least `cutoff` / n. Needs `LeastSquares()`."""

    key, title = "cook", "Cook's distance"
    about = f"How far one row moves all of a least-squares fit. {_CUSTOM}"

    @property
    def phrase(self) -> str:
        """The rule in words, for a sentence."""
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
        """The rule in words, for a sentence."""
        bound = f"{self.cutoff:g}·d/(n − d), for d model columns"
        return f"rows with a squared DFFITS of at least {bound}"

    def _weights(self, h: Floats, n: int, d: int) -> Floats:
        bound = self.cutoff * d / (n - d)
        return bound * (1 - h) ** 2 / (h * (n - d - 1) + bound * (1 - h))


def _squares(residuals: Residuals) -> Floats:
    """(3, pieces, rows) a, b and c of r² = a·s² + 2b·s + c."""
    _, value, slope = residuals
    return np.array([slope * slope, slope * value, value * value])


def _sum_of_squares(residuals: Residuals) -> Floats:
    """(3, pieces) `_squares`, summed over the rows."""
    _, value, slope = residuals
    return np.array([np.vecdot(slope, slope), np.vecdot(slope, value), np.vecdot(value, value)])


def _within_reach(stretch: Stretch, shares: Floats, rss: Floats) -> Residuals:
    """The unflagged rows that come near their cut-off at its lowest, on any of the pieces."""
    rows, value, slope = stretch.others
    if np.isinf(stretch.length).any():
        return stretch.others
    a, b, c = rss
    lowest = np.maximum(c - b * b / np.where(a > 0, a, np.inf) - _RSS_ROUNDING * c, 0.0)
    most = (np.abs(value) + np.abs(slope) * stretch.length[:, None]) ** 2
    near = (most >= shares[rows] * lowest[:, None]).any(axis=0)
    return Residuals(rows[near], value[:, near], slope[:, near])


def _below_zero(a: Floats, b: Floats, c: Floats) -> tuple[Floats, Floats]:
    """Up to two intervals on which a·s² + 2b·s + c < 0, stacked; unused ones are empty."""
    discriminant = b * b - a * c
    real = discriminant > 0
    with np.errstate(divide="ignore", invalid="ignore"):
        # This form of the roots subtracts nothing, and sends one to infinity where a is 0.
        larger = -(b + np.copysign(np.sqrt(discriminant), b))
        roots = larger / np.where(a == 0, 0.0, a), c / larger  # The `where` turns −0 into 0.
    first, second = np.minimum(*roots), np.maximum(*roots)
    between, outside = real & (a >= 0), real & (a < 0)
    always = ~real & ((a < 0) | (c < 0))
    start = np.where(between, first, np.where(outside | always, -np.inf, np.inf))
    end = np.where(between, second, np.where(outside, first, np.inf))
    tail = np.where(outside, second, np.inf)
    return np.stack([start, tail]), np.stack([end, np.full_like(end, np.inf)])
