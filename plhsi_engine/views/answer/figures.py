"""The data with their fits, and the residuals with the cut-off."""

from html import unescape
from typing import TYPE_CHECKING

import numpy as np

from ...analysis.verdicts import Verdict
from ...common.arrays import Floats, Ints
from ...common.formatting import format_number, p_is
from ...study import Study
from ..theme import (
    CLICKABLE,
    INK,
    LINES,
    MARKERS,
    UNFADED,
    Spec,
    axis,
    curve,
    figure,
    joined,
    log_axis,
    plain,
    points,
)
from ..units import in_recorded_units, is_ratio, ratio_ticks
from .pictures import picture_of
from .scatter import Scatter, along, as_dates
from .wording import fit_name, verdict_text

if TYPE_CHECKING:
    import plotly.graph_objects as go

_FIT_MARKS = {"least squares": "cross-thin-open", "clean fit": "line-ew-open"}

# At most this many confirmed rows are named in the plot itself.
_NAMED = 6
_ANCHORS = {1: "left", -1: "right"}

KINDS = {
    "not testable": "Not testable",
    "not confirmed": "Not confirmed",
    "confirmed": "Confirmed",
    "firm": "Confirmed and firm",
}


def fit_figure(study: Study, view: Scatter) -> "go.Figure":
    """In the user's own units, on a log axis where the model takes a log."""
    if picture := picture_of(study):
        under = picture.backdrop(study, view)
        marks = [trace | {"showlegend": False} for trace in _rows(study, view, under.x, under.y)]
        return figure([*under.traces, *marks], under.x_axis, under.y_axis, 350, **CLICKABLE)
    fits = {name: in_recorded_units(study, values) for name, values in view.fits.items()}
    x, title, log_x = fits["robust fit"], f"Fitted {study.recorded}", is_ratio(study)
    path = along(view.fits["robust fit"] if view.x is None else view.x)
    if view.x is not None:
        logs = {study.result.design.terms.title(name): name for name in study.model.log}
        log_x, title = view.x_name in logs, logs.get(view.x_name, view.x_name)
        x = np.exp(view.x) if log_x else view.x
    if (dates := as_dates(study, view)) is not None:
        x, title = dates.to_numpy(), str(dates.name)
    traces = []
    for name, values in fits.items():
        label = (fit_name(study) if name == "robust fit" else name).capitalize()
        if view.x is not None or name == "robust fit":
            traces.append(curve(x[path], values[path], label, LINES[name]))
        else:  # Against the robust fit's values, another fit is no line: mark what it predicts.
            some = np.union1d(view.drawn[:: len(view.drawn) // 100 + 1], study.result.flagged[:100])
            marker = {"color": INK, "symbol": _FIT_MARKS[name], "size": 8, "line": {"width": 1.2}}
            traces.append(points(x[some], values[some], label, marker))
    y = study.result.observed
    traces += [trace | {"showlegend": False} for trace in _rows(study, view, x, y)]
    x_axis = axis(plain(title, 48), **log_axis(x) if log_x else {})
    y_axis = axis(plain(study.recorded, 36), **log_axis(y) if is_ratio(study) else {})
    return figure(traces, x_axis, y_axis, 350, **CLICKABLE)


def residual_figure(study: Study, view: Scatter) -> "go.Figure":
    rows, residuals = study.rows, study.result.residuals
    if np.ptp(view.cutoff):
        some = np.union1d(view.drawn, study.result.flagged)
        x, y = rows[some].astype(float), view.cutoff[some]
    else:
        x, y = rows[[0, -1]] + [-0.5, 0.5], view.cutoff[:2]
    both = joined([(x, y), (x, -y)])
    line = LINES["cut-off"] | {"shape": "hvh"}
    traces = [
        curve(*both, study.result.rule.legend, line, showlegend=False),
        *_rows(study, view, rows, residuals),
    ]
    named = [k for k in study.ranked[:_NAMED] if study.verdicts[k] == Verdict.CONFIRMED]
    labels = _labels(study, view, study.result.flagged[named])
    y_axis = axis(plain(f"Residual of {study.response}", 36), zeroline=True)
    if is_ratio(study):
        y_axis = axis(plain(f"{study.recorded} ÷ fit", 36), zeroline=True)
        y_axis |= ratio_ticks(np.append(residuals, both[1]))
    return figure(traces, axis("Row"), y_axis, 350, annotations=labels, **CLICKABLE)


def thinning_note(study: Study, view: Scatter) -> str:
    unflagged = len(study.rows) - len(study.result.flagged)
    if len(view.drawn) == unflagged:
        return ""
    return (
        f"The plots are thinned: they show every flagged row and {len(view.drawn):,} of the "
        f"{unflagged:,} others, a sample plus those nearest the cut-off. The tests use all rows."
    )


def _rows(study: Study, view: Scatter, x: np.ndarray, y: Floats) -> list[Spec]:
    some, hover = view.drawn, [_about(study, row) for row in view.drawn]
    marker = MARKERS["not flagged"] | ({"size": 4} if len(some) > 500 else {})
    others = points(x[some], y[some], "Not flagged", marker, hovertext=hover, **UNFADED)
    return [others, *flagged_rows(study, x, y)]


def _about(study: Study, row: int) -> str:
    residual = format_number(study.result.residuals[row])
    return f"<b>{plain(study.name(row))}</b><br>residual {residual}"


def flagged_rows(study: Study, x: np.ndarray, y: Floats) -> list[Spec]:
    """Markers by verdict. Their customdata are their keys in `Study.test`."""
    traces, kinds = [], np.where(study.firm, "firm", np.array(study.verdicts, dtype=str))
    for kind, name in KINDS.items():
        if not len(some := study.result.flagged[kinds == kind]):
            continue
        keys = [study.row_key(row) for row in some]
        hover = [
            f"{_about(study, row)}<br>selective {plain(p_is(study.row_tests[key].log_pvalue))}"
            f"<br>{verdict_text(study, study.row_tests[key])}"
            for row, key in zip(some, keys, strict=True)
        ]
        traces.append(
            points(x[some], y[some], name, MARKERS[kind], hovertext=hover, customdata=keys)
        )
    selected = study.selected
    some = np.array([row for row in study.result.flagged if study.row_key(row) == selected], int)
    traces.append(points(x[some], y[some], "Selected", MARKERS["tested"], showlegend=False))
    return [trace | UNFADED for trace in traces]


def _labels(study: Study, view: Scatter, positions: Ints) -> list[Spec]:
    """Names beside their markers, where a side is clear of other markers and names."""
    rows, residuals = study.rows, study.result.residuals
    across = (rows - rows[0]) / (rows[-1] - rows[0])
    up = residuals / (np.ptp(residuals) or 1.0)
    drawn = np.union1d(view.drawn, study.result.flagged)
    taken, labels = np.column_stack([across[drawn], up[drawn]]), []
    for row in positions:
        name = plain(study.short_name(row), 18)
        width = 0.04 + 0.02 * len(unescape(name))
        beside = taken[np.abs(taken[:, 1] - up[row]) < 0.06, 0] - across[row]
        for side in 1, -1:
            end = across[row] + side * width
            if -0.05 < end < 1.05 and not ((side * beside > 0) & (side * beside < width)).any():
                covered = np.linspace([across[row], up[row]], [end, up[row]], 5)
                taken = np.vstack([taken, covered])
                place = {"x": int(rows[row]), "y": float(residuals[row]), "xshift": 13 * side}
                style = {"showarrow": False, "font": {"size": 13}, "yshift": 4 * np.sign(up[row])}
                labels.append(place | style | {"text": name, "xanchor": _ANCHORS[side]})
                break
    return labels
