"""The figure of the flagged rows' intervals shows those intervals."""

import numpy as np
import pytest

from plhsi_engine.views.answer.interval_figures import row_intervals
from tests.support.studies import study


def test_each_row_has_both_of_its_intervals_at_the_chosen_level():
    found = study("stackloss", alpha=0.1)
    figure, tests = row_intervals(found).to_dict(), list(found.row_tests.values())
    assert list(figure["layout"]["yaxis"]["ticktext"]) == [test.name for test in tests]
    left, right = figure["layout"]["xaxis"]["range"]
    bars = {trace["name"]: trace for trace in figure["data"] if trace["mode"] == "lines"}
    for name, intervals in {
        "Naive": np.array([test.naive_interval(0.9) for test in tests]),
        "Selective": np.array([test.confidence_interval(0.9) for test in tests]),
    }.items():
        ends, place = (np.reshape(bars[name][axis], (-1, 3))[:, :2] for axis in "xy")
        assert place[:, 0].round().tolist() == list(range(len(tests)))
        # A longer bar is cut off just inside the plot.
        in_view = np.abs(intervals - (left + right) / 2) < 0.48 * (right - left)
        assert in_view.sum() > len(tests)
        assert ends[in_view] == pytest.approx(intervals[in_view])


def test_there_is_no_figure_without_a_tested_row():
    assert row_intervals(study("stackloss", threshold=100.0)) is None
    assert row_intervals(study("on_the_threshold.csv")) is None
