"""A panel with the data y(z) and a slider for z. The browser moves it during the drag."""

import numpy as np

from ..study import Study
from ..study.line import Moment, Scrub, own_row
from ..study.study import Test
from . import theme
from .region_wording import moment_text
from .theme import LINES, MARKERS, Spec, axis, curve, plain, points
from .wording import fit_name

# The share of the width that the z axis keeps.
_SPLIT = 0.63

_AT_ONCE = {"mode": "immediate", "frame": {"duration": 0, "redraw": False}} | {
    "transition": {"duration": 0}
}


def add_scrubber(
    study: Study, test: Test, scrub: Scrub, traces: list[Spec], z_axis: Spec, layout: Spec
) -> None:
    """Adds to the traces and the layout of a figure whose x axis is z."""
    view, own = scrub.view, scrub.rows == own_row(test)
    moving = [_positions(scrub, own, moment) for moment in scrub.moments]
    names = [plain(study.name(row), 50) for row in scrub.rows]
    panel = {"xaxis": "x3", "yaxis": "y3", "showlegend": False}
    styles = [
        curve([], [], "Fit", LINES["robust fit"] | {"width": 2}, **panel),
        points([], [], "Not flagged", MARKERS["not flagged"], hovertext=names, **panel),
        points([], [], "Flagged", MARKERS["flagged"], hovertext=names, **panel),
        points([], [], "Under test", MARKERS["tested"], **panel),
        *(
            curve([], [], "z", {"color": theme.INK, "width": 2}, showlegend=False, yaxis=name)
            for name in ("y4", "y5")
        ),
    ]
    changed = list(range(len(traces), len(traces) + len(styles)))
    traces += [style | at for style, at in zip(styles, moving[scrub.start], strict=True)]

    x_name = view.x_name or f"Fitted {study.response}"
    every_x = np.concatenate([step[1]["x"] for step in moving])
    every_y = np.concatenate([[moment.y, moment.fitted] for moment in scrub.moments], axis=None)
    z_axis["domain"] = [0, _SPLIT]
    layout |= {
        "xaxis3": axis(plain(x_name, 30), domain=[_SPLIT + 0.03, 1], anchor="y3")
        | {"range": theme.padded(every_x), "nticks": 5},
        "yaxis3": axis(f"Data y(z) and its {fit_name(study)}", anchor="x3", side="right")
        | {"range": theme.padded(every_y)},
        "yaxis5": layout["yaxis4"] | {"overlaying": "y2"},
        "frames": [{"name": str(k), "data": at, "traces": changed} for k, at in enumerate(moving)],
        "sliders": [_slider(study, scrub)],
    }


def _positions(scrub: Scrub, own: np.ndarray, moment: Moment) -> list[Spec]:
    """Every row stays in both marker traces, with NaN in one, so that it keeps its hover text."""
    x = moment.fitted if scrub.view.x is None else scrub.view.x[scrub.rows]
    ends = [x.argmin(), x.argmax()]
    cursor = {"x": [moment.z, moment.z], "y": [0, 1]}
    return [
        {"x": x[ends].tolist(), "y": moment.fitted[ends].tolist()},
        {"x": x, "y": np.where(moment.flagged, np.nan, moment.y)},
        {"x": x, "y": np.where(moment.flagged, moment.y, np.nan)},
        {"x": x[own].tolist(), "y": moment.y[own].tolist()},
        cursor,
        cursor,
    ]


def _slider(study: Study, scrub: Scrub) -> Spec:
    steps = [
        {"method": "animate", "args": [[str(k)], _AT_ONCE], "label": plain(moment_text(study, at))}
        for k, at in enumerate(scrub.moments)
    ]
    return {
        "steps": steps,
        "active": scrub.start,
        "len": _SPLIT,
        "pad": {"t": 50, "b": 0},
        "currentvalue": {
            "font": {"size": 14, "weight": 600, "color": theme.INK},
            "prefix": "Drag me. ",
        },
        # The labels are sentences, so only the current one is shown.
        "font": {"size": 1, "color": "rgba(0,0,0,0)"},
        "ticklen": 0,
        "minorticklen": 0,
        "bgcolor": theme.UNFLAGGED,
        "activebgcolor": theme.INK,
        "borderwidth": 0,
        "transition": {"duration": 0},
    }
