"""A panel with the data y(z), and a frame of the figure for each stop of the scrubber."""

from typing import Any

import numpy as np

from ...analysis.results import Test
from ...study import Study
from .. import theme
from ..answer.scatter import along
from ..answer.wording import fit_name
from ..theme import LINES, MARKERS, Spec, axis, coarse, curve, plain, points
from .arrangements import Arrangement
from .line import Moment, Scrub, tested_row
from .wording import moment_text

_CURSOR: Spec = {"color": theme.INK, "width": 2}


def add_panel(
    study: Study, test: Test, scrub: Scrub, traces: list[Spec], layout: Spec, places: Arrangement
) -> None:
    """Add the panel of the data to a figure whose x axis is z."""
    view, tested = scrub.view, scrub.rows == tested_row(test)
    moving = [_positions(study, scrub, tested, moment) for moment in scrub.moments]
    names = [plain(study.name(row, most=50)) for row in scrub.rows]
    panel = {"xaxis": "x3", "yaxis": "y3", "showlegend": False}
    styles = [
        curve([], [], "Fit", LINES["robust fit"] | {"width": 2}, **panel),
        points([], [], "Not flagged", MARKERS["not flagged"], hovertext=names, **panel),
        points([], [], "Flagged", MARKERS["flagged"], hovertext=names, **panel),
        points([], [], "Under test", MARKERS["tested"], **panel),
        *(
            curve([], layout[key]["range"], "z", _CURSOR, showlegend=False, yaxis=name)
            for name, key in (("y", "yaxis"), ("y2", "yaxis2"))
        ),
    ]
    changed = list(range(len(traces), len(traces) + len(styles)))
    traces += [style | at for style, at in zip(styles, moving[scrub.start], strict=True)]

    x_name = view.x_name or f"Fitted {study.response}"
    y_name, side = f"Data y(z) and its {fit_name(study)}", "right"
    if places.stacked:
        y_name, side = "Data y(z)", "left"
    every_x = np.concatenate([step[1]["x"] for step in moving])
    every_y = np.concatenate([[moment.y, moment.fitted] for moment in scrub.moments], axis=None)
    layout |= {
        "xaxis3": axis(plain(x_name, 30), domain=places.data["x"], anchor="y3")
        | {"range": theme.padded(every_x), "nticks": 5},
        "yaxis3": axis(y_name, anchor="x3", side=side)
        | {"range": theme.padded(every_y), "domain": places.data["y"]},
        "frames": [{"name": str(k), "data": at, "traces": changed} for k, at in enumerate(moving)],
    }


def _positions(study: Study, scrub: Scrub, tested: np.ndarray, moment: Moment) -> list[Spec]:
    """Where the panel's traces are at one moment.

    Every row stays in both marker traces, with NaN in one, so that it keeps its hover text.
    """
    x = coarse(moment.fitted if scrub.view.x is None else scrub.view.x[scrub.rows])
    y = coarse(moment.y)
    ends = along(x, 40 if study.model.curves else 2)
    cursor = {"x": [moment.z, moment.z]}
    return [
        {"x": x[ends].tolist(), "y": moment.fitted[ends].tolist()},
        {"x": x, "y": np.where(moment.flagged, np.nan, y)},
        {"x": x, "y": np.where(moment.flagged, y, np.nan)},
        {"x": x[tested].tolist(), "y": y[tested].tolist()},
        cursor,
        cursor,
    ]


def script(study: Study, test: Test, scrub: Scrub, layout: Spec) -> dict[str, Any]:
    """What the scrubber needs to steer the figure with this layout, and to lie under its z axis."""
    low, high = layout["xaxis"]["range"]
    stops = [
        {
            "z": moment.z,
            "at": (moment.z - low) / (high - low),
            "text": moment_text(study, test, moment),
            "marked": bool(moment.events or moment.end),
        }
        for moment in scrub.moments
    ]
    margin, share = layout["margin"], layout["xaxis"]["domain"][1]
    place = {"left": margin["l"], "right": margin["r"], "share": share}
    return {"stops": stops, "start": scrub.start, "revision": layout["datarevision"], **place}
