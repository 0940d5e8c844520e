"""What the lesson's panels share: a title and axes, and frames that follow a slider."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, Literal

import numpy as np
import plotly.graph_objects as go

from ..common.arrays import Floats, Ints, Mask
from ..method.intervals import IntervalSet
from ..views import theme
from ..views.theme import LINES, MARKERS, Spec, curve, faded, points
from .controls import Film, M, Slider
from .samples import WINDOW, PValues
from .step import unmarked

# What lesson.css leaves a panel on a screen of 1280 × 720. At another height it is drawn twice.
HEIGHT = 430

UNLISTED: Spec = {"showlegend": False}

# Solid, or it would pass for Bonferroni's dots.
LEVEL = LINES["guide"] | {"dash": "solid", "width": 1.5}
CURSOR = {"color": theme.TESTED, "width": 2, "dash": "dash"}
FALSE_ALARM = {"color": theme.NAIVE, "symbol": "x", "size": 11}

_TRACK = {"color": faded(theme.TESTED, 0.14), "width": 7}


def axis(title: str, low: float, high: float, **more: Any) -> Spec:
    """Larger type than elsewhere, for a projector. Fixed, so that only the data move."""
    fonts = {"title": {"text": title, "font": {"size": 15}, "standoff": 10}}
    fixed = theme.axis(title, range=[low, high], fixedrange=True, **more)
    return fixed | fonts | {"tickfont": {"size": 14}}


Z_AXIS = axis("Estimated shift (z)", WINDOW.low, WINDOW.high, dtick=2)


def panel(title: str, traces: list[Spec], x: Spec, y: Spec, **layout: Any) -> go.Figure:
    """One half of a step's picture. It cannot be zoomed, so a swipe over it scrolls the page."""
    heading = {"text": f"<b>{title}</b>", "font": {"size": 15}, "xref": "container", "x": 0.01}
    # Entries in groups of one take only the room that they need, where others form columns.
    grouped = [trace | {"legendgroup": trace["name"]} for trace in traces]
    packed = {"traceorder": "grouped", "tracegroupgap": 0, "itemclick": False}
    below = {"xref": "container", "y": 0, "yanchor": "bottom", "itemdoubleclick": False}
    return theme.figure(
        grouped,
        x,
        y,
        HEIGHT,
        title=heading | {"yref": "paper", "y": 1, "yanchor": "bottom", "pad": {"b": 14}},
        showlegend=True,
        legend=packed | below | {"font": {"size": 14}},
        margin={"l": 66, "r": 14, "t": 34, "b": 112},
        barmode="overlay",
        dragmode=False,
        **layout,
    )


def filmed(
    still: list[Spec],
    film: Film[M],
    moving: Callable[[M], list[Spec]],
    read: Callable[[Any], str] | None = None,
    grip: Spec | None = None,
) -> tuple[list[Spec], Spec]:
    """The traces as they now stand, and the layout that lets lesson.js follow the slider.

    That is a frame for each position. One of a step's panels also carries what `read` says there.
    """
    now, positions = moving(film.now), range(len(film.moments))
    changed = list(range(len(still), len(still) + len(now)))
    frames = [
        {"name": str(k), "traces": changed, "data": [*map(_place, moving(film.moments[k]))]}
        for k in positions
    ]
    meta: Spec = {"filmed": True, "grip": grip}
    if read:
        meta["readings"] = [unmarked(read(replace(film, current=k))) for k in positions]
    return still + now, {"frames": frames, "meta": meta}


def track(slider: Slider, along: Literal["x", "y"], x: float, y: float) -> tuple[Spec, Spec]:
    """The groove in which a row can be dragged, and the `grip` that tells lesson.js of it.

    The row lies at (x, y) plus the slider's value, which is added `along` one of the axes.
    """
    origin = {"x": x, "y": y}
    ends = {"x": [x, x], "y": [y, y]}
    ends[along] = [origin[along] + slider.low, origin[along] + slider.high]
    symbols = (
        ["triangle-left", "triangle-right"] if along == "x" else ["triangle-down", "triangle-up"]
    )
    arrows = {
        "symbol": symbols,
        "size": 13,
        "color": faded(theme.TESTED, 0.5),
        "line": {"width": 0},
    }
    groove = curve(ends["x"], ends["y"], "Track", _TRACK, mode="lines+markers", marker=arrows)
    return groove | UNLISTED, {"along": along, **origin}


def _place(trace: Spec) -> Spec:
    """All frames are sent on every release, so they carry no more digits than can be seen."""
    return {letter: [float(f"{value:.4g}") for value in trace[letter]] for letter in "xy"}


def rows(x: Floats, y: Floats, flagged: Mask, ringed: int) -> list[Spec]:
    """Each row is in both traces, with NaN in one, so that a frame moves points and adds none."""
    return [
        points(
            x, np.where(flagged, np.nan, y), "Not flagged", MARKERS["not flagged"] | {"size": 9}
        ),
        points(x, np.where(flagged, y, np.nan), "Flagged", MARKERS["flagged"]),
        points([x[ringed]], [y[ringed]], "Ringed row", MARKERS["tested"], **UNLISTED),
    ]


def bars(
    x: Floats | Ints, counts: Floats, width: float, name: str, colour: str, **more: Any
) -> Spec:
    marker = {"color": faded(colour, 0.85)}
    shape = {"type": "bar", "x": x, "y": counts, "width": 0.92 * width, "marker": marker}
    return shape | {"name": name, "hoverinfo": "y", **more}


def spread(
    values: Floats, width: float, most: float, name: str, colour: str, centred: bool = False
) -> Spec:
    """A histogram of shares. The last bar also holds what lies beyond it."""
    edges = np.arange(0, most + width / 2, width) - centred * width / 2
    counts = np.histogram(np.minimum(values, edges[-1]), edges)[0]
    return bars(edges[1:] - width / 2, counts / len(values), width, name, colour)


def histogram(pvalues: PValues, name: str, colour: str) -> Spec:
    width = 1 / len(pvalues.counts)
    middles = width * (np.arange(len(pvalues.counts)) + 0.5)
    return bars(middles, pvalues.counts, width, name, colour)


def honest_level(pvalues: PValues) -> Spec:
    return curve([0, 1], [pvalues.even] * 2, "Honest level", LEVEL)


def shaded(region: IntervalSet) -> list[Spec]:
    return [
        {"type": "rect", "xref": "x", "yref": "paper", "x0": low, "x1": high, "y0": 0, "y1": 1}
        | {"name": "Region 𝒵", "showlegend": k == 0, **theme.REGION_BAND}
        for k, (low, high) in enumerate(region)
    ]
