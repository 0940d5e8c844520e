"""The Paper page."""

import json
from concurrent.futures import ThreadPoolExecutor

import pytest
import streamlit as st
from streamlit.testing.v1 import AppTest

from pages.components.paper import rerun as paper_rerun
from pages.components.simulation import live as simulation_runs
from plhsi_engine.paper import experiments
from plhsi_engine.paper.experiments import FALSE_POSITIVES, LASSO, TRUE_POSITIVES
from plhsi_engine.paper.shipped import shipped_run
from plhsi_engine.paper.wording import rerun_headline
from tests.support.problems import ROOT


@pytest.fixture
def app():
    app = AppTest.from_file(str(ROOT / "streamlit_app.py"), default_timeout=120)
    yield app.switch_page("pages/paper.py").run()
    assert not app.exception


def show(app, section):
    app.segmented_control(key="paper_section").set_value(section).run()


def figures(app):
    return [json.loads(chart.proto.spec) for chart in app.get("plotly_chart")]


def pictures(app):
    configs = (json.loads(chart.proto.config) for chart in app.get("plotly_chart"))
    return [config["toImageButtonOptions"]["filename"] for config in configs]


def rates(summaries, methods):
    return [[summary.rates[method].value for summary in summaries] for method in methods]


def test_the_page_opens_on_the_tables(app):
    assert app.header[0].value.startswith("65 of the paper's 70 selective p-values")
    assert "none of its verdicts changes" in app.header[0].value
    assert [title.value[:7] for title in app.subheader] == [f"Table {k}" for k in (1, 2, 3, 4)]
    assert any("Ours are 1.3 to 3.4 times" in text.value for text in app.markdown)
    assert [len(trace["x"]) for trace in figures(app)[0]["data"]] == [65, 5]


@pytest.mark.parametrize(
    ("section", "figure"), [("false", FALSE_POSITIVES), ("true", TRUE_POSITIVES), ("lasso", LASSO)]
)
def test_every_panel_draws_its_shipped_numbers(app, section, figure):
    show(app, section)
    for drawn, panel in zip(figures(app), figure.panels, strict=True):
        summaries = [shipped_run().summaries[scenario] for scenario in panel.scenarios()]
        assert [trace["y"] for trace in drawn["data"]] == rates(summaries, figure.methods)
        assert drawn["data"][0]["x"] == list(panel.sweep.values)
    assert app.code[0].value == shipped_run().command
    assert "simulation_runs" not in app.session_state


def test_downloads_are_named_by_figure(app, monkeypatch):
    files = []
    monkeypatch.setattr(st, "download_button", lambda _, __, name, *a, **k: files.append(name))
    names = {
        "false": "paper_false_positive_rates",
        "true": "paper_true_positive_rates",
        "lasso": "paper_plh_si_against_hl_si",
    }
    for section, name in names.items():
        show(app, section)
        assert files[-1] == f"{name}.csv"
        assert pictures(app)[:2] == [f"{name}_panel_1", f"{name}_panel_2"]
    app.button(key="rerun_3_4").click().run()
    assert pictures(app) == [f"{name}_panel_4_live", f"{name}_panel_4_shipped"]


def test_the_claims_have_a_section(app):
    show(app, "claims")
    assert "claims hold in every case" in app.header[0].value
    assert sum("The paper says" in html.proto.body for html in app.get("html")) == 4


def test_a_panel_reruns_beside_its_shipped_numbers(app, monkeypatch):
    monkeypatch.setattr(paper_rerun, "_TRIALS", (4, 1000))
    before, panel = app.session_state["visit"].settings, LASSO.panels[3]
    show(app, "lasso")
    app.button(key="rerun_3_4").click().run()
    app.selectbox(key="paper_trials").set_value(4).run()
    with ThreadPoolExecutor(1) as executor:
        monkeypatch.setattr(simulation_runs, "_workers", lambda: executor)
        app.button(key="paper_run").click().run()
        results = app.session_state["simulation_runs"]["paper"].wait().results
    app.run()
    assert list(results) == [experiments.cells(4)[scenario] for scenario in panel.scenarios()]
    live = [trace["y"] for trace in figures(app)[0]["data"]]
    assert live == rates([result.summary for result in results.values()], LASSO.methods)
    assert "of the rerun's 8 error bars" in app.header[0].value
    assert app.session_state["visit"].settings == before

    app.number_input(key="paper_seed").set_value(1).run()
    assert app.header[0].value.startswith("Rerun any panel")


def test_only_the_same_counts_are_called_the_same():
    one, other = ([shipped_run().summaries[s] for s in p.scenarios()] for p in LASSO.panels[:2])
    assert "exactly" in rerun_headline(one, one, LASSO.methods)
    assert "exactly" not in rerun_headline(one, other, LASSO.methods)
