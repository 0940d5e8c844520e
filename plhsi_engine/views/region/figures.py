"""The residuals' paths above the density, on one z axis, with 𝒵 shaded through both."""

from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from ...analysis.results import Test
from ...common.formatting import format_number
from ...method.intervals import IntervalSet
from ...method.path import RegionEnd
from ...study import Study
from .. import theme
from ..theme import LINES, Spec, axis, coarse, curve, faded, joined, plain, points
from . import wording as words
from .density import density
from .density_plot import Scale, density_traces
from .line import MOST_PATHS, Paths, Scrub, own_row, paths
from .scrubber import add_scrubber
from .windows import Window

_LEGEND = theme.LEGEND | {"traceorder": "normal", "font": {"size": 12}}

_OUTCOMES = {
    "agrees": {"symbol": "circle", "size": 6, "color": theme.REGION},
    "other optimum": {"symbol": "square-open", "size": 8, "color": theme.INK},
    "disagrees": {"symbol": "x", "size": 11, "color": theme.NAIVE},
}


def region_figure(
    study: Study,
    test: Test,
    window: Window,
    log: bool,
    scrub: Scrub | None = None,
    signs: Test | None = None,
    checked: pd.DataFrame | None = None,
    tails: float | None = None,
) -> go.Figure:
    found, curves = paths(study, test, window), density(test, window, tails or np.inf)
    scale = Scale(curves, log, window.low <= test.statistic <= window.high)
    traces = [*_path_traces(study, test, found), *density_traces(curves, scale)]
    traces.append(_causes(study, test, found))
    traces.append(_ends(study, test, window, scale))
    shapes = _bands(test.region, window, "Region 𝒵", **theme.REGION_BAND)
    if signs is not None:
        shapes += _bands(signs.region, window, "HL-SI", line=LINES["signs"])
    if window.low <= test.statistic <= window.high:
        line = {"color": theme.TESTED, "width": 1.5, "dash": "dash"}
        shapes.append(_span("line", test.statistic, test.statistic, "Observed z", line=line))
    # Each plot gets its own copy, so that none runs through the legend between them.
    lower = [shape | {"yref": "y2 domain", "showlegend": False} for shape in shapes]
    shapes = [*lower, *(shape | {"yref": "y domain"} for shape in shapes)]

    residual = "Residual ÷ its cut-off" if found.relative else "Residual r(z)"
    layout: Spec = {
        "yaxis": axis(residual, domain=[0.43, 1], range=_heights(test, found)),
        "yaxis2": axis("Density", domain=[0, 0.31], anchor="x", **scale.ticks()),
        "shapes": shapes,
        "legend": _LEGEND | {"x": -0.06, "y": 0.99},
        "legend2": _LEGEND | {"y": 0.4, "yanchor": "top"},
    }
    if checked is not None:
        traces += _refit_traces(checked)
        layout["yaxis4"] = {
            "overlaying": "y",
            "range": [0, 1],
            "visible": False,
            "fixedrange": True,
        }
    x = axis(plain(words.z_name(study, test), 60), range=[window.low, window.high], anchor="y2")
    if scrub is not None:
        add_scrubber(study, test, scrub, traces, x, layout)
    return theme.figure(traces, x, layout.pop("yaxis"), 490, **layout)


def prefers_log(test: Test) -> bool:
    """On a linear scale, so small an area cannot be seen."""
    return bool(test.pvalue < 1e-3)


def thinning_note(study: Study) -> str:
    n = len(study.rows)
    if n <= MOST_PATHS:
        return ""
    return f"Of the {n:,} rows, those nearest the cut-off are drawn. The region rests on all."


def _path_traces(study: Study, test: Test, found: Paths) -> list[Spec]:
    flagged, own = test.event.flagged[found.rows], found.rows == own_row(test)
    traces = []
    for name, chosen, line in (
        ("Not flagged", ~flagged, {"color": faded(theme.UNFLAGGED, 0.65), "width": 1}),
        ("Flagged", flagged & ~own, {"color": theme.FLAGGED, "width": 2}),
        ("Under test", own, {"color": theme.TESTED, "width": 3.5}),
    ):
        if chosen.any():
            x, y = joined([(found.z, heights) for heights in found.heights.T[chosen]])
            traces.append(curve(x, y, name, line))
    traces.append(_row_names(study, found))
    both = joined([(found.z, found.cutoff), (found.z, -found.cutoff)])
    traces.append(curve(*both, test.event.rule.legend, LINES["cut-off"]))
    if found.events:
        hover = [
            f"z = {format_number(event.z, 6)}: {plain(words.happening(study, event))}"
            for event in found.events
        ]
        marker = {"color": theme.INK, "size": 9, "symbol": "line-ns-open", "line": {"width": 2}}
        name = "Breakpoints (some)" if found.hidden else "Breakpoints"
        at = [event.z for event in found.events]
        traces.append(points(at, found.event_heights, name, marker, hovertext=hover))
    return traces


def _row_names(study: Study, found: Paths) -> Spec:
    """Unseen markers that name the paths. The paths' own points would hide the breakpoints."""
    z = np.linspace(found.z[0], found.z[-1], 16)
    y = np.concatenate([np.interp(z, found.z, heights) for heights in found.heights.T])
    names = np.repeat([plain(study.short_name(row), 40) for row in found.rows], len(z)).tolist()
    unseen = {"size": 12, "opacity": 0, "color": theme.INK, "maxdisplayed": 1}
    x = np.tile(coarse(z), len(found.rows))
    return points(x, coarse(y), "Rows", unseen, hovertext=names, showlegend=False)


def _causes(study: Study, test: Test, found: Paths) -> Spec:
    """A ring where a residual meets the cut-off and so ends 𝒵, with the row's name."""
    x, y, names, hover = [], [], [], []
    for end in test.region_ends:
        row = end.entering if end.leaving is None else end.leaving
        if row is not None and row in found.rows and end.z in found.z:
            x.append(end.z)
            y.append(found.heights[found.z == end.z, found.rows == row][0])
            names.append(plain(study.short_name(row), 16))
            hover.append(_about_end(study, test, end))
    marker = {"color": theme.REGION, "size": 11, "symbol": "circle-open", "line": {"width": 2.5}}
    trace = points(x, y, "Cause of an end", marker, hovertext=hover, showlegend=False)
    if len(x) and np.diff(x).min(initial=np.inf) > np.ptp(found.z) / 10:  # Names need room.
        above = ["top center" if height > 0 else "bottom center" for height in y]
        trace |= {"mode": "markers+text", "text": names, "textposition": above, "cliponaxis": False}
    return trace


def _about_end(study: Study, test: Test, end: RegionEnd) -> str:
    return f"End of 𝒵 at z = {format_number(end.z, 6)}<br>{plain(words.reason(study, test, end))}"


def _heights(test: Test, found: Paths) -> list[float]:
    """Crossings of the cut-off must stay readable, so a far residual may run off the plot."""
    reach = 4 * float(np.median(found.cutoff)) or np.inf
    low = max(min(np.nanmin(found.heights), -found.cutoff.max()), -reach)
    high = min(max(np.nanmax(found.heights), found.cutoff.max()), reach)
    for own in found.heights.T[found.rows == own_row(test)]:
        seen = np.interp(test.statistic, found.z, np.nan_to_num(own))
        low, high = min(low, 1.15 * seen), max(high, 1.15 * seen)
    return [low - 0.07 * (high - low), high + 0.07 * (high - low)]


def _ends(study: Study, test: Test, window: Window, scale: Scale) -> Spec:
    ends = [end for end in test.region_ends if window.low <= end.z <= window.high]
    hover = [_about_end(study, test, end) for end in ends]
    marker = {"color": theme.REGION, "size": 11, "symbol": "triangle-up"}
    x, y = [end.z for end in ends], [scale.low] * len(ends)
    more = {"hovertext": hover, "yaxis": "y2", "cliponaxis": False, "showlegend": False}
    return points(x, y, "Ends of 𝒵", marker, **more)


def _refit_traces(checked: pd.DataFrame) -> list[Spec]:
    """A strip at the top of the paths: high where the refit flags the same rows, low where not."""
    traces = []
    for outcome, lines in checked.groupby("outcome"):
        hover = [
            f"z = {format_number(line.z, 6)}: the refit flags "
            f"{'the same' if line.same_rows else 'other'} rows<br>largest gap {line.gap:.1e}"
            for line in lines.itertuples()
        ]
        x, y = lines["z"].to_numpy(), np.where(lines["same_rows"], 0.97, 0.91)
        marker = _OUTCOMES[str(outcome)]
        traces.append(points(x, y, f"Refit: {outcome}", marker, hovertext=hover, yaxis="y4"))
    return traces


def _bands(region: IntervalSet, window: Window, name: str, **style: Any) -> list[Spec]:
    # Past the window too, so that panning or zooming out shows no false end.
    wide = 1000 * (window.high - window.low)
    seen = region & IntervalSet([(window.low - wide, window.high + wide)])
    style = {"legendgroup": name} | style
    return [
        _span("rect", low, high, name, **style) | {"showlegend": k == 0}
        for k, (low, high) in enumerate(seen)
    ]


def _span(kind: str, low: float, high: float, name: str, **style: Any) -> Spec:
    place = {"x0": low, "x1": high, "y0": 0, "y1": 1, "xref": "x"}
    return {"type": kind, "name": name, "showlegend": True, **place, **style}
