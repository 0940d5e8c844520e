"""The figures of steps 4 to 6, which share one line and its region 𝒵."""

import numpy as np
import plotly.graph_objects as go

from ..method.intervals import IntervalSet
from ..views import theme
from ..views.region.density import Curve
from ..views.theme import LINES, MARKERS, Spec, curve, faded, joined, points
from . import readings
from .line import OTHER, TESTED, WINDOW, Line, Moment
from .panels import (
    LEVEL,
    RIGHT,
    UNLISTED,
    axis,
    filmed,
    histogram,
    honest_level,
    panels,
    rows,
    shaded,
)
from .power import TRUE_SHIFT, Powers
from .sample import ALPHA, RULE, X
from .truncation import SHIFTS, Cut, Inverted

_Z = axis("Estimated shift (z)", WINDOW.low, WINDOW.high, dtick=2)
_CURSOR = {"color": theme.TESTED, "width": 2, "dash": "dash"}

_TESTS = {
    "selective": ("Flagged rows", "all of 𝒵", LINES["selective"]),
    "signs": ("Signs too", "its own piece", LINES["signs"]),
    "rounded": (
        "Whole number too",
        "its own slice",
        {"color": theme.INK, "width": 2.5, "dash": "dot"},
    ),
}


def line_figure(view: Line) -> go.Figure:
    def moving(now: Moment) -> list[Spec]:
        ends = [0, -1]
        x, fitted = X[ends], (now.y - now.residuals)[ends]
        band = joined([(x, fitted + RULE.xi), (x, fitted - RULE.xi)])
        ring = [now.z], [now.residuals[TESTED]]
        return [
            curve(x, fitted, "Fit", LINES["robust fit"], **UNLISTED),
            curve(*band, "Threshold (±ξ)", LINES["cut-off"]),
            *rows(X, now.y, now.flagged, TESTED),
            curve([now.z] * 2, [-reach, reach], "z", _CURSOR, **RIGHT, **UNLISTED),
            points(*ring, "Ringed row", MARKERS["tested"], **RIGHT, **UNLISTED, cliponaxis=False),
        ]

    reach, z, paths = 8.0, view.corners, view.paths
    others = joined([(z, path) for path in np.delete(paths, [OTHER, TESTED], axis=1).T])
    cutoffs = joined([(z[[0, -1]], [xi, xi]) for xi in (RULE.xi, -RULE.xi)])
    residuals = [
        curve(*others, "Other rows", {"color": faded(theme.UNFLAGGED, 0.8), "width": 1.2}),
        curve(z, paths[:, OTHER], "Leftmost row", {"color": theme.FLAGGED, "width": 2.5}),
        curve(z, paths[:, TESTED], "Ringed row", {"color": theme.TESTED, "width": 3.5}),
        curve(*cutoffs, "Threshold", LINES["cut-off"]),
    ]
    tick = {"color": theme.INK, "size": 16, "symbol": "line-ns-open", "line": {"width": 2}}
    still = [trace | RIGHT | UNLISTED for trace in residuals]
    still.append(points(z[1:-1], paths[1:-1, TESTED], "Breakpoints", tick, **RIGHT))
    traces, film = filmed(still, view, moving, readings.line)
    return panels(
        traces,
        ("The data at this z", axis("Predictor (x)", 0, 13), axis("Response (y)", -3, 15)),
        ("Each row's residual, at every z", _Z, axis("Residual (r)", -reach, reach)),
        split=0.44,
        shapes=shaded(view.region, "x2"),
        **film,
    )


def cut_figure(view: Cut) -> go.Figure:
    z, curves = view.test.statistic, view.curves
    top = 1.1 * max(10 ** heights.max() for _, heights in curves.truncated)
    fill = {"fill": "toself", "fillcolor": faded(theme.SELECTIVE, 0.6)}
    traces = [
        curve(curves.whole[0], 10 ** curves.whole[1], "Normal", LINES["naive"]),
        curve(*_closed(curves.truncated), "Cut and rescaled", LINES["selective"] | {"width": 2.5}),
        curve(*_closed(curves.tail), "Tail: half of p", {"width": 0}, **fill),
        curve([z, z], [0, top], "z", _CURSOR),
        histogram(view.selective, "Selective p-values", theme.SELECTIVE) | UNLISTED,
        honest_level(view.selective),
    ]
    return panels(
        traces,
        (
            "Where noise alone would put z",
            axis("Estimated shift (z)", -6.5, 6.5, dtick=2),
            axis("Density", 0, top),
        ),
        (
            "Step 2's data sets, retested",
            axis("Selective p-value", 0, 1),
            axis("Data sets", 0, 4 * view.selective.even),
        ),
        split=0.6,
        shapes=shaded(view.region),
    )


def inverted_figure(view: Inverted) -> go.Figure:
    low, high = float(SHIFTS[0]), float(SHIFTS[-1])
    traces = [curve([low, high], [ALPHA] * 2, "p = 0.05", LEVEL)]
    for method, outline in view.outlines.items():
        line, name = LINES[method] | {"width": 2}, method.capitalize()
        shade = faded(LINES[method]["color"], 0.25 * (method != "naive"))
        fill = {"fill": "toself", "fillcolor": shade}
        traces.append(curve(*joined(outline), name, line, **fill, **RIGHT))
        if view.pvalues:
            traces.append(curve(SHIFTS, view.pvalues[method], name, LINES[method], **UNLISTED))
    traces.append(curve([view.z] * 2, [low, high], "z", _CURSOR, **RIGHT))
    notes = []
    if view.test is None:
        place = {"x": (low + high) / 2, "y": 0.5, "showarrow": False, "font": {"size": 15}}
        notes.append(place | {"text": "Not flagged, so not tested"})
    else:
        limits, bold = view.test.confidence_interval(), {"color": theme.SELECTIVE, "width": 8}
        traces.append(curve(limits, [ALPHA] * 2, "95% interval", bold))
        traces.append(curve([view.z] * 2, limits, "95% interval", bold, **RIGHT, **UNLISTED))
    shift = axis("True shift (μ)", low, high)
    return panels(
        traces,
        ("Testing every true shift", shift, axis("p-value", 0, 1.03)),
        ("The intervals, at every z", _Z, shift),
        shapes=shaded(view.region, "x2"),
        annotations=notes,
    )


def powers_figure(view: Powers) -> go.Figure:
    z, bell = view.bell
    seen = IntervalSet([(z[0], z[-1])])
    hump = {"fill": "toself", "fillcolor": faded(theme.TESTED, 0.2)}
    outline = np.r_[z[0], z, z[-1]], 3.2 + 0.9 * np.r_[0, bell, 0]
    traces = [curve(*outline, "Where z tends to fall", {"color": theme.TESTED}, **hump)]
    notes = []
    for height, (key, test) in zip((2.2, 1.2, 0.2), view.tests.items(), strict=True):
        name, rivals, line = _TESTS[key]
        cells = [piece for cell in test.cells for piece in cell & seen]
        first = {"showlegend": key == "selective"}
        green = {"fill": "toself", "fillcolor": faded(theme.REGION, 0.2)} | first
        solid = {"fill": "toself", "fillcolor": line["color"]} | UNLISTED
        now = {"color": line["color"], "size": 13}
        traces += [
            curve(
                *_boxes(cells, height), "Pieces of 𝒵", {"color": theme.REGION, "width": 1}, **green
            ),
            curve(*_boxes([*test.rejecting & seen], height), name, {"width": 0}, **solid),
            curve(TRUE_SHIFT.positions, test.power, name, line, **RIGHT),
            points([view.shift], [view.power(key)], name, now, **RIGHT, **UNLISTED),
        ]
        place = {"x": z[0], "y": height + 0.45, "xanchor": "left", "yanchor": "bottom"}
        label = f"<b>{name}:</b> z against {rivals}"
        notes.append(place | {"text": label, "showarrow": False, "font": {"size": 14}})
    return panels(
        traces,
        (
            "Solid: the z that give p < 0.05",
            axis("Estimated shift (z)", z[0], z[-1], dtick=2),
            axis("What is held fixed", 0, 4.2, showticklabels=False, showgrid=False),
        ),
        (
            "How often each test rejects",
            axis("True shift (μ)", -0.2, TRUE_SHIFT.high + 0.2),
            axis("Power", 0, 1.03, tickformat=".0%"),
        ),
        annotations=notes,
    )


def _boxes(pieces: list[tuple[float, float]], floor: float) -> Curve:
    heights = floor + 0.45 * np.array([0, 1, 1, 0, 0])
    return joined([([low, low, high, high, low], heights) for low, high in pieces])


def _closed(parts: list[Curve]) -> Curve:
    """From log densities to outlines that stand on the axis."""
    return joined([(np.r_[x[0], x, x[-1]], np.r_[0, 10**y, 0]) for x, y in parts])
