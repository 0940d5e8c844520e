"""Decisions on rows, hints at slips, the cleaned table and the false discovery rate."""

import json

import numpy as np
import pandas as pd
import pytest
from statsmodels.stats.multitest import multipletests

import plhsi_engine as plhsi
from benchmarks import deciding
from plhsi_engine.cli import main
from plhsi_engine.report.document import html_report
from plhsi_engine.report.snippet import python_snippet
from plhsi_engine.study import Workbench, saved
from plhsi_engine.views import row_advice
from tests.support.problems import dataset, planted
from tests.support.studies import study

KNOWN = {"noise": "given", "sigma": 5.0}
DECIDED = KNOWN | {"leave_out": [7], "keep": [33], "corrections": [("18", 18.65)]}
DECIDED |= {"reasons": [("7", "a <b>bog</b> = slow")]}


def test_the_analysis_is_that_of_the_table_as_decided_and_rows_keep_their_numbers():
    X, y = dataset("hills")
    y[17] = 18.65
    settings = {"estimator": plhsi.Huber(1.0), "rule": plhsi.Threshold(6.0), "sigma": 5.0}
    expected = plhsi.analyze(X.drop(6), y.drop(6), **settings).to_frame()
    found, bench = study("hills", **DECIDED), Workbench()
    exec(python_snippet(found), names := {})
    again = bench.study(*saved.reopen(saved.save(found), bench))
    for result in found.result, again.result, names["result"]:
        pd.testing.assert_frame_equal(result.to_frame(), expected.set_axis(result.to_frame().index))
        assert list(result.to_frame().index) == list(expected.index + 1)
    assert again.decisions == found.decisions


@pytest.mark.parametrize(
    ("changes", "exact"),
    [
        ({"leave_out": [1]}, True),
        ({"leave_out": [18]}, False),
        ({"corrections": [("18", 18.65)]}, False),
        ({"leave_out": [18], "foreknown": [18]}, True),
        ({"keep": [18]}, True),
    ],
)
def test_changing_a_flagged_row_costs_the_guarantee_and_that_is_said(changes, exact):
    found = study("hills", **KNOWN, **changes)
    assert found.result.exact == exact
    assert ("outside the guarantee" in row_advice.summary(found)) != exact


def test_the_report_lists_decisions_beside_both_models():
    html, (X, y) = html_report(study("hills", **DECIDED)), dataset("hills")
    assert "a &lt;b&gt;bog&lt;/b&gt; = slow" in html
    assert "time: 78.65 to 18.65" in html
    assert "kept 1 row, left out 1 row and corrected 1 value by decision" in html
    slope = np.linalg.lstsq(np.c_[np.ones(35), X], y)[0][1]
    assert f">{slope:.4g}<" in html


TABLE = "id;code;y\n" + "".join(f"r{k};0{k}0;{10 + k % 5},{k}0\n" for k in range(1, 21))
TABLE = TABLE.replace("r3;030;13,30", "r3;030;133,0")


@pytest.mark.parametrize(
    ("flags", "change"),
    [
        ("", lambda text: text.replace("r3;030;133,0\n", "")),
        ("--keep 3", lambda text: text),
        (
            "--leave-out 5 --correct 3=13.3",
            lambda t: t.replace("133,0", "13,300").replace("r5;050;10,50\n", ""),
        ),
    ],
)
def test_the_cleaned_table_differs_only_as_decided(flags, change, tmp_path):
    (file := tmp_path / "in.csv").write_text(TABLE)
    out = tmp_path / "out.csv"
    assert main(["screen", str(file), "--predictors", "--cleaned", str(out), *flags.split()]) == 0
    assert out.read_text("utf-8-sig") == change(TABLE)
    assert file.read_text() == TABLE


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--leave-out 99", "no row 99"),
        ("--correct 3=abc", "must be a number"),
        ("--correct x=3", "is no row"),
        ("--correct 3:race=1", "does not hold numbers"),
        ("--keep 3 --leave-out 3", "two decisions"),
        ("--blank 3", "Name the column"),
        ("--blank 3:time --correct 3:time=1", "two decisions"),
        ("--by race", "too many for groups"),
        ("--by time", "is the response"),
        ("--each race", "does not hold numbers"),
    ],
)
def test_nonsense_is_refused(flags, message, capsys):
    assert main(["analyze", str(plhsi.example("hills")), *flags.split()]) == 2
    assert message in capsys.readouterr().err


@pytest.mark.parametrize(
    ("wrong", "kind", "mended"),
    [
        ({"weight": 610}, "factor", {"weight": 61}),
        ({"weight": 0.061}, "factor", {"weight": 61}),
        ({"weight": -61}, "sign", {"weight": 61}),
        ({"weight": 16}, "digits", {"weight": 61}),
        ({"weight": 166, "height": 61}, "cells", {"weight": 61, "height": 166}),
        ({"weight": 93}, None, None),
    ],
)
def test_a_slip_is_named_with_what_would_undo_it(wrong, kind, mended):
    rng = np.random.default_rng(0)
    height = np.append(166, rng.normal(170, 9, 60).round())
    table = pd.DataFrame(
        {"height": height, "weight": (height - 105 + 3 * rng.normal(size=61)).round()}
    )
    table.loc[0, list(wrong)] = list(wrong.values())
    found = deciding.study_of(table, response="weight", resist_leverage=True)
    assert [(slip.kind, slip.values) for slip in found.slips(0)[:1]] == [(kind, mended)] * bool(
        kind
    )


def test_a_plain_outlier_seldom_gets_a_hint():
    assert deciding.hint_rate("no slip", 60)[0] <= 0.15


def test_the_false_discovery_rate_is_benjamini_and_hochbergs(tmp_path, capsys):
    X, y = planted(120, 1, 25)
    pd.DataFrame({"x": X[:, 0], "y": y}).to_csv(file := tmp_path / "many.csv", index=False)
    flags = "--sigma 1 --threshold 4 --two-sided absolute --adjust fdr --format json"
    assert main(["analyze", str(file), *flags.split()]) == 0
    tests = pd.DataFrame(json.loads(capsys.readouterr().out)["tests"])
    passes, adjusted, *_ = multipletests(tests["pvalue"], 0.05, "fdr_bh")
    np.testing.assert_allclose(tests["adjusted_pvalue"], adjusted, rtol=1e-9)
    assert list(tests["verdict"] == "confirmed") == list(passes)
    assert (tests["adjusted_pvalue"] < tests["holm_pvalue"]).any()
