"""Cells that hold more than a number, labels in several spellings, and codes for missing."""

import json

import numpy as np
import pandas as pd
import pytest

from plhsi_engine.study import Workbench, saved
from plhsi_engine.tables import suggest_roles
from tests.support.studies import study_of
from tests.support.typed_tables import DOSE, RESPONSE, read_columns, read_text, text_of, warned

NAN = np.nan


def read_cells(cells, **options):
    return read_columns({"x": np.arange(len(cells)) * 2 + 11, "v": cells}, **options)


@pytest.mark.parametrize(
    ("cells", "values"),
    [
        (["1:31:31", "0:44:49", "26:00:00.5"], [5491, 2689, 93600.5]),
        (["59:30", "1:02:09", "1:10:00"], [3570, 3729, 4200]),
        (["08:30", "09:15:20", "10:00:00"], [30600, 33320, 36000]),
        (["4:05.3", "3:59", "-0:02,5"], [245.3, 239, -2.5]),
        (["08:00", "08:10", "NA"], [480, 490, NAN]),
        (["11:30 AM", "12:15 PM", "1:00 p.m."], [41400, 44100, 46800]),
        (["23:40", "23:50", "00:00", "00:10"], [1420, 1430, 1440, 1450]),
        (["23:00", "00:30", "22:00", "01:00"], [1380, 1470, 1320, 1500]),
        (["1 day, 2:00:00", "0 days 00:01:00", "3:00:00"], [93600, 60, 10800]),
        (["1h 30m", "45 min", "2 h 5 min 3 s", "PT20S", "1h05"], [5400, 2700, 7503, 20, 3900]),
        (["5 mg", "7.5mg", "1,200.5 mg"], [5, 7.5, 1200.5]),
        (["500 mg", "1.5 g", "20 mg"], [500, 1500, 20]),
        (["21,5 °C", "-3 °C", "4°C"], [21.5, -3, 4]),
        (["1 Year", "2 years", "30 years"], [1, 2, 30]),
        (["3.5 m/s", "4 m/s", "1e-3 m/s"], [3.5, 4, 0.001]),
        (["80 m2", "95 m2", "61 m2"], [80, 95, 61]),
        (["45 min", "50 min", "90 min"], [45, 50, 90]),
        (["5.5 m", "7 m", "80 cm"], [5.5, 7, 0.8]),
        (["99.00 / 150", "7/150", "151 out of 150"], [99, 7, 151]),
        (["2 1/2", "3/4", "5", "1¼"], [2.5, 0.75, 5, 1.25]),
        (['="12.5"', '="3"', '=""'], [12.5, 3, NAN]),
        (["$5.00", " $-   ", "$ -", "$7"], [5, 0, 0, 7]),
        (["5,50 €", "-   €", "7 €"], [5.5, 0, 7]),
    ],
)
def test_a_notation_is_read_as_its_number(cells, values):
    table = read_cells(cells)
    np.testing.assert_allclose(table.frame["v"], values)
    assert table.text("v").tolist() == [cell.strip() for cell in cells]
    assert not warned(table)
    pd.testing.assert_frame_equal(read_cells(cells, **vars(table.used)).frame, table.frame)


@pytest.mark.parametrize(
    ("cells", "values", "phrase"),
    [
        (["25.0 b", "3.5*", "4.25p", ": c", "6"], [25, 3.5, 4.25, NAN, 6], "footnote"),
        (["5 kg", "7 kg", "12 lb"], [5, 7, NAN], '"12 lb" in row 3'),
        (["5 kg", "7 kg", "12"], [5, 7, 12], 'taken to be in kg: "12" in row 3'),
        (["5", "7", "12 kg"], [5, 7, NAN], '"12 kg" in row 3'),
        (["1.5k", "2k", "950"], [1.5, 2, NAN], '"950" in row 3'),
        (["1:02:09", "1:10:00", "45"], [3729, 4200, NAN], '"45" in row 3'),
        (["$5", "-", "$7"], [5, NAN, 7], "If a dash means zero"),
    ],
)
def test_a_doubtful_cell_is_named(cells, values, phrase):
    table = read_cells(cells)
    np.testing.assert_allclose(table.frame["v"], values)
    assert phrase in warned(table)[0].text


@pytest.mark.parametrize(
    "cells",
    [
        ["120/80", "135/80", "110/80"],
        ["17/20", "42/50", "3/7"],
        ["1:20", "1:40", "1:80", "1:160"],
        ["1A", "2A", "3A"],
        ["4th", "5th", "6th"],
        ["12 Elm", "3 Oak", "7 High Street"],
        ["P1", "P2", "PT"],
    ],
)
def test_what_only_looks_like_a_notation_stays_text(cells):
    assert read_cells(cells).kinds["v"] == "text"


def test_fractions_of_different_totals_are_divided_on_request():
    table = read_cells(["17/20", "42/50"], column_types=(("v", "number"),))
    assert table.frame["v"].tolist() == [0.85, 0.84]


def test_wrapped_names_labels_and_ids():
    table = read_text('="site",="key",="y"\n="A",="007",1.5\n="B",="012",2.5\n="A",="003",4\n')
    assert table.frame["site"].tolist() == ["A", "B", "A"]
    assert suggest_roles(table).predictors == ()


def test_a_duration_can_be_the_guessed_response_but_a_time_of_day_cannot():
    steady = [f"{8 + k // 6:02}:{k % 6}0" for k in range(30)]
    taken = [f"1:{round(value) % 60:02}:10" for value in RESPONSE]
    roles = suggest_roles(read_columns({"km": DOSE, "time": taken, "at": steady}))
    assert (roles.response, roles.predictors, roles.label) == ("time", ("km",), "at")


@pytest.mark.parametrize(
    ("cell", "moment"),
    [
        *((cell, "2024-04-01") for cell in ("2024Q2", "2024-Q2", "Q2 2024", "Q2-24", "2Q24")),
        *((cell, "2024-04-01") for cell in ("Apr-24", "Apr '24", "2024M04", "2024-W14")),
        ("2024/04/01 1:15:09 PM GMT+2", "2024-04-01 11:15:09"),
    ],
)
def test_periods_are_dates(cell, moment):
    table = read_cells([cell, cell])
    assert table.frame.loc[1, "v"] == pd.Timestamp(moment)
    assert not table.notes


def test_days_that_were_read_as_years_raise_a_warning():
    assert "add the year" in warned(read_cells(["Jan-05", "Jan-06", "Jan-07", "Jan-08"]))[0].text
    assert not warned(read_cells(["Nov-05", "Dec-05", "Jan-06", "Feb-06"]))


@pytest.mark.parametrize("text", ["%d/%m/%Y", "%m/%d/%Y"])
def test_dates_that_a_spreadsheet_half_converted_are_swapped_back(text):
    days = pd.date_range("2023-01-03", periods=30, freq="4D")
    table = read_cells([day.strftime(text if day.day > 12 else "%Y-%d-%m") for day in days])
    assert table.frame["v"].tolist() == days.tolist()
    assert "swapped back" in warned(table)[0].text


def test_dates_that_are_in_order_are_not_swapped():
    days = pd.date_range("2023-01-01", periods=20)
    table = read_cells([day.strftime("%d/%m/%Y" if day.day > 12 else "%F") for day in days])
    assert table.frame["v"].tolist() == days.tolist()
    assert "as they stand" in warned(table)[0].text


@pytest.mark.parametrize(
    ("cells", "levels"),
    [
        (["Female", "Male", "female", "MALE"] + ["Female", "Male"] * 3, {"Female", "Male"}),
        (["Site A", "Site  A", "SiteA", "Site A", "Site B", "Site B"], {"Site A", "Site B"}),
        (["Café", "Bar"] * 3 + ["Cafe\u0301"], {"Café", "Bar"}),
        (["M", "F"] * 4 + ["f"], {"M", "F"}),
        (["AA", "Aa", "aa"] * 3, {"AA", "Aa", "aa"}),
        (["A", "a"] * 3, {"A", "a"}),
        (["xQz", "XqZ", "abc"], {"xQz", "XqZ", "abc"}),
    ],
)
def test_a_slip_of_case_makes_no_category(cells, levels):
    table = read_cells(cells)
    assert set(table.frame["v"]) == levels
    assert bool(table.notes) == (levels != set(cells))
    assert table.text("v").tolist() == cells


def test_na_among_codes_is_missing_until_the_column_is_declared_text():
    text = text_of({"region": ["EU", "NA", "AS", "", "NA"], "y": RESPONSE[:5]})
    (warning,) = warned(read_text(text))
    kept = read_text(text, warning.fix)
    assert kept.frame["region"].fillna("").tolist() == ["EU", "NA", "AS", "", "NA"]
    assert read_text(text, kept.notes[0].fix).frame["region"].count() == 2
    assert read_text(text, read_text(text).used).frame["region"].count() == 2


def test_na_among_numbers_declared_text_is_missing():
    assert read_cells(["1", "NA", "2"], column_types=(("v", "text"),)).frame["v"].count() == 2


def test_an_older_saved_analysis_keeps_na_missing():
    columns = {"region": ["EU", "NA", "AS"] * 10, "y": RESPONSE}
    document = json.loads(saved.save(study_of(text_of(columns), predictors=("region",))))
    document["reading"]["column_types"] = [["region", "text"]]
    for part in ("reading", "guessed"):
        del document[part]["keep_na"]
    bench = Workbench()
    assert len(bench.study(*saved.reopen(json.dumps(document).encode(), bench)).rows) == 20


RATINGS = np.arange(30) % 5 + 1


@pytest.mark.parametrize(
    ("values", "codes"),
    [
        (RESPONSE, [-200, -200]),
        (RESPONSE - 60, [-200, -200, -200]),
        (RESPONSE, [-1]),
        (RESPONSE, [0, 0, 0]),
        (RESPONSE, [500, 500]),
        (RESPONSE, [888]),
        (RESPONSE, [9997, 9998, 9999]),
        (RESPONSE - 60, [-6999]),
        (RESPONSE, [1e30]),
        (RATINGS, [-8, -9, -9]),
        (RATINGS, [-1]),
        (RATINGS, [77, 98, 99]),
        (RATINGS, [9, 9]),
    ],
)
def test_codes_beyond_the_usual_ones_are_noticed(values, codes):
    values = values + 100 * (codes[0] == 0)
    table = read_cells([*values, *codes])
    assert sorted(float(note.fix.missing[0]) for note in warned(table)) == sorted(set(codes))


@pytest.mark.parametrize(
    "values",
    [
        [*RESPONSE, 731.5],
        [*RESPONSE, -40.25],
        RATINGS - 3,
        [-1, 1] * 10 + [0, 0],
        [0, 1, 2, 5, 10, 100] * 3,
        [*np.arange(30) % 15, -1, -2, -1],
        [0] * 12 + list(DOSE - 9),
    ],
)
def test_outliers_scales_and_doses_are_no_codes(values):
    assert not warned(read_cells(values))


def test_a_code_spares_a_column_where_it_is_a_value():
    text = text_of({"smokes": np.arange(33) % 2, "mass": [*(RESPONSE + 100), 0, 0, 0]})
    (note,) = warned(read_text(text))
    assert "add mass=0 to the codes" in note.text
    assert read_text(text, note.fix).frame.count().tolist() == [33, 30]
