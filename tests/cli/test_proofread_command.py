"""`plhsi proofread`: its outputs agree, and `analyze` repeats each of its tests."""

import argparse
import io
import json
from contextlib import redirect_stdout

import numpy as np
import openpyxl
import pandas as pd
import pytest

import plhsi_engine as plhsi
from plhsi_engine.cli import main, proofread
from plhsi_engine.proofreading import rounds
from plhsi_engine.report.every_column.table_exports import results_workbook
from plhsi_engine.report.every_column.table_snippet import python_snippet
from plhsi_engine.study import Settings, Source, Workbench
from plhsi_engine.study.every_column import table_study

TITLE_LINES = 2
FIRM = {(12, "weight"), (30, "-dose"), (41, "level")}


def clinic():
    """Three slips, in a table with gaps, a pile, numbered groups, a category and dates."""
    rng, n = np.random.default_rng(5), 72
    height, days = rng.normal(170, 9, n), rng.permutation(n)
    subject, site = np.repeat(np.arange(101, 109), 9), rng.choice(["north", "south"], n)
    weight = 0.9 * height - 85 + rng.normal(0, 2, n)
    level = 50 + 20 * (site == "south") + days / 2 + rng.normal(size=n)
    dose = np.where(
        rng.random(n) < 0.3, 0, rng.normal(40, 2, n) + 6 * rng.normal(size=200)[subject]
    )
    weight[11], dose[29], level[40] = 577, 400, level[40] + 25
    height[[4, 50]] = np.nan
    table = {"name": [f"<b>P{k}" for k in range(1, n + 1)], "subject id": subject, "site": site}
    table["day"] = pd.Timestamp("2024-01-01") + pd.to_timedelta(days, "D")
    numbers = {"height": height, "weight": weight, "-dose": dose, "level": level}
    return pd.DataFrame(table | {name: values.round(1) for name, values in numbers.items()})


def printed(*words, status=0):
    with redirect_stdout(io.StringIO()) as out:
        assert main(list(map(str, words))) == status
    return out.getvalue()


def as_json(*words):
    return json.loads(printed(*words, "--format", "json"))


@pytest.fixture(scope="module")
def file(tmp_path_factory):
    path = tmp_path_factory.mktemp("proofread") / "clinic.csv"
    path.write_text("Spring visits\n\n" + clinic().to_csv(index=False))
    return path


@pytest.fixture(scope="module")
def saved(file):
    return file.with_name("saved.json")


@pytest.fixture(scope="module")
def answer(file, saved):
    return as_json("proofread", file, "--save", saved)


def firm_cells(answer):
    return {(test["row"], test["column"]) for test in answer["tests"] if test["firm"]}


def assert_same(one, other):
    pd.testing.assert_frame_equal(one, other, check_like=True, rtol=1e-7, atol=0)


def test_json_has_pythons_cells_with_screens_fields(file, answer):
    found = plhsi.proofread(plhsi.read(file))
    assert firm_cells(answer) == FIRM
    tests = pd.DataFrame(answer["tests"])
    assert_same(tests[list(found.to_frame())], found.to_frame())
    assert (tests["line"] == tests["row"] + TITLE_LINES + 1).all()
    assert (answer["checked"], answer["skipped"]) == (found.checked, found.skipped)
    assert set(tests) == {*as_json("screen", file)["tests"][0], "column", "hint"}


def assert_repeated(file, answer):
    for name, column in answer["columns"].items():
        again = as_json("analyze", file, *column["arguments"])
        assert again["rows_used"] == column["rows_used"]
        by_row = {test["row"]: test for test in again["tests"]}
        for test in answer["tests"]:
            if test["column"] == name:
                same = by_row[test["row"]] | {"column": name, "hint": test["hint"]}
                assert_same(pd.DataFrame([test]), pd.DataFrame([same]))


def test_analyze_repeats_each_column_from_its_arguments(file, answer):
    with_cells = [answer["columns"][name] for _, name in FIRM]
    for part in "gaps", "piles", "groups":
        assert any(column["model"][part] for column in with_cells), part
    assert {"day", "site"} <= set(answer["columns"]["level"]["predictors"])
    assert_repeated(file, answer)


def test_the_arguments_carry_reading_decisions_and_doubted_cells(file):
    flags = ["--alpha", 0.1, "--leave-out", 3, "--correct", "20:height=199", "--blank", "7:level"]
    flags += ["--missing", "-999", "--header-row", 3, "--type", "site=text", "--id", "site"]
    answer = as_json("proofread", file, *flags, "--columns", "height", "weight")
    assert firm_cells(answer) == {(12, "weight"), (20, "height")}
    assert answer["columns"]["weight"]["model"]["doubted"] == [[20, "height"]]
    assert answer["skipped"]["level"] == "it was not asked for"
    assert [row["row"] for row in answer["left_out"]] == [3]
    assert_repeated(file, answer)


def test_a_saved_proofreading_reopens_without_choosing_again(saved, answer, monkeypatch):
    monkeypatch.delattr(rounds, "options_for")
    assert as_json("proofread", saved) == answer


def test_analyze_and_screen_open_one_column_of_a_saved_proofreading(saved, answer):
    first, level = answer["tests"][0], next(t for t in answer["tests"] if t["column"] == "level")
    for words, test in ([], first), (["--response", "LEVEL"], level):
        opened = as_json("analyze", saved, *words)
        assert opened["settings"]["response"] == test["column"]
        again = next(each for each in opened["tests"] if each["row"] == test["row"])
        assert again["adjusted_pvalue"] == pytest.approx(test["adjusted_pvalue"], rel=1e-7, abs=0)
        assert any("saved proofreading" in warning for warning in opened["warnings"])
    screened = as_json("screen", saved, "--response", "level")
    assert screened["settings"]["among"] == 1
    assert any("saved proofreading" in warning for warning in screened["warnings"])


def test_text_gives_the_sentence_then_the_firm_cells(saved, answer):
    lines = printed("proofread", saved, "--strict", status=1).splitlines()
    assert lines[:3] == [answer["answer"], "", "Firm:"]
    assert lines[3].split()[:7] == ["column", "name", "row", "line", "value", "expected", "p"]
    weight = next(line for line in lines if line.startswith("weight"))
    assert weight.split()[:5] == ["weight", "<b>P12", "12", "15", "577"]
    assert "57.7 would fit" in weight


def test_strict_passes_once_the_cells_are_mended_and_only_they_change(file, tmp_path):
    mended = ["--correct", "12:weight=57.7", "--blank", "30:-dose", "--leave-out", 41]
    text = printed("proofread", file, *mended, "--strict", "--cleaned", tmp_path / "clean.csv")
    assert "after seeing row 12, row 30 and row 41 flagged" in text
    wanted = pd.read_csv(file, skiprows=TITLE_LINES)
    wanted.loc[11, "weight"], wanted.loc[29, "-dose"] = 57.7, np.nan
    cleaned = pd.read_csv(tmp_path / "clean.csv")
    pd.testing.assert_frame_equal(cleaned, wanted.drop(index=40).reset_index(drop=True))


def test_without_decisions_the_cleaned_table_is_the_table(file, saved, answer, tmp_path, capsys):
    printed("proofread", saved, "--cleaned", tmp_path / "clean.csv")
    written = (tmp_path / "clean.csv").read_text("utf-8-sig").splitlines()
    assert written == file.read_text().splitlines()[TITLE_LINES:]
    assert "as it was" in capsys.readouterr().err


def test_the_marked_table_marks_just_the_listed_cells(tmp_path):
    table = pd.read_csv(plhsi.example("hills"))
    table.loc[2, "climb"] *= 1000
    table.to_csv(file := tmp_path / "races.csv", index=False)
    tests = as_json("proofread", file, "--annotated", tmp_path / "marked.xlsx")["tests"]
    sheet = openpyxl.load_workbook(tmp_path / "marked.xlsx").active
    coloured = {
        (cell.row - 1, sheet.cell(1, cell.column).value): cell
        for row in sheet.iter_rows()
        for cell in row
        if cell.fill.fill_type or cell.comment
    }
    assert set(coloured) == {(test["row"], test["column"]) for test in tests}
    firm, look = coloured[3, "climb"], coloured[18, "time"]
    assert firm.comment.text.startswith("Firm")
    assert look.comment.text.startswith("Worth a look")
    assert firm.fill.fgColor.rgb != look.fill.fgColor.rgb
    assert look.value == 78.65
    printed("proofread", file, "--annotated", tmp_path / "marked.csv")
    marked = pd.read_csv(tmp_path / "marked.csv", index_col="row")
    assert marked["plhsi_firm_cells"].dropna().to_dict() == {3: "climb"}
    assert marked["plhsi_worth_a_look"][18] == "time"


def test_the_report_workbook_csv_and_snippet_hold_the_same_cells(file, saved, answer, tmp_path):
    text = printed("proofread", saved, "--format", "csv", "--report", tmp_path / "report.html")
    study = table_study(Workbench(), Source(str(file), file.read_bytes()), Settings())
    with redirect_stdout(io.StringIO()):
        exec(python_snippet(study), names := {})
    workbook = pd.read_excel(io.BytesIO(results_workbook(study)), engine="openpyxl")
    wanted = [test["adjusted_pvalue"] for test in answer["tests"]]
    for frame in pd.read_csv(io.StringIO(text)), workbook, names["found"].to_frame():
        assert frame["adjusted_pvalue"].tolist() == pytest.approx(wanted, rel=1e-9, abs=0)
    body = (tmp_path / "report.html").read_text("utf-8").partition("</head>")[2]
    assert answer["answer"] in body
    assert "&lt;b&gt;P12" in body
    assert "<b>P12" not in body


def test_a_table_with_no_listed_cell_has_every_output(tmp_path):
    clinic()[["height"]].dropna().to_csv(file := tmp_path / "heights.csv", index=False)
    files = ["--report", tmp_path / "r.html", "--annotated", tmp_path / "a.xlsx"]
    assert as_json("proofread", file, "--strict", *files)["tests"] == []
    assert printed("proofread", file, "--format", "csv").startswith("row,line,label,column,")


def test_a_correction_needs_its_column(file, capsys):
    printed("proofread", file, "--correct", "12=70.5", status=2)
    assert "12:COLUMN=70.5" in capsys.readouterr().err


def test_the_readers_warnings_are_shown(tmp_path):
    table = clinic()[["height", "level"]].astype(object)
    table.loc[6, "level"] = "7O.2"
    table.to_csv(file := tmp_path / "typed.csv", index=False)
    assert "7O.2" in printed("proofread", file)


def test_no_flag_of_one_column_is_offered():
    proofread.add_arguments(parser := argparse.ArgumentParser())
    flags = set(parser.format_help().replace("]", " ").split())
    assert not flags & {"--response", "--sigma", "--by", "--coefficients", "--second-opinions"}
    assert flags >= {"--columns", "--id", "--alpha", "--correct", "--sheet", "--save"}
