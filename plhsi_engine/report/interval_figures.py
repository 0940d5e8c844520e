"""Intervals side by side: naive against selective, for rows and for coefficients."""

from collections.abc import Sequence

import numpy as np
import plotly.graph_objects as go

from ..arrays import Floats
from ..formatting import format_interval, format_number
from ..study import Study
from ..study.cleaned import WAYS
from .theme import (
    INK,
    LINES,
    NAME_LENGTH,
    SYMBOLS,
    Spec,
    axis,
    curve,
    faded,
    figure,
    name_room,
    padded,
    plain,
    points,
)
from .wording import MOST_COEFFICIENTS, MOST_INTERVALS, interval_name

_WAY_STYLES = (
    ({"color": INK, "width": 2.5, "dash": "dot"}, "diamond"),
    (LINES["naive"], SYMBOLS["naive"]),
    (LINES["selective"], SYMBOLS["selective"]),
)


def row_intervals(study: Study) -> go.Figure | None:
    tests = [test for test in study.row_tests.values() if test.pvalue > 0][:MOST_INTERVALS]
    if not tests:
        return None
    naive = np.array([[t.statistic, *t.naive_interval(study.level)] for t in tests])
    selective = np.array([[t.statistic, *t.confidence_interval(study.level)] for t in tests])
    view, place = _view(naive, selective), np.arange(len(tests))
    names = [plain(test.name, NAME_LENGTH) for test in tests]
    traces = []
    for kind, values, offset in ("naive", naive, -0.17), ("selective", selective, 0.17):
        style = LINES[kind], SYMBOLS[kind]
        traces += _bars(kind.capitalize(), style, values, place + offset, names, view)
    title = f"{plain(f'Shift in {study.response}', 40)}<br>with its {interval_name(study)}"
    y = axis("", tickvals=place, ticktext=names, showgrid=False)
    y["range"] = [len(tests) - 0.5, -0.5]
    x = axis(title, range=view, zeroline=True, zerolinecolor=INK)
    return figure(traces, x, y, 165 + 34 * len(tests), margin={"b": 85})


def coefficient_intervals(study: Study) -> go.Figure:
    """One strip for each coefficient, since each has its own units."""
    shown = list(study.cleaned.comparison.items())[:MOST_COEFFICIENTS]
    traces, layout, share = [], {}, 1 / len(shown)
    for k, (name, ways) in enumerate(shown):
        values = np.array([[way.value, way.low, way.high] for way in ways])
        view, suffix = _view(values[:2], values[2:]), str(k + 1) if k else ""
        for j, (way, style) in enumerate(zip(WAYS, _WAY_STYLES, strict=True)):
            bars = _bars(way.capitalize(), style, values[[j]], np.array([j]), [plain(name)], view)
            where = {"xaxis": f"x{suffix}", "yaxis": f"y{suffix}"}
            traces += [bar | where | ({"showlegend": False} if k else {}) for bar in bars]
        title = f"Estimate and {interval_name(study)}, each on its own scale"
        layout[f"xaxis{suffix}"] = axis(title * (k == len(shown) - 1), anchor=f"y{suffix}") | {
            "range": view,
            "showline": True,
            "linecolor": faded(INK, 0.4),
            "ticklabelstandoff": 1,
            "zeroline": True,
            "zerolinecolor": INK,
        }
        layout[f"yaxis{suffix}"] = axis("", anchor=f"x{suffix}", range=[2.7, -0.7]) | {
            "domain": [max(1 - (k + 0.62) * share, 0), 1 - k * share],
            "tickvals": [1],
            "ticktext": [plain(name, 28)],
            "showgrid": False,
            "fixedrange": True,
        }
    layout["margin"] = {"l": name_room([plain(name, 28) for name, _ in shown])}
    return figure(traces, layout.pop("xaxis"), layout.pop("yaxis"), 95 + 88 * len(shown), **layout)


def _view(ordinary: Floats, selective: Floats) -> list[float]:
    """A selective interval can be a thousand times the others, and then runs off the plot."""
    base = np.append(ordinary[np.isfinite(ordinary)], 0.0)
    reach = 0.6 * np.ptp(base)
    rest = selective[np.isfinite(selective)].clip(base.min() - reach, base.max() + reach)
    return padded(np.append(base, rest), 0.03)


def _bars(
    title: str,
    style: tuple[Spec, str],
    values: Floats,
    place: np.ndarray,
    names: Sequence[str],
    view: list[float],
) -> list[Spec]:
    """Lines (estimate, low, high) as bars, with an arrow at each end that is out of view."""
    line, symbol = style
    edge = 0.012 * (view[1] - view[0])
    ends = values[:, 1:].clip(view[0] + edge, view[1] - edge)
    gaps = np.full((len(values), 1), np.nan)
    hover = [
        f"<b>{name}</b><br>{title}: {format_number(value)}, interval {format_interval(low, high)}"
        for name, (value, low, high) in zip(names, values, strict=True)
    ]
    group = {"legendgroup": title}
    cut, side = np.nonzero(np.abs(ends - values[:, 1:]) > 0)
    arrows = np.where(values[cut, side + 1] < ends[cut, side], "triangle-left", "triangle-right")
    marker = {"color": line["color"], "size": 9, "symbol": symbol}
    return [
        curve(np.hstack([ends, gaps]).ravel(), place.repeat(3), title, line, **group),
        points(
            np.concatenate([values[:, 0], ends[cut, side]]),
            np.concatenate([place, place[cut]]),
            title,
            marker | {"symbol": [symbol] * len(values) + arrows.tolist()},
            hovertext=hover + [hover[k] for k in cut],
            showlegend=False,
            **group,
        ),
    ]
