"""The region's figure shows the crossings that end 𝒵, and its scrubber stops at each turn."""

import numpy as np
import pytest

import plhsi_engine as plhsi
from plhsi_engine.views.region.figures import region_figure
from plhsi_engine.views.region.line import scrub
from plhsi_engine.views.region.scrubber import script
from plhsi_engine.views.region.windows import windows
from tests.support.studies import study

CASES = [
    ("hills", "row 18", {}),
    ("hills", "row 7", {"rule": "top-k"}),
    ("hills", "row 18", {"conditioning": "signs"}),
    ("stackloss", "row 21", {}),
    ("copper", "row 17", {}),
]


def drawn(found, test, window):
    figure = region_figure(found, test, window, True).to_dict()
    return {trace["name"]: trace for trace in figure["data"]}, figure["layout"]


def test_the_rows_that_end_the_region_stand_out_and_the_band_has_room():
    found = study("hills")
    test, result = found.test("row 18"), found.result
    traces, layout = drawn(found, test, windows(test)["overview"])
    assert [note["text"] for note in layout["annotations"]] == [
        "← Cow Hill drops out",
        "Creag Dubh drops out →",
    ]
    ending = traces["Ends 𝒵"]
    assert ending["line"]["width"] > 2 * traces["Flagged"]["line"]["width"]
    y = test.path.response(ending["x"][0])
    again = plhsi.detect(found.sample.X, y, estimator=result.estimator, rule=result.rule)
    starts = ending["y"][ending["x"] == ending["x"][0]]
    np.testing.assert_allclose(starts, again.residuals[[23, 25]], atol=1e-7)
    assert 2 * result.rule.xi / np.ptp(layout["yaxis"]["range"]) > 0.4
    assert "off the plot, at 65" in traces["Off"]["hovertext"][0]


@pytest.mark.parametrize(("name", "key", "changes"), CASES)
def test_a_zoom_to_an_end_fills_the_height_with_its_crossing(name, key, changes):
    found = study(name, **changes)
    test = found.test(key)
    zooms = [window for window in windows(test).values() if window.end is not None]
    assert zooms
    for window in zooms:
        traces, layout = drawn(found, test, window)
        low, high = layout["yaxis"]["range"]
        ring = traces["Cause of an end"]
        assert low < ring["y"][ring["x"].index(window.end)] < high
        bold = [t["y"] for t in traces.values() if t.get("line", {}).get("width", 0) > 3]
        heights = np.concatenate(bold)
        assert np.ptp(heights[(low <= heights) & (heights <= high)]) > 0.6 * (high - low)


def test_a_rival_on_the_other_side_is_mirrored_through_the_crossing():
    found = study("hills", rule="top-k")
    test = found.test("row 7")
    end = max(end.z for end in test.region_ends if end.z < test.statistic)
    traces, _ = drawn(found, test, windows(test)[f"end {end!r}"])
    mirror, (height,) = traces["Lomonds, mirrored"], traces["Cause of an end"]["y"]
    assert np.interp(end, mirror["x"], mirror["y"]) == pytest.approx(height)


@pytest.mark.parametrize(("name", "key", "changes"), CASES)
def test_the_scrubber_stops_at_every_breakpoint_and_end_in_view(name, key, changes):
    found = study(name, **changes)
    test = found.test(key)
    window = windows(test)["overview"]
    stops = scrub(found, test, window, test.statistic)
    figure = region_figure(found, test, window, True, stops).to_dict()
    steering = script(found, test, stops, figure["layout"])
    cursors = np.array([frame["data"][-1]["x"][0] for frame in figure["frames"]])
    turns = np.union1d(test.path.breakpoints, [end.z for end in test.region_ends])
    marked = [stop["marked"] for stop in steering["stops"]]
    assert cursors[marked].tolist() == [z for z in turns if window.low <= z <= window.high]
    assert cursors[steering["start"]] == test.statistic
