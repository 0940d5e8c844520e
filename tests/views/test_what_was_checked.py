"""An answer names its column and what it left unchecked, and accounts for every row."""

import io
import json

import numpy as np
import openpyxl
import pandas as pd
import pytest

import plhsi_engine as plhsi
from plhsi_engine.cli import main
from plhsi_engine.report.exports import results_json, results_workbook
from plhsi_engine.report.methods import methods_paragraph
from plhsi_engine.views import whole
from plhsi_engine.views.annotated import annotated
from plhsi_engine.views.answer import wording
from plhsi_engine.views.answer.stories import story_of
from plhsi_engine.views.cleaned_table import cleaned_table
from plhsi_engine.views.rows_used import rows_used_sentence
from tests.support.studies import study, study_of

SCREEN = {"screening": "pending", "rule": "scan", "estimator": "lad"}


@pytest.fixture
def patients():
    rng = np.random.default_rng(2)
    numbers = {"Weight": (70, 3), "Height": (170, 8), "Age": (45, 9)}
    table = {"Patient": [f"P-{k}" for k in range(101, 141)], "Ward": ["a", "b"] * 20}
    table |= {name: rng.normal(*normal, 40).round(1) for name, normal in numbers.items()}
    frame = pd.DataFrame(table)
    frame.loc[16, "Weight"] = 705
    return frame


def screened(frame, title="", **settings):
    return study_of(title + frame.to_csv(index=False), **SCREEN, **settings)


def test_a_headline_names_its_column_and_counts_the_other_measured_ones(patients):
    assert whole.headline(screened(patients)) == (
        "No value of Age stands out. The other 2 columns were not checked."
    )
    assert whole.headline(screened(patients, by="Ward")) == (
        "No value of Age stands out in any of the 2 groups. The other 2 columns were not checked."
    )
    assert whole.headline(screened(patients, each=["Weight", "Age"])) == (
        "1 value stands out, in 1 of 2 columns. Weight and Age were checked. "
        "Height was not checked."
    )
    assert whole.headline(screened(patients[["Patient", "Age"]])) == "No value of Age stands out."
    assert "Only Age was checked." in str(plhsi.screen(None, patients["Age"]))


def test_a_value_is_given_with_its_line_and_in_its_own_units(patients, tmp_path, capsys):
    found = screened(patients, "Spring visits\n\n", response="Weight")
    details = wording.details(found)
    assert details.startswith("Weight of P-117 (row 17), on line 20, is 705 where about ")
    assert "70.5 would fit." in details
    (file := tmp_path / "patients.csv").write_bytes(found.source.content)
    assert main(["screen", str(file), "--response", "Weight"]) == 0
    lines = [line.split() for line in capsys.readouterr().out.splitlines()]
    below = lines.index(["name", "row", "line", "recorded", "expected", "p", "verdict"]) + 1
    assert lines[below][:4] == ["P-117", "17", "20", "705"]
    assert float(lines[below][5]) == pytest.approx(found.result.tests[0].adjusted_pvalue, 0.01, 0)


def test_two_groups_in_a_subset_get_no_all_clear(patients):
    patients.loc[:15:2, "Height"] *= 1000
    by_ward = screened(patients, response="Height", predictors=(), by="Ward")
    assert whole.headline(by_ward).startswith("Height in a falls into two separate groups.")
    each = screened(patients[::2], each=["Height", "Age"])
    assert whole.headline(each).startswith("Height falls into two separate groups.")


@pytest.mark.parametrize("by", [None, "Ward"])
def test_rows_in_a_pile_are_accounted_for_and_never_dropped(patients, by):
    patients.loc[20:33, "Weight"] = 0
    chosen = {"response": "Weight", "predictors": (), "piles": [0], "by": by}
    found = study_of(patients.to_csv(index=False), rule="scan", estimator="lad", **chosen)
    verdicts = annotated(found)["verdict"]
    assert verdicts.index[verdicts == "not tested: at a limit"].tolist() == list(range(21, 35))
    document = json.loads(results_json(found, False, None))
    assert (document["rows_used"], document["rows_in_piles"]) == (26, 14)
    assert "14 values at a limit are not tested" in rows_used_sentence(found, whole_file=True)
    assert set(cleaned_table(found).index) >= set(range(21, 35))
    assert 17 not in cleaned_table(found).index


def test_a_total_counts_among_the_tables_rows(patients):
    table = patients[["Patient", "Height", "Age"]]
    total = f"Total,{table['Height'].sum():.1f},{table['Age'].sum():.1f}\n"
    found = study_of(table.to_csv(index=False) + total)
    assert rows_used_sentence(found) == "40 of the table's 41 rows are used. 1 row is a total."


def test_a_row_singled_out_by_its_decimals_is_not_called_the_farthest():
    values = np.random.default_rng(1).normal(50, 20, 200).round()
    values[7] = 51.37
    found = screened(pd.DataFrame({"y": values}))
    (test,) = found.result.tests
    assert (test.position, test.by_digits) == (7, True)
    said = wording.details(found), wording.about_row(found, test)
    for text in *said, story_of(found).about_region(test, "there"):
        assert "decimals" in text
        assert "farthest" not in text


def test_a_shared_alpha_is_stated():
    found = study("hills", rule="scan", estimator="lad", among=3)
    assert "allowing for its 3 columns" in wording.basis(found)
    assert "shared equally among 3 columns" in methods_paragraph(found)


def test_the_workbook_has_the_ordinary_coefficients():
    book = openpyxl.load_workbook(io.BytesIO(results_workbook(study("hills"))))
    titles, *rows = book["Cleaned model"].values
    hills = pd.read_csv(plhsi.example("hills"))
    X = np.c_[np.ones(len(hills)), hills[["distance", "climb"]]]
    estimates = [row[titles.index("all_rows_statistic")] for row in rows]
    assert estimates == pytest.approx(np.linalg.lstsq(X, hills["time"])[0])
