"""One small plot for each panel of the model check."""

import numpy as np
import plotly.graph_objects as go
from scipy import special

from ...common.arrays import Floats
from ...common.formatting import format_number
from ...study import Study
from ..theme import (
    INK,
    LINES,
    MARKERS,
    Spec,
    axis,
    curve,
    faded,
    figure,
    log_axis,
    padded,
    plain,
    points,
)
from .checks import CheckView

_MOST = 600

# Farther rows are drawn at this many noise levels, so that the others can be seen.
_REACH = 8.0

# The running median follows the rows within this many.
_ORDINARY = 5.0

# Each row of normal noise stays inside the band this often.
_BAND = 0.99


def panel_figure(study: Study, panel: CheckView) -> go.Figure | None:
    if panel.x is None or panel.y is None:
        return None
    x, y, n = panel.x, panel.y.clip(-_REACH, _REACH), len(panel.x)
    flagged = np.union1d(study.result.flagged[:_MOST], panel.finding.rows if panel.finding else ())
    flagged, order = flagged.astype(np.intp), np.argsort(x)
    others = np.union1d(order[:: n // _MOST + 1], np.r_[order[:10], order[-10:]])
    traces = _band(n) if panel.kind == "not normal" else []
    for name, rows in ("not flagged", np.setdiff1d(others, flagged)), ("flagged", flagged):
        hover = [f"<b>{plain(study.name(k))}</b><br>{format_number(panel.y[k], 3)}" for k in rows]
        marker = MARKERS[name] | {"size": 9 if name == "flagged" else 4 if n > 300 else 6}
        traces.append(points(x[rows], y[rows], name.capitalize(), marker, hovertext=hover))
    view = padded(np.append(y, [-3.0 if y.min() < 0 else 0.0, 3.0]), 0.08)
    if panel.limit:
        traces.append(curve([panel.limit] * 2, view, "Unusual from here", LINES["cut-off"]))
    elif panel.kind != "not normal":
        order = order[np.abs(y[order]) <= max(_ORDINARY, np.median(np.abs(y)))]
        traces.append(curve(*_trend(x[order], y[order]), "Running median", LINES["robust fit"]))
    x_axis = axis(
        plain(panel.x_name, 40), **log_axis(x) if x.max() > 30 * (panel.limit or np.inf) else {}
    )
    y_axis = axis(panel.y_name, range=view, zeroline=True)
    return figure(traces, x_axis, y_axis, 250, showlegend=False, margin={"t": 12, "b": 58})


def _trend(x: Floats, y: Floats) -> tuple[Floats, Floats]:
    """Medians of overlapping runs of the sorted rows."""
    width = min(max(len(x) // 4, 11), len(x))
    starts = np.unique(np.linspace(0, len(x) - width, 9).astype(int))
    runs = [slice(start, start + width) for start in starts]
    return np.array([np.median(x[run]) for run in runs]), np.array(
        [np.median(y[run]) for run in runs]
    )


def _band(n: int) -> list[Spec]:
    """The k-th of n uniform values follows a beta distribution."""
    k = np.unique(np.ceil(n * special.ndtr(np.linspace(-1, 1, 60) * special.ndtri(1 - 0.5 / n))))
    x = special.ndtri((k - 0.5) / n)
    low, high = (
        special.ndtri(special.betaincinv(k, n + 1 - k, (1 + side * _BAND) / 2)) for side in (-1, 1)
    )
    fill = {"fill": "toself", "fillcolor": faded(INK, 0.15)}
    return [curve(np.r_[x, x[::-1]], np.r_[low, high[::-1]], "Band", {"width": 0}, **fill)]
