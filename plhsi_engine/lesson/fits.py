"""Steps 1 and 7b: what the fits do as one row moves up and down, or sideways."""

from dataclasses import dataclass

import numpy as np

from ..analysis.analyze import detect
from ..common.arrays import Floats, Mask
from ..method.estimators import LAD, Estimator, LeastSquares
from .controls import Film, Slider
from .once import once
from .sample import HUBER, RULE, X, response, true_line

FITS: dict[str, Estimator] = {"Least squares": LeastSquares(), "LAD": LAD(), "Huber": HUBER}

LIFT = Slider("Move the ringed row up or down by", -8.0, 8.0, 0.25, 6.0)
PLACE = Slider("The ringed row's predictor (x)", 8, 50, 1, 14)

LIFTED_ROW = 10
WRONG_RESPONSE = 1.0


@dataclass(frozen=True, eq=False)
class Moment:
    """The data at one position of the slider. `row` is the one that moves; `flagged` is Huber's."""

    position: float
    x: Floats
    y: Floats
    row: int
    residuals: dict[str, Floats]
    flagged: Mask

    def fitted(self, fit: str) -> Floats:
        return self.y - self.residuals[fit]

    def residual(self, fit: str) -> float:
        return float(self.residuals[fit][self.row])


class Lifted(Film[Moment]):
    def drift(self, fit: str) -> float:
        """How far the fit has moved at the ringed row, from where it lies with the slider at 0."""
        rest = self.moments[LIFT.index(0)]
        return float((self.now.fitted(fit) - rest.fitted(fit))[rest.row])


class Placed(Film[Moment]):
    @property
    def error(self) -> float:
        """How far the ringed row lies below the true line."""
        return float((true_line(self.now.x) - self.now.y)[self.now.row])


def lifted(position: float) -> Lifted:
    return Lifted(_lifts(), LIFT.index(position))


def placed(position: float) -> Placed:
    return Placed(_places(), PLACE.index(position))


def loss(fit: str, residuals: Floats | float) -> Floats:
    size = np.abs(np.asarray(residuals))
    if fit == "LAD":
        return size
    squared = np.minimum(size, HUBER.delta) if fit == "Huber" else size
    return squared * (size - squared / 2)


@once
def _lifts() -> tuple[Moment, ...]:
    own = np.arange(len(X)) == LIFTED_ROW
    return tuple(_moment(at, X, response() + at * own, LIFTED_ROW) for at in LIFT.positions)


@once
def _places() -> tuple[Moment, ...]:
    y = np.append(response(), WRONG_RESPONSE)
    return tuple(_moment(at, np.append(X, at), y, len(X)) for at in PLACE.positions)


def _moment(position: float, x: Floats, y: Floats, row: int) -> Moment:
    found = {name: detect(x[:, None], y, estimator=fit, rule=RULE) for name, fit in FITS.items()}
    flagged = np.isin(np.arange(len(x)), found["Huber"].flagged)
    return Moment(position, x, y, row, {name: d.residuals for name, d in found.items()}, flagged)
