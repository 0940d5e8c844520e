"""Visitors' runs go one at a time, and a long one blocks nobody."""

import time
from threading import Event, Thread

from streamlit.testing.v1 import AppTest

from pages.components import frame
from pages.components.turns import Turns
from tests.support.problems import ROOT

# Only a failing test waits this long.
TIMEOUT = 20
NEVER = 10 * TIMEOUT


def queued(turns, work):
    """A thread that has taken its place in the queue, and does `work` in its turn."""

    def run():
        turns.wait()
        work()

    thread = Thread(target=run, daemon=True)
    thread.start()
    while thread.is_alive() and (turns._last is None or turns._last.thread is not thread):
        time.sleep(0.001)
    return thread


def test_runs_go_one_at_a_time_in_the_order_in_which_they_came():
    turns, release, ended = Turns(NEVER), Event(), []

    def first():
        release.wait(TIMEOUT)
        ended.append(0)

    threads = [queued(turns, first)]
    threads += [queued(turns, lambda place=place: ended.append(place)) for place in range(1, 6)]
    release.set()
    for thread in threads:
        thread.join(TIMEOUT)
    assert ended == [0, 1, 2, 3, 4, 5]


def test_a_long_run_lets_the_next_one_start():
    turns, release, started = Turns(0.01), Event(), Event()
    queued(turns, lambda: release.wait(NEVER))
    queued(turns, started.set)
    assert started.wait(TIMEOUT)
    release.set()


def test_a_page_that_reruns_itself_does_not_wait_for_those_behind_it():
    turns, release, ended = Turns(NEVER), Event(), []

    def rerun():
        release.wait(TIMEOUT)
        turns.wait()
        ended.append("rerun")

    queued(turns, rerun)
    behind = queued(turns, lambda: ended.append("behind"))
    release.set()
    behind.join(TIMEOUT)
    assert ended == ["rerun", "behind"]


def test_a_page_takes_a_turn_and_leaves_it_free(monkeypatch):
    turns, started = Turns(NEVER), Event()
    monkeypatch.setattr(frame, "_TURNS", turns)
    app = AppTest.from_file(str(ROOT / "streamlit_app.py"), default_timeout=120).run()
    assert not app.exception
    assert turns._last is not None
    queued(turns, started.set)
    assert started.wait(TIMEOUT)
