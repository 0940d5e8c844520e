"""Which cells proofreading lists, and that each is a test which `analyze` repeats."""

import numpy as np
import pandas as pd
import pytest

import plhsi_engine as plhsi
from benchmarks import whole_tables
from benchmarks.whole_tables import patients, related
from tests.support.problems import ROOT

FILES = ROOT / "tests" / "data" / "columns"


def firm(found):
    cells = found.to_frame().query("firm")
    return set(zip(cells["row"], cells["column"], strict=True))


@pytest.fixture
def table():
    return patients(np.random.default_rng(4), 120).astype({"height": float, "age": float})


@pytest.mark.parametrize(
    ("name", "cells"),
    [
        ("slip_in_another_column.xlsx", {(12, "Weight (kg)")}),
        ("two_slips_in_a_row.xlsx", {(7, "pH"), (7, "Chloride"), (15, "Hardness")}),
        ("nearly_constant.csv", {(10, "y")}),
        ("exact_rule.csv", {(6, "total"), (21, "total")}),
        ("outlier_in_incomplete_row.csv", {(11, "sbp")}),
    ],
)
def test_the_cells_of_a_file(name, cells):
    found = plhsi.proofread(plhsi.read(FILES / name))
    assert {(cell.row, cell.column) for cell in found.cells} == cells == firm(found)


def test_a_finding_gives_its_line_its_value_and_the_slip():
    said = str(plhsi.proofread(plhsi.read(FILES / "slip_in_another_column.xlsx")))
    assert "on line 15, is 718 where about" in said
    assert "71.8 would fit" in said


@pytest.mark.parametrize("column", ["height", "weight", "bmi", "age", "pressure"])
@pytest.mark.parametrize("factor", [10, 0.1])
def test_a_slip_is_blamed_on_its_cell_once(table, column, factor):
    table = table.astype({column: float})
    table.loc[17, column] = round(table.loc[17, column] * factor, 2)
    assert firm(found := plhsi.proofread(table)) == {(17, column)}
    assert [cell.column for cell in found.cells if cell.row == 17] == [column]


def test_two_swapped_cells_are_both_named(table):
    table.loc[30, ["height", "weight"]] = table.loc[30, ["weight", "height"]].to_numpy()
    found = plhsi.proofread(table.drop(columns="bmi"))
    assert [(cell.row, cell.column) for cell in found.cells] == [(30, "height"), (30, "weight")]
    assert found.to_frame()["hint"].str.contains("swapped").any()


def test_two_slips_that_vouch_for_each_other_are_both_named():
    rng = np.random.default_rng(0)
    length = rng.normal(50, 5, 60)
    table = pd.DataFrame({"length": length, "width": length / 2 + rng.normal(0, 1, 60)}).round(1)
    table.loc[9] *= 10
    assert firm(plhsi.proofread(table)) == {(9, "length"), (9, "width")}


def test_a_giant_that_is_large_in_every_column_is_no_slip():
    rng = np.random.default_rng(0)
    size = np.append(rng.lognormal(3, 0.3, 59), 600)
    table = pd.DataFrame(size[:, None] * rng.lognormal(0, 0.05, (60, 5))).add_prefix("organ")
    assert firm(plhsi.proofread(table)) == set()


def test_a_slip_inside_the_range_is_found_through_the_other_columns(table):
    tall = table["height"].idxmax()
    table.loc[tall, "height"] = table["height"].median()
    assert {row for row, _ in firm(plhsi.proofread(table))} == {tall}


def test_a_value_is_checked_though_the_rest_of_its_row_is_empty(table):
    table.loc[::4, ["height", "bmi", "sex"]] = np.nan
    table.loc[8, "weight"] *= 10
    found = plhsi.proofread(table)
    assert firm(found) == {(8, "weight")}
    assert len(found["weight"].observed) == 120


def test_decimals_that_no_other_value_has_single_a_cell_out():
    counts = np.random.default_rng(1).integers(0, 40, 80).astype(float)
    counts[5] = 0.8
    (cell,) = plhsi.proofread(pd.DataFrame({"insects": counts})).to_frame().itertuples()
    assert (cell.row, cell.verdict, cell.firm) == (5, "not confirmed", False)
    assert "8 would fit" in cell.hint


def test_a_value_far_below_a_column_of_coarse_ones_is_firm():
    years = np.random.default_rng(0).integers(7, 19, 300).astype(float)
    years[5] = 0.9
    assert firm(plhsi.proofread(pd.DataFrame({"schooling": years}))) == {(5, "schooling")}


def test_analyze_repeats_every_finding(table):
    table = table.set_axis([f"P{k}" for k in range(120)])
    table["visit"] = pd.Timestamp("2024-01-01") + pd.to_timedelta(table["age"] * 3, "D")
    table.loc["P3", "height"], table.loc["P50", "pressure"] = 151.0, 1300
    table.loc["P3", "weight"], table.iloc[10:20, 1] = 140.0, np.nan
    found = plhsi.proofread(table, alpha=0.01)
    assert len(found.cells) >= 2
    for cell in found.to_frame().itertuples():
        result, rows = found[cell.column], table.dropna(subset=cell.column)
        assert result.rule == plhsi.Scan(0.01, among=len(found.checked))
        X, y = rows[result.predictors], rows[cell.column]
        again = plhsi.analyze(X, y, rule=result.rule, model=result.model).to_frame().loc[cell.row]
        assert again["adjusted_pvalue"] == pytest.approx(cell.adjusted_pvalue, rel=1e-6)
        assert (again["expected"], again["firm"]) == (pytest.approx(cell.expected), cell.firm)


def test_sharing_alpha_multiplies_the_pvalue():
    y = np.append(np.random.default_rng(0).normal(size=30), 9)
    alone, shared = (plhsi.analyze(None, y, rule=plhsi.Scan(among=m)).tests[0] for m in (1, 7))
    assert shared.adjusted_pvalue == pytest.approx(7 * alone.adjusted_pvalue)


def test_the_order_of_rows_and_the_units_have_no_say(table):
    table.loc[17, "weight"] *= 10
    other = table.sample(frac=1, random_state=0).assign(protein=lambda t: t["protein"] * 1000)
    first, second = (plhsi.proofread(each).to_frame() for each in (table, other))
    pd.testing.assert_frame_equal(first, second, rtol=1e-4)


def test_clean_tables_seldom_get_a_cell():
    assert whole_tables.false_rates("related normal columns", 30, 20) <= (0.1, 0.05)
    assert plhsi.proofread(related(np.random.default_rng(0), 3000, 3)).cells == []


def test_a_far_value_that_repeats_is_one_finding():
    ages = np.append(np.random.default_rng(0).normal(40, 5, 200).round(1), [400.0] * 6)
    found = plhsi.proofread(pd.DataFrame({"age": ages}))
    (cell,) = found.to_frame().itertuples()
    assert cell.firm
    assert cell.hint.startswith("The same value stands out in 5 more rows. 40 would fit")
    assert "not listed" not in str(found)
