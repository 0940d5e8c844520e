"""The steps as a whole: their order, their questions, their figures and what visitors share."""

import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import plotly.graph_objects as go
import pytest

from plhsi_engine.lesson import STEPS, find
from plhsi_engine.lesson.samples import once
from tests.support.problems import ROOT

FILMED = ["1", "4", "7b"]


def drawn(key, position, frames=False):
    """Through Plotly's own checks, which the page skips."""
    spec = STEPS[key].figure(STEPS[key].view(position)).to_dict()
    return go.Figure(spec["data"], spec["layout"], spec["frames"] if frames else None)


def test_a_link_finds_each_of_the_seven_steps_and_nothing_else():
    assert [find(str(k)).key for k in range(1, 8)] == ["1", "2", "3", "4", "5a", "6", "7a"]
    assert find(" 7C ").key == "7c"
    assert [find(bad) for bad in ("", "0", "8", "4a", "-1", "4.0", "four")] == [None] * 7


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
        figure = drawn(key, position)
        assert len(figure.data) >= 4
        for trace in figure.data:
            for letter in "xy":
                axis = figure.layout[
                    (trace[f"{letter}axis"] or letter).replace(letter, f"{letter}axis")
                ]
                assert axis.title.text
                if trace.type == "bar" or "markers" in trace.mode:
                    values = np.array(trace[letter], dtype=float)
                    assert not ((values < axis.range[0]) | (values > axis.range[1])).any(), (
                        trace.name
                    )


@pytest.mark.parametrize("key", FILMED)
def test_a_frame_shows_what_the_figure_shows_after_release(key):
    step = STEPS[key]
    frames = drawn(key, step.control.start, frames=True).frames
    assert [frame.name for frame in frames] == [str(k) for k in range(len(step.control.positions))]
    for k in 0, 17, -1:
        released = drawn(key, step.control.positions[k])
        for trace, moved in zip(frames[k].traces, frames[k].data, strict=True):
            np.testing.assert_array_equal(np.round(released.data[trace].x, 3), moved.x)
            np.testing.assert_array_equal(np.round(released.data[trace].y, 3), moved.y)
        said = step.read(step.view(step.control.positions[k]))
        assert released.layout.meta["readings"][k] == said.replace("**", "")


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
