"""What the engine, the search and the views ask of a scale."""

from abc import ABC, abstractmethod
from typing import ClassVar

import numpy as np

from ...common.arrays import Floats, Ints, Mask
from ...common.errors import InputError
from ...common.options import Option, yes_or_no
from ...common.row_names import RowNames

# The exponential of anything larger overflows.
LARGEST_LOG = 700


class Scale(ABC):
    """A rising function of the response. The model is linear in its values.

    key: its name in `Model(response=…)`.
    noun: completes "0 has no …", and `phrase` completes "The model has …".
    switch: its flag, and its name in links and saved files.
    price: the deviance that it must gain before the search takes it.
    aside_say: how much deviance the rows that stand out on the plain scale may gain for it. With
        none, a skewed column would look symmetric once its largest values were set aside.
    makes_ratios: a shift on it is a factor in the response's units.
    is_searched: the search for a model tries it on every response.
    wraps: it is the response's units on a circle, so a shift on it needs no converting.
    """

    key: ClassVar[str]
    noun: ClassVar[str]
    phrase: ClassVar[str]
    switch: ClassVar[Option[bool] | None] = None
    price: ClassVar[float]
    aside_say: ClassVar[float] = 6.0
    makes_ratios: ClassVar[bool] = False
    is_searched: ClassVar[bool] = True
    wraps: ClassVar[bool] = False

    @abstractmethod
    def forward(self, y: Floats) -> Floats:
        """Values in the response's units, put on this scale."""

    @abstractmethod
    def back(self, values: Floats) -> Floats:
        """The reverse of `forward`."""

    @abstractmethod
    def log_slope(self, y: Floats) -> Floats:
        """ln of the derivative of `forward`, which makes fits on two scales comparable."""

    def fitted_to(self, y: Floats) -> "Scale":
        """The scale for this response. Most have nothing to fit."""
        return self

    def along(self, y: Floats, order: Ints) -> "Scale":
        """The scale for a response whose rows follow each other in this order."""
        return self

    def at(self, rows: int | Ints) -> "Scale":
        """The scale of the rows at these positions. Only a structure's can differ by row."""
        return self

    def allows(self, y: Floats) -> Mask:
        """Which values have a place on this scale."""
        return np.isfinite(y)

    def price_alone(self) -> float:
        """The price for a column without predictors."""
        return self.price

    def title(self, name: str) -> str:
        """What a column is called once it is on this scale."""
        return f"{self.key}({name})"

    def applied(self, name: str, y: Floats, rows: RowNames) -> Floats:
        """`forward`, or a refusal that names the rows whose values it does not allow."""
        if len(bad := np.flatnonzero(~self.allows(y))):
            raise InputError(
                f"{name} is {y[bad[0]]:g} in {rows.listed(bad)}, which has no {self.noun}. "
                "Leave such rows out, or use the plain scale."
            )
        return self.forward(y)


def switch_for(name: str, flag: str, about: str) -> Option[bool]:
    """The `switch` of a scale. `about` is the flag's help."""
    return Option(name, check=yes_or_no, name=name, default=False, flag=flag, flag_help=about)
