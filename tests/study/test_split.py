"""A file analysed by group or by column gives what each part would give alone."""

import json

import numpy as np
import pandas as pd
import pytest

import plhsi_engine as plhsi
from benchmarks.deciding import study_of
from pages.components.frame import PAGES
from plhsi_engine.cli import main
from plhsi_engine.common.formatting import p_is
from plhsi_engine.report.snippet import python_snippet
from plhsi_engine.study import Workbench, saved
from plhsi_engine.views.answer import wording
from plhsi_engine.views.overview import subsets_table
from plhsi_engine.views.records import readable_results
from tests.pages.screen import go, run, start, upload, visit, words


def batches():
    """Interleaved groups with their own slopes and noise, and one that is too small."""
    rng = np.random.default_rng(0)
    kind, x = np.resize([0, 1, 2], 90), rng.uniform(-5, 5, 90)
    y = (kind - 1) * 3 * x + np.array([0.1, 1, 10])[kind] * rng.normal(size=90)
    y[30] += 2
    names = np.array(["<b>a", "b", "c"])[kind].tolist()
    return pd.DataFrame({"batch": [*names, "d"], "x": [*x, 1], "y": [*y, 1]}).round(3)


def ask(capsys, command, table, tmp_path, flags):
    table.to_csv(file := tmp_path / "table.csv", index=False)
    assert main([command, str(file), *flags.split(), "--format", "json"]) == 0
    return json.loads(capsys.readouterr().out)


@pytest.mark.parametrize(("flag", "shares"), [("", 3), ("--alpha-each", 1)])
def test_each_group_is_tested_alone_at_its_share_of_alpha(flag, shares, capsys, tmp_path):
    table, out = batches(), {k: tmp_path / k for k in ("s.json", "r.html", "a.csv", "c.csv")}
    files = "--save {} --report {} --annotated {} --cleaned {}".format(*out.values())
    found = ask(capsys, "screen", table, tmp_path, f"--by batch {flag} {files}")
    assert list(found["skipped"]) == ["d"]
    for test in found["tests"]:
        rows = table[table["batch"] == test["group"]]
        (alone,) = plhsi.analyze(rows[["x"]], rows["y"], rule=plhsi.Scan(0.05 / shares)).tests
        assert test["row"] == rows.index[alone.index] + 1
        assert test["adjusted_pvalue"] == pytest.approx(min(shares * alone.adjusted_pvalue, 1))
    assert [t["row"] for t in found["tests"] if t["verdict"] == "confirmed"] == [31]
    assert list(pd.read_csv(out["a.csv"])["verdict"][[30, 90]]) == ["confirmed", "not analysed"]
    assert pd.read_csv(out["c.csv"]).equals(table.drop(30).reset_index(drop=True))
    assert "<h2>&lt;b&gt;a</h2>" in out["r.html"].read_text("utf-8")
    assert main(["analyze", str(out["s.json"]), "--format", "json"]) == 0
    assert json.loads(capsys.readouterr().out)["tests"] == found["tests"]


def test_columns_of_unequal_length(capsys, tmp_path):
    rng = np.random.default_rng(1)
    columns = {"control": 10 + rng.normal(size=20), "dosed": np.exp(rng.normal(2, 1.5, 45))}
    columns["control"][4] = 25
    table = pd.DataFrame({name: pd.Series(values) for name, values in columns.items()}).round(3)
    out = tmp_path / "cleaned.csv"
    found = ask(capsys, "screen", table, tmp_path, f"--each control dosed --cleaned {out}")
    confirmed = [(t["response"], t["row"]) for t in found["tests"] if t["verdict"] == "confirmed"]
    assert (confirmed, found["left_out"], found["rows_used"]) == ([("control", 5)], [], 65)
    assert [model["response"] for model in found["model"].values()] == ["plain", "log"]
    table.loc[4, "control"] = np.nan
    assert pd.read_csv(out).equals(table)


def test_the_snippet_repeats_the_open_group(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    batches().to_csv("table.csv", index=False)
    found = study_of(batches(), by="batch", part="b")
    exec(python_snippet(found), names := {})
    pd.testing.assert_frame_equal(names["result"].to_frame(), found.result.to_frame())


def grouped(table):
    app = upload(start(), "table.csv", table.to_csv(index=False).encode(), "y")
    app.session_state["kept"]["more"] = True
    return run(run(app).selectbox(key="by").set_value("batch"))


def test_the_overview_comes_first_and_a_group_opens_in_every_page():
    app = grouped(batches())
    assert app.header[0].value == (
        "1 value of y stands out, in 1 of 3 groups. 1 group could not be analysed. "
        "x was not checked."
    )
    assert "Not analysed: d." in words(app)
    run(app.selectbox(key="part").set_value("c"))
    assert app.header[0].value.startswith("No value of y stands out")
    for page in list(PAGES)[2:7]:
        assert (go(app, page).selectbox(key="part").value, list(app.error)) == ("c", [])


def test_triplicates_are_offered_a_pooled_noise_level():
    rng = np.random.default_rng(2)
    y = np.repeat(rng.uniform(-50, 50, 20), 3) + rng.normal(size=60)
    y[7] += 9
    app = grouped(pd.DataFrame({"batch": np.repeat(np.arange(101, 121), 3), "y": y.round(2)}))
    assert app.header[0].value.startswith("No value of y stands out")
    run(app.button(key="pool").click())
    assert (visit(app).settings.by, visit(app).settings.predictors) == (None, ("batch",))
    assert "The value of y in row 8, on line 9, is" in words(app)


def test_a_row_that_would_pass_alone_need_not_pass_for_the_whole_file():
    values = [10.1, 10.3, 9.9, 10.2, 11.4]
    table = pd.DataFrame({"batch": [*"aaaaabbbbb"], "y": [*values, 1, 2, 4, 7, 8]})
    assert study_of(table, by="batch").split.confirmed == {}
    assert study_of(table, by="batch", alpha_each=True).split.confirmed == {"a": 1}


def test_each_column_is_tested_within_each_group(capsys, tmp_path):
    rng = np.random.default_rng(3)
    size = np.repeat([5.0, 50.0], 20)
    columns = {name: size + rng.uniform(-0.5, 0.5, 40) for name in ("length", "width")}
    table = pd.DataFrame({"species": np.repeat(["a", "b"], 20), **columns}).round(2)
    table.loc[3, "length"], table.loc[37, "width"] = 9, 45
    files = f"--cleaned {tmp_path / 'c.csv'} --annotated {tmp_path / 'a.csv'}"
    found = ask(capsys, "screen", table, tmp_path, f"--by species --each length width {files}")
    confirmed = [test for test in found["tests"] if test["verdict"] == "confirmed"]
    places = [(test["group"], test["response"], test["row"]) for test in confirmed]
    assert places == [("a", "length", 4), ("b", "width", 38)]
    marked = pd.read_csv(tmp_path / "a.csv")
    assert marked["plhsi_verdict_length"][3] == marked["plhsi_verdict_width"][37] == "confirmed"
    table.loc[3, "length"] = table.loc[37, "width"] = np.nan
    assert pd.read_csv(tmp_path / "c.csv").equals(table)


@pytest.mark.parametrize("part", [None, "b"])
def test_a_saved_analysis_reopens_on_the_overview_or_the_group_that_was_open(part):
    content = saved.save(study_of(batches(), by="batch", part=part))
    assert saved.reopen(content, Workbench())[1].part == part


def test_a_row_that_is_left_out_of_every_column_is_counted_once(capsys, tmp_path):
    found = ask(capsys, "screen", batches(), tmp_path, "--each x y --leave-out 2")
    assert "In all, 1 row was left out." in found["warnings"]


def test_a_noise_level_on_another_scale_says_so():
    table = batches().assign(y=lambda frame: frame["y"].abs() + 1)
    levels = subsets_table(study_of(table, by="batch", logged=["y"]).split)["Noise level"]
    assert [level.partition(" ")[2] for level in levels] == ["in log(y)"] * 3


def test_an_open_group_shows_the_pvalue_to_read_against_the_files_alpha():
    table = pd.DataFrame(
        {"batch": [*"aaaaabbbbb"], "y": [10.1, 10.3, 9.9, 10.2, 11.4, 1, 2, 4, 7, 8]}
    )
    found = study_of(table, by="batch", part="a")
    (test,), (log_p,) = found.result.tests, readable_results(found)[0]["p-value"]
    assert test.adjusted_pvalue < 0.05 < np.exp(log_p) == pytest.approx(2 * test.adjusted_pvalue)
    assert p_is(log_p) in wording.details(found)
    assert "α = 0.05," in wording.basis(found)
