"""`plhsi analyze`, and the command around it."""

import io
import json
import socket

import numpy as np
import openpyxl
import pandas as pd
import pytest

import plhsi_engine as plhsi
from plhsi_engine.cli import main
from tests.support.problems import DATASETS, INPUTS, REFERENCE, dataset

HILLS, STACKLOSS = DATASETS / "hills.csv", DATASETS / "stackloss.csv"


@pytest.fixture
def run(capsys):
    def output(file, flags=""):
        assert main(["analyze", str(file), *flags.split()]) == 0
        return capsys.readouterr().out

    return output


@pytest.fixture
def ask(run):
    return lambda file, flags="": json.loads(run(file, f"{flags} --format json"))


def pvalues(answer):
    return {test["row"]: test["pvalue"] for test in answer["tests"]}


def test_it_gives_the_papers_table(ask):
    answer = ask(HILLS, "--response TIME --delta 1 --top-k 10 --sigma-without 7 18 33")
    table = pd.read_csv(REFERENCE / "paper_tables.csv").query(
        "data == 'hills' and estimator == 'huber' and rule == 'top-k'"
    )
    expected = dict(zip(table["row"], table["exact_selective"], strict=True))
    assert pvalues(answer) == pytest.approx(expected, rel=1e-5, abs=0)
    assert answer["rows_used"] == 35
    assert answer["exact"] is False
    knock = next(test for test in answer["tests"] if test["row"] == 18)
    assert (knock["label"], knock["line"], knock["verdict"]) == ("Knock Hill", 19, "confirmed")


def test_its_defaults_are_the_librarys(ask):
    result = plhsi.analyze(*dataset("hills"))
    assert pvalues(ask(HILLS)) == pytest.approx(
        {t.index + 1: t.pvalue for t in result.tests}, abs=0
    )


def test_the_three_formats_agree(run, ask):
    tests = ask(HILLS)["tests"]
    frame = pd.read_csv(io.StringIO(run(HILLS, "--format csv")))
    np.testing.assert_allclose(frame["pvalue"], [test["pvalue"] for test in tests], rtol=1e-12)
    lines = run(HILLS).splitlines()
    for test in tests:
        line = next(line for line in lines if line.startswith(test["label"]))
        assert line.endswith(test["verdict"])


@pytest.mark.parametrize(
    "name",
    ["hills_german.csv", "hills_unicode.txt", "hills_trailing_comma.csv", "hills_workbook.xlsx"],
)
def test_a_messy_file_gives_the_clean_result(ask, name):
    assert pvalues(ask(INPUTS / name)) == pytest.approx(pvalues(ask(HILLS)), rel=1e-9, abs=0)


def test_rows_keep_their_numbers_past_gaps(ask):
    answer = ask(INPUTS / "hills_gaps.csv")
    assert [entry["row"] for entry in answer["left_out"]] == [3, 4, 5]
    assert {t["label"]: t["row"] for t in answer["tests"]}["Knock Hill"] == 18
    assert "3 rows were left out" in answer["warnings"][0]


def test_reading_flags_settle_what_the_warnings_ask(ask):
    coded, ambiguous = INPUTS / "hills_missing_code.csv", INPUTS / "ambiguous_comma.tsv"
    assert any("999" in warning for warning in ask(coded)["warnings"])
    assert ask(coded, "--missing -999")["rows_used"] < ask(coded)["rows_used"]
    assert any("1,204" in warning for warning in ask(ambiguous)["warnings"])
    point, comma = (ask(ambiguous, f"--decimal {mark}")["settings"]["sigma"] for mark in ".,")
    assert point == pytest.approx(1000 * comma)


def test_what_has_no_pvalue_is_null(ask):
    answer = ask(INPUTS / "tie_at_k.csv", "--estimator lad --top-k 1 --sigma 1.5")
    assert pvalues(answer) == {10: None, 11: None}
    assert all("K = 2" in test["status"] for test in answer["tests"])
    assert {test["verdict"] for test in answer["tests"]} == {"not testable"}


def test_a_far_pvalue_is_never_shown_as_zero(run, ask):
    flags = "--delta 1.345 --threshold 3 --sigma 1"
    (test,) = ask(INPUTS / "slipped_decimal.csv", flags)["tests"]
    assert test["pvalue"] > 0
    assert test["log_pvalue"] == pytest.approx(-329110.84, abs=0.01)
    assert "<1e-100" in run(INPUTS / "slipped_decimal.csv", flags)


def test_the_cleaned_model_matches_outference(ask):
    case = json.loads((REFERENCE / "outference_stackloss.json").read_text())[0]
    new = "air_flow=60 water_temp=20 acid_conc=85"
    answer = ask(STACKLOSS, f"--cook --sigma 1.25 --mean-at {new} --contrast water_temp=1")
    mean, water = answer["mean"], case["coefficients"][2]
    found = [mean["statistic"], mean["ci_low"], mean["ci_high"]]
    assert found == pytest.approx(case["mean_at_60_20_85"], abs=1e-3)
    assert mean["prediction_interval"][0] < mean["ci_low"] - 1.96 * 1.25
    assert answer["coefficients"][2]["pvalue"] == pytest.approx(water["pvalue"], rel=1e-3)
    assert answer["contrast"]["pvalue"] == pytest.approx(water["pvalue"], rel=1e-3)
    assert answer["groups"][0]["df"] == 3


@pytest.mark.parametrize("style", [{"header": False, "index": False}, {"index": False}, {}])
def test_noise_from_a_column_or_a_matrix(ask, tmp_path, style):
    frame = pd.read_csv(HILLS).assign(se=lambda f: 3 + f["distance"] / 4)
    frame.loc[2, "climb"] = np.nan
    frame.to_csv(file := tmp_path / "table.csv", index=False)
    lag = np.abs(np.subtract.outer(np.arange(35), np.arange(35)))
    matrix = 0.3**lag * np.outer(frame["se"], frame["se"])
    pd.DataFrame(matrix).to_csv(tmp_path / "matrix.csv", **style)
    rows = frame.dropna()
    X, y, kept = rows[["distance", "climb"]], rows["time"], np.ix_(rows.index, rows.index)
    for flags, noise in [
        ("--sigma-column se", {"sigma": rows["se"]}),
        (
            f"--covariance {tmp_path}/matrix.csv --predictors distance climb",
            {"covariance": matrix[kept]},
        ),
    ]:
        expected = plhsi.analyze(X, y, **noise).to_frame()["pvalue"].rename(lambda k: k + 1)
        found = pvalues(ask(file, f"--response time {flags}"))
        assert found == pytest.approx(expected.to_dict(), rel=1e-8, abs=0)


def test_sensitivity_holds_the_analysis_itself(ask, run):
    answer = ask(HILLS, "--top-k 3 --sensitivity")
    here = {line["row"]: line["pvalue"] for line in answer["sensitivity"] if line["setting"] == 3}
    assert here == pvalues(answer)
    assert "voids the guarantee" in run(HILLS, "--sensitivity --coefficients")


def test_files_are_written_and_a_saved_analysis_reopens(ask, tmp_path):
    files = f"--report {tmp_path}/r.html --annotated {tmp_path}/t.xlsx --save {tmp_path}/a.json"
    answer = ask(INPUTS / "hills_german.csv", f"--estimator quantile --tau 0.6 --top-k 4 {files}")
    assert answer["answer"] in (tmp_path / "r.html").read_text(encoding="utf-8")
    assert openpyxl.load_workbook(tmp_path / "t.xlsx").active.max_row == 36
    assert ask(tmp_path / "a.json")["tests"] == answer["tests"]
    assert len(ask(tmp_path / "a.json", "--top-k 2")["tests"]) == 2


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--response speed", "no column"),
        ("--response race", "numbers"),
        ("--threshold 2 --top-k 3", "not allowed"),
        ("--threshold nan", "above 0"),
        ("--top-k 40", "too many"),
        ("--top-k two", "whole number"),
        ("--sigma -1", "above 0"),
        ("--response time --sigma-column time", "is the response"),
        ("--sigma-without 99", "row 99"),
        ("--estimator lad --delta 1", "--delta belongs"),
        ("--estimator huber --cook", "not supported"),
        ("--estimator lad --conditioning signs", "not supported"),
        ("--mean-at distance=far climb=1", "Give a number"),
        ("--mean-at distance=1", "each predictor"),
        ("--contrast height=1", "height"),
        ("--covariance HILLS", "wrong size"),
        ("--report /no/such/folder/r.html", "Cannot write"),
        ("--annotated HILLS", "overwrite"),
        ("--report /no/such/r --save /no/such/r", "overwrite another output"),
        ("--annotated /no/such/r.xls", "Use .xlsx"),
        ("--alpha 1e-20", "alpha is 1e-20"),
        ("--encoding klingon", "encoding"),
        ("--wat", "unrecognized"),
    ],
)
def test_a_refusal_is_one_line_and_status_2(capsys, flags, cause):
    words = [str(HILLS) if word == "HILLS" else word for word in flags.split()]
    assert main(["analyze", str(HILLS), *words]) == 2
    out, err = capsys.readouterr()
    assert (out, err.count("\n")) == ("", 1)
    assert cause in err


def test_a_missing_file_and_a_busy_port_are_refused(capsys, tmp_path):
    assert main(["analyze", str(tmp_path / "none.csv")]) == 2
    assert "Cannot read" in capsys.readouterr().err
    with socket.create_server(("127.0.0.1", 0)) as busy:
        assert main(["--port", str(busy.getsockname()[1])]) == 2
    assert "Choose another --port" in capsys.readouterr().err


def test_a_named_matrix_must_be_in_the_datas_order(ask, capsys, tmp_path):
    names, path = pd.read_csv(HILLS)["race"], tmp_path / "matrix.csv"
    matrix = pd.DataFrame(np.diag(np.linspace(10, 40, 35)), names, names)
    matrix.to_csv(path)
    assert ask(HILLS, f"--covariance {path}")["exact"]
    for header, index in (True, True), (True, False), (False, True):
        matrix.iloc[::-1, ::-1].to_csv(path, header=header, index=index)
        assert main(["analyze", str(HILLS), "--covariance", str(path)]) == 2
        assert "it has Moffat Chase where they have Greenmantle" in capsys.readouterr().err


def test_standard_errors_in_the_last_column_are_not_the_response(ask, tmp_path):
    pd.read_csv(HILLS).assign(se=np.linspace(3.1, 7.3, 35)).to_csv(tmp_path / "t.csv", index=False)
    settings = ask(tmp_path / "t.csv", "--sigma-column se")["settings"]
    assert (settings["response"], settings["predictors"]) == ("time", ["distance", "climb"])


def test_a_log_rescales_a_saved_analysis(ask, tmp_path):
    ask(HILLS, f"--save {tmp_path}/saved.json")
    assert pvalues(ask(tmp_path / "saved.json", "--log time")) == pvalues(ask(HILLS, "--log time"))
    assert pvalues(ask(HILLS, "--log time"))


def test_a_fit_asked_for_by_name_is_the_one_used(ask):
    line = INPUTS / "perfect_line.csv"
    assert ask(line)["settings"]["estimator"] == "lad"
    assert ask(line, "--estimator huber")["settings"]["estimator"] == "huber"
