"""The sensitivity view: a figure, a table and a sentence."""

import math
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from ..analysis.sensitivity import setting_of, swept_option
from ..analysis.verdicts import Verdict
from ..common.formatting import by_count, counted, format_number, p_is
from ..study import Study
from .theme import (
    LINES,
    MARKERS,
    NAME_LENGTH,
    SYMBOLS,
    UNFLAGGED,
    Spec,
    axis,
    curve,
    figure,
    plain,
    points,
)

if TYPE_CHECKING:
    import plotly.graph_objects as go

MOST_ROWS = 30

# Smaller p-values are drawn at this height, so that those near α can be told apart.
_FLOOR = -8.0


def _tally(study: Study, sweep: pd.DataFrame) -> pd.DataFrame:
    """By row: at how many settings it is flagged and confirmed, and its verdict now."""
    rows, which, flagged = np.unique(sweep["row"], return_inverse=True, return_counts=True)
    confirmed = np.bincount(
        which[sweep["verdict"].to_numpy() == Verdict.CONFIRMED], minlength=len(rows)
    )
    verdicts = dict(zip(study.rows[study.result.flagged], study.verdicts, strict=True))
    order = np.lexsort((-flagged, -confirmed))
    columns = {
        "flagged": flagged[order],
        "confirmed": confirmed[order],
        "now": [verdicts.get(row, "not flagged") for row in rows[order]],
        "position": study.rows.searchsorted(rows[order]),
    }
    return pd.DataFrame(columns, rows[order])


def headline(study: Study, sweep: pd.DataFrame) -> str:
    tally, count = _tally(study, sweep), len(sweep.attrs["values"])
    stable = int((tally["confirmed"] >= 0.8 * count).sum())
    fragile = int((tally["confirmed"] > 0).sum()) - stable
    if not stable + fragile:
        return f"No row is confirmed at any of the {count} settings tried."
    rows = stable or fragile
    start = f"{counted(rows, 'row')} {by_count(rows, 'is', 'are')} confirmed at"
    if not stable:
        return f"{start} some of the {count} settings tried, but under 80% of them."
    rest = f", and {fragile:,} at fewer." if fragile else "."
    return f"{start} 80% or more of the {count} settings tried{rest}"


def about_map(sweep: pd.DataFrame) -> str:
    """The caption of the map of verdicts."""
    count = sweep["row"].nunique()
    some = ""
    if count > MOST_ROWS:
        some = f" Of {count:,} rows, the {MOST_ROWS} most often confirmed are drawn."
    return f"Each column of marks is the whole analysis at one setting, all else the same.{some}"


def row_names(study: Study, sweep: pd.DataFrame) -> dict[str, str]:
    return {study.row_key(k): study.name(k) for k in _tally(study, sweep)["position"]}


def fragility(study: Study, sweep: pd.DataFrame) -> pd.DataFrame:
    tally, count = _tally(study, sweep), len(sweep.attrs["values"])
    return pd.DataFrame(
        {
            "Row": [study.name(position) for position in tally["position"]],
            "Verdict now": tally["now"].tolist(),
            "Flagged at": [f"{k} of {count}" for k in tally["flagged"]],
            "Confirmed at": [f"{k} of {count}" for k in tally["confirmed"]],
        }
    )


def verdict_map(study: Study, sweep: pd.DataFrame) -> "go.Figure":
    """One line of marks per row, one mark per setting."""
    tally, values = _tally(study, sweep).head(MOST_ROWS), sweep.attrs["values"]
    place = pd.Series(np.arange(len(tally)), tally.index)
    shown = sweep[sweep["row"].isin(tally.index)]
    taken = set(zip(shown["setting"], shown["row"], strict=True))
    idle = [(value, k) for value in values for row, k in place.items() if (value, row) not in taken]
    quiet = {"color": UNFLAGGED, "size": 4}
    traces = [points([x for x, _ in idle], [y for _, y in idle], "Not flagged", quiet)]
    for verdict, lines in shown.groupby("verdict"):
        x, y = lines["setting"].to_numpy(), place[lines["row"]].to_numpy()
        name, text = str(verdict).capitalize(), _hover(study, lines)
        traces.append(points(x, y, name, MARKERS[str(verdict)], hovertext=text))
    names = [plain(study.name(position, most=NAME_LENGTH)) for position in tally["position"]]
    ticks = {"tickvals": place.to_numpy(), "ticktext": names, "showgrid": False}
    y_axis = axis("", range=[len(tally) - 0.4, -0.6], **ticks)
    return figure(traces, _x(study), y_axis, 145 + 26 * len(tally), shapes=[_now(study)])


def pvalue_curve(study: Study, sweep: pd.DataFrame, key: str) -> "go.Figure":
    """One row's p-value across the settings."""
    row = next(study.rows[k] for k in _tally(study, sweep)["position"] if study.row_key(k) == key)
    lines = sweep[sweep["row"] == row].set_index("setting", drop=False)
    lines = lines.reindex(sweep.attrs["values"])
    x, text = lines.index.to_numpy(), _hover(study, lines.assign(setting=lines.index, row=row))
    traces = []
    thin: Spec = LINES["selective"] | {"width": 1, "dash": "dot"}
    for name, heights, line in (
        ("Selective p", lines["log_pvalue"] / math.log(10), LINES["selective"]),
        ("Holm p", np.log10(lines["holm_pvalue"]), thin),
    ):
        y = np.maximum(heights.to_numpy(dtype=float), _FLOOR)
        marker = {"symbol": SYMBOLS["selective"], "size": 2 + 2 * line["width"]}
        traces.append(points(x, y, name, marker, line=line, hovertext=text, mode="lines+markers"))
    alpha = study.settings.alpha
    traces.append(curve(x[[0, -1]], [math.log10(alpha)] * 2, f"α = {alpha:g}", LINES["guide"]))
    ticks = {"tickvals": [0, -2, -4, -6, -8], "ticktext": ["1", "0.01", "10⁻⁴", "10⁻⁶", "≤ 10⁻⁸"]}
    y_axis = axis("p-value", range=[_FLOOR - 0.5, 0.5], **ticks)
    return figure(traces, _x(study), y_axis, 320, shapes=[_now(study)])


def _hover(study: Study, lines: pd.DataFrame) -> list[str]:
    positions = study.rows.searchsorted(lines["row"].to_numpy())
    return [
        f"<b>{plain(study.name(position))}</b><br>at {format_number(line.setting)}: "
        f"{line.verdict}<br>selective {plain(p_is(line.log_pvalue))}"
        for position, line in zip(positions, lines.itertuples(), strict=True)
    ]


def _x(study: Study) -> Spec:
    """The axis of the setting that is varied."""
    option, whole = swept_option(study.result.rule), isinstance(setting_of(study.result.rule), int)
    scale = {"type": "linear"} if whole else {"type": "log", "nticks": 5}
    title = f"{option.label}, in {study.response}" if option.in_units else option.label
    return axis(plain(title), **scale)


def _now(study: Study) -> Spec:
    x = setting_of(study.result.rule)
    return {"type": "line", "x0": x, "x1": x, "y0": 0, "y1": 1, "yref": "paper"} | {
        "line": LINES["cut-off"],
        "layer": "below",
        "name": "Your setting",
        "showlegend": True,
    }
