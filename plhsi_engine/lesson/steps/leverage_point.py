"""Step 7b: what three fits do as one row moves sideways."""

from typing import Any

import numpy as np
import plotly.graph_objects as go

from ...analysis.analyze import detect
from ...common.formatting import by_count, counted
from ...views import theme
from ...views.theme import LINES, MARKERS, Spec, curve, points
from ..controls import Film, Slider
from ..panels import LEVEL, RIGHT, UNLISTED, axis, filmed, panels
from ..samples import HUBER, RULE, X, once, response, true_line
from ..step import Answer, Question, Step, Text
from ..three_fits import Fitted, data_traces, fit_all

PLACE = Slider("The ringed row's predictor (x)", 8, 50, 1, 14)
WRONG_RESPONSE = 1.0

_RESISTING = {"color": theme.TESTED, "width": 2.5, "dash": "dot"}


class Placed(Film[Fitted]):
    @property
    def error(self) -> float:
        """How far the ringed row lies below the true line."""
        return float((true_line(self.now.x) - self.now.y)[self.now.row])


def placed(position: float) -> Placed:
    return Placed(_places(), PLACE.index(position))


@once
def _places() -> tuple[Fitted, ...]:
    y = np.append(response(), WRONG_RESPONSE)
    return tuple(fit_all(at, np.append(X, at), y, len(X)) for at in PLACE.positions)


@once
def resisted() -> dict[float, tuple[float, bool]]:
    """At each position, the row's distance from Huber's weighted fit, and whether it is flagged."""
    settings: dict[str, Any] = {"estimator": HUBER, "rule": RULE, "resist_leverage": True}
    fits = {at.position: detect(at.x, at.y, **settings) for at in _places()}
    return {x: (abs(fit.residuals[-1]), len(X) in fit.flagged) for x, fit in fits.items()}


def _reading(view: Placed) -> str:
    now = view.now
    is_flagged = bool(now.flagged[now.row])
    others = int(now.flagged.sum()) - is_flagged
    wronged = f" {counted(others, 'sound row')} {by_count(others, 'is', 'are')} flagged."
    remedy = ""
    if not is_flagged and resisted()[now.position][1]:
        remedy = " A fit that resists leverage flags it."
    return (
        f"The row lies {view.error:.1f} below the true line, and {abs(now.residual('Huber')):.1f} "
        f"below Huber's fit, so it is **{'flagged' if is_flagged else 'not flagged'}**."
        f"{wronged if others else ''}{remedy}"
    )


def _figure(view: Placed) -> go.Figure:
    def moving(moment: Fitted) -> list[Spec]:
        at = [moment.position], [abs(moment.residual("Huber"))]
        return [*data_traces(moment), points(*at, "Now", MARKERS["tested"], **RIGHT, **UNLISTED)]

    sizes, far = [abs(moment.residual("Huber")) for moment in view.moments], PLACE.high + 4
    x = np.array([0.0, 16.0])
    label = {"x": x[1], "y": true_line(x)[1], "xanchor": "left", "showarrow": False}
    still = [
        curve(x, true_line(x), "True line", LEVEL | {"width": 1}, **UNLISTED),
        curve(PLACE.positions, sizes, "Ringed row", {"color": theme.TESTED, "width": 3}, **RIGHT),
        curve(
            PLACE.positions,
            [size for size, _ in resisted().values()],
            "Resisting",
            _RESISTING,
            **RIGHT,
        ),
        curve([0, far], [RULE.xi] * 2, "Threshold (ξ)", LINES["cut-off"], **RIGHT),
    ]
    traces, film = filmed(still, view, moving, _reading)
    place = axis("The ringed row's predictor (x)", 0, far)
    distance = axis("Its distance from Huber's fit", 0, 10)
    return panels(
        traces,
        ("The data and three fits", axis("Predictor (x)", -2, far), axis("Response (y)", -1, 10)),
        ("How far out the row looks", place, distance),
        annotations=[label | {"text": "True line", "font": {"size": 14}}],
        split=0.57,
        **film,
    )


TEXT = Text(
    "Leverage",
    "A row far out in x can capture even a robust fit.",
    "LAD and Huber limit how hard a row can pull, but not how long its lever is. A row with "
    "an unusual predictor value is a **leverage point**. Far enough out, it swings the line "
    "round to itself. Its residual is then small, so it is never flagged and never tested, "
    "while sound rows are flagged in its place. The remedy is to give such rows less say: the "
    "dotted curve.",
    "Drag the row to the right until it loses its flag.",
    r"""
At the fit, the rows' pulls balance:

$$
\sum_i \rho'(r_i)\, x_i = 0.
$$

A robust loss bounds $\rho'$, but the pull is multiplied by $x_i$, which has no bound. Once one
row's distance from the others in $x$ rivals the sum of their distances from their own centre,
they can no longer balance it.

A selective p-value speaks only of rows that were flagged, and takes the unflagged rows to follow
the model. The remedy scales each row of the loss by a weight $w_i$ that falls with its robust
distance in $x$, so that $w_i x_i$ is bounded. The weights ignore $y$, so the test stays exact. Try
"Resist leverage points" on the example "Star cluster CYG OB1".
""",
)

QUESTION = Question(
    "A row is not flagged. Does that show that it is sound?",
    Answer(
        "No: it may have pulled the fit to itself.",
        "So look at the predictors too, and not only at the residuals.",
        right=True,
    ),
    Answer(
        "Yes, as long as the fit is robust.",
        "These fits resist wild responses, not wild predictors. Place the row at 50.",
    ),
    Answer("Yes, if its selective p-value is large.", "It has none: only flagged rows are tested."),
)

STEP = Step("7b", PLACE, placed, _reading, _figure, TEXT, QUESTION)
