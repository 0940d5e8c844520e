"""Step 4: move the data along one test's line y(z), and see which rows stay flagged."""

from dataclasses import dataclass

import numpy as np

from ...common.arrays import Floats, Mask
from ...method.intervals import IntervalSet
from ...views import theme
from ...views.theme import LINES, MARKERS, Spec, curve, faded, joined, points
from ..controls import Film
from ..panels import CURSOR, UNLISTED, Z_AXIS, axis, filmed, panel, rows, shaded
from ..samples import HUBER, OTHER, RULE, SLIDE, TESTED, WINDOW, X, in_view, observed, once
from ..step import Answer, Panels, Question, Step, Text, tenths


@dataclass(frozen=True, eq=False)
class DataAt:
    z: float
    y: Floats
    residuals: Floats
    flagged: Mask
    inside: bool


@dataclass(frozen=True, eq=False)
class Moved(Film[DataAt]):
    """`paths` has the residuals at each of `corners`, and they are straight in between."""

    region: IntervalSet
    corners: Floats
    paths: Floats


def moved(z: float) -> Moved:
    path = observed().path
    corners = np.unique(np.clip([-np.inf, *path.breakpoints, np.inf], WINDOW.low, WINDOW.high))
    return Moved(_moments(), SLIDE.index(z), in_view(), corners, path.residuals(corners))


@once
def _moments() -> tuple[DataAt, ...]:
    path, region = observed().path, observed().region
    return tuple(
        DataAt(z, path.response(z), path.residuals(z), path.flagged(z), z in region)
        for z in SLIDE.positions
    )


def _reading(view: Moved) -> str:
    now = view.now
    at = f"At z = {tenths(now.z)}"
    if now.inside:
        return f"{at} the same two rows are flagged, so z is **inside\u00a0𝒵**."
    names = {TESTED: "the ringed row", OTHER: "the leftmost row"}
    lost = " and ".join(name for row, name in names.items() if not now.flagged[row])
    return f"{at} {lost} is no longer flagged, so z is **outside\u00a0𝒵**."


def _panels(view: Moved) -> Panels:
    def data_at(now: DataAt) -> list[Spec]:
        ends = [0, -1]
        x, fitted = X[ends], (now.y - now.residuals)[ends]
        band = joined([(x, fitted + RULE.xi), (x, fitted - RULE.xi)])
        return [
            curve(x, fitted, "Fit", LINES["robust fit"]),
            curve(*band, "Threshold (±ξ)", LINES["cut-off"]),
            *rows(X, now.y, now.flagged, TESTED),
        ]

    def cursor(now: DataAt) -> list[Spec]:
        ring = [now.z], [now.residuals[TESTED]]
        return [
            curve([now.z] * 2, [-reach, reach], "z", CURSOR, **UNLISTED),
            points(*ring, "Ring", MARKERS["tested"], **UNLISTED, cliponaxis=False),
        ]

    reach, z, paths = 8.0, view.corners, view.paths
    others = joined([(z, path) for path in np.delete(paths, [OTHER, TESTED], axis=1).T])
    cutoffs = joined([(z[[0, -1]], [xi, xi]) for xi in (RULE.xi, -RULE.xi)])
    faint = {"color": faded(theme.UNFLAGGED, 0.8), "width": 1.2}
    tick = {"color": theme.INK, "size": 16, "symbol": "line-ns-open", "line": {"width": 2}}
    still = [
        curve(*others, "Other rows", faint, **UNLISTED),
        curve(z, paths[:, OTHER], "Leftmost row", {"color": theme.FLAGGED, "width": 2.5}),
        curve(z, paths[:, TESTED], "Ringed row", {"color": theme.TESTED, "width": 3.5}),
        curve(*cutoffs, "Threshold", LINES["cut-off"], **UNLISTED),
        points(z[1:-1], paths[1:-1, TESTED], "Breakpoints", tick),
    ]
    data, data_film = filmed([], view, data_at, _reading)
    residuals, residual_film = filmed(still, view, cursor)
    residual_film["shapes"] = shaded(view.region)
    x, y = axis("Predictor (x)", 0, 13), axis("Response (y)", -3, 15)
    residual = axis("Residual (r)", -reach, reach)
    return (
        panel("The data at this z", data, x, y, **data_film),
        panel("Each row's residual, at every z", residuals, Z_AXIS, residual, **residual_film),
    )


TEXT = Text(
    "Region",
    "Only some values of z would have led to this test.",
    "In the observed data two rows are flagged, and we test the ringed one. Its **estimated "
    f"shift** is how far it lies from a line through the unflagged rows: z = {SLIDE.start:g}. "
    "Now imagine other values of z, with all else held fixed. The data move, the residuals "
    "bend at **breakpoints**, and flags come and go. The values that flag the same two rows "
    "form the **truncation region** 𝒵.",
    "Slide z to the far left. Find the three ends of 𝒵.",
    rf"""
Split the responses into the statistic $z = \eta^\top y$ and a remainder $a$ that is independent of
it. With $a$ held fixed, the data can only move along a line:

$$
y(z) = a + b\,z, \qquad b = \frac{{\eta}}{{\eta^\top\eta}}.
$$

The fit to $y(z)$ is linear in $z$ until some residual crosses a kink of the loss, here
$\pm\delta = \pm{HUBER.delta:g}$. That is a breakpoint. The residuals $r(z)$ can therefore be traced
exactly, from one breakpoint to the next, with no grid. Writing $\mathcal O(y)$ for the rows with
$\lvert r_i\rvert \ge \xi = {RULE.xi:g}$,

$$
\mathcal Z = \{{z : \mathcal O(y(z)) = \mathcal O(y_\text{{observed}})\}}.
$$

It is a union of intervals. Here one more lies far to the left of the picture.
""",
)

QUESTION = Question(
    "At z = −7 the ringed row is flagged, yet z is outside 𝒵. Why?",
    Answer(
        "𝒵 holds only values near the observed z.",
        "Nearness does not decide it: z = −4 is inside 𝒵, and z = 2 is not.",
    ),
    Answer(
        "The other flagged row has lost its flag.",
        "𝒵 asks for exactly the same flagged rows. With others, the line through the "
        "unflagged rows would differ, and so would the test.",
        right=True,
    ),
    Answer(
        "A breakpoint lies there.",
        "Residuals bend at a breakpoint. 𝒵 ends where one of them crosses the threshold.",
    ),
)

STEP = Step("4", SLIDE, moved, _reading, _panels, TEXT, QUESTION)
