"""Numbers, dates and missing values in their many spellings."""

import numpy as np
import pandas as pd
import pytest

from plhsi_engine.tables import ReadOptions, read_table


def read_column(cells, separator="\t", **options):
    lines = [f"x{separator}v", *(f'{i}{separator}"{cell}"' for i, cell in enumerate(cells))]
    return read_table("\n".join(lines).encode(), ReadOptions(**options))


def warnings_of(table):
    return [note for note in table.notes if note.warning]


@pytest.mark.parametrize(
    ("cells", "values"),
    [
        (["1,234.5", "2,500", "900"], [1234.5, 2500, 900]),
        (["1.234,5", "2.500", "900"], [1234.5, 2500, 900]),
        (["1 234,5", "2\xa0500", "12\u202f000"], [1234.5, 2500, 12000]),
        (["1'234.5", "2’500", "1,23,456"], [1234.5, 2500, 123456]),
        (["1,204", "0,391"], [1.204, 0.391]),
        (["1,204", "1,204,000"], [1204, 1204000]),
        (["−3.5", "+2", " .5 ", "1E-3"], [-3.5, 2, 0.5, 0.001]),
        (["1,5e3", "-2,25E-1"], [1500, -0.225]),
        (["$5", "-$3.50", "$-1", "$ 120"], [5, -3.5, -1, 120]),
        (["5 €", "3,50 €"], [5, 3.5]),
        (["12%", "7.5 %"], [12, 7.5]),
        (["１２．５", "'7"], [12.5, 7]),
    ],
)
def test_numbers(cells, values):
    table = read_column(cells)
    assert table.frame["v"].tolist() == values
    assert not warnings_of(table)


@pytest.mark.parametrize("cell", ["inf", "1e999", "1_000", "10²", "1.2.3", "1 2", "3-4", "0x1F"])
def test_what_is_no_number_is_named(cell):
    table = read_column(["1.5", cell, "2.5"])
    assert table.frame["v"].isna().tolist() == [False, True, False]
    assert f'"{cell}" in row 2' in warnings_of(table)[0].text


@pytest.mark.parametrize("cell", ["", "NA", "n/a", "NaN", "null", ".", "-", "?", "#DIV/0!", "None"])
def test_spellings_of_missing(cell):
    table = read_column(["1.5", cell, "2.5"])
    assert table.frame["v"].isna().tolist() == [False, True, False]
    assert not table.notes


def test_none_can_be_a_category():
    assert read_column(["None", "NA", "?"]).frame["v"].isna().tolist() == [False, True, True]


@pytest.mark.parametrize("mark", ".,")
def test_floats_are_read_exactly(mark):
    rng = np.random.default_rng(0)
    values = (rng.normal(size=500) * 10.0 ** rng.integers(-300, 300, 500)).tolist()
    cells = [repr(value).replace(".", mark) for value in values]
    assert read_column(cells).frame["v"].tolist() == values
    assert read_column([*cells, "<3"]).frame["v"].tolist()[:-1] == values


def test_points_in_a_comma_separated_file_are_decimal():
    table = read_column(["16.083", "1.204", "650"], separator=",")
    assert table.frame["v"].tolist() == [16.083, 1.204, 650]
    assert not table.notes


@pytest.mark.parametrize(("other", "value"), [("2,5", 1.204), ("2.5", 1204)])
def test_other_columns_settle_an_ambiguous_one(other, value):
    table = read_table(f"a\tb\n{other}\t1,204\n3\t1,391\n".encode())
    assert table.frame.loc[1, "b"] == value
    assert not table.notes


@pytest.mark.parametrize(
    ("text", "phrase"),
    [
        ("a;b\n1.1;16,083\n1.2;17,125\n", "could be 16083 or 16.083"),
        ('a,b\n"1,5",16.083\n2,17.125\n', "could be 16083 or 16.083"),
        ("a;b\n1;1.5\n2;2,5\n3;3.5\n", '"2,5" in row 2'),
        ("a\tb\n1\t1.15\n2\t1,204\n3\t1.3\n", '"1,204" in row 2'),
        ("a\tb\n1.5\t2,500\n2.5\t1,20\n", "a point in a, but a comma in b"),
        ("a,b\n1,5%\n2,0.07\n", "mixes numbers with % and no sign"),
        ("a,b\n1,$5\n2,£7\n", "mixes numbers with $ and £"),
        ("a,b\n1,5\n2,(7)\n", 'Read as negative in b: "(7)"'),
        ("a,b\n1,nd\n2,nd\n3,4.5\n", "b was read as text"),
    ],
)
def test_doubtful_numbers_raise_a_warning(text, phrase):
    assert any(phrase in note.text for note in warnings_of(read_table(text.encode())))


@pytest.mark.parametrize(
    ("cells", "is_suspected"),
    [(["3", "4", "9999"], True), (["3", "400", "-99"], True), (["60", "95", "99"], False)],
)
def test_a_code_is_suspected_only_far_from_the_rest(cells, is_suspected):
    assert bool(warnings_of(read_column(cells))) == is_suspected


def test_a_code_matches_by_value_or_by_text():
    cells = ["1.5", "-999.0", "−999", "refused", "2", "3"]
    table = read_column(cells, missing=("-999", "refused"))
    assert table.frame["v"].isna().tolist() == [False, True, True, True, False, False]
    assert [note.text for note in table.notes] == [
        "Codes for missing were found in v (rows 2 to 4)."
    ]


@pytest.mark.parametrize(
    ("cell", "moment"),
    [
        *(
            (cell, "2024-03-25")
            for cell in (
                *("2024-03-25", "2024/3/25", "25.03.2024", "25/3/24", "3/25/2024", "25-Mar-24"),
                "20240325",
                *("March 25, 2024", "25. März 2024", "Mon, 25 Mar 2024", "2024年3月25日"),
            )
        ),
        ("25/3/55", "1955-03-25"),
        ("2024-03", "2024-03-01"),
        ("Mar 2024", "2024-03-01"),
        ("05.03.2024", "2024-03-05"),
        ("3/25/2024 12:30 AM", "2024-03-25 00:30"),
        ("2024-03-25T10:00:00.5-01:30", "2024-03-25 11:30:00.5"),
    ],
)
def test_dates(cell, moment):
    table = read_column([cell, cell])
    assert table.frame.loc[1, "v"] == pd.Timestamp(moment)
    assert not table.notes


def test_numbers_of_eight_digits_are_dates_only_if_all_are():
    assert read_column(["20240325", "20245000"]).kinds["v"] == "number"


def test_a_short_year_in_the_future_raises_a_warning():
    (note,) = warnings_of(read_column(["25/3/71", "25/3/49", "25/3/2049"]))
    assert 'see "25/3/49" in row 2.' in note.text


def test_day_against_month_is_the_users_choice():
    cells = ["01/02/2024", "03/04/2024"]
    table = read_column(cells)
    (note,) = warnings_of(table)
    assert table.frame["v"].dt.month.tolist() == [1, 3]
    assert read_column(cells, day_first=note.fix.day_first).frame["v"].dt.month.tolist() == [2, 4]


def test_one_date_settles_the_order_for_the_file():
    table = read_table(b"a,b,y\n01/02/2024,13/02/2024,1\n03/04/2024,01/05/2024,2\n")
    assert table.frame["a"].dt.month.tolist() == [2, 4]
    assert not table.notes


def test_true_and_false():
    column = read_column(["TRUE", "no", ""]).frame["v"]
    assert column.dtype == "boolean"
    assert column.tolist() == [True, False, pd.NA]


def test_text_keeps_cells_as_written():
    table = read_column(["007", "1950", ""])
    assert table.text(" V ").tolist() == ["007", "1950", ""]


@pytest.mark.parametrize(
    ("kind", "cells", "first"),
    [("text", ["01", "2"], "01"), ("number", ["3", "a", "b"], 3), ("boolean", ["1", "0"], True)],
)
def test_a_type_can_be_chosen(kind, cells, first):
    table = read_column(cells, column_types=(("V", kind),))
    assert (table.kinds["v"], table.frame.loc[1, "v"]) == (kind, first)
