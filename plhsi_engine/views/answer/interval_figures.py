"""Intervals side by side: naive against selective, for the flagged rows."""

import numpy as np
import plotly.graph_objects as go

from ...analysis.results import SelectiveTest
from ...study import Study
from ..bars import bar_range, interval_bars
from ..theme import (
    INK,
    LINES,
    NAME_LENGTH,
    SYMBOLS,
    axis,
    figure,
    plain,
)
from ..units import is_ratio, ratio_ticks, shifts_in_recorded_units
from .wording import MOST_INTERVALS, interval_name


def row_intervals(study: Study) -> go.Figure | None:
    tests = [test for test in study.row_tests.values() if test.pvalue > 0][:MOST_INTERVALS]
    if not tests:
        return None
    naive, selective = (
        np.array(
            [
                shifts_in_recorded_units(study, t, [t.statistic, *ends(t, study.level)])
                for t in tests
            ]
        )
        for ends in (SelectiveTest.naive_interval, SelectiveTest.confidence_interval)
    )
    view, place = bar_range(naive, selective), np.arange(len(tests))
    names = [plain(study.name(test.position, most=NAME_LENGTH)) for test in tests]
    traces = []
    for kind, values, offset in ("naive", naive, -0.17), ("selective", selective, 0.17):
        style = LINES[kind], SYMBOLS[kind]
        traces += interval_bars(
            kind.capitalize(), style, values, place + offset, names, view, is_ratio(study)
        )
    what = f"{study.recorded} ÷ expected" if is_ratio(study) else f"Shift in {study.recorded}"
    title = f"{plain(what, 40)}<br>with its {interval_name(study)}"
    y = axis("", tickvals=place, ticktext=names, showgrid=False)
    y["range"] = [len(tests) - 0.5, -0.5]
    x = axis(title, range=view, zeroline=True, zerolinecolor=INK)
    x |= ratio_ticks(view) if is_ratio(study) else {}
    return figure(traces, x, y, 165 + 34 * len(tests), margin={"b": 85})
