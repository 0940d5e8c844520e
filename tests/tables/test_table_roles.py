"""The first analysis of a table, and the rows that go into one."""

import pytest

from plhsi_engine.common.errors import InputError
from plhsi_engine.model.recipe import Model
from plhsi_engine.model.sample import select
from plhsi_engine.tables import Roles, read_table, suggest_roles

U = [2.5, 1.5, 4.0, 3.0, 9.5]
Y = [7.1, 3.2, 8.4, 6.0, 5.5]
COUNT = [1, 2, 3, 4, 5]


def table_of(columns):
    rows = [columns, *zip(*columns.values(), strict=True)]
    return read_table("\n".join(",".join(map(str, row)) for row in rows).encode())


@pytest.mark.parametrize(
    "name", ["", "id", "row", "no", "#", "obs", "case", "patient_id", "Nr.", "SampleID", "Lfd. Nr."]
)
def test_counters_are_never_predictors(name):
    table = table_of({name: COUNT, "y": Y})
    assert suggest_roles(table) == Roles("y", (), None)
    assert "count or name the rows" in table.notes[0].text


@pytest.mark.parametrize(
    ("name", "values"),
    [("NO", U), ("case", [0, 1, 1, 0, 1]), ("index", [104, 99, 120, 101, 97]), ("day", COUNT)],
)
def test_measures_with_such_names_or_values_are_predictors(name, values):
    assert suggest_roles(table_of({name: values, "u": U, "y": Y})).predictors == (name, "u")


def test_a_count_under_another_name_is_a_predictor_only_if_alone():
    alone = table_of({"plot": COUNT, "y": Y})
    assert suggest_roles(alone).predictors == ("plot",)
    assert "If it only counts the rows" in alone.notes[0].text
    table = table_of({"plot": COUNT, "u": U, "y": Y})
    assert suggest_roles(table).predictors == ("u",)
    assert "plot" in table.notes[0].text


@pytest.mark.parametrize(
    ("name", "values"),
    [
        ("plot", [3, 1, 4, 10, 5, 9, 2, 6, 8, 7]),
        ("plot", range(101, 111)),
        ("plot", [*range(1, 9), *range(10, 17)]),
        ("student", [55, 71, 12, 90, 33]),
        ("CUSTID", [55, 71, 12, 90, 33]),
        ("id", range(10**19, 10**19 + 5)),
    ],
    ids=["sorted", "from 101", "one deleted", "a case", "one word", "long"],
)
def test_an_id_labels_the_rows_and_predicts_nothing(name, values):
    times = len(values) // 5
    table = table_of({name: values, "u": U * times, "y": Y * times})
    assert suggest_roles(table) == Roles("y", ("u",), name)


def test_an_id_in_the_last_column_is_the_label():
    table = table_of({"u": U, "y": Y, "id": ["007", "012", "003", "040", "005"]})
    roles = suggest_roles(table)
    assert roles == Roles("y", ("u",), "id")
    assert select(table, roles).labels[1] == "007"


def test_a_nearly_empty_column_is_passed_over():
    table = table_of({"group": "aabba", "u": U, "y": Y, "retest": [1.5, "", "", "", ""]})
    assert suggest_roles(table) == Roles("y", ("u",), None)
    assert "too many cells are empty: retest" in table.notes[0].text


def test_the_response_can_be_given():
    table = table_of({"Air Flow": U, "y": Y})
    assert suggest_roles(table, " air_flow") == Roles("Air Flow", ("y",), None)


def test_a_table_without_numbers_has_no_analysis():
    with pytest.raises(InputError, match="No column holds numbers"):
        suggest_roles(table_of({"a": "xyz", "b": "uvw"}))


@pytest.fixture
def mixed():
    return table_of(
        {
            "name": ["a", "", "c", "d"],
            "when": ["1970-01-02", "1970-01-03 12:00", "1970-01-05", ""],
            "site": "nsns",
            "wet": ["yes", "no", "yes", "no"],
            "y": [1, 10, 0, -2],
        }
    )


def test_predictors_come_in_the_tables_order_and_kinds(mixed):
    chosen = select(mixed, Roles("y", ("wet", "site", "when"), "name"))
    assert list(chosen.X) == ["when (days since 1970)", "site", "wet"]
    assert chosen.X.loc[2].tolist() == [2.5, "s", False]
    assert chosen.X["wet"].dtype == bool
    assert chosen.labels.to_dict() == {1: "a", 2: "", 3: "c"}


def test_a_log_leaves_out_what_has_none(mixed):
    chosen = select(mixed, Roles("y", ("when",), None), model=Model(log=["y"]))
    assert (chosen.y.name, chosen.y.tolist()) == ("y", [1, 10])
    assert chosen.left_out["reason"].to_dict() == {
        3: "y is 0, which has no log",
        4: "when is empty; y is -2, which has no log",
    }


def test_no_predictors_and_nothing_left_out(mixed):
    chosen = select(mixed, Roles("y", (), None))
    assert (chosen.X.shape, chosen.labels) == ((4, 0), None)
    assert (list(chosen.left_out), len(chosen.left_out)) == (["label", "reason"], 0)


@pytest.mark.parametrize(
    ("roles", "message"),
    [
        (Roles("site", (), None), "must be a column of numbers"),
        (Roles("y", ("Y",), None), "both the response and a predictor"),
        (Roles("z", (), None), 'no column "z". The table has "name", "when"'),
    ],
)
def test_impossible_roles_are_refused(mixed, roles, message):
    with pytest.raises(InputError, match=message):
        select(mixed, roles)


def test_no_usable_row_is_refused():
    with pytest.raises(InputError, match=r"No row can be used.*y is -1"):
        select(table_of({"y": [-1, -2]}), Roles("y", (), None), model=Model(log=["y"]))


def test_a_column_of_text_has_no_log(mixed):
    with pytest.raises(InputError, match="has no log"):
        select(mixed, Roles("y", ("site",)), model=Model(log=["site"]))
