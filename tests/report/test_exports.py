"""What is handed on matches the screen, and a user's text stays text."""

import csv
import io
from contextlib import redirect_stdout
from dataclasses import replace
from html.parser import HTMLParser

import numpy as np
import openpyxl
import pandas as pd
import pytest

from plhsi_engine.datasets import EXAMPLES
from plhsi_engine.report import exports
from plhsi_engine.report.document import html_report
from plhsi_engine.report.methods import methods_paragraph
from plhsi_engine.report.snippet import python_snippet
from plhsi_engine.report.spreadsheets import csv_bytes
from plhsi_engine.report.terminal import results_text
from plhsi_engine.report.user_table import table_workbook
from plhsi_engine.study import Workbench
from plhsi_engine.study.noise_choices import COVARIANCE_FILE
from plhsi_engine.tables import ReadOptions
from plhsi_engine.views.annotated import annotated
from plhsi_engine.views.answer import wording
from tests.support.studies import AWKWARD, inputs, study, study_of

LABELS = ["=1+1", "+1+1", "-2+3", "@SUM(A1)", "</script><b>x", "http://a.b", "007", "\x1b[31mred"]


def odd_labels():
    y = np.append(np.linspace(-1, 1, 22), [-30, 30, -40, 40, -50, 50, -60, 60])
    names = [f"case {k}" for k in range(22)] + LABELS
    frame = pd.DataFrame({"=name": names, "verdict": "mine", "y": y})
    return study_of(frame.to_csv(index=False), label="=name")


class Reader(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.text, self.tags, self.links = "", [], []
        self.feed(html)

    def handle_starttag(self, tag, attrs):
        self.tags.append(tag)
        self.links += [value for name, value in attrs if name in ("src", "href")]

    def handle_data(self, data):
        self.text += "" if self.lasttag in ("script", "style") else data


@pytest.mark.parametrize("name", ["stars", *AWKWARD])
def test_the_report_holds_the_answer_and_needs_nothing_else(name):
    found = study(name)
    page = Reader(html_report(found))
    wanted = [wording.headline(found), wording.CITATION, methods_paragraph(found)]
    for text in [*wanted, *found.warnings, *wording.obstacles(found)]:
        assert text in page.text
    assert page.links == []
    assert "nan" not in page.text.split()


def test_labels_stay_text_in_the_report_and_the_terminal():
    found = odd_labels()
    page = Reader(html_report(found))
    assert all(label in page.text for label in LABELS)
    assert "b" not in page.tags
    assert "\x1b" not in results_text(found, False, None)


def test_a_workbook_keeps_text_as_text_and_numbers_as_numbers():
    found = odd_labels()
    for content, label, number in (
        (exports.results_workbook(found), "label", "statistic"),
        (table_workbook(found, annotated(found)), "=name", "residual"),
    ):
        sheet = openpyxl.load_workbook(io.BytesIO(content)).active
        columns = {column[0].value: column[-8:] for column in sheet.columns}
        assert [(cell.value, cell.data_type) for cell in columns[label][:7]] == [
            (text, "s") for text in LABELS[:7]
        ]
        assert columns[number][0].value == pytest.approx(-30, abs=1)


@pytest.mark.parametrize(("decimal", "separator"), [(".", ","), (",", ";")])
def test_a_csv_runs_no_formula(decimal, separator):
    content = csv_bytes(annotated(odd_labels()), decimal)
    assert content.startswith(b"\xef\xbb\xbf")
    lines = list(csv.DictReader(io.StringIO(content.decode("utf-8-sig")), delimiter=separator))
    assert [line["'=name"] for line in lines[-8:-4]] == [f"'{label}" for label in LABELS[:4]]
    assert lines[-8]["y"] == "-30.0"
    assert decimal in lines[-8]["residual"]
    assert (lines[-8]["verdict"], lines[-8]["plhsi_verdict"]) == ("mine", "confirmed")


def test_the_annotated_table_keeps_every_row_in_its_place():
    frame = annotated(study("hills_text_cells.csv"))
    assert frame["row"].tolist() == list(range(1, 36))
    assert frame.loc[18, ["race", "flagged", "verdict"]].tolist() == [
        "Knock Hill",
        True,
        "confirmed",
    ]
    (left_out,) = frame[frame["time"] == "<30"].itertuples()
    assert left_out.verdict.startswith("left out")
    assert np.isnan(left_out.residual)


def reproduced(found, folder, monkeypatch):
    monkeypatch.chdir(folder)
    (folder / found.source.name).write_bytes(found.source.content)
    (folder / COVARIANCE_FILE).write_bytes(found.source.covariance or b"")
    names = {}
    with redirect_stdout(io.StringIO()) as printed:
        exec(python_snippet(found), names)
    assert "holm_pvalue" in printed.getvalue()
    return names["result"].to_frame()


@pytest.mark.parametrize(
    ("name", "changes"),
    [
        *((name, {}) for name in [*EXAMPLES, *AWKWARD, "hills_workbook.xlsx"] if name != "davis"),
        ("davis", {}),
        ("hills_gaps.csv", {"noise": "without", "without_rows": (3, 7, 18)}),
        ("hills_gaps.csv", {"noise": "column", "sigma_column": "distance"}),
        ("hills_gaps.csv", {"noise": "covariance", "two_sided": "absolute"}),
        ("hills", {"conditioning": "signs", "mean_at": (("distance", 5.0), ("climb", "900"))}),
        ("hills", {"estimator": "least-squares", "rule": "dffits", "contrast": (("climb", 2.0),)}),
    ],
)
def test_the_python_lines_reproduce_the_screen(name, changes, tmp_path, monkeypatch):
    source, settings = inputs(name, **changes)
    matrix = pd.DataFrame(30 * np.eye(35) + 2).to_csv(header=False, index=False).encode()
    found = Workbench().study(replace(source, covariance=matrix), settings)
    expected = found.result.to_frame()
    pd.testing.assert_frame_equal(
        reproduced(found, tmp_path, monkeypatch).drop(columns="status"),
        expected.drop(columns="status"),
        check_exact=True,
    )


def test_the_python_lines_read_the_file_as_the_user_chose(tmp_path, monkeypatch):
    source, settings = inputs("hills_missing_code.csv")
    found = Workbench().study(replace(source, options=ReadOptions(missing=("-999",))), settings)
    assert len(found.rows) < 35
    pd.testing.assert_frame_equal(reproduced(found, tmp_path, monkeypatch), found.result.to_frame())


def test_a_barely_flagged_row_is_not_called_an_outlier():
    found = study("hills", adjust="none")
    test = found.test("row 26")
    assert test.pvalue < 0.1
    found = study("hills", adjust="none", alpha=0.1)
    assert wording.verdict_text(found, test) == "not confirmed (barely flagged)"
    assert "no evidence" in wording.about_row(found, test)
