"""What steps 1 and 7b share: three fits to data in which one row moves."""

from dataclasses import dataclass

import numpy as np

from ..analysis.analyze import detect
from ..common.arrays import Floats, Mask
from ..method.estimators import LAD, Estimator, LeastSquares
from ..views import theme
from ..views.theme import LINES, Spec, curve
from .panels import rows
from .samples import HUBER, RULE

FITS: dict[str, Estimator] = {"Least squares": LeastSquares(), "LAD": LAD(), "Huber": HUBER}

# Huber's line is broad and pale, so that LAD's shows on top of it.
STROKES = {
    "Least squares": LINES["least squares"] | {"width": 3},
    "LAD": LINES["robust fit"] | {"width": 2},
    "Huber": {"color": theme.faded(theme.INK, 0.5), "width": 8},
}


@dataclass(frozen=True, eq=False)
class Fitted:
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


def fit_all(position: float, x: Floats, y: Floats, row: int) -> Fitted:
    found = {name: detect(x[:, None], y, estimator=fit, rule=RULE) for name, fit in FITS.items()}
    flagged = np.isin(np.arange(len(x)), found["Huber"].flagged)
    return Fitted(position, x, y, row, {name: d.residuals for name, d in found.items()}, flagged)


def data_traces(moment: Fitted) -> list[Spec]:
    ends = [moment.x.argmin(), moment.x.argmax()]
    fits = [curve(moment.x[ends], moment.fitted(fit)[ends], fit, STROKES[fit]) for fit in FITS]
    return fits + rows(moment.x, moment.y, moment.flagged, moment.row)
