"""What a terminal shows while a command works."""

import io
import re
import sys
import threading

import numpy as np
import pandas as pd
import pytest

from plhsi_engine.cli import main, status_line


class Terminal(io.StringIO):
    def __init__(self):
        super().__init__()
        self.written = threading.Semaphore(0)

    def isatty(self):
        return True

    def write(self, text):
        self.written.release()
        return super().write(text)


@pytest.fixture
def file(tmp_path):
    rng, path = np.random.default_rng(0), tmp_path / "many.csv"
    y = rng.normal(size=3000) + 12 * (np.arange(3000) < 600)
    pd.DataFrame({"site": ["a", "b"] * 1500, "y": y}).to_csv(path, index=False)
    return str(path)


@pytest.fixture
def shown(monkeypatch):
    """Runs a command with every report drawn, and none by the clock."""
    monkeypatch.setattr(status_line.StatusLine, "_tick", lambda self: None)
    monkeypatch.setattr(status_line, "PERIOD", 0)

    def run(words, stream, quick=0):
        monkeypatch.setattr(status_line, "QUICK", quick)
        monkeypatch.setattr(sys, "stderr", stream)
        assert main(words) == 0
        return stream.getvalue()

    return run


def counts(text, doing):
    return [int(n.replace(",", "")) for n in re.findall(rf"\r{doing}: ([\d,]+) of", text)]


def test_every_long_phase_counts_up_and_is_erased(file, shown):
    text = shown(["analyze", file, "--top-k", "600"], Terminal())
    for doing in "Testing the flagged rows", "Finding the intervals", "Checking which .*? firm":
        done = counts(text, doing)
        assert len(set(done)) > 3
        assert done == sorted(done)
        assert done[-1] == 600
    *lines, blank, after = text.split("\r")
    assert (blank, after) == (" " * max(map(len, lines)), "")


def test_a_large_group_shows_life_before_it_is_done(file, shown):
    done = counts(
        shown(["analyze", file, "--by", "site", "--top-k", "300"], Terminal()), "Analysing the rows"
    )
    assert 0 < done[0] < 1500
    assert done == sorted(done)
    assert done[-1] == 3000


def test_the_other_commands_use_it_too(file, shown):
    assert "Choosing a model…" in shown(["screen", file], Terminal())
    assert "of the trials" in shown(["simulate", "--trials", "5", "--workers", "1"], Terminal())


def test_nothing_is_written_to_a_pipe_or_for_quick_work(file, shown):
    assert shown(["analyze", file], io.StringIO()) == ""
    assert shown(["analyze", file], Terminal(), quick=1e9) == ""


def test_work_that_reports_nothing_still_shows_life(monkeypatch):
    monkeypatch.setattr(status_line, "QUICK", 0)
    monkeypatch.setattr(status_line, "PERIOD", 0.001)
    monkeypatch.setattr(sys, "stderr", terminal := Terminal())
    with status_line.StatusLine() as line:
        line.phase("Reading")
        assert all(terminal.written.acquire(timeout=30) for _ in range(3))
