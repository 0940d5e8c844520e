"""What proofreading checks and skips, the rules that it states, and what it refuses."""

import numpy as np
import pandas as pd
import pytest

import plhsi_engine as plhsi
from plhsi_engine.proofreading import sentences

RNG = np.random.default_rng(0)
A, B = RNG.uniform(20, 90, (2, 48))


def test_only_measured_columns_are_tested_and_each_other_has_its_reason():
    table = pd.DataFrame(
        {
            "patient_id": RNG.permutation(48) + 5000,
            "n": np.arange(1, 49),
            "seen": pd.date_range("2024-01-01", periods=48),
            "year": RNG.integers(1990, 2020, 48),
            "sampling_weight": A.round(2),
            "dose": np.resize([0, 2.5, 10], 48),
            "note": "fine",
            "weight": B.round(1),
        }
    )
    found = plhsi.proofread(table)
    words = ["names", "counts", "dates", "years", "weights", "design", "text"]
    assert list(found.skipped) == list(table.columns[:-1])
    assert all(word in why for word, why in zip(words, found.skipped.values(), strict=True))
    assert repr(found) == "<No cell stands out. weight was checked, and the other 7 were not.>"
    with pytest.raises(plhsi.InputError, match="dose was not checked"):
        found["dose"]


def test_a_slip_in_a_designs_column_makes_it_a_checked_one():
    dose = np.resize([1.0, 2, 4, 8], 48)
    dose[7] = 80
    assert plhsi.proofread(pd.DataFrame({"dose": dose})).to_frame()["row"].tolist() == [7]


def test_a_subjects_number_and_both_factors_of_a_trial_are_used():
    rng = np.random.default_rng(1)
    subject, run = np.repeat(np.arange(1, 7), 4), np.tile(np.arange(1, 5), 6)
    y = (
        100
        + rng.normal(0, 12, 7)[subject]
        + np.array([0, 9, -14, 12, -6])[run]
        + rng.normal(size=24)
    )
    y[5] += 11
    table = pd.DataFrame({"Subject": subject, "Run": run, "y": y.round(1)})
    found = plhsi.proofread(table)
    assert set(found["y"].model.groups) == {"Subject", "Run"}
    assert found.to_frame()["row"].tolist() == [5]


@pytest.mark.parametrize(
    ("derived", "formula"),
    [
        ((A + B).round(), "c = a + b"),
        ((A / B).round(3), "a = b × c"),
        ((A * 1.8 + 32).round(1), "c = 1.8 × a + 32"),
    ],
    ids=["total of rounded parts", "ratio", "other units"],
)
def test_a_rule_is_stated_and_the_row_that_breaks_it_is_named(derived, formula):
    table = pd.DataFrame({"a": A.round(1), "b": B.round(1), "c": derived})
    whole = plhsi.proofread(table)
    assert (whole.cells, f"{formula} holds in all 48 rows" in str(whole)) == ([], True)
    table.loc[20, "c"] = round(table.loc[20, "c"] * 1.2, 1)
    broken = plhsi.proofread(table)
    assert "except in 1 of 48 rows: row 20." in str(broken)
    assert broken.to_frame()["row"].tolist() == [20]


def test_a_close_relation_or_one_that_many_rows_break_is_no_rule():
    close = pd.DataFrame({"a": A.round(2), "c": (2 * A + RNG.normal(0, 0.3, 48)).round(2)})
    joint = pd.DataFrame({"a": A.round(), "c": (A + B * (np.arange(48) < 8)).round()})
    for table in close, joint:
        found = plhsi.proofread(table)
        assert (found.exact_rules, found.cells) == ([], [])


@pytest.mark.parametrize(
    ("values", "said"),
    [
        (np.where(np.arange(48) < 18, 1000, 1) * (50 + A / 50), "two separate groups"),
        (np.where(np.arange(48) == 9, 6.0, 5.0), "x is 5 everywhere but in row 9, where it is 6"),
        (np.where(np.arange(48) == 9, np.inf, A), "x is infinite or too large to check in 1 row"),
        (np.where(np.arange(48) < 30, 0.0, A), "were not tested: 0 in x"),
    ],
)
def test_what_no_cell_is_blamed_for_is_still_told(values, said):
    found = plhsi.proofread(pd.DataFrame({"x": values}))
    assert said in str(found)
    assert ("No cell stands out" in sentences.headline(found)) == ("groups" not in said)


@pytest.mark.parametrize(
    ("table", "message"),
    [
        (np.zeros((9, 2)), "Pass a DataFrame"),
        (pd.DataFrame(), "No column holds measurements"),
        (pd.DataFrame({"id": range(9), "name": list("abcdefghi")}), r"id \(it names"),
        (pd.DataFrame(RNG.normal(size=(9, 2)), columns=["a", "a"]), "Two columns are called a"),
        (pd.DataFrame(RNG.normal(size=(4, 1001))), "the limit is 1,000"),
    ],
    ids=["array", "empty", "nothing measured", "one name twice", "too wide"],
)
def test_a_refusal_names_its_cause(table, message):
    with pytest.raises(plhsi.InputError, match=message):
        plhsi.proofread(table)


def test_any_index_and_any_kind_of_column_get_an_answer():
    table = pd.DataFrame(
        {
            0: pd.array(np.where(A > 85, None, A.round()), dtype="Int64"),
            ("a", 1): B.astype("float32"),
            "flag": pd.array([True, False, None] * 16, dtype="boolean"),
            "kind": pd.Categorical(list("uvw") * 16),
            "when": pd.date_range("2024-03-01", periods=48, tz="Europe/Paris"),
            "took": pd.to_timedelta(A * B, "s"),
            "mixed": [1, "x", None] * 16,
        }
    )
    table.iloc[4, 1] = 5000
    indexes = pd.MultiIndex.from_product([list("ab"), range(24)]), pd.Index([7] * 48)
    for index in *indexes, pd.date_range("2020", periods=48):
        found = plhsi.proofread(table.set_axis(index))
        assert found.to_frame().query("firm")["row"].tolist() == [index[4]]
        assert len(found[0].observed) == (A <= 85).sum()
        assert "5000" in str(found)
