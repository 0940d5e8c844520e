"""The steps as a whole: their order, their questions, their figures and what visitors share."""

import threading
from concurrent.futures import ThreadPoolExecutor
from itertools import product

import numpy as np
import plotly.graph_objects as go
import pytest

from plhsi_engine.lesson import STEPS, find
from plhsi_engine.lesson.samples import once
from plhsi_engine.views.theme import TESTED
from tests.support.problems import ROOT

FILMED = ["1", "4", "7b", "8"]


def drawn(key, position, frames=False):
    """Through Plotly's own checks, which the page skips."""
    specs = [panel.to_dict() for panel in STEPS[key].panels(STEPS[key].view(position))]
    return [go.Figure(s["data"], s["layout"], s["frames"] if frames else None) for s in specs]


def within(values, axis):
    low, high = sorted(np.power(10.0, axis.range) if axis.type == "log" else axis.range)
    values = np.array(values, dtype=float)
    return not ((values < low) | (values > high)).any()


def test_a_link_finds_each_of_the_eight_steps_and_nothing_else():
    assert [find(str(k)).key for k in range(1, 9)] == ["1", "2", "3", "4", "5a", "6", "7a", "8"]
    assert find(" 7C ").key == "7c"
    assert [find(bad) for bad in ("", "0", "9", "4a", "-1", "4.0", "four")] == [None] * 7


@pytest.mark.parametrize("key", STEPS)
def test_a_step_has_one_right_answer_a_start_and_a_line_in_the_guide(key):
    step = STEPS[key]
    assert sum(answer.right for answer in step.question.answers) == 1
    assert len({answer.reply for answer in step.question.answers}) == 3
    assert step.control.start in step.control.positions
    assert f"`/learn?step={key}`" in (ROOT / "docs" / "lesson.md").read_text(encoding="utf-8")


@pytest.mark.parametrize("key", STEPS)
def test_axes_are_named_and_hold_every_marker_and_bar(key):
    step = STEPS[key]
    positions = step.control.positions
    for position in positions[0], positions[len(positions) // 2], positions[-1]:
        panels = drawn(key, position)
        assert sum(len(panel.data) for panel in panels) >= 4
        for panel, letter in product(panels, "xy"):
            axis = panel.layout[f"{letter}axis"]
            assert axis.title.text
            for trace in panel.data:
                if trace.type == "bar" or "markers" in trace.mode:
                    assert within(trace[letter], axis), trace.name


@pytest.mark.parametrize("key", FILMED)
def test_a_frame_shows_what_the_panels_show_after_release(key):
    step = STEPS[key]
    positions = step.control.positions
    films = [panel.frames for panel in drawn(key, step.control.start, frames=True)]
    for frames in films:
        assert [frame.name for frame in frames] == [str(k) for k in range(len(positions))]
    for k in 0, 17, -1:
        released = drawn(key, positions[k])
        for frames, panel in zip(films, released, strict=True):
            for trace, moved in zip(frames[k].traces, frames[k].data, strict=True):
                # A frame keeps four digits.
                np.testing.assert_allclose(moved.x, panel.data[trace].x, rtol=5e-4)
                np.testing.assert_allclose(moved.y, panel.data[trace].y, rtol=5e-4)
        said = step.read(step.view(positions[k]))
        assert released[0].layout.meta["readings"][k] == said.replace("**", "")


@pytest.mark.parametrize("key", ["1", "7b"])
def test_the_grip_is_where_the_ringed_row_is_drawn(key):
    for position in STEPS[key].control.positions[::8]:
        panel = drawn(key, position)[0]
        grip, (ring,) = dict(panel.layout.meta["grip"]), panel.select_traces({"name": "Ringed row"})
        grip[grip["along"]] += position
        assert (grip["x"], grip["y"]) == pytest.approx((*ring.x, *ring.y))


def test_the_remedy_is_the_only_solid_pink_line_and_never_leaves_the_picture():
    step = STEPS["7b"]
    assert "**remedy**, the solid pink line" in step.text.paragraph
    for position in step.control.positions[::7]:
        for panel in drawn("7b", position):
            (pink,) = panel.select_traces(lambda trace: trace.line.color == TESTED)
            assert "remedy" in pink.name.lower()
            assert pink.line.dash is None
            assert max(pink.x) >= step.control.high
            assert within(pink.x, panel.layout.xaxis)
            assert within(pink.y, panel.layout.yaxis)


def test_visitors_who_arrive_together_share_one_computation():
    calls, arrived = [], threading.Semaphore(0)

    @once
    def compute():
        calls.append(None)
        for _ in range(8):
            arrived.acquire()
        arrived.release(8)
        return object()

    def visit(_):
        arrived.release()
        return compute()

    with ThreadPoolExecutor(8) as pool:
        assert len(set(pool.map(visit, range(8)))) == len(calls) == 1
