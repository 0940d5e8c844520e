"""What the fit, the search and the views ask of an equation."""

from abc import ABC, abstractmethod
from typing import ClassVar, NamedTuple

import numpy as np

from ...common.arrays import Floats

# The places of the two levels in a curve's vector. Its bends follow them.
START, END, FIRST_BEND = 0, 1, 2

# A curve's halfway point may lie this factor beyond the doses. Farther out, they cannot place it.
REACH = 10.0


class Parameter(NamedTuple):
    """A number that describes a curve, and how it follows from one entry of the curve's vector.

    It is the entry itself or, with a `power`, `factor` × exp(`power` × entry). The `is_main` one
    of each equation is the one that an answer leads with.
    """

    name: str
    place: int
    power: float | None = None
    factor: float = 1.0
    is_main: bool = False

    def value(self, entries: Floats) -> Floats:
        if self.power is None:
            return entries
        with np.errstate(over="ignore"):
            return self.factor * np.exp(self.power * entries)


class Equation(ABC):
    """A curve start + (end − start) × share, where the share rises with the dose from 0 to 1.

    A curve's vector holds start, end and the bends, which are the numbers that shape the share.

    key: its name in `Model(assay=…)` and after `--assay`.
    phrase: completes "The model has …".
    bends: what a sentence calls each of them.
    starts_at_zero: the start is 0, and is not fitted.
    takes_negative_doses: a dose may be any number, such as a log.
    is_drawn_on_logs: its picture has a log axis for the dose.
    """

    key: ClassVar[str]
    phrase: ClassVar[str]
    bends: ClassVar[tuple[str, ...]]
    starts_at_zero: ClassVar[bool] = False
    takes_negative_doses: ClassVar[bool] = False
    is_drawn_on_logs: ClassVar[bool] = False

    @abstractmethod
    def share(self, doses: Floats, bends: Floats) -> tuple[Floats, list[Floats]]:
        """The share at each dose, and its derivative by each bend.

        `bends[k]` holds the k-th bend, in any shape that broadcasts with `doses`.
        """

    @abstractmethod
    def limits(self, doses: Floats) -> Floats:
        """The least and greatest bends that these sorted, distinct doses can tell, (bends, 2)."""

    @abstractmethod
    def parameters(self, rises: bool) -> list[Parameter]:
        """The numbers that users quote for a curve that rises or falls."""

    @property
    def size(self) -> int:
        """How many numbers are fitted for each curve."""
        return FIRST_BEND + len(self.bends) - self.starts_at_zero
