"""The command line keeps its flags, its output and its exit statuses.

The data were recorded from commit 4e9a683. Only a corrected wrong result may change them.
"""

import io
import json
import re
import subprocess
import sys
import zipfile

import pandas as pd
import pytest

import plhsi_engine as plhsi
from plhsi_engine.cli import main
from tests.released import recorded
from tests.released.recorded import ROOT, present

PLOTS = "plots.csv --response y --predictors x w"
AWKWARD = "awkward.txt --encoding cp1250 --top-k 1"

ANALYSES = [
    "hills.csv",
    "hills.csv --response TIME --id race --log time distance climb",
    "hills.csv --cook --sigma 5 --coefficients --mean-at distance=5 climb=1000",
    "stackloss.csv --estimator lad --threshold 1.5 --sigma-without 1 3 4 21",
    "stackloss.csv --predictors --top-k 1 --sigma-without",
    f"{PLOTS} --estimator huber --delta 1 --threshold 3 --sigma 1 --conditioning signs",
    f"{PLOTS} --delta 2 --top-k 2 --conditioning flagged --two-sided equal-tailed --adjust holm",
    f"{PLOTS} --estimator quantile --tau 0.7 --top-k 2 --two-sided absolute",
    f"{PLOTS} --tau 0.3 --alpha 0.001 --adjust none",
    f"{PLOTS} --estimator least-squares --top-k 2 --covariance covariance.csv --sensitivity",
    f"{PLOTS} --dffits --sigma-column se --mean-at x=5 w=4 --new-sigma 2",
    f"{PLOTS} site --dffits 6 --contrast x=1 w=-1",
    f"{PLOTS} --cook 2",
    f"{PLOTS} --threshold 100",
    "book.xlsx --sheet Second --header-row 2",
    f"{AWKWARD} --separator semicolon --decimal , --missing -999",
    f"{AWKWARD} --predictors day --day-first --keep-totals",
    f"{AWKWARD} --predictors day --month-first --missing -999",
    f"{AWKWARD} --predictors zone --type zone=text --missing -999",
]

SIMULATIONS = [
    "--n 15 --p 2 --shift 3 --shifted-rows 2 --noise heavy-tailed --estimator huber --delta 1.5 "
    "--threshold 1.5 --sigma-from estimated --two-sided absolute --alpha 0.1 --seed 3",
    "--top-k 2 --sweep shift 0 4",
]


def check(case, found):
    recorded.check("commands", case, found)


@pytest.mark.parametrize("arguments", ANALYSES)
def test_analyze(analyzed, arguments):
    check(arguments, analyzed(arguments))


@pytest.mark.parametrize("flags", ["", "--sensitivity"])
def test_csv(output, flags):
    text = output(f"analyze {PLOTS} --id plot --top-k 2 --format csv {flags}")
    check(f"csv {flags}", pd.read_csv(io.StringIO(text)).head(6))


def test_the_table_and_the_files(output, folder):
    hills = "analyze hills.csv --top-k 2"
    assert "Knock Hill" in output(f"{hills} --report report.html --annotated checked.csv")
    assert "Knock Hill" in output(f"{hills} --format table --annotated checked.xlsx --save a.json")
    assert "Knock Hill" in (folder / "report.html").read_text(encoding="utf-8")
    with zipfile.ZipFile(folder / "checked.xlsx") as book:
        assert any(b"Knock Hill" in book.read(name) for name in book.namelist())
    check("annotated", pd.read_csv(folder / "checked.csv").iloc[[0, 6, 17]])
    check("saved again", json.loads(output("analyze a.json --format json")))


def test_the_module_reads_standard_input():
    command = [sys.executable, "-m", "plhsi_engine", "analyze", "-", "--format", "json"]
    table = plhsi.example("forbes").read_bytes()
    done = subprocess.run(command, input=table, capture_output=True, check=True, cwd=ROOT)
    check("standard input", json.loads(done.stdout))


@pytest.mark.parametrize("flags", SIMULATIONS)
def test_simulate(output, flags):
    check(flags, json.loads(output(f"simulate {flags} --trials 4 --workers 1 --format json")))


def test_simulate_as_csv(output):
    text = output("simulate --trials 4 --workers 1 --format csv")
    check("simulate csv", pd.read_csv(io.StringIO(text)))


@pytest.mark.parametrize("command", ["", "analyze", "simulate", "paper"])
def test_the_flags_in_the_help(capsys, command):
    with pytest.raises(SystemExit) as stop:
        main([*command.split(), "--help"])
    assert stop.value.code == 0
    usage = capsys.readouterr().out.partition("\n\n")[0]
    check(f"flags of plhsi {command}", present(re.findall(r"--[a-z][a-z-]*", usage)))


@pytest.mark.parametrize(
    "command",
    [
        "analyze",
        "analyze nothing.csv",
        "analyze hills.csv --nothing",
        "analyze hills.csv --response nothing",
        "analyze hills.csv --threshold 5 --top-k 2",
        "analyze hills.csv --estimator lad --delta 1",
        "analyze hills.csv --sigma -1",
        "analyze hills.csv --save hills.csv",
        "simulate --n 3",
        "paper --trials 0",
    ],
)
def test_a_refusal_is_one_line_and_status_2(folder, capsys, command):
    assert main(command.split()) == 2
    printed = capsys.readouterr()
    assert (printed.out, len(printed.err.splitlines())) == ("", 1)
