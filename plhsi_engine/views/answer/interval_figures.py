"""Intervals side by side: naive against selective, for the flagged rows."""

import numpy as np
import plotly.graph_objects as go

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
from .wording import MOST_INTERVALS, interval_name


def row_intervals(study: Study) -> go.Figure | None:
    tests = [test for test in study.row_tests.values() if test.pvalue > 0][:MOST_INTERVALS]
    if not tests:
        return None
    naive = np.array([[t.statistic, *t.naive_interval(study.level)] for t in tests])
    selective = np.array([[t.statistic, *t.confidence_interval(study.level)] for t in tests])
    view, place = bar_range(naive, selective), np.arange(len(tests))
    names = [plain(study.name(test.position, most=NAME_LENGTH)) for test in tests]
    traces = []
    for kind, values, offset in ("naive", naive, -0.17), ("selective", selective, 0.17):
        style = LINES[kind], SYMBOLS[kind]
        traces += interval_bars(kind.capitalize(), style, values, place + offset, names, view)
    title = f"{plain(f'Shift in {study.response}', 40)}<br>with its {interval_name(study)}"
    y = axis("", tickvals=place, ticktext=names, showgrid=False)
    y["range"] = [len(tests) - 0.5, -0.5]
    x = axis(title, range=view, zeroline=True, zerolinecolor=INK)
    return figure(traces, x, y, 165 + 34 * len(tests), margin={"b": 85})
