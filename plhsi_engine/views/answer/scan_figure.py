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
_MOST_FURTHER = 300

# A log axis takes over once the farthest row is this many times the first one past the gap.
_STEEP = 25


def scan_figure(study: Study, scan: Scanned) -> go.Figure:
    ladder, stop = scan.ladder, max(scan.stop, 1)
    ranks = np.empty_like(ladder.order)
    ranks[ladder.order] = np.arange(1, len(ranks) + 1)
    # A row that its decimals singled out can lie far down the order, which is then thinned.
    near = min(stop + _BEYOND, len(ranks))
    last = int(ranks[study.result.flagged].max(initial=near))
    further = np.linspace(near - 1, last - 1, _MOST_FURTHER).round().astype(int)
    shown = ladder.order[np.union1d(np.arange(near), further)]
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
    x = axis("Rows, from the farthest", range=padded(np.array([1, last])), tickformat=",d")
    if last < 12:
        x["dtick"] = 1
    even = study.result.model.spread == "constant" and not study.model.resist_leverage
    y = axis(plain(f"Distance in {study.response}", 36) if even else "Distance, weighted")
    if is_ratio(study) and even and not log:
        y = axis("Factor off the fit", **ratio_ticks([0.0, ladder.sizes[0]]))
    y |= (
        log_axis(ladder.sizes[:last])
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
    if (scan.step < 0).any():
        text += " A value with more decimals than the rest of its column is tested without a gap."
    return text


def _log_p_of_gap(study: Study, scan: Scanned, log_p: float) -> float:
    """A gap's ln p, raised like a row's for the columns and the ways of looking that share α."""
    return study.log_for_file(log_p + scan.log_looks)


def _about(study: Study, scan: Scanned, row: int, rank: int) -> str:
    text = (
        f"<b>{plain(study.name(row))}</b><br>distance {format_number(scan.ladder.sizes[rank - 1])}"
    )
    for log_p in scan.ladder.log_pvalues[rank - 1 : rank]:
        text += f"<br>the gap after it: {plain(p_is(_log_p_of_gap(study, scan, log_p)))}"
    return text


def _gap(study: Study, scan: Scanned, stop: int, low: float, high: float, log: bool) -> Spec:
    log_p = _log_p_of_gap(study, scan, scan.ladder.log_pvalues[stop - 1])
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
