"""`plhsi simulate` and `plhsi paper`."""

import io
import json
import shlex
import socket
import subprocess
import sys
from contextlib import nullcontext

import pandas as pd
import pytest

import plhsi_engine as plhsi
from plhsi_engine.cli import main
from plhsi_engine.cli import simulate as command
from plhsi_engine.paper import experiments
from plhsi_engine.paper.shipped import PaperRun
from plhsi_engine.simulation import Scenario, executors, simulate
from plhsi_engine.simulation.display import wording as simulation_wording
from plhsi_engine.simulation.executors import Inline
from plhsi_engine.simulation.scenario import Cell
from plhsi_engine.simulation.sweeps import Sweep
from tests.support.problems import ROOT


@pytest.fixture
def plhsi_says(capsys, monkeypatch):
    """Runs a command line here, to spare each test the start of a worker."""
    monkeypatch.setattr(command, "LocalProcesses", lambda workers: nullcontext(Inline()))

    def run(line, status=0):
        assert main(shlex.split(line)) == status
        out, err = capsys.readouterr()
        assert not (out if status else err)
        return out or err

    return run


def test_the_real_command_gives_what_python_gives():
    line = "simulate --n 15 --p 2 --estimator huber --delta 1.5 --threshold 1.5 --shift 3"
    line += " --trials 20 --seed 4 --format json"
    words = [sys.executable, "-m", "plhsi_engine", *line.split()]
    done = subprocess.run(words, cwd=ROOT, capture_output=True, text=True, check=True)
    scenario = Scenario(n=15, p=2, estimator=plhsi.Huber(1.5), rule=plhsi.Threshold(1.5), shift=3)
    expected, found = simulate(scenario, trials=20, seed=4).summary, json.loads(done.stdout)
    assert found == expected.to_dict()
    assert list(found["rates"]) == ["naive", "bonferroni", "selective", "signs"]
    assert found["rates"]["selective"] == expected.rejections["selective"] / 20
    assert (found["measure"], done.stderr) == ("true positive rate", "")


def test_the_formats_agree(plhsi_says):
    line = "simulate --top-k 1 --trials 10"
    rates = json.loads(plhsi_says(f"{line} --format json"))["rates"]
    frame = pd.read_csv(io.StringIO(plhsi_says(f"{line} --format csv")))
    assert dict(zip(frame["method"], frame["rate"], strict=True)) == rates
    naive = next(text for text in plhsi_says(line).splitlines() if text.startswith("Naive"))
    assert naive.split()[1] == f"{rates['naive']:.1%}"


def test_every_setting_has_a_flag(plhsi_says):
    scenario = Scenario(
        n=12,
        p=0,
        estimator=plhsi.Huber(0.75),
        rule=plhsi.TopK(2),
        shift=-3.5,
        shifted_rows=2,
        sigma="estimated",
        noise="heavy-tailed",
        two_sided="absolute",
        alpha=0.1,
    )
    cell = Cell(scenario, 3, 7)
    line = simulation_wording.command(cell, None).removeprefix("plhsi ")
    assert json.loads(plhsi_says(f"{line} --format json"))["settings"] == cell.settings()


@pytest.mark.parametrize("setting", ["top-k", "p", "shift", "shifted-rows", "delta"])
def test_the_pages_command_line_gives_the_pages_sweep(plhsi_says, setting):
    base = Scenario(estimator=plhsi.Huber(2), rule=plhsi.TopK(2), shift=6, shifted_rows=2)
    sweep = Sweep(setting, [1, 3])
    line = simulation_wording.command(Cell(base, 1), sweep).removeprefix("plhsi ")
    found = json.loads(plhsi_says(f"{line} --format json"))["cells"]
    assert [c["settings"] for c in found] == [Cell(s, 1).settings() for s in sweep.scenarios(base)]


def test_a_sweep_goes_on_past_a_hopeless_value(plhsi_says):
    line = "simulate --n 9 --p 4 --estimator huber --delta 9 --sweep threshold 0.8 0.001"
    found = json.loads(plhsi_says(f"{line} --trials 5 --format json"))
    hopeless, sound = found["cells"]
    assert (found["sweep"], sound["tested"], sound["gave_up"]) == ("threshold", 5, None)
    assert (hopeless["rates"]["selective"], hopeless["untestable"]) == (None, 100)
    assert "Too much is flagged" in hopeless["gave_up"]


def test_a_scheduler_gives_the_same_result(plhsi_says, cluster):
    line = "simulate --trials 10 --format json"
    assert plhsi_says(f"{line} --scheduler {cluster.scheduler_address}") == plhsi_says(line)


def test_a_scheduler_that_does_not_answer_is_named(plhsi_says, monkeypatch):
    monkeypatch.setattr(executors, "CONNECT_SECONDS", 0.1)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{deaf.getsockname()[1]}"
        assert f"answers at '{address}'" in plhsi_says(f"simulate --scheduler {address}", 2)


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("simulate --n 6", "n of at least 8"),
        ("simulate --delta 2", "--estimator huber"),
        ("simulate --threshold 0", "above 0"),
        ("simulate --threshold 1 --top-k 2", "not allowed with"),
        ("simulate --shift inf", "shift is inf"),
        ("simulate --workers 0", "--workers is 0"),
        ("simulate --sweep n ten", "--sweep n 10 20 30"),
        ("simulate --sweep n nan", "whole numbers"),
        ("simulate --sweep top-k 1 2", "needs the top-K rule"),
        ("simulate --estimator huber --delta 5 --threshold 0.001", "Too much is flagged"),
        ("simulate --scheduler nonsense", "tcp://HOST:8786"),
        ("paper --seed -1", "seed is -1"),
        ("paper --output no/such/folder/file.json", "Cannot write"),
    ],
)
def test_a_refusal_is_one_line(plhsi_says, line, message):
    said = plhsi_says(line, 2)
    assert message in said
    assert said.count("\n") == 1


def test_paper_writes_a_file_that_the_page_can_read(plhsi_says, tmp_path):
    path = tmp_path / "figures.json"
    assert plhsi_says(f"paper --trials 1 --seed 2 --format json --output '{path}'") == ""
    run = PaperRun.from_json(path.read_text())
    assert run.command == "plhsi paper --trials 1 --seed 2 --format json"
    assert [s.cell for s in run.summaries.values()] == list(experiments.cells(1, 2).values())
    assert all(summary.complete for summary in run.summaries.values())


def test_the_scan_is_counted_by_table_in_every_format(plhsi_says):
    scenario = Scenario(rule=plhsi.Scan(0.2), shift=5, shifted_rows=2, sigma="estimated")
    summary = simulate(scenario, trials=12).summary
    line = simulation_wording.command(summary.cell, None).removeprefix("plhsi ")
    assert line.startswith("simulate --scan --shift 5")
    found = json.loads(plhsi_says(f"{line} --format json"))
    frame = pd.read_csv(io.StringIO(plhsi_says(f"{line} --format csv")), index_col="method")
    assert found["measure"] == frame["measure"]["scan"] == "shifted rows found"
    for method, false in summary.false_verdicts.items():
        assert found["rates"][method] == summary.rates[method].value
        in_json = [found["false_verdicts"][method], *found["false_verdict_intervals"][method]]
        in_csv = list(frame.filter(like="false_verdicts").loc[method])
        assert in_json == [false.value, *false.interval()] == pytest.approx(in_csv)
    null, shifted = plhsi_says("simulate --scan --trials 3 --sweep shift 0 4").split("\n\n")
    assert "σ given to the scan only" in null
    assert "Tables with a false verdict" in null
    assert "Shifted rows found" in shifted
    assert "Coverage" not in null + shifted


@pytest.mark.parametrize("flags", ["--top-k 2", "--estimator huber", "--sweep top-k 1 2"])
def test_the_scan_takes_no_other_rule_or_loss(plhsi_says, flags):
    assert len(plhsi_says(f"simulate --scan --trials 1 {flags}", status=2).splitlines()) == 1
