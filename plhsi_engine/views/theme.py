"""One look for every figure.

Each colour has one meaning, shows on light and dark, and is backed by a shape or a dash. They
start from Okabe and Ito's palette for colour-blind readers.
"""

from html import escape, unescape
from typing import TYPE_CHECKING, Any

import numpy as np

from ..common.formatting import shortened

if TYPE_CHECKING:
    import plotly.graph_objects as go

UNFLAGGED = "#939CA8"
FLAGGED = "#E69F00"
TESTED = "#C0509B"
REGION = "#009E73"
NAIVE = "#D55E00"
SELECTIVE = "#1F7FD0"
BONFERRONI = "#8D7FC4"
SIGNS = "#56B4E9"
INK = "#77808D"

Spec = dict[str, Any]


def faded(colour: str, opacity: float) -> str:
    red, green, blue = bytes.fromhex(colour[1:])
    return f"rgba({red},{green},{blue},{opacity})"


MARKERS: dict[str, Spec] = {
    "not flagged": {"color": UNFLAGGED, "symbol": "circle", "size": 7, "opacity": 0.8},
    # Half filled, between the two verdicts: this mark gives none.
    "flagged": {
        "color": faded(FLAGGED, 0.4),
        "symbol": "diamond",
        "size": 11,
        "line": {"color": FLAGGED, "width": 1.5},
    },
    "firm": {"color": FLAGGED, "symbol": "star", "size": 16, "line": {"color": INK, "width": 1}},
    "confirmed": {"color": FLAGGED, "symbol": "diamond", "size": 13},
    "not confirmed": {
        "color": FLAGGED,
        "symbol": "diamond-open",
        "size": 10,
        "line": {"width": 2},
    },
    "not testable": {"color": FLAGGED, "symbol": "x", "size": 10},
    "tested": {"color": TESTED, "symbol": "circle-open", "size": 23, "line": {"width": 2.5}},
}

LINES: dict[str, Spec] = {
    "robust fit": {"color": INK, "width": 2.5},
    "least squares": {"color": INK, "width": 2, "dash": "dot"},
    "clean fit": {"color": INK, "width": 2, "dash": "dash"},
    "cut-off": {"color": INK, "width": 1.8, "dash": "7px,4px"},
    "guide": {"color": INK, "width": 1, "dash": "dot"},
    "naive": {"color": NAIVE, "width": 2.5, "dash": "dash"},
    "bonferroni": {"color": BONFERRONI, "width": 2.5, "dash": "dot"},
    "selective": {"color": SELECTIVE, "width": 3},
    "signs": {"color": SIGNS, "width": 2.5, "dash": "dashdot"},
    # On whole tables. The scan is a selective test, and the studentised test is Bonferroni's kind.
    "scan": {"color": SELECTIVE, "width": 3},
    "firm": {"color": SELECTIVE, "width": 2, "dash": "9px,4px"},
    "studentised": {"color": BONFERRONI, "width": 2.5, "dash": "dot"},
    "esd": {"color": "#A07850", "width": 2, "dash": "dashdot"},
    "tukey": {"color": INK, "width": 2, "dash": "longdash"},
}

SYMBOLS = {
    "naive": "square",
    "bonferroni": "triangle-up",
    "selective": "circle",
    "signs": "cross",
    "scan": "circle",
    "firm": "star",
    "studentised": "triangle-up",
    "esd": "triangle-down",
    "tukey": "pentagon",
}

_TEXT = "#1F2630"
_CLEAR = "rgba(0,0,0,0)"

LEGEND: Spec = {"orientation": "h", "x": 0, "font": {"size": 13}, "bgcolor": _CLEAR}

# The most characters of a row's name beside an axis.
NAME_LENGTH = 40

# Dark on white, as a report or a downloaded picture needs. On a page, the style sheet recolours it.
_LOOK: Spec = {
    "font": {"family": '"Source Sans", sans-serif', "size": 12, "color": faded(_TEXT, 0.9)},
    "paper_bgcolor": "white",
    "plot_bgcolor": "white",
    "hovermode": "closest",
    "hoverlabel": {"align": "left", "bgcolor": _TEXT, "bordercolor": INK}
    | {"font": {"color": "white", "family": '"Source Sans", sans-serif', "size": 13}},
    "modebar": {"orientation": "v", "bgcolor": _CLEAR, "color": INK, "activecolor": SELECTIVE},
}

# Streamlit would set these on a figure whose markers can be clicked, by drawing it a second time.
CLICKABLE: Spec = {"clickmode": "event+select", "dragmode": "pan"}

# A click must not fade the other markers.
UNFADED: Spec = {"unselected": {"marker": {"opacity": 0.9}}}

# Only buttons that act on this machine.
CONFIG: Spec = {
    "displaylogo": False,
    "showSendToCloud": False,
    "modeBarButtons": [["toImage", "zoom2d", "pan2d", "resetScale2d"]],
}


REGION_BAND: Spec = {"fillcolor": faded(REGION, 0.2), "line": {"width": 0}, "layer": "below"}


def plain(text: object, most: int | None = None) -> str:
    """A user's text, letter for letter, in a title, a label or hover text."""
    text = shortened(" ".join(str(text).split()), most)
    return escape(text, quote=False).replace("$", "&#36;").replace("%{", "&#37;{")


def padded(values: np.ndarray, margin: float = 0.06) -> list[float]:
    """An axis range that holds these values."""
    low, high = float(np.nanmin(values)), float(np.nanmax(values))
    pad = margin * (high - low or abs(high) or 1.0)
    return [low - pad, high + pad]


def coarse(values: np.ndarray) -> np.ndarray:
    """Far finer than a pixel, at a third of the digits to send."""
    span = np.ptp(finite) if len(finite := values[np.isfinite(values)]) else 0
    return values.round(4 - int(np.floor(np.log10(span)))) if span else values


def axis(title: str, **more: Any) -> Spec:
    return {
        "title": {"text": title, "font": {"size": 14}, "standoff": 16},
        "tickfont": {"size": 13},
        "automargin": True,
        "ticklabeloverflow": "allow",  # The margins hold them, so none need be measured again.
        "gridcolor": faded(INK, 0.16),
        "zeroline": False,
        "zerolinecolor": faded(INK, 0.3),
        "exponentformat": "power",
        "minexponent": 5,
        **more,
    }


def log_axis(values: np.ndarray) -> Spec:
    """Plotly's own ticks on a log axis are bare digits, which read as the wrong numbers."""
    decades = float(np.ptp(np.log10(values[values > 0]))) if (values > 0).any() else 0.0
    if decades < 1:
        return {"type": "log"}
    ticks: Spec = {"dtick": "D2" if decades < 2.5 else int(decades / 6) + 1}
    if values[values > 0].min() >= 1e-4 and values.max() < 1e7:
        ticks["exponentformat"] = "none"
    return {"type": "log", "minorloglabels": "complete", **ticks}


def points(x: Any, y: Any, name: str, marker: Spec, /, **more: Any) -> Spec:
    return {"type": "scatter", "mode": "markers", "x": x, "y": y, "name": name} | {
        "marker": marker,
        "hoverinfo": "text" if "hovertext" in more else "skip",
        **more,
    }


def curve(x: Any, y: Any, name: str, line: Spec, /, **more: Any) -> Spec:
    """A line. NaN in x or y breaks it, so that one trace can hold many."""
    return points(x, y, name, {}, **{"mode": "lines", "line": line, **more})


def joined(curves: list[tuple[Any, Any]]) -> tuple[np.ndarray, np.ndarray]:
    """Several curves as one, broken by NaN."""
    x, y = ([np.append(xy[k], np.nan) for xy in curves] or [np.empty(0)] for k in (0, 1))
    return np.concatenate(x), np.concatenate(y)


def figure(traces: list[Spec], x: Spec, y: Spec, height: float = 360, **layout: Any) -> "go.Figure":
    """Traces and layout are nested dicts; `x` and `y` come from `axis`."""
    from .finished import Finished, revision

    frames = {"frames": layout.pop("frames")} if "frames" in layout else {}
    margin = _margin(y) | layout.pop("margin", {})
    # Hung from the figure's edge: placed from the plot's, it stays behind when a resize moves that.
    top = {"yref": "container", "y": 1 - 12 / height, "yanchor": "top"}
    legend = LEGEND | top | layout.pop("legend", {})
    layout |= _LOOK | {"xaxis": x, "yaxis": y, "height": height, "margin": margin, "legend": legend}
    layout |= {key: {"showgrid": False} | layout[key] for key in layout if key.startswith("xaxis")}
    # Streamlit hands Plotly a copy of each new figure. By this, Plotly knows not to draw it again.
    layout["datarevision"] = revision([traces, layout])
    return Finished({"data": traces, "layout": layout, **frames})


def _margin(y: Spec) -> Spec:
    """Room for the usual labels. Plotly widens a margin by drawing everything a second time."""
    left = 80 if y["title"]["text"] else name_room(y.get("ticktext", []))
    return {"l": left, "r": 28, "t": 55, "b": 65, "pad": 7}


def name_room(names: list[str]) -> int:
    """About the pixels that the longest of these tick labels needs."""
    return round(44 + 7 * max((len(unescape(name)) for name in names), default=0))
