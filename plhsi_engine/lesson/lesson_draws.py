"""The figures of steps 2, 3, 7a and 7c, which count over many data sets."""

import numpy as np
import plotly.graph_objects as go

from ..common.arrays import Floats
from ..views import theme
from ..views.theme import LINES, Spec, curve, padded, points
from .bonferroni import Hurdles
from .limits import TRIES, Retried, Scaled
from .panels import LEVEL, RIGHT, UNLISTED, axis, bars, histogram, honest_level, panels, rows
from .sample import ALPHA, SIGMA
from .selection import Picked

_FARTHEST = 8.0


def picked_figure(view: Picked) -> go.Figure:
    ends, own = [view.x.argmin(), view.x.argmax()], np.arange(len(view.x)) == view.row
    honest = view.in_advance.counts
    outline = np.linspace(0, 1, len(honest) + 1).repeat(2)[1:-1], honest.repeat(2)
    traces = [
        curve(view.x[ends], view.fitted[ends], "LAD", LINES["robust fit"], **UNLISTED),
        *rows(view.x, view.y, own, view.row),
        histogram(view.extreme, "Most extreme row", theme.NAIVE),
        curve(*outline, "Row named in advance", {"color": theme.INK, "width": 2.5}, **RIGHT),
    ]
    top = 1.08 * max(view.extreme.counts.max(), honest.max(), 5)
    return panels(
        traces,
        (
            f"Data set {len(view.extreme.values)} and its LAD fit",
            axis("Predictor (x)", *padded(view.x, 0.08)),
            axis("Response (y)", *padded(np.r_[view.y, view.fitted], 0.08)),
        ),
        ("The p-values so far", axis("Naive p-value", 0, 1), axis("Data sets", -top / 100, top)),
    )


def hurdles_figure(view: Hurdles) -> go.Figure:
    top, traces, notes = 0.3, [], []
    sides: tuple[tuple[Floats, str, str, Spec], ...] = (
        (view.noise, "Noise", theme.UNFLAGGED, {}),
        (view.outliers, "Real outliers", theme.FLAGGED, RIGHT),
    )
    for distances, name, colour, side in sides:
        traces.append(_spread(distances, 0.25, _FARTHEST, name, colour) | side)
        for method, height in (("naive", 0.97), ("bonferroni", 0.86)):
            hurdle, label = view.hurdle(method), f"{method.capitalize()} hurdle: p = 0.05"
            line = curve([hurdle] * 2, [0, height * top], label, LINES[method] | {"width": 3})
            traces.append(line | side | {"showlegend": bool(side)})
            passing = view.passing(distances, method).value
            text = f' <span style="color:{LINES[method]["color"]}">{passing:.1%} →</span>'
            notes.append(
                {"text": text, "x": hurdle, "y": height * top, "yanchor": "top"}
                | {"xref": side.get("xaxis", "x"), "yref": side.get("yaxis", "y")}
                | {"xanchor": "left", "showarrow": False, "font": {"size": 15}}
            )
    x = axis("Distance out, in standard errors", 0, _FARTHEST)
    y = axis("Share of the tested rows", 0, top, tickformat=".0%")
    left, right = ("Flagged rows that are noise", x, y), ("Flagged rows that are outliers", x, y)
    return panels(traces, left, right, annotations=notes)


def scaled_figure(view: Scaled) -> go.Figure:
    traces = [
        _spread(view.sigmas, 0.1, 1.6, "The σ used", theme.UNFLAGGED, centred=True),
        curve([SIGMA] * 2, [0, 1.05], "The true σ", LINES["cut-off"]),
        histogram(view.pvalues, "Selective p-values", theme.SELECTIVE),
        honest_level(view.pvalues),
    ]
    return panels(
        traces,
        (
            "The noise level that is used",
            axis("Noise level (σ)", 0, 1.6),
            axis("Share of the data sets", 0, 1.05, tickformat=".0%"),
        ),
        (
            "The p-values on pure noise",
            axis("Selective p-value", 0, 1),
            axis("Flagged rows", 0, 7 * view.pvalues.even),
        ),
    )


def retried_figure(view: Retried) -> go.Figure:
    tried, sets = np.arange(1, view.tries + 1), len(view.alarms)
    which, k = np.nonzero(view.alarms[:, : view.tries])
    alarm = {"color": theme.NAIVE, "symbol": "x", "size": 11}
    best = {"mode": "lines+markers", "marker": {"symbol": "square", "size": 10}}
    alone = [view.alone(int(k)).value for k in tried]
    traces = [
        bars(tried, np.full(view.tries, sets + 1.0), 0.8, "Tried", theme.UNFLAGGED, **UNLISTED)
        | {"opacity": 0.2, "hoverinfo": "skip"},
        points(k + 1, which + 1, "False alarm", alarm),
        bars(tried, np.array(alone), 0.6, "This K alone", theme.SELECTIVE, **RIGHT),
        curve(tried, [view.by(int(k)).value for k in tried], "Best K so far", LINES["naive"])
        | best
        | RIGHT,
        curve([0, TRIES.high + 1], [ALPHA] * 2, "Promised: 5%", LEVEL, **RIGHT),
    ]
    x = axis("Rows flagged (K)", 0.5, TRIES.high + 0.5, dtick=1)
    top = 1.2 * view.by(int(TRIES.high)).value
    return panels(
        traces,
        ("Where the false alarms fall", x, axis("Data set of pure noise, by number", 0, sets + 1)),
        ("How they add up", x, axis("Data sets with a false alarm", 0, top, tickformat=".0%")),
    )


def _spread(
    values: Floats, width: float, most: float, name: str, colour: str, centred: bool = False
) -> Spec:
    """A histogram of shares. The last bar also holds what lies beyond it."""
    edges = np.arange(0, most + width / 2, width) - centred * width / 2
    counts = np.histogram(np.minimum(values, edges[-1]), edges)[0]
    return bars(edges[1:] - width / 2, counts / len(values), width, name, colour)
