"""The figures of steps 1 and 7b: three fits, and one row that moves."""

import numpy as np
import plotly.graph_objects as go

from ..views import theme
from ..views.theme import LINES, MARKERS, Spec, curve, points
from . import readings
from .fits import FITS, LIFT, PLACE, Lifted, Moment, Placed, loss
from .panels import LEVEL, RIGHT, UNLISTED, axis, filmed, panels, rows
from .sample import RULE, true_line

# Huber's line is broad and pale, so that LAD's shows on top of it.
_LINES = {
    "Least squares": LINES["least squares"] | {"width": 3},
    "LAD": LINES["robust fit"] | {"width": 2},
    "Huber": {"color": theme.faded(theme.INK, 0.5), "width": 8},
}

_DOT = {"color": theme.TESTED, "size": 12}


def lifted_figure(view: Lifted) -> go.Figure:
    def moving(moment: Moment) -> list[Spec]:
        at = [moment.residual(fit) for fit in FITS]
        paid = [float(loss(fit, r)) for fit, r in zip(FITS, at, strict=True)]
        return [*_data(moment), points(at, paid, "The ringed row's loss", _DOT, **RIGHT)]

    reach = LIFT.high + 1
    r = np.linspace(-reach, reach, 221)
    losses = [curve(r, loss(fit, r), fit, _LINES[fit], **RIGHT, **UNLISTED) for fit in FITS]
    traces, film = filmed(losses, view, moving, readings.lifted)
    return panels(
        traces,
        ("The data and three fits", axis("Predictor (x)", 0, 13), axis("Response (y)", -2, 16.5)),
        ("What each fit charges", axis("Residual (r)", -reach, reach), axis("Loss (ρ)", -0.5, 21)),
        split=0.57,
        **film,
    )


def placed_figure(view: Placed) -> go.Figure:
    def moving(moment: Moment) -> list[Spec]:
        at = [moment.position], [abs(moment.residual("Huber"))]
        return [*_data(moment), points(*at, "Now", MARKERS["tested"], **RIGHT, **UNLISTED)]

    sizes, far = [abs(moment.residual("Huber")) for moment in view.moments], PLACE.high + 4
    x = np.array([0.0, 16.0])
    label = {"x": x[1], "y": true_line(x)[1], "xanchor": "left", "showarrow": False}
    still = [
        curve(x, true_line(x), "True line", LEVEL | {"width": 1}, **UNLISTED),
        curve(PLACE.positions, sizes, "Ringed row", {"color": theme.TESTED, "width": 3}, **RIGHT),
        curve([0, far], [RULE.xi] * 2, "Threshold (ξ)", LINES["cut-off"], **RIGHT),
    ]
    traces, film = filmed(still, view, moving, readings.placed)
    return panels(
        traces,
        ("The data and three fits", axis("Predictor (x)", -2, far), axis("Response (y)", -1, 10)),
        (
            "How far out the row looks",
            axis("The ringed row's predictor (x)", 0, far),
            axis("Its distance from Huber's fit", 0, 10),
        ),
        annotations=[label | {"text": "True line", "font": {"size": 14}}],
        split=0.57,
        **film,
    )


def _data(moment: Moment) -> list[Spec]:
    ends = [moment.x.argmin(), moment.x.argmax()]
    fits = [curve(moment.x[ends], moment.fitted(fit)[ends], fit, _LINES[fit]) for fit in FITS]
    return fits + rows(moment.x, moment.y, moment.flagged, moment.row)
