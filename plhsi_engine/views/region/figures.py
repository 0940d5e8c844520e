"""The residuals' paths above the density, on one z axis, with 𝒵 shaded through both."""

from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from ...analysis.results import Test
from ...common.formatting import format_number
from ...method.intervals import IntervalSet
from ...study import Study
from .. import theme
from ..theme import LINES, Spec, axis, coarse, curve, faded, joined, plain, points
from . import crossings
from . import wording as words
from .arrangements import BESIDE_DATA, WITHOUT_DATA, stacked
from .crossings import Crossing
from .density import density
from .density_plot import DensityAxis, density_traces
from .line import MOST_PATHS, Paths, Scrub, paths, tested_row
from .scrubber import add_panel
from .windows import Window

_ENDING: Spec = {"color": theme.REGION, "width": 3.5}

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
    height: float = 560,
    narrow: bool = False,
) -> go.Figure:
    """The figure of one test. With a `scrub` it has the data too: beside, or under if `narrow`."""
    found, curves = paths(study, test, window), density(test, window, tails or np.inf)
    scale = DensityAxis(curves, log, window.low <= test.statistic <= window.high)
    seen = crossings.crossings(test, found, window)
    heights = crossings.heights(test, found, seen, window)
    traces = _path_traces(study, test, found, seen)
    traces += _mirrored(study, found, crossings.zoomed(seen, window))
    traces += _off_the_plot(study, test, found, heights)
    traces += [crossings.rings(study, test, seen), *density_traces(curves, scale)]
    traces.append(_ends(study, test, window, scale))
    if checked is not None:
        traces += _refit_traces(checked)
    shapes = _bands(test.region, window, "Region 𝒵", **theme.REGION_BAND)
    if signs is not None:
        shapes += _bands(signs.region, window, "HL-SI", line=LINES["signs"])
    if window.low <= test.statistic <= window.high:
        line = {"color": theme.TESTED, "width": 1.5, "dash": "dash"}
        shapes.append(_span("line", test.statistic, test.statistic, "Observed z", line=line))
    # Each plot gets its own copy, so that none runs through the gap between them.
    upper = [shape | {"yref": "y domain", "showlegend": False} for shape in shapes]
    shapes = [*upper, *(shape | {"yref": "y2 domain", "legend": "legend2"} for shape in shapes)]

    residual = "Residual ÷ its cut-off" if found.relative else "Residual r(z)"
    places = WITHOUT_DATA
    if scrub is not None:
        places = stacked(_in_first_legend(traces)) if narrow else BESIDE_DATA
    if places.stacked:
        labels = crossings.stacked_labels(study, test, seen)
    else:
        labels = crossings.labels(study, test, seen, window)
    layout: Spec = places.layout | {
        "yaxis": axis(residual, domain=places.paths, range=heights),
        "yaxis2": axis("Density", domain=places.density, anchor="x", **scale.ticks()),
        "shapes": shapes,
        "annotations": labels,
    }
    if checked is not None:
        layout["yaxis4"] = {
            "overlaying": "y",
            "range": [0, 1],
            "visible": False,
            "fixedrange": True,
        }
    z_name = plain(words.z_name(study, test), 44 if places.stacked else 60)
    x = axis(z_name, range=[window.low, window.high], anchor="y2")
    if scrub is not None:
        add_panel(study, test, scrub, traces, layout, places)
    x["domain"] = [0, places.share]
    if places.stacked:
        for each in x, *(layout[key] for key in ("yaxis", "yaxis2", "xaxis3", "yaxis3")):
            _shrink(each)
    return theme.figure(traces, x, layout.pop("yaxis"), height, **layout)


def _in_first_legend(traces: list[Spec]) -> list[str]:
    """The names in the legend above the paths."""
    return [t["name"] for t in traces if t.get("showlegend", True) and "legend" not in t]


def _shrink(spec: Spec) -> None:
    """Give an axis the smaller letters that a phone has room for."""
    spec["title"] |= {"font": {"size": 12}, "standoff": 6}
    spec |= {"tickfont": {"size": 11}, "tickangle": 0, "nticks": 5}


def prefers_log(test: Test) -> bool:
    """On a linear scale, so small an area cannot be seen."""
    return bool(test.pvalue < 1e-3)


def thinning_note(study: Study) -> str:
    n = len(study.rows)
    if n <= MOST_PATHS:
        return ""
    return f"Of the {n:,} rows, those nearest the cut-off are drawn. The region rests on all."


def _path_traces(study: Study, test: Test, found: Paths, seen: list[Crossing]) -> list[Spec]:
    """The rows' residuals as z moves, with the cut-off and the breakpoints."""
    flagged, tested = test.flagged[found.rows], found.rows == tested_row(test)
    ending = (
        np.isin(found.rows, [row for each in seen if each.chief for row in each.rows]) & ~tested
    )
    traces = []
    for name, chosen, line in (
        ("Not flagged", ~flagged & ~ending, {"color": faded(theme.UNFLAGGED, 0.55), "width": 1}),
        ("Flagged", flagged & ~tested & ~ending, {"color": theme.FLAGGED, "width": 1.4}),
        ("Ends 𝒵", ending, _ENDING),
        ("Under test", tested, {"color": theme.TESTED, "width": 3.5}),
    ):
        if chosen.any():
            x, y = joined([(found.z, heights) for heights in found.heights.T[chosen]])
            traces.append(curve(x, y, name, line))
    traces.append(_row_names(study, found))
    both = joined([(found.z, found.cutoff), (found.z, -found.cutoff)])
    traces.append(curve(*both, test.rule.legend, LINES["cut-off"]))
    if found.events:
        hover = [
            f"z = {format_number(event.z, 6)}: {plain(words.happening(study, event))}"
            for event in found.events
        ]
        marker = {"color": theme.INK, "size": 6}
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


def _mirrored(study: Study, found: Paths, crossing: Crossing | None) -> list[Spec]:
    """Rows are ranked by size, so two on opposite sides of the fit cross only in a mirror."""
    if crossing is None or len(crossing.rows) < 2:
        return []
    other = found.of(crossing.rows[1])
    if np.interp(crossing.end.z, found.z, other) * crossing.height >= 0:
        return []
    name = f"{plain(study.short_name(crossing.rows[1]), 16)}, mirrored"
    return [curve(found.z, -other, name, _ENDING | {"dash": "dot"})]


def _off_the_plot(study: Study, test: Test, found: Paths, heights: list[float]) -> list[Spec]:
    """An arrowhead at the edge, where the tested row's observed residual lies beyond it."""
    height, row = crossings.observed_height(test, found), tested_row(test)
    if height is None or row is None or heights[0] <= height <= heights[1]:
        return []
    edge = (heights[height > 0] * 39 + heights[height < 0]) / 40
    marker = {
        "color": theme.TESTED,
        "size": 13,
        "symbol": f"triangle-{'up' if height > 0 else 'down'}",
    }
    hover = (
        f"{plain(study.short_name(row, capital=True))} is off the plot, at {format_number(height)}"
    )
    return [points([test.statistic], [edge], "Off", marker, hovertext=[hover], showlegend=False)]


def _ends(study: Study, test: Test, window: Window, scale: DensityAxis) -> Spec:
    ends = [end for end in test.region_ends if window.low <= end.z <= window.high]
    hover = [crossings.about_end(study, test, end) for end in ends]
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
