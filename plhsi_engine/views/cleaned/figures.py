"""Each coefficient's interval, three ways."""

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ...common.arrays import Floats
from ...common.formatting import capitalised
from ...study import Study
from ...study.cleaned import WAYS
from ..answer.wording import interval_name
from ..bars import bar_range, interval_bars
from ..theme import INK, LINES, SYMBOLS, axis, faded, figure, name_room, plain
from . import curve_wording

if TYPE_CHECKING:
    import plotly.graph_objects as go

MOST_COEFFICIENTS = 12

_WAY_STYLES = (
    ({"color": INK, "width": 2.5, "dash": "dot"}, "diamond"),
    (LINES["naive"], SYMBOLS["naive"]),
    (LINES["selective"], SYMBOLS["selective"]),
)


class _Panel(NamedTuple):
    """One quantity: its estimate and interval in each way, (3, 3), and the range to show."""

    name: str
    values: Floats
    view: list[float]


def _coefficients(study: Study) -> list[_Panel]:
    panels = []
    for name, ways in list(study.cleaned.comparison.items())[:MOST_COEFFICIENTS]:
        values = np.array([[way.value, way.low, way.high] for way in ways])
        panels.append(_Panel(name, values, bar_range(values[:2], values[2:])))
    return panels


def _parameters(study: Study) -> list[_Panel]:
    """Nobody asks whether an EC50 is 0, so these ranges need not reach it."""
    panels = []
    for parameter in curve_wording.drawn(study):
        values = np.array(parameter.ways)
        centre = float(np.nan_to_num(parameter.usual.value))
        view = bar_range(values[:2] - centre, values[2:] - centre)
        panels.append(_Panel(capitalised(parameter.title), values, [end + centre for end in view]))
    return panels


def coefficient_intervals(study: Study) -> "go.Figure":
    """Each coefficient's estimate and interval in the three ways, each on a scale of its own.

    For an assay, its curves' parameters take their place.
    """
    shown = _parameters(study) if study.cleaned.parameters else _coefficients(study)
    traces, layout, share = [], {}, 1 / len(shown)
    for k, (name, values, view) in enumerate(shown):
        suffix = str(k + 1) if k else ""
        for j, (way, style) in enumerate(zip(WAYS, _WAY_STYLES, strict=True)):
            bars = interval_bars(
                way.capitalize(), style, values[[j]], np.array([j]), [plain(name)], view
            )
            where = {"xaxis": f"x{suffix}", "yaxis": f"y{suffix}"}
            traces += [bar | where | ({"showlegend": False} if k else {}) for bar in bars]
        is_last = k == len(shown) - 1
        title = f"Estimate and {interval_name(study)}, each on its own scale" if is_last else ""
        layout[f"xaxis{suffix}"] = axis(title, anchor=f"y{suffix}") | {
            "range": view,
            "showline": True,
            "linecolor": faded(INK, 0.4),
            "ticklabelstandoff": 1,
            "zeroline": True,
            "zerolinecolor": INK,
        }
        layout[f"yaxis{suffix}"] = axis("", anchor=f"x{suffix}", range=[2.7, -0.7]) | {
            "domain": [max(1 - (k + 0.56) * share, 0), 1 - k * share],
            "tickvals": [1],
            "ticktext": [plain(name, 28)],
            "showgrid": False,
            "fixedrange": True,
        }
    layout["margin"] = {"l": name_room([plain(panel.name, 28) for panel in shown])}
    return figure(traces, layout.pop("xaxis"), layout.pop("yaxis"), 95 + 98 * len(shown), **layout)
