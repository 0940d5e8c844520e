"""The Michaelis-Menten curve of an enzyme, or of binding to one site."""

import numpy as np

from ...common.arrays import Floats
from .base import END, FIRST_BEND, REACH, Equation, Parameter


class MichaelisMenten(Equation):
    """The curve is Vmax × dose / (Km + dose). The bend is ln Km."""

    key, phrase = "michaelis-menten", "a Michaelis-Menten curve"
    bends = ("Km",)
    starts_at_zero = True

    def share(self, doses: Floats, bends: Floats) -> tuple[Floats, list[Floats]]:
        share = doses / (np.exp(bends[0]) + doses)
        return share, [-share * (1 - share)]

    def limits(self, doses: Floats) -> Floats:
        return np.log([[doses[doses > 0][0] / REACH, doses[-1] * REACH]])

    def parameters(self, rises: bool) -> list[Parameter]:
        return [Parameter("Km", FIRST_BEND, power=1.0, is_main=True), Parameter("Vmax", END)]
