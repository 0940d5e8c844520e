"""Exponential decay, or approach, to a plateau."""

import numpy as np

from ...common.arrays import Floats
from .base import END, FIRST_BEND, REACH, START, Equation, Parameter

_LN_2 = float(np.log(2))

# After so many half-lives under 2% of the change is left, and a first dose sees only the plateau.
_SPENT = 6.0


class Exponential(Equation):
    """The share is 1 − exp(−rate × dose), often with time as the dose.

    The bend is ln half-life.
    """

    key, phrase = "exponential", "an exponential curve with a plateau"
    bends = ("half-life",)

    def share(self, doses: Floats, bends: Floats) -> tuple[Floats, list[Floats]]:
        exponent = _LN_2 * doses / np.exp(bends[0])
        left = np.exp(-exponent)
        return 1 - left, [-exponent * left]

    def limits(self, doses: Floats) -> Floats:
        return np.log([[doses[doses > 0][0] / _SPENT, doses[-1] * REACH]])

    def parameters(self, rises: bool) -> list[Parameter]:
        return [
            Parameter("half-life", FIRST_BEND, power=1.0, is_main=True),
            Parameter("rate", FIRST_BEND, power=-1.0, factor=_LN_2),
            Parameter("start", START),
            Parameter("plateau", END),
        ]
