"""The chosen model, its check and its remedies: on the pages, on the command line and when kept."""

import json
from urllib.parse import parse_qs

import numpy as np
import pandas as pd
import pytest

import plhsi_engine as plhsi
from plhsi_engine.cli import main
from plhsi_engine.report.document import html_report
from plhsi_engine.report.snippet import python_snippet
from plhsi_engine.study import Workbench, saved, workbench
from plhsi_engine.study.links import follow_link, link_query
from plhsi_engine.views.answer import wording
from plhsi_engine.views.answer.figures import fit_figure
from plhsi_engine.views.answer.scatter import scatter
from tests.pages.screen import go, run, start, upload, visit, words
from tests.support.studies import SCREENED, study, study_of

MAMMALS = plhsi.example("mammals")


def press(app, start):
    return run(next(button for button in app.button if button.label.startswith(start)).click())


def test_a_table_opens_screened_and_one_click_returns_to_the_plain_model(monkeypatch):
    app = upload(start(), "animals.csv", MAMMALS.read_bytes(), "brain_g")
    assert app.header[0].value.startswith("No value of brain_g stands out")
    assert "7.4 times the expected 177" in words(app)
    monkeypatch.setattr(workbench, "choose_for_table", None)
    visit(app).bench = Workbench()
    chosen = visit(run(app.slider(key="alpha").set_value(0.01))).settings
    assert chosen.model.log == ("brain_g", "body_kg")
    press(app, "Use the plain model")
    assert app.header[0].value.startswith("The model does not suit")
    assert visit(press(app, "Undo")).settings == chosen


def test_another_response_gets_a_model_of_its_own():
    app = run(start("mammals").selectbox(key="response").set_value("body_kg"))
    assert (visit(app).settings.predictors, visit(app).settings.screening) == (("brain_g",), "done")
    assert "log scales for body_kg and brain_g" in words(app)


def faulty(kind):
    rng = np.random.default_rng(0)
    x, e = rng.uniform(-2, 2, 150), rng.normal(size=150)
    y = {"curvature": 2 * x**2 + e - 9, "spread": 5 * x + e * np.exp(x), "not normal": np.exp(e)}
    return pd.DataFrame({"x": x, "y": y[kind]}).to_csv(index=False).encode()


@pytest.mark.parametrize("page", ["Analyze", "Model check"])
@pytest.mark.parametrize(
    ("kind", "button"),
    [
        ("leverage", "Resist"),
        ("curvature", "Add a curve in x"),
        ("spread", "Let the noise level vary"),
        ("not normal", "Take the log of y"),
    ],
)
def test_a_fault_has_a_button_that_mends_it_and_can_be_undone(page, kind, button):
    app = start("stars")
    if kind != "leverage":
        press(upload(app, "table.csv", faulty(kind), "y"), "Use the plain model")

    def faults():
        found = visit(app).bench.study(visit(app).source, visit(app).settings)
        return [finding.kind for finding in found.result.faults]

    before = visit(go(app, page)).settings
    assert kind in faults()
    assert len(app.get("plotly_chart")) == 4 or page == "Analyze"
    press(app, button)
    assert kind not in faults()
    assert visit(press(app, "Undo")).settings == before


def test_a_wrong_model_reaches_the_headline_and_the_report():
    lines = faulty("not normal").decode() + "0.1,900\n"
    found = study_of(lines)
    assert found.verdicts.count("confirmed") > found.firm.sum() == 1
    assert wording.headline(found).startswith("The noise is not normal; 1 value of y stands out")
    assert "Is the noise bell-shaped?" in html_report(found)


def test_terms_are_set_by_hand_and_go_with_their_predictor():
    app = start("hills", "Model check")
    app.session_state["kept"]["by_hand"] = True
    run(run(app).multiselect(key="curves").set_value(["climb"]))
    run(app.multiselect(key="interactions").set_value(["distance × climb"]))
    run(app.selectbox(key="scale").set_value("sqrt"))
    assert "a square-root scale for time, a curve in climb, and an interaction" in words(app)
    settings = visit(run(app.multiselect(key="predictors").set_value(["distance"]))).settings
    assert (settings.model.curves, settings.model.interactions, list(app.error)) == ((), (), [])


def test_the_plot_is_in_the_users_units():
    found, table = study("mammals"), pd.read_csv(MAMMALS)
    figure = fit_figure(found, scatter(found)).to_dict()
    (human,) = (trace for trace in figure["data"] if trace["name"] == "Not confirmed")
    assert [*human["x"], *human["y"]] == pytest.approx(table.iloc[31, 1:].tolist())
    assert figure["layout"]["xaxis"]["type"] == figure["layout"]["yaxis"]["type"] == "log"


BY_HAND = {"square_root": True, "curves": ["climb"], "interactions": [("distance", "climb")]}
BY_HAND |= {"intercept": False, "spread": "fitted", "resist_leverage": True, "threshold": 0.4}


@pytest.mark.parametrize(
    ("name", "changes"), [("mammals", {}), ("stars", SCREENED), ("hills", BY_HAND)]
)
def test_a_model_is_repeated_without_choosing_again(name, changes, monkeypatch):
    before, bench = study(name, **changes), Workbench()
    monkeypatch.setattr(workbench, "choose_for_table", None)
    query = parse_qs(link_query(before), keep_blank_values=True)
    exec(python_snippet(before), names := {})
    for result in (
        bench.study(*saved.reopen(saved.save(before), bench)).result,
        bench.study(*follow_link(query, bench)[:2]).result,
        names["result"],
    ):
        pd.testing.assert_frame_equal(result.to_frame(), before.result.to_frame())
    assert len(before.result.tests)


def ask(capsys, *words):
    assert main([*map(str, words), "--format", "json"]) == 0
    return json.loads(capsys.readouterr().out)


def test_the_flags_give_the_same_model(capsys):
    flags = "--sqrt --curve climb --interaction distance:climb --no-intercept --spread fitted"
    flags += " --resist-leverage --threshold 0.4 --delta 1 --sigma-without 7 18 33"
    tests = ask(capsys, "analyze", plhsi.example("hills"), *flags.split())["tests"]
    assert [t["pvalue"] for t in tests] == [
        t.pvalue for t in study("hills", **BY_HAND).result.tests
    ]


def test_screen_uses_dates_and_groups_that_explain_the_response(tmp_path, capsys):
    rng, days = np.random.default_rng(0), np.arange(90)
    y = 50 + days / 3 + 45 * (days % 2) + rng.normal(size=90)
    y[40] += 9
    table = {
        "day": pd.Timestamp("2024-01-01") + pd.to_timedelta(days, "D"),
        "line": np.where(days % 2, "north", "south"),
        "shift": rng.choice(["early", "late"], 90),
        "remark": np.where(days == 40, "spilt", "ok"),
        "grade": pd.qcut(y, 4, labels=list("ABCD")),
        "ounces": (y / 28.35).round(3),
        "grams": y.round(2),
    }
    pd.DataFrame(table).to_csv(file := tmp_path / "log.csv", index=False)
    found = ask(capsys, "screen", file, "--save", kept := tmp_path / "kept.json")
    assert found["model"]["predictors"] == ["day", "line"]
    assert [(t["row"], t["verdict"]) for t in found["tests"]] == [(41, "confirmed")]
    assert set(found) - set(ask(capsys, "analyze", file)) == {"model"}
    assert ask(capsys, "analyze", kept)["tests"] == found["tests"]


def test_a_plain_model_is_exact_only_once_it_is_taken_on_purpose():
    app = start("copper", rule="threshold", threshold=3.0, noise="given", sigma=0.7)
    assert "approximate" in words(app)
    assert "the p-values are exact" in words(press(app, "Use the plain model"))
