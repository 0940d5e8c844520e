"""What the lesson's figures share: two titled panels, and frames that follow a slider."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
import plotly.graph_objects as go

from ..common.arrays import Floats, Ints, Mask
from ..method.intervals import IntervalSet
from ..views import theme
from ..views.theme import LINES, MARKERS, Spec, curve, faded, points
from .controls import Film, M
from .samples import WINDOW, PValues
from .step import unmarked

HEIGHT = 500

RIGHT: Spec = {"xaxis": "x2", "yaxis": "y2"}
UNLISTED: Spec = {"showlegend": False}

# Solid, or it would pass for Bonferroni's dots.
LEVEL = LINES["guide"] | {"dash": "solid", "width": 1.5}
CURSOR = {"color": theme.TESTED, "width": 2, "dash": "dash"}

Side = tuple[str, Spec, Spec]


def axis(title: str, low: float, high: float, **more: Any) -> Spec:
    """Larger type than elsewhere, for a projector. Fixed, so that only the data move."""
    fonts = {"title": {"text": title, "font": {"size": 15}, "standoff": 10}}
    return theme.axis(title, range=[low, high], **more) | fonts | {"tickfont": {"size": 14}}


Z_AXIS = axis("Estimated shift (z)", WINDOW.low, WINDOW.high, dtick=2)


def panels(
    traces: list[Spec], left: Side, right: Side, split: float = 0.5, **layout: Any
) -> go.Figure:
    """A panel is its title and its two axes. Traces go in the right one with `RIGHT`."""
    titles = [
        {"text": f"<b>{title}</b>", "xref": f"{x} domain", "yref": "paper", "x": 0, "y": 1.01}
        | {"xanchor": "left", "yanchor": "bottom", "showarrow": False, "font": {"size": 15}}
        for (title, _, _), x in ((left, "x"), (right, "x2"))
    ]
    below = {"yref": "container", "y": 0, "yanchor": "bottom", "font": {"size": 14}}
    return theme.figure(
        traces,
        left[1] | {"domain": [0, split - 0.055]},
        left[2],
        HEIGHT,
        xaxis2=right[1] | {"domain": [split + 0.055, 1], "anchor": "y2"},
        yaxis2=right[2] | {"anchor": "x2"},
        annotations=titles + layout.pop("annotations", []),
        legend=below | {"traceorder": "normal"},
        margin={"l": 72, "r": 16, "t": 44, "b": 92},
        barmode="overlay",
        **layout,
    )


def filmed(
    still: list[Spec], film: Film[M], moving: Callable[[M], list[Spec]], read: Callable[[Any], str]
) -> tuple[list[Spec], Spec]:
    """The traces as they now stand, and a frame and a reading for each position of the slider."""
    now, positions = moving(film.now), range(len(film.moments))
    changed = list(range(len(still), len(still) + len(now)))
    frames = [
        {"name": str(k), "traces": changed, "data": [*map(_place, moving(film.moments[k]))]}
        for k in positions
    ]
    readings = [unmarked(read(replace(film, current=k))) for k in positions]
    return still + now, {"frames": frames, "meta": {"readings": readings}}


def _place(trace: Spec) -> Spec:
    """All frames are sent on every release, so they carry no more digits than can be seen."""
    return {letter: np.round(trace[letter], 3).tolist() for letter in "xy"}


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
    """For the right panel."""
    width = 1 / len(pvalues.counts)
    middles = width * (np.arange(len(pvalues.counts)) + 0.5)
    return bars(middles, pvalues.counts, width, name, colour, **RIGHT)


def honest_level(pvalues: PValues) -> Spec:
    return curve([0, 1], [pvalues.even] * 2, "Honest level", LEVEL, **RIGHT)


def shaded(region: IntervalSet, xref: str = "x") -> list[Spec]:
    return [
        {"type": "rect", "xref": xref, "yref": "paper", "x0": low, "x1": high, "y0": 0, "y1": 1}
        | {"name": "Region 𝒵", "showlegend": k == 0, **theme.REGION_BAND}
        for k, (low, high) in enumerate(region)
    ]
