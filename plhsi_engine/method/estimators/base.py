"""What the homotopy asks of a loss.

With ψ the loss's derivative scaled to a range of 2, a fit solves Qᵀψ(r) = tilt. The tilt is the
tie rule: a tiny fixed linear term that picks one solution where the loss alone has many.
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


class Change(IntEnum):
    """What happens to a row at a breakpoint."""

    NONE = 0
    CROSSES_FIT = 1
    JOINS_BASIS = 2
    ENTERS_BAND = 3
    LEAVES_BAND = 4


@dataclass(frozen=True, eq=False)
class Fit:
    """A loss solved at the observed y.

    `side` is 0 for the rows that pin the fit (LAD's basis, Huber's rows within ±δ) and the
    residual's sign for the rest. Residuals within `tolerance` of each other count as equal.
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
        """The residuals as a rule sees them."""
        return self.residuals / self.design.widths


class Response:
    """y less its median, which the intercept absorbs, so that a large offset costs no digits."""

    def __init__(self, design: Design, y: Floats) -> None:
        self.design = design
        self.centre = _middle(y / design.ones) if design.intercept else 0.0
        self.values = y - self.centre * design.ones
        self.spread = _middle(np.abs(self.values))

    def residuals(self, theta: Floats) -> Floats:
        return self.values - self.design.q @ theta

    def coefficients(self, theta: Floats) -> Floats:
        beta = self.design.to_beta @ theta
        beta[0] += self.centre
        return beta

    def tolerance(self, theta: Floats) -> float:
        """The error in a residual, from our arithmetic and from storing decimals as binary."""
        stored = 64 * EPS * self.design.magnitude @ np.abs(self.coefficients(theta))
        return float(stored + ROUNDING * max(np.abs(self.design.q @ theta).max(), self.spread))


def _middle(values: Floats) -> float:
    return order_statistic(values, len(values) // 2)


class Estimator(Choice):
    """A loss whose fit is piecewise linear in y.

    Its ψ is r / `band`, clipped between `top` − 2 and `top`. The cross-check refits from those two
    numbers alone.
    """

    @property
    def band(self) -> float:
        return 0.0

    @property
    def top(self) -> float:
        return 1.0

    @property
    def robust(self) -> bool:
        return self.band < np.inf

    @property
    def banded(self) -> bool:
        """Whether rows lie within or beyond a band, so that a test can condition on that."""
        return 0 < self.band < np.inf

    @abstractmethod
    def fit(self, design: Design, y: Floats) -> Fit: ...

    @abstractmethod
    def slack(self, fit: Fit) -> Floats:
        """How far each residual can move before the row changes state."""

    @abstractmethod
    def state(self, fit: Fit, rows: Ints) -> "State":
        """The fit's state, for `State.copies`. Rows outside `rows` keep theirs throughout."""


class State(ABC):
    """The states of several walkers, each on its own line. Arrays have one row per walker.

    The state holds while every residual stays between `low` and `high`.
    """

    low: Floats
    high: Floats
    per_walker: tuple[str, ...] = ("low", "high")

    @abstractmethod
    def rate(self, b: Floats, drag: Floats) -> Floats:
        """How fast θ moves when y moves at speed b.

        `drag` is Qᵀb over the rows that pin the fit but were set aside, times their squared
        weights. LAD has none.
        """

    @abstractmethod
    def cross(self, row: Ints, rising: Mask) -> tuple[Ints, Ints]:
        """Pivot where `row` meets a bound. Returns the Change, and the row it displaces or −1."""

    def first(self, nearest: Ints, length: Floats, distance: Floats, slope: Floats) -> Ints:
        """The row that changes state next. `nearest` has the least `distance`, `length`."""
        return nearest

    def copies(self, count: int) -> Self:
        """This state, which has no axis for walkers yet, once for each of `count` walkers."""
        state = copy.copy(self)
        for name in self.per_walker:
            setattr(state, name, getattr(self, name)[None].repeat(count, axis=0))
        return state

    def keep(self, walkers: Ints) -> None:
        arrays = vars(self)
        for name in self.per_walker:
            arrays[name] = arrays[name].take(walkers, 0)


# An inverse kept by rank-one updates is recomputed this often, and after a pivot this lopsided.
REFRESH_EVERY = 32
LOPSIDED = 1e3
