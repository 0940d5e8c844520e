"""The Simulate page. Its runs are real, on a thread in place of the worker processes."""

import io
import json
import shlex
from concurrent.futures import ThreadPoolExecutor

import pandas as pd
import pytest
import streamlit as st
from streamlit.testing.v1 import AppTest

from pages.components.session_store import SavedSession, SessionStore
from pages.components.simulation import controls as simulation_controls
from pages.components.simulation import live as simulation_runs
from plhsi_engine import Scan
from plhsi_engine.cli import main
from plhsi_engine.simulation import Scenario, simulate
from plhsi_engine.simulation.display.wording import percent
from tests.pages.screen import listed
from tests.support.problems import ROOT


@pytest.fixture
def app(monkeypatch):
    monkeypatch.setattr(simulation_controls, "TRIALS", (6, 1000))
    with ThreadPoolExecutor(1) as executor:
        monkeypatch.setattr(simulation_runs, "_workers", lambda: executor)
        app = AppTest.from_file(str(ROOT / "streamlit_app.py"), default_timeout=120)
        app.switch_page("pages/simulate.py").run()
        app.selectbox(key="simulate_trials").set_value(6).run()
        yield app
        for run in app.session_state["simulation_runs"].values():
            run.stop()
            run.wait()
    assert not app.exception


def current_run(app):
    return app.session_state["simulation_runs"]["simulate"]


def finish(app):
    app.button(key="simulate_run").click().run()
    snapshot = current_run(app).wait()
    app.run()
    return snapshot


def show(app, view):
    app.segmented_control(key="simulate_view").set_value(view).run()
    assert not app.exception
    return [json.loads(chart.proto.spec) for chart in app.get("plotly_chart")]


def captions(app):
    return " ".join(caption.value for caption in app.caption)


def test_a_run_shows_the_engines_rates_in_every_view(app):
    assert app.header[0].value.startswith("How often")
    finish(app)
    null, shifted = (simulate(Scenario(shift=u), trials=6).summary for u in (0, 4))
    assert f"naive test {percent(null.rates['naive'])}" in app.header[0].value
    assert "at α = 5%" in app.header[0].value
    assert "Finished: 12 of 12 trials" in captions(app)
    for view, field in ("rates", "rates"), ("coverage", "coverage"):
        for figure, summary in zip(show(app, view), (null, shifted), strict=True):
            drawn = {bar["x"][0]: bar["y"][0] for bar in figure["data"]}
            assert drawn == {m: rate.value for m, rate in getattr(summary, field).items()}
    for figure in show(app, "pvalues"):
        names = [trace["name"] for trace in figure["data"]]
        assert names == ["Naive", "Bonferroni", "Selective (PLH-SI)", "Uniform"]
    show(app, "numbers")
    assert listed(app, "numbers_shifted")["True positive rate"] == [
        *map(percent, shifted.rates.values())
    ]
    assert shlex.split(app.code[0].value)[-4:] == ["--shift", "4", "--trials", "6"]


def test_a_result_is_shown_only_under_its_own_settings(app):
    finish(app)
    answer = app.header[0].value
    app.slider(key="simulate_n").set_value(21).run()
    assert app.header[0].value.startswith("How often")
    assert "settings have changed" in captions(app)
    assert not app.get("download_button")
    for view in "pvalues", "coverage", "numbers":
        show(app, view)
    assert {bar["y"][0] for figure in show(app, "rates") for bar in figure["data"]} == {None}
    app.slider(key="simulate_n").set_value(20).run()
    assert app.header[0].value == answer


@pytest.mark.parametrize(
    "interrupt",
    [
        lambda app: app.button(key="simulate_stop").click(),
        lambda app: app.slider(key="simulate_p").set_value(2),
        lambda app: app.slider(key="simulate_n").set_value(5),
    ],
    ids=["stop", "other settings", "refused settings"],
)
def test_a_run_ends_when_it_is_no_longer_wanted(app, interrupt):
    app.selectbox(key="simulate_trials").set_value(1000).run()
    app.button(key="simulate_run").click().run()
    interrupt(app).run()
    assert current_run(app).wait().state == "stopped"


@pytest.mark.parametrize("original_is_open", [True, False], ids=["duplicated", "reloaded"])
def test_only_the_tab_that_started_a_run_stops_it(app, original_is_open):
    app.selectbox(key="simulate_trials").set_value(1000).run()
    app.button(key="simulate_run").click().run()
    run, store = current_run(app), SessionStore()
    kept = {key: app.session_state[key] for key in ("kept", "simulation_runs")}
    session = SavedSession(app.session_state["visit"], kept)
    session, _ = store.claim(store.save(None, session, lambda: original_is_open, 60))
    other = AppTest.from_file(str(ROOT / "streamlit_app.py"), default_timeout=120)
    for key, value in session.kept.items():
        other.session_state[key] = value
    other.switch_page("pages/simulate.py").run().button(key="simulate_stop").click().run()
    assert "Stopped:" in captions(other)
    assert (run.look().state == "stopped") != original_is_open


def test_a_run_is_bounded(app, monkeypatch):
    monkeypatch.setattr(simulation_runs, "BUDGET_SECONDS", 0)
    finish(app)
    assert "command line" in app.info[0].value
    assert "Stopped: 6 of 12 trials" in captions(app)


def test_after_a_stop_the_commands_and_the_files_give_the_trials_run(app, monkeypatch, capsys):
    files = {}
    monkeypatch.setattr(
        st, "download_button", lambda label, make, name, *_, **__: files.update({name: make})
    )
    monkeypatch.setattr(simulation_runs, "BUDGET_SECONDS", 0)
    app.selectbox(key="simulate_trials").set_value(1000)
    app.selectbox(key="simulate_sweep").set_value("n").run()
    finish(app)
    rates, trials = (pd.read_csv(io.StringIO(make())) for make in files.values())
    assert list(rates["trials"]) == list(rates["tested"])
    assert set(trials["trials"]) == {len(trials)}
    (command,) = app.code[0].value.splitlines()
    assert main([*shlex.split(command)[1:], "--format", "csv"]) == 0
    again = pd.read_csv(io.StringIO(capsys.readouterr().out))
    columns = ["n", "shift", "trials", "method", "rate", "coverage"]
    pd.testing.assert_frame_equal(again[columns], rates[rates["tested"] > 0][columns])


def test_a_sweep_draws_curves_with_the_lasso_where_it_applies(app):
    app.segmented_control(key="simulate_estimator").set_value("huber").run()
    app.selectbox(key="simulate_sweep").set_value("lambda").run()
    app.text_input(key="simulate_lambda-values").set_value("1.5; 1").run()
    assert app.slider(key="simulate_threshold").disabled
    finish(app)
    for figure in show(app, "rates"):
        assert [trace["x"] for trace in figure["data"]] == [[1, 1.5]] * 4
    show(app, "pvalues")
    assert len(app.selectbox(key="simulate_cell").options) == 4


def test_a_sweep_of_the_shift_has_one_cell_without_it(app):
    app.slider(key="simulate_shift").set_value(0.0).run()
    assert len(show(app, "rates")) == 1
    app.selectbox(key="simulate_sweep").set_value("shift").run()
    app.text_input(key="simulate_shift-values").set_value("0, 3, 5").run()
    assert [cell.scenario.shift for cell in finish(app).results] == [0, 3, 5]


def test_bad_sweep_values_are_refused(app):
    app.selectbox(key="simulate_sweep").set_value("n").run()
    for text, message in [
        ("10, many", "not a number"),
        ("10 100000", "from 5 to 200"),
        ("10 nan", "from 5 to 200"),
        ("10 12.5", "whole numbers"),
        ("10,5 20,5", "one number or two"),
        ("10,5;20,5", "one number or two"),
        ("6,20", "n of at least 8"),
        ("10 10 10", "too few"),
        ("10 11 12 13 14 15 16 17 18", "too many"),
        ("6 20", "n of at least 8"),
    ]:
        app.text_input(key="simulate_n-values").set_value(text).run()
        assert message in app.error[0].value
        assert not app.get("plotly_chart")


def test_a_hopeless_setting_ends_with_a_message(app):
    app.segmented_control(key="simulate_estimator").set_value("huber").run()
    for name, value in ("n", 23), ("p", 20), ("shift", 0.0), ("threshold", 0.1):
        app.slider(key=f"simulate_{name}").set_value(value)
    app.selectbox(key="simulate_sigma-from").set_value("unflagged").run()
    finish(app)
    assert "Too much is flagged to test" in app.warning[0].value
    assert "untestable (too few unflagged rows" in captions(app)


def test_a_broken_assumption_is_named(app, monkeypatch):
    monkeypatch.setattr(simulation_controls, "TRIALS", (6, 50))
    app.run().slider(key="simulate_shift").set_value(0.0)
    app.selectbox(key="simulate_trials").set_value(50)
    app.selectbox(key="simulate_sigma-from").set_value("unflagged").run()
    finish(app)
    assert "σ is estimated from the same data" in app.warning[0].value


def test_bonferronis_excess_under_rare_flags_is_explained(app, monkeypatch):
    monkeypatch.setattr(simulation_controls, "TRIALS", (6, 10))
    app.run().selectbox(key="simulate_trials").set_value(10)
    for name, value in ("n", 5), ("p", 0), ("shift", 0.0), ("threshold", 3.0):
        app.slider(key=f"simulate_{name}").set_value(value)
    app.run()
    finish(app)
    assert "among all data sets" in app.warning[0].value


def test_the_lab_and_the_analysis_leave_each_other_alone(app):
    before = app.session_state["visit"].settings
    app.segmented_control(key="simulate_rule").set_value("top-k").run()
    app.slider(key="simulate_top-k").set_value(3).run()
    finish(app)
    answer = app.header[0].value
    app.switch_page("streamlit_app.py").run()
    assert app.session_state["visit"].settings == before
    app.switch_page("pages/simulate.py").run()
    assert (app.slider(key="simulate_top-k").value, app.header[0].value) == (3, answer)


def test_automatic_counts_tables_and_hides_what_does_not_apply(app):
    app.segmented_control(key="simulate_estimator").set_value("huber").run()
    app.segmented_control(key="simulate_two-sided").set_value("absolute").run()
    app.selectbox(key="simulate_sigma-from").set_value("unflagged").run()
    show(app, "coverage")
    app.segmented_control(key="simulate_rule").set_value("scan").run()
    shown = {control.key for control in [*app.segmented_control, *app.slider, *app.selectbox]}
    hidden = "estimator", "delta", "threshold", "top-k", "two-sided", "sigma-from"
    assert not shown & {f"simulate_{name}" for name in hidden}
    assert app.segmented_control(key="simulate_view").options == ["Rates", "Numbers"]

    finish(app)
    scenarios = (Scenario(rule=Scan(), sigma="estimated", shift=u) for u in (0, 4))
    null, shifted = (simulate(scenario, trials=6).summary for scenario in scenarios)
    assert "at α = 5%" in app.header[0].value
    assert f"in {percent(null.rates['scan'])} of the tables" in app.header[0].value
    for figure, summary in zip(show(app, "rates"), (null, shifted), strict=True):
        drawn = {bar["x"][0]: bar["y"][0] for bar in figure["data"]}
        assert drawn == {method: rate.value for method, rate in summary.rates.items()}
    show(app, "numbers")
    assert listed(app, "numbers_shifted")["Tables with a false verdict"] == [
        *map(percent, shifted.false_verdicts.values())
    ]
    assert app.code[0].value.endswith("--scan --shift 4 --sigma-from estimated --trials 6")

    app.segmented_control(key="simulate_rule").set_value("threshold").run()
    assert app.segmented_control(key="simulate_estimator").value == "huber"
