"""Step 7b: what three fits do as one row moves sideways."""

from dataclasses import replace

import numpy as np

from ...analysis.analyze import detect
from ...common.formatting import by_count, counted
from ...views import theme
from ...views.theme import LINES, MARKERS, Spec, curve, points
from ..controls import Film, Slider
from ..panels import UNLISTED, axis, filmed, panel, track
from ..samples import HUBER, RULE, X, once, response, true_line
from ..step import Answer, Panels, Question, Step, Text
from ..three_fits import STROKES, Fitted, data_traces, fit_all

PLACE = Slider("The ringed row's predictor (x)", 8, 50, 1, 14)
WRONG_RESPONSE = 1.0

_REMEDY = {"color": theme.TESTED, "width": 3}

# Beyond the true line at the right edge, so that the remedy never leaves the picture.
_TOP = 26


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
def remedies() -> dict[float, Fitted]:
    """At each position, Huber's fit with weights against leverage, and the rows that it flags."""
    found = {}
    for at in _places():
        fit = detect(at.x, at.y, estimator=HUBER, rule=RULE, resist_leverage=True)
        flagged = np.isin(np.arange(len(at.x)), fit.flagged)
        found[at.position] = replace(at, residuals={"Remedy": fit.residuals}, flagged=flagged)
    return found


def _reading(view: Placed) -> str:
    now = view.now
    is_flagged = bool(now.flagged[now.row])
    others = int(now.flagged.sum()) - is_flagged
    wronged = f" {counted(others, 'sound row')} {by_count(others, 'is', 'are')} flagged."
    remedy = ""
    if not is_flagged and remedies()[now.position].flagged[now.row]:
        remedy = " The remedy still flags the ringed row."
    return (
        f"The row lies {view.error:.1f} below the true line, and {abs(now.residual('Huber')):.1f} "
        f"below Huber's fit, so it is **{'flagged' if is_flagged else 'not flagged'}**."
        f"{wronged if others else ''}{remedy}"
    )


def _panels(view: Placed) -> Panels:
    def fits(moment: Fitted) -> list[Spec]:
        # Drawn right across, or at first it would lie hidden under the other fits.
        line = np.polyfit(moment.x, remedies()[moment.position].fitted("Remedy"), 1)
        return [curve(ends, np.polyval(line, ends), "Remedy", _REMEDY), *data_traces(moment)]

    def rings(moment: Fitted) -> list[Spec]:
        sizes = moment.residual("Huber"), remedies()[moment.position].residual("Remedy")
        return [points([moment.position] * 2, np.abs(sizes), "Now", MARKERS["tested"], **UNLISTED)]

    far = PLACE.high + 4
    ends = np.array([0.0, far])
    groove, grip = track(PLACE, "x", 0, WRONG_RESPONSE)
    truth = curve(ends, true_line(ends), "True line", LINES["clean fit"] | {"width": 1.5})
    data, data_film = filmed([groove, truth], view, fits, _reading, grip)

    plain = [abs(moment.residual("Huber")) for moment in view.moments]
    resisting = [abs(moment.residual("Remedy")) for moment in remedies().values()]
    curves = [
        curve(PLACE.positions, plain, "From Huber", STROKES["Huber"]),
        curve(PLACE.positions, resisting, "From the remedy", _REMEDY),
        curve(ends, [RULE.xi] * 2, "Flagged beyond this (ξ)", LINES["cut-off"]),
    ]
    distances, distance_film = filmed(curves, view, rings)
    x, y = axis("Predictor (x)", -1, far), axis("Response (y)", -1, _TOP)
    place, size = axis("The ringed row's predictor (x)", 0, far), axis("Distance", -1, _TOP)
    return (
        panel("The data, three fits and the remedy", data, x, y, **data_film),
        panel("How far the ringed row is from the fit", distances, place, size, **distance_film),
    )


TEXT = Text(
    "Leverage",
    "A row far out in x can capture even a robust fit.",
    "LAD and Huber limit how hard a row can pull, but not how long its lever is. A row with "
    "an unusual predictor value is a **leverage point**. Far enough out, it swings the grey fits "
    "towards itself. Its residual is then small, so it is never flagged or tested, and sound "
    "rows are flagged in its place. The **remedy**, the solid pink line, gives such rows less "
    "say, and stays with the sound rows.",
    "Drag the ringed row to the right until it loses its flag. The slider moves it too.",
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

STEP = Step("7b", PLACE, placed, _reading, _panels, TEXT, QUESTION)
