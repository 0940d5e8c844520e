"""Tables that only look like a special kind, and far values in columns with long tails."""

import numpy as np
import pandas as pd
import pytest

import plhsi_engine as plhsi
from plhsi_engine.cli import main


def listed(found):
    return {(cell.row, cell.column) for cell in found.cells}


def long_tailed(seed, rows=40):
    """Eight unrelated columns, so that a verdict under long tails is hard to get."""
    noise = np.random.default_rng(seed).standard_t(3, (rows, 8)).clip(-4, 4)
    return pd.DataFrame((100 + 5 * noise).round(1)).add_prefix("c")


@pytest.mark.parametrize("seed", range(3))
def test_a_confirmed_value_that_stands_apart_is_listed_even_under_long_tails(seed):
    table = long_tailed(seed)
    table.loc[7, "c0"] = 151.3
    found = plhsi.proofread(table)
    assert listed(found) == {(7, "c0")}
    assert not found.cells[0].firm


def test_the_highest_value_is_listed_if_a_slipped_decimal_explains_it():
    rng = np.random.default_rng(0)
    size = rng.lognormal(6, 1.2, 300)
    table = long_tailed(0, 300).assign(size=size.round(), cost=size)
    table["cost"] = (size * np.exp(0.2 * rng.standard_t(2, 300).clip(-7, 7))).round()
    row = int((table["cost"] - table["cost"].max() / 8).abs().idxmin())
    table.loc[row, "cost"] = 10 * table.loc[row, "size"]
    assert table["cost"].idxmax() == row
    assert (row, "cost") in listed(plhsi.proofread(table))


def test_the_largest_squares_of_a_skewed_column_are_not_firm_on_the_plain_scale():
    sales = np.random.default_rng(0).lognormal(5, 0.8, 30).round(1)
    sales[:4] = 37000, 14000, 18000, 13500
    found = plhsi.proofread(pd.DataFrame({"square": sales**2}))
    assert [cell for cell in found.cells if cell.firm] == []


def test_lesser_slips_are_firm_beside_those_that_stand_apart():
    values = np.random.default_rng(0).lognormal(3, 0.5, 80).round(1)
    values[:4] = 2100, 2400, 230, 190
    found = plhsi.proofread(pd.DataFrame({"value": values}))
    assert {cell.row for cell in found.cells if cell.firm} == {0, 1, 2, 3}


def test_firms_that_are_numbered_by_size_are_no_doses():
    rng = np.random.default_rng(0)
    firm, year = np.repeat(np.arange(1, 7), 15), np.tile(np.arange(1970, 1985), 6)
    size = np.array([1.0, 0.8, 0.3, 0.1, 0.05, 0.045])[firm - 1]
    growth = rng.normal(0.08, 0.03, (6, 15)).cumsum(axis=1).ravel()
    growth += np.where(firm > 3, 0.05 * (year - 1970), 0)
    table = pd.DataFrame({"firm": firm, "year": year, "output": (size * np.exp(growth)).round(4)})
    assert not plhsi.proofread(table)["output"].model.assay


def test_an_unnamed_column_that_often_exceeds_another_is_no_count_out_of_it():
    rng = np.random.default_rng(0)
    score = rng.lognormal(3, 0.9, 400).round() + 1
    visits = rng.binomial(score.astype(int), 0.15)
    table = pd.DataFrame({"score": score, "visits": visits})
    assert plhsi.proofread(table)["visits"].model.precision == "score:events"
    low = table["score"].nsmallest(5).index
    table.loc[low, "visits"] = table.loc[low, "score"] + 1
    assert "impossible" not in str(plhsi.proofread(table))


def test_a_sorted_column_named_like_an_id_is_not_checked_but_an_acid_is():
    rng = np.random.default_rng(0)
    child = np.repeat(np.arange(1, 21), rng.integers(2, 6, 20))
    table = pd.DataFrame({"childid": child, "acid": rng.poisson(50, len(child))})
    assert plhsi.proofread(table).checked == ["acid"]


def test_numbered_sites_are_groups_until_a_slip_breaks_the_numbering():
    rng = np.random.default_rng(0)
    table = pd.DataFrame({"site": rng.integers(1, 8, 60), "mass": rng.normal(50, 5, 60).round(1)})
    assert plhsi.proofread(table).checked == ["mass"]
    table.loc[4, "site"] = 70
    assert (4, "site") in listed(plhsi.proofread(table))


def test_the_moves_of_a_series_that_later_stands_still_are_not_firm():
    rng = np.random.default_rng(0)
    made = 5000 + rng.normal(0, 300, (12, 20)).cumsum(axis=1).round()
    made[0] = [310, 720, 480, 900, 350, 640] + [0] * 14
    table = pd.DataFrame({"plant": np.repeat(list("abcdefghijkl"), 20), "made": made.ravel()})
    found = plhsi.proofread(table.assign(year=np.tile(np.arange(2000, 2020), 12)))
    assert found["made"].model.series
    assert [cell for cell in found.cells if cell.firm] == []


def test_columns_that_were_taken_alike_share_a_sentence():
    walks = 500 + np.random.default_rng(0).normal(size=(200, 3)).cumsum(axis=0)
    table = pd.DataFrame(walks.round(2), columns=list("abc")).assign(year=np.arange(1800, 2000))
    said = str(plhsi.proofread(table))
    assert said.count("was taken as a series") == 1
    assert "The same goes for b and c." in said


def test_recorded_and_expected_values_are_written_alike():
    values = np.random.default_rng(0).normal(52_000, 900, 60).round()
    values[9] = 520_000
    said = str(plhsi.proofread(pd.DataFrame({"pay": values})))
    assert f"is 520000 where about {np.delete(values, 9).mean():.0f} is expected" in said


def test_guessed_predictors_are_not_remarked_on_where_every_column_is_checked(tmp_path, capsys):
    table = long_tailed(0).assign(id=range(1, 41))
    table.to_csv(file := tmp_path / "table.csv", index=False)
    for command, is_said in ("analyze", True), ("proofread", False):
        assert main([command, str(file)]) == 0
        assert ("Not suggested as a predictor" in capsys.readouterr().out) == is_said


def test_a_wide_table_keeps_its_replicates_and_its_far_off_year():
    rng = np.random.default_rng(0)
    table = pd.DataFrame(rng.normal(50, 5, (40, 60)).round(1))
    table.columns = ["".join(rng.choice(list("mnopqrstuvwxyz"), 8)) for _ in table]
    level = rng.lognormal(3, 1, 40)
    repeats = {f"Rep{k}": (level * rng.lognormal(0, 0.03, 40)).round(2) for k in (1, 2, 3)}
    table = table.assign(**repeats, sales=np.tile([10, 30, 20, 50], 10) + rng.normal(size=40))
    table.insert(0, "year", np.arange(1980, 2020))
    plans = plhsi.proofread(table).plans
    assert plans["Rep1"].model.replicates == ("Rep2", "Rep3")
    assert plans["sales"].model.series == ("year",)


def test_a_concentration_that_was_measured_in_a_narrow_range_is_no_dose():
    data = plhsi.read(plhsi.example("stackloss"))
    assert not plhsi.screen(data.X, data.y).model.assay
    assert not plhsi.proofread(data)["stack_loss"].model.assay
