"""Files as people save them give the result of their clean twins, at once or by our advice."""

import json
from pathlib import Path

import pytest

from plhsi_engine.cli import main

FOLDER = Path(__file__).parents[1] / "data" / "as_saved"


def analyze(capsys, name, flags):
    main(["analyze", str(FOLDER / name), *flags.split(), "--format", "json"])
    output = capsys.readouterr()
    return json.loads(output.out) if output.out else {"warnings": [output.err]}


def assert_as_twin(capsys, name, found, flags):
    twin = analyze(capsys, f"{Path(name).stem}_clean.csv", flags)["tests"]
    assert "confirmed" in [test["verdict"] for test in twin]
    assert [test["row"] for test in found["tests"]] == [test["row"] for test in twin]
    pvalues = [test["pvalue"] for test in twin]
    assert [test["pvalue"] for test in found["tests"]] == pytest.approx(pvalues, rel=1e-6, abs=0)


@pytest.mark.parametrize(
    ("name", "flags"),
    [
        ("accounting_dash_zero.csv", ""),
        ("aligned_blank_cell.txt", "--predictors dose"),
        ("aligned_header_with_spaces.txt", "--response Ozone"),
        ("category_case.csv", "--predictors dose sex"),
        ("clock_time_predictor.csv", "--response temp --predictors clock"),
        ("comma_file_split_on_spaces.csv", "--predictors hours_per_week"),
        ("copy_of_response.csv", "--response response"),
        ("durations.csv", ""),
        ("extra_header_rows.csv", ""),
        ("flagged_values.tsv", ""),
        ("half_converted_dates.xlsx", "--predictors date"),
        ("label_NA.csv", "--predictors dose region --type region=text"),
        ("logger_header.dat", ""),
        ("merged_cells_down.xlsx", ""),
        ("merged_header.xlsx", "--response after_weight"),
        ("numbers_with_units.csv", ""),
        ("numeric_header.csv", ""),
        ("own_export_reopened.csv", ""),
        ("row_names_shift.csv", ""),
        ("score_out_of.csv", "--response Score"),
        ("status_column_as_response.csv", "--predictors age"),
        ("summary_rows_labelled.xlsx", ""),
        ("summary_rows_unlabelled.xlsx", ""),
        ("wrapped_numbers.csv", ""),
    ],
)
def test_a_file_gives_its_twins_result(capsys, name, flags):
    assert_as_twin(capsys, name, analyze(capsys, name, flags), flags)


@pytest.mark.parametrize(
    ("name", "advice", "flags"),
    [
        ("date_not_used.csv", "Add observation_date to", "--predictors observation_date"),
        ("group_not_used.csv", "Add treatment to", "--predictors treatment"),
        ("missing_codes.csv", "add -200 to the codes", "--missing -200"),
        ("missing_codes_survey.csv", "add -8 to the codes", "--missing -8 -9"),
        ("sideways_table.csv", "--transpose", "--transpose"),
    ],
)
def test_following_the_advice_gives_the_twins_result(capsys, name, advice, flags):
    assert advice in " ".join(analyze(capsys, name, "")["warnings"])
    assert_as_twin(capsys, name, analyze(capsys, name, flags), "")


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("hidden_rows.xlsx", "rows 6, 20 and 24"),
        ("formula_stored_as_zero.xlsx", "never calculated"),
        ("formula_without_value.xlsx", "response holds formulas that were never calculated"),
    ],
)
def test_what_a_sheet_does_not_show_is_named(capsys, name, cause):
    assert cause in " ".join(analyze(capsys, name, "--response response")["warnings"])
