"""The scan itself: the rows in order of their distance, and the gap where it stops."""

import numpy as np
import plotly.graph_objects as go

from ...common.formatting import format_number, p_is
from ...method.stepwise import Scanned
from ...study import Study
from ..theme import (
    CLICKABLE,
    INK,
    MARKERS,
    REGION,
    UNFADED,
    Spec,
    axis,
    faded,
    figure,
    log_axis,
    padded,
    plain,
    points,
)
from ..units import is_ratio, ratio_ticks
from .figures import flagged_rows

# So many rows past the gap are drawn.
_BEYOND = 30

# A log axis takes over once the farthest row is this many times the first one past the gap.
_STEEP = 25


def scan_figure(study: Study, scan: Scanned) -> go.Figure:
    ladder, stop = scan.ladder, max(scan.stop, 1)
    shown = ladder.order[: stop + _BEYOND]
    ranks = np.empty_like(ladder.order)
    ranks[ladder.order] = np.arange(1, len(ranks) + 1)
    sizes = ladder.sizes[ranks - 1]
    rest = shown[~np.isin(shown, study.result.flagged)]
    hover = [_about(study, scan, row, int(ranks[row])) for row in rest]
    traces = [
        points(ranks[rest], sizes[rest], "Not flagged", MARKERS["not flagged"], hovertext=hover)
        | UNFADED,
        *flagged_rows(study, ranks, sizes),
    ]
    top, bottom = ladder.sizes[stop - 1 : stop + 1]
    log = bool(ladder.sizes[0] > _STEEP * bottom > 0)
    x = axis("Rows, from the farthest", range=padded(np.array([1, len(shown)])), tickformat=",d")
    if len(shown) < 12:
        x["dtick"] = 1
    even = study.result.model.spread == "constant" and not study.model.resist_leverage
    y = axis(plain(f"Distance in {study.response}", 36) if even else "Distance, weighted")
    if is_ratio(study) and even and not log:
        y = axis("Factor off the fit", **ratio_ticks([0.0, ladder.sizes[0]]))
    y |= (
        log_axis(ladder.sizes[: len(shown)])
        if log
        else {"range": padded(np.append(ladder.sizes[:1], 0.0), 0.08)}
    )
    marks = _gap(study, scan, stop, float(bottom), float(top), log) if top > bottom else {}
    return figure(traces, x, y, 350, **marks, **CLICKABLE)


def about_scan(scan: Scanned) -> str:
    """The caption of the scan's figure."""
    count = len(scan.ladder.gaps)
    steps = f"each of the first {count:,}" if count > 1 else "the first"
    where = "Rows above the band are" if scan.stop else "None is"
    text = (
        f"Rows by their distance from the robust fit. The scan looks for a gap after {steps}. "
        f"{where} set apart by more than chance explains."
    )
    if scan.ladder.margins[: max(scan.stop, 1)].any():
        text += " Gaps count for less here, because ties show that the data are rounded."
    return text


def _about(study: Study, scan: Scanned, row: int, rank: int) -> str:
    text = (
        f"<b>{plain(study.name(row))}</b><br>distance {format_number(scan.ladder.sizes[rank - 1])}"
    )
    for log_p in scan.ladder.log_pvalues[rank - 1 : rank]:
        text += f"<br>the gap after it: {plain(p_is(study.log_for_file(log_p)))}"
    return text


def _gap(study: Study, scan: Scanned, stop: int, low: float, high: float, log: bool) -> Spec:
    log_p = study.log_for_file(scan.ladder.log_pvalues[stop - 1])
    words = "The scan stops at this gap" if scan.stop else "The first gap"
    text = words if np.isnan(log_p) else f"{words}: {plain(p_is(log_p))}"
    fill = faded(REGION, 0.2) if scan.stop else faded(INK, 0.15)
    band = {"type": "rect", "xref": "x domain", "x0": 0, "x1": 1, "y0": low, "y1": high}
    middle = np.log10(low * high) / 2 if log else (low + high) / 2
    label = {"xref": "x domain", "x": 0.99, "xanchor": "right", "y": float(middle), "text": text}
    return {
        "shapes": [band | {"fillcolor": fill, "line": {"width": 0}, "layer": "below"}],
        "annotations": [label | {"showarrow": False, "font": {"size": 13}}],
    }
