"""Each awkward sample file has its stated outcome."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from plhsi_engine.model.sample import select
from plhsi_engine.tables import ReadOptions, read_table, suggest_roles

ROOT = Path(__file__).parents[2]
INPUTS = ROOT / "tests" / "data" / "inputs"
EXAMPLES = ROOT / "plhsi_engine" / "datasets"
HILLS = pd.read_csv(EXAMPLES / "hills.csv")


def read(name, options=None):
    return read_table((INPUTS / name).read_bytes(), options or ReadOptions())


def first_analysis(table):
    return select(table, suggest_roles(table))


def warnings_of(table):
    return [note for note in table.notes if note.warning]


@pytest.mark.parametrize(
    "name",
    ["hills_german.csv", "hills_unicode.txt", "hills_trailing_comma.csv", "hills_workbook.xlsx"],
)
def test_gives_the_clean_result(name):
    table = read(name)
    chosen = first_analysis(table)
    assert chosen.y.tolist() == HILLS["time"].tolist()
    assert np.array_equal(chosen.X, HILLS[["distance", "climb"]])
    assert chosen.labels.tolist() == HILLS["race"].tolist()
    assert chosen.y.index.tolist() == list(range(1, 36))
    assert not warnings_of(table)


def test_german_names_and_guesses():
    table = read("hills_german.csv")
    assert list(table.frame) == ["Rennen", "Länge", "Höhe", "Zeit"]
    used = table.used
    assert (used.encoding, used.separator, used.decimal, used.header_row) == ("cp1252", ";", ",", 3)
    assert table.lines[0] == 4


def test_workbook_says_that_the_total_was_left_out():
    table = read("hills_workbook.xlsx")
    assert (table.sheets, table.used.sheet) == (("Notes", "Races"), "Races")
    assert (table.used.separator, table.used.encoding, table.lines[0]) == (None, None, 5)
    (note,) = [note for note in table.notes if "Total" in note.text]
    assert read("hills_workbook.xlsx", note.fix).frame.loc[36, "race"] == "Total"


def test_gaps_are_listed_and_shift_no_row():
    chosen = first_analysis(read("hills_gaps.csv"))
    assert chosen.left_out.to_dict("index") == {
        3: {"label": "Craig Dunain", "reason": "time is empty"},
        4: {"label": "Ben Rha", "reason": 'time is missing ("NA")'},
        5: {"label": "Ben Lomond", "reason": 'climb is missing (".")'},
    }
    assert (chosen.labels[18], chosen.y[18]) == ("Knock Hill", 78.65)


def test_text_cells_are_named_and_their_columns_stay_numeric():
    table = read("hills_text_cells.csv")
    assert table.kinds["time"] == table.kinds["climb"] == "number"
    climb, time = warnings_of(table)
    assert '"2000 ft" in row 12' in climb.text
    assert '"<30" in row 9' in time.text
    assert first_analysis(table).left_out["reason"].to_dict() == {
        9: 'time holds "<30", which is not a number',
        12: 'climb holds "2000 ft", which is not a number',
    }
    assert table.text("time").loc[8:9].tolist() == ["36.367", "<30"]


def test_a_missing_code_is_one_step_from_mended():
    (note,) = warnings_of(read("hills_missing_code.csv"))
    assert note.fix_label == "Treat -999 as missing"
    mended = read("hills_missing_code.csv", note.fix)
    assert first_analysis(mended).left_out.index.tolist() == [10, 22]
    assert not warnings_of(mended)


def test_markup_is_kept_letter_for_letter():
    table = read("hills_markup.csv")
    written = pd.read_csv(INPUTS / "hills_markup.csv")
    assert list(table.frame) == list(written)
    assert first_analysis(table).labels.tolist() == written["race"].tolist()


def test_an_ambiguous_comma_is_the_users_choice():
    table = read("ambiguous_comma.tsv")
    (note,) = warnings_of(table)
    assert "could be 1204 or 1.204" in note.text
    other = read("ambiguous_comma.tsv", note.fix)
    assert (table.frame.loc[1, "y"], other.frame.loc[1, "y"]) == (1204, 1.204)
    assert not other.notes


@pytest.mark.parametrize("path", sorted(EXAMPLES.glob("*.csv")), ids=lambda path: path.name)
def test_examples_need_no_note(path):
    table = read_table(path.read_bytes())
    expected = pd.read_csv(path)
    if "date" in expected:
        expected["date"] = pd.to_datetime(expected["date"], format="%Y-%m-%d")
    read = table.frame.reset_index(drop=True)
    pd.testing.assert_frame_equal(read, expected, check_dtype=False, check_exact=True)
    assert not table.notes


@pytest.mark.parametrize(
    ("name", "predictors"),
    [("slipped_decimal.csv", ("x",)), ("collinear.csv", ("inches", "cm", "batch"))],
)
def test_real_predictors_that_count_from_one_are_kept(name, predictors):
    assert suggest_roles(read(name)).predictors == predictors


@pytest.mark.parametrize("path", sorted(INPUTS.iterdir()), ids=lambda path: path.name)
def test_the_options_used_read_the_same_table_again(path):
    table = read(path.name)
    again = read(path.name, table.used)
    pd.testing.assert_frame_equal(again.frame, table.frame)
    assert again.used == table.used
