"""The four-parameter logistic, against a dose or against a column that is a log already."""

import numpy as np
from scipy.special import expit

from ...common.arrays import Floats
from .base import END, FIRST_BEND, REACH, START, Equation, Parameter

# The logit of the share may change by so little over all doses, and so much from one to the next.
# The first is a straight line to the eye, and the second a step.
_FLATTEST, _STEEPEST = 1.0, 12.0


class Sigmoid(Equation):
    """The share is 1 / (1 + exp(−slope × (x − midpoint))). The bends are midpoint and ln slope."""

    key, phrase = "sigmoid", "a sigmoid curve"
    bends = "midpoint", "slope"
    takes_negative_doses = True

    def share(self, doses: Floats, bends: Floats) -> tuple[Floats, list[Floats]]:
        slope = np.exp(bends[1])
        logit = slope * (doses - bends[0])
        share = expit(logit)
        change = share * (1 - share)
        return share, [-slope * change, np.where(change > 0, logit, 0.0) * change]

    def limits(self, doses: Floats) -> Floats:
        return _limits(doses, np.ptp(doses) / 4)

    def parameters(self, rises: bool) -> list[Parameter]:
        return [
            Parameter("midpoint", FIRST_BEND, is_main=True),
            Parameter("slope", FIRST_BEND + 1, power=1.0, factor=1.0 if rises else -1.0),
            *_plateaus(rises),
        ]


class Logistic(Sigmoid):
    """The sigmoid in ln dose. A dose of 0 lies on its first plateau."""

    key, phrase = "logistic", "a four-parameter logistic curve"
    bends = "EC50", "Hill slope"
    takes_negative_doses = False
    is_drawn_on_logs = True

    def share(self, doses: Floats, bends: Floats) -> tuple[Floats, list[Floats]]:
        with np.errstate(divide="ignore"):
            return super().share(np.log(doses), bends)

    def limits(self, doses: Floats) -> Floats:
        return _limits(np.log(doses[doses > 0]), np.log(REACH))

    def parameters(self, rises: bool) -> list[Parameter]:
        return [
            Parameter("EC50", FIRST_BEND, power=1.0, is_main=True),
            Parameter("Hill slope", FIRST_BEND + 1, power=1.0, factor=1.0 if rises else -1.0),
            *_plateaus(rises),
        ]


def _limits(places: Floats, margin: float) -> Floats:
    slopes = _FLATTEST / np.ptp(places), _STEEPEST / np.median(np.diff(places))
    return np.array([[places[0] - margin, places[-1] + margin], np.log(slopes)])


def _plateaus(rises: bool) -> list[Parameter]:
    bottom, top = (START, END) if rises else (END, START)
    return [Parameter("bottom", bottom), Parameter("top", top)]
