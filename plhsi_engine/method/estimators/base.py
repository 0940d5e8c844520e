"""What the homotopy asks of a loss.

The paper shows that a fit is piecewise linear in z by writing it as a linear or quadratic program
in about 2n variables (Lemmas 1 and 2). The same path follows from a system of only d equations.

With ψ the loss's derivative scaled to a range of 2, a fit solves Qᵀψ(r) = tilt. The tilt is the
tie rule: a tiny fixed linear term that picks one solution where the loss alone has many. Without
it, the path and a fit from scratch could differ, and 𝒵 would describe some other procedure.
"""

import copy
from abc import ABC, abstractmethod
from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property
from typing import Self

import numpy as np

from ...common.arrays import EPS, Floats, Ints, Mask, order_statistic
from ...model.design import Design
from ..choice import Choice

# The relative error of a computed fitted value: rounding, times a fair condition number.
ROUNDING = 1e-12

# Two sizes of residuals tie within this many of a fit's tolerances: one for each, and twice that
# to be safe.
TIE_MARGIN = 4

# A shortcut passes over a row only if it is clear by this many, so that it never decides a tie.
SAFE_MARGIN = 2 * TIE_MARGIN

# The relative error that a term of a fitted value brings with it: from storing decimals as binary,
# with room for the arithmetic that made the data.
_STORED = 64 * EPS

# An inverse kept by rank-one updates gathers error. So it is recomputed after this many of them,
# and after a pivot this many times above or below 1, which costs three digits at once.
REFRESH_EVERY = 32
LOPSIDED = 1e3


class Change(IntEnum):
    """What happens to a row at a breakpoint."""

    NONE = 0
    CROSSES_FIT = 1
    JOINS_BASIS = 2
    ENTERS_BAND = 3
    LEAVES_BAND = 4


@dataclass(frozen=True, eq=False)
class Fit:
    """A loss solved at the observed y: the paper's robust estimate and its residuals.

    coefficients: (d,) β.
    residuals: (n,) r = y − Xβ.
    side: (n,) 0 for the rows that pin the fit (LAD's basis, Huber's rows within ±δ), and the
        residual's sign for the rest.
    tolerance: the error in a residual. Residuals within it of each other count as equal.
    optimal: whether the solution passed its check of the conditions for a minimum.
    """

    estimator: "Estimator"
    design: Design
    coefficients: Floats
    residuals: Floats
    side: Floats
    tolerance: float
    optimal: bool

    @cached_property
    def ranked(self) -> Floats:
        """(n,) the residuals as a rule sees them: under leverage weights, each over its width."""
        return self.residuals / self.design.widths


class Response:
    """y less its median, which the intercept absorbs, so that a large offset costs no digits."""

    def __init__(self, design: Design, y: Floats) -> None:
        self.design = design
        self.centre = _middle(y / design.ones) if design.intercept else 0.0
        self.values = y - self.centre * design.ones
        self.spread = _middle(np.abs(self.values))

    def residuals(self, theta: Floats) -> Floats:
        """(n,) the residuals at this θ."""
        return self.values - self.design.q @ theta

    def coefficients(self, theta: Floats) -> Floats:
        """(d,) β at this θ, with the median put back into the intercept."""
        beta = self.design.to_beta @ theta
        beta[0] += self.centre
        return beta

    def tolerance(self, theta: Floats) -> float:
        """The error in a residual, from our arithmetic and from storing decimals as binary."""
        stored = _STORED * self.design.magnitude @ np.abs(self.coefficients(theta))
        return float(stored + ROUNDING * max(np.abs(self.design.q @ theta).max(), self.spread))


def _middle(values: Floats) -> float:
    """The median, or the upper of the two middle values."""
    return order_statistic(values, len(values) // 2)


class Estimator(Choice):
    """A loss whose fit is piecewise linear in y.

    Its ψ is r / `band`, clipped between `top` − 2 and `top`. The cross-check refits from those two
    numbers alone.
    """

    @property
    def band(self) -> float:
        """The size up to which a residual counts as squared: 0 for LAD, and δ for Huber."""
        return 0.0

    @property
    def top(self) -> float:
        """ψ far above the fit: 1 for a symmetric loss, and 2τ for a quantile."""
        return 1.0

    @property
    def robust(self) -> bool:
        """Whether one response can pull on the fit only so hard."""
        return self.band < np.inf

    @property
    def banded(self) -> bool:
        """Whether rows lie within or beyond a band, so that a test can condition on that."""
        return 0 < self.band < np.inf

    @abstractmethod
    def fit(self, design: Design, y: Floats) -> Fit:
        """The minimum of the loss for this (n,) response."""

    @abstractmethod
    def slack(self, fit: Fit) -> Floats:
        """(n,) how far each residual can move before the row changes state."""

    @abstractmethod
    def state(self, fit: Fit, rows: Ints) -> "State":
        """The fit's state, for `State.copies`. Rows outside `rows` keep theirs throughout."""


class State(ABC):
    """The states of several walkers, each on a line. Arrays have one row per walker.

    A state is the paper's active set. It holds while every residual stays between its bounds.

    low, high: (walkers, rows) those bounds, for the rows that are not set aside.
    per_walker: the names of all the arrays with an axis for walkers.
    """

    low: Floats
    high: Floats
    per_walker: tuple[str, ...] = ("low", "high")

    @abstractmethod
    def rate(self, b: Floats, drag: Floats) -> Floats:
        """(walkers, d) how fast θ moves when y moves at the (walkers, rows) slopes b.

        `drag` is (walkers, d): Qᵀb over the rows that pin the fit but were set aside, times their
        squared weights. LAD has none.
        """

    @abstractmethod
    def cross(self, row: Ints, rising: Mask) -> tuple[Ints, Ints]:
        """Pivot where each walker's `row` meets a bound: its upper one if it is `rising`.

        Returns each walker's `Change`, and the row that is displaced or −1. All are (walkers,), and
        rows are places among those that are not set aside.
        """

    def first(self, nearest: Ints, length: Floats, distance: Floats, slope: Floats) -> Ints:
        """(walkers,) the row that changes state next. A loss may break ties here.

        `distance` to a bound and `slope` of the residual are (walkers, rows). The least distance
        is `length`, at the row `nearest`.
        """
        return nearest

    def copies(self, count: int) -> Self:
        """This state, which has no axis for walkers yet, once for each of `count` walkers."""
        state = copy.copy(self)
        for name in self.per_walker:
            setattr(state, name, getattr(self, name)[None].repeat(count, axis=0))
        return state

    def keep(self, walkers: Ints) -> None:
        """Drop all walkers but those at these positions."""
        arrays = vars(self)
        for name in self.per_walker:
            arrays[name] = arrays[name].take(walkers, 0)
