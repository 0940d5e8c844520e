"""The manual's sample scale is registered in one place, and then works in every way."""

import json
import re
from urllib.parse import parse_qs

import numpy as np
import pandas as pd
import pytest
from scipy.special import logit

import plhsi_engine as plhsi
from plhsi_engine import datasets
from plhsi_engine.cli import main
from plhsi_engine.model.scales import SCALES, square_root
from plhsi_engine.report.document import html_report
from plhsi_engine.report.snippet import python_snippet
from plhsi_engine.study import Workbench, saved
from plhsi_engine.study.links import follow_link, link_query
from tests.pages.screen import run, start, visit
from tests.support.problems import ROOT

SLIP = 7


@pytest.fixture
def shares(tmp_path, monkeypatch):
    """Registers the scale, and an example whose response is straight on it."""
    page = (ROOT / "docs" / "architecture.md").read_text(encoding="utf-8")
    (code,) = (b for b in re.findall(r"(?s)```python\n(.*?)```", page) if "class Logit" in b)
    exec(code, names := dict(vars(square_root)))  # What a scale's file imports.
    monkeypatch.setitem(SCALES, "logit", names["Logit"]())

    x = np.linspace(-5, 5, 60)
    line = x + np.random.default_rng(0).normal(0, 0.3, 60) + 3 * (np.arange(60) == SLIP)
    path = tmp_path / "shares.csv"
    pd.DataFrame({"x": x, "share": 1 / (1 + np.exp(-line))}).to_csv(path, index=False)
    example = datasets.Example("shares", "Shares", "", "", {"rule": "scan", "estimator": "lad"})
    monkeypatch.setitem(datasets.EXAMPLES, "shares", example)
    for module in datasets, plhsi:
        monkeypatch.setattr(module, "example", lambda name: path)
    return path


@pytest.fixture
def expected(shares):
    """The p-value from SciPy's logit, taken by hand."""
    data = plhsi.read(shares)
    (test,) = plhsi.analyze(data.X, logit(data.y), rule=plhsi.Scan()).tests
    assert test.index == SLIP
    return pytest.approx(test.log_pvalue, rel=1e-9)


def test_python_takes_it_and_screen_chooses_it(shares, expected):
    data = plhsi.read(shares)
    model = plhsi.Model(response="logit")
    (test,) = plhsi.analyze(data.X, data.y, rule=plhsi.Scan(), model=model).tests
    assert test.log_pvalue == expected
    assert logit(test.expected) == pytest.approx(logit(test.observed) - test.statistic)
    chosen = plhsi.screen(data)
    assert chosen.model.response == "logit"
    assert "a logit scale for share" in str(chosen)


@pytest.mark.parametrize("words", [["analyze", "--scan", "--logit"], ["screen"]])
def test_the_commands_fit_it_and_say_so(shares, expected, words, capsys):
    assert main([words[0], str(shares), *words[1:], "--format", "json"]) == 0
    (test,) = json.loads(capsys.readouterr().out)["tests"]
    assert test["log_pvalue"] == expected
    assert main([words[0], str(shares), *words[1:]]) == 0
    assert "Model: a logit scale for share" in capsys.readouterr().out


def test_links_saved_files_the_snippet_and_the_report_hold_it(shares, expected):
    def followed(query):
        source, settings, notes = follow_link(parse_qs(query, keep_blank_values=True), Workbench())
        assert notes == []
        return Workbench().study(source, settings)

    typed = followed("example=shares&logit=true")
    reopened = Workbench().study(*saved.reopen(saved.save(typed), Workbench()))
    exec(python_snippet(typed), names := {})
    results = [s.result for s in (typed, followed(link_query(typed)), reopened)] + [names["result"]]
    assert [result.tests[0].log_pvalue for result in results] == [expected] * 4
    assert "The model had a logit scale for share." in html_report(typed)


def test_the_dashboard_offers_it(shares, expected):
    app = start("shares", "Model check")
    app.session_state["kept"] = {"by_hand": True}
    assert "a logit scale" in run(app).selectbox(key="scale").options
    run(app.selectbox(key="scale").set_value("logit"))
    shown = visit(app).bench.study(visit(app).source, visit(app).settings)
    assert shown.result.tests[0].log_pvalue == expected
