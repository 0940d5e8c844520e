"""A panel with the data y(z) and a slider for z. The browser moves it during the drag."""

import numpy as np

from ...analysis.results import Test
from ...study import Study
from .. import theme
from ..answer.scatter import along
from ..answer.wording import fit_name
from ..theme import LINES, MARKERS, Spec, axis, coarse, curve, plain, points
from .line import Moment, Scrub, own_row
from .wording import moment_text

# The share of the width that the z axis keeps.
_SPLIT = 0.63

# The share of the height that the plots leave to their axis titles and the slider's sentence.
_BELOW = 0.2

_SENTENCE: Spec = {
    "mode": "text",
    "textposition": "middle right",
    "textfont": {"size": 14, "weight": 600},
    "xaxis": "x6",
    "yaxis": "y6",
    "cliponaxis": False,
    "showlegend": False,
}
_CURSOR: Spec = {"color": theme.INK, "width": 2}
_UNSEEN: Spec = {"visible": False, "fixedrange": True}

_AT_ONCE = {"mode": "immediate", "frame": {"duration": 0, "redraw": False}} | {
    "transition": {"duration": 0}
}


def add_scrubber(
    study: Study, test: Test, scrub: Scrub, traces: list[Spec], z_axis: Spec, layout: Spec
) -> None:
    """Adds to the traces and the layout of a figure whose x axis is z."""
    view, own = scrub.view, scrub.rows == own_row(test)
    moving = [_positions(study, scrub, own, moment) for moment in scrub.moments]
    names = [plain(study.name(row, most=50)) for row in scrub.rows]
    panel = {"xaxis": "x3", "yaxis": "y3", "showlegend": False}
    styles = [
        curve([], [], "Fit", LINES["robust fit"] | {"width": 2}, **panel),
        points([], [], "Not flagged", MARKERS["not flagged"], hovertext=names, **panel),
        points([], [], "Flagged", MARKERS["flagged"], hovertext=names, **panel),
        points([], [], "Under test", MARKERS["tested"], **panel),
        # As the slider's own labels, all the sentences would be measured at every redraw.
        points([0], [0], "Sentence", {}, **_SENTENCE),
        *(
            curve([], layout[key]["range"], "z", _CURSOR, showlegend=False, yaxis=name)
            for name, key in (("y", "yaxis"), ("y2", "yaxis2"))
        ),
    ]
    changed = list(range(len(traces), len(traces) + len(styles)))
    traces += [style | at for style, at in zip(styles, moving[scrub.start], strict=True)]

    x_name = view.x_name or f"Fitted {study.response}"
    every_x = np.concatenate([step[1]["x"] for step in moving])
    every_y = np.concatenate([[moment.y, moment.fitted] for moment in scrub.moments], axis=None)
    z_axis["domain"] = [0, _SPLIT]
    for name in "yaxis", "yaxis2":
        layout[name]["domain"] = [_BELOW + (1 - _BELOW) * end for end in layout[name]["domain"]]
    layout["legend2"]["y"] = layout["yaxis2"]["domain"][1] + 0.08
    layout |= {
        "margin": {"l": 92, "r": 76, "b": 40},
        "xaxis6": _UNSEEN | {"range": [0, 1], "anchor": "y6"},
        "yaxis6": _UNSEEN | {"range": [-1, 1], "anchor": "x6", "domain": [0, 0.04]},
        "xaxis3": axis(plain(x_name, 30), domain=[_SPLIT + 0.03, 1], anchor="y3")
        | {"range": theme.padded(every_x), "nticks": 5},
        "yaxis3": axis(f"Data y(z) and its {fit_name(study)}", anchor="x3", side="right")
        | {"range": theme.padded(every_y), "domain": [_BELOW, 1]},
        "frames": [{"name": str(k), "data": at, "traces": changed} for k, at in enumerate(moving)],
        "sliders": [_slider(scrub)],
    }


def _positions(study: Study, scrub: Scrub, own: np.ndarray, moment: Moment) -> list[Spec]:
    """Every row stays in both marker traces, with NaN in one, so that it keeps its hover text."""
    x = coarse(moment.fitted if scrub.view.x is None else scrub.view.x[scrub.rows])
    y = coarse(moment.y)
    ends = along(x, 40 if study.model.curves else 2)
    cursor = {"x": [moment.z, moment.z]}
    return [
        {"x": x[ends].tolist(), "y": moment.fitted[ends].tolist()},
        {"x": x, "y": np.where(moment.flagged, np.nan, y)},
        {"x": x, "y": np.where(moment.flagged, y, np.nan)},
        {"x": x[own].tolist(), "y": y[own].tolist()},
        {"text": [f"Drag below. {plain(moment_text(study, moment))}"]},
        cursor,
        cursor,
    ]


def _slider(scrub: Scrub) -> Spec:
    stops = range(len(scrub.moments))
    return {
        "steps": [{"method": "animate", "args": [[str(k)], _AT_ONCE], "label": ""} for k in stops],
        "active": scrub.start,
        "len": _SPLIT,
        "pad": {"t": 2, "b": 0},
        "currentvalue": {"visible": False},
        "ticklen": 0,
        "minorticklen": 0,
        "bgcolor": theme.UNFLAGGED,
        "activebgcolor": theme.INK,
        "borderwidth": 0,
        "transition": {"duration": 0},
    }
