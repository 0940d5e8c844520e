"""Series and directions: the filter against dense algebra, and the answers on known tables."""

from dataclasses import replace
from urllib.parse import parse_qs

import numpy as np
import pandas as pd
import pytest

import plhsi_engine as plhsi
from benchmarks.series import SHAPES, simulated
from plhsi_engine import InputError, Model
from plhsi_engine.model.recipe import limited_to
from plhsi_engine.model.series.clock import read_clock
from plhsi_engine.model.series.local_level import BothWays
from plhsi_engine.study import Workbench
from plhsi_engine.study.links import follow_link, link_query
from plhsi_engine.views.answer.figures import fit_figure
from plhsi_engine.views.answer.scatter import scatter
from tests.support.commands import answer, written
from tests.support.studies import SCREENED, study, study_of

DAYS = pd.date_range("2024-01-01", periods=70)


def noise(n, seed=0):
    return np.random.default_rng(seed).normal(size=n)


def sales():
    """Weekends are low, and row 23, a Wednesday, is as low as they are."""
    values = 100 + noise(70) - 20 * (DAYS.day_of_week >= 5)
    values[23] -= 20
    return pd.DataFrame({"date": DAYS, "value": values.round(2)})


def screened(table):
    return plhsi.screen(table.drop(columns="value"), table["value"])


def test_each_row_is_predicted_as_by_the_conditional_normal():
    moves = np.random.default_rng(1).uniform(0.05, 3, 11)
    y, has_say = 5 * noise(12), np.arange(12) != 4
    walked = np.append(0, moves.cumsum())
    covariance = 1e8 + np.minimum.outer(walked, walked) + np.eye(12)
    both = BothWays(moves, has_say)
    for row in range(12):
        others = has_say & (np.arange(12) != row)
        weights = np.linalg.solve(covariance[np.ix_(others, others)], covariance[others, row])
        variance = covariance[row, row] - weights @ covariance[others, row]
        assert both.predictions(y[:, None])[row, 0] == pytest.approx(weights @ y[others], abs=1e-4)
        assert both.variances[row] == pytest.approx(variance, rel=1e-4)


def test_a_steady_seasonal_series_expects_the_mean_of_the_same_weekday():
    table = sales()
    (test,) = screened(table).tests
    wednesdays = table["value"][DAYS.day_of_week == 2].drop(23)
    assert test.index == 23
    assert test.expected == pytest.approx(wednesdays.mean(), abs=0.01)
    assert test.std_error == pytest.approx(np.sqrt(1 + 1 / 9), rel=0.15)


@pytest.mark.parametrize(
    ("kind", "parts"),
    list(
        zip(
            SHAPES,
            [
                (("weekday",), "steady", False),
                (("month",), "trend", False),
                (("hour",), "steady", False),
                ((), "wandering", False),
                ((), "steady", True),
            ],
            strict=True,
        )
    ),
)
def test_screen_finds_the_kind_and_only_the_spike(kind, parts):
    table = simulated(kind, np.random.default_rng(0))[0]
    table.loc[7, "value"] += 9
    result = screened(table)
    assert (result.model.seasons, result.model.level, result.model.steps) == parts
    assert result.confirmed.tolist() == [7]
    assert not result.exact
    again = plhsi.analyze(table[["date"]], table["value"], rule=plhsi.Scan(), model=result.model)
    assert again.tests[0].log_pvalue == result.tests[0].log_pvalue


def test_order_and_gaps_do_not_matter():
    table = sales().drop(range(40, 49))
    first, shuffled = screened(table), screened(table.sample(frac=1, random_state=0))
    assert first.labels.tolist() == shuffled.labels.tolist() == [23]
    assert shuffled.tests[0].log_pvalue == pytest.approx(first.tests[0].log_pvalue)


@pytest.mark.parametrize(
    ("columns", "expected"),
    [
        ({"Year": [2021, 2020], "Month": ["March", "dec"]}, ["2020-12-01", "2021-03-01"]),
        ({"year": [2020, 2020], "quarter": ["Q4", "Q2"]}, ["2020-04-01", "2020-10-01"]),
        ({"year": [2020, 2020], "month": [2, 3], "day": [29, 1]}, ["2020-02-29", "2020-03-01"]),
        ({"when": ["2020Q1", "2020-Q3"]}, ["2020-01-01", "2020-07-01"]),
        ({"time": [1949.083, 1949.917]}, ["1949-02-01", "1949-12-01"]),
        ({"date": DAYS[:2], "time": [90, 30]}, ["2024-01-01 01:30", "2024-01-02 00:30"]),
    ],
)
def test_the_ways_to_write_a_time(columns, expected):
    clock = read_clock(pd.DataFrame(columns), list(columns), [])
    assert clock.dates.tolist() == [pd.Timestamp(each) for each in expected]


def test_a_file_has_a_series_for_each_store_by_year_and_month(tmp_path):
    months, stores = np.tile(np.arange(48), 3), np.repeat(np.arange(3), 48)
    values = 100 + 30 * stores + noise(144) + 15 * (months % 12 == 3 * stores)
    values[60 + 12] += 15  # In the month that is another store's peak.
    columns = {"store": np.array(list("abc"))[stores], "year": 2020 + months // 12}
    table = pd.DataFrame(columns | {"month": months % 12 + 1, "value": values.round(1)})
    result = plhsi.screen(plhsi.read(written(table, tmp_path)))
    assert (result.model.series, result.model.series_by) == (("year", "month"), ("store",))
    assert result.confirmed.tolist() == [72]


def test_a_period_is_found_along_a_counter_or_given_for_the_rows(tmp_path):
    table = sales().assign(date=np.arange(70)).rename(columns={"date": "t"})
    assert screened(table).model.seasons == ("7",)
    flags = "--series row-order --seasons 7 --scan"
    tests = answer("analyze", written(table[["value"]], tmp_path), flags)["tests"]
    assert [(test["row"], test["verdict"]) for test in tests] == [(24, "confirmed")]


def test_naming_the_time_makes_it_a_predictor(tmp_path):
    flags = "--series date --seasons weekday --scan"
    assert [t["row"] for t in answer("analyze", written(sales(), tmp_path), flags)["tests"]] == [24]


def stepped(start, stop=70):
    values = 50 + noise(70) + 12 * np.isin(np.arange(70), range(start, stop))
    return pd.DataFrame({"date": DAYS, "value": values.round(2)})


def test_a_step_is_reported_and_is_no_outlier():
    table = stepped(60)
    result = screened(table)
    (step,) = result.design.structure.steps
    means = table["value"][:60].mean(), table["value"][60:].mean()
    assert (step.before, step.after) == pytest.approx(means)
    assert not len(result.confirmed)
    assert "value steps up at 2024-03-01" in str(result.model)
    assert "value steps up at 2024-03-01" in str(plhsi.proofread(table))
    undone = replace(result.model, steps=False)
    without = plhsi.analyze(table[["date"]], table["value"], rule=plhsi.Scan(), model=undone)
    assert without.confirmed.tolist() == list(range(60, 70))


@pytest.mark.parametrize(("start", "stop"), [(30, 36), (68, 70)])
def test_a_short_run_of_far_rows_is_no_step(start, stop):
    assert screened(stepped(start, stop)).confirmed.tolist() == list(range(start, stop))


def test_a_wild_value_does_not_make_its_neighbours_stand_out():
    table = pd.DataFrame({"date": DAYS, "value": (100 + noise(70, 3).cumsum()).round(2)})
    table.loc[30, "value"] = 1e9
    assert screened(table).confirmed.tolist() == [30]


@pytest.mark.parametrize("slope", [0.0, 0.3])
def test_a_date_alone_makes_no_series(slope):
    table = pd.DataFrame({"date": DAYS, "value": noise(70) + slope * np.arange(70)})
    assert not screened(table).model.series


def test_proofread_lists_the_odd_weekday_and_says_what_it_assumed():
    found = plhsi.proofread(sales())
    assert [(cell.row, cell.column) for cell in found.cells] == [(23, "value")]
    assert "a pattern by the day of the week" in str(found)


@pytest.mark.parametrize("name", ["wind_direction", "reading"])
def test_directions_wrap_at_north(name):
    degrees = (355 + 10 * noise(60)).round(1) % 360
    degrees[21] = 176
    result = plhsi.screen(None, pd.Series(degrees, name=name))
    assert result.confirmed.tolist() == [21]
    around_north = (np.delete(degrees, 21) + 180) % 360 - 180
    assert result.tests[0].expected == pytest.approx(around_north.mean() % 360)
    assert not result.faults


def test_a_slip_near_360_is_not_wrapped_away():
    values = np.append((20 + 5 * noise(40)).round(), 358)
    assert plhsi.screen(None, pd.Series(values, name="length")).confirmed.tolist() == [40]


def test_a_wind_that_turns_round_the_compass_is_a_series():
    degrees = (12 * np.arange(70) + 4 * noise(70).cumsum()).round()
    degrees[33] += 120
    result = plhsi.screen(pd.DataFrame({"date": DAYS}), pd.Series(degrees % 360, name="wind_dir"))
    assert result.confirmed.tolist() == [33]
    assert result.tests[0].expected == pytest.approx(degrees[[32, 34]].mean() % 360, abs=5)


@pytest.mark.parametrize(
    ("model", "message"),
    [
        ({"seasons": [7]}, "only beside series"),
        ({"series": ["date"], "seasons": ["fortnight"]}, "Choose from hour"),
        ({"series": ["when"]}, "builds on when"),
        ({"series": ["shop"]}, "cannot be read as a time"),
        ({"series": ["shop", "n"]}, "do not make a time"),
        ({"series": ["n"], "seasons": ["month"]}, "needs dates"),
        ({"series": ["date"], "series_by": ["n"]}, "Too few rows"),
    ],
)
def test_refusals(model, message):
    table = sales().assign(shop="a", n=np.arange(70))
    with pytest.raises(InputError, match=message):
        plhsi.analyze(table.drop(columns="value"), table["value"], model=Model(**model))


def test_a_series_makes_no_prediction():
    with pytest.raises(InputError, match="cannot predict"):
        screened(sales()).mean_at([DAYS[0]])


def test_the_seasons_go_with_the_time():
    assert limited_to(Model(series=["date"], seasons=[7], steps=True), ["x"]) == Model()


def test_the_picture_runs_in_time_and_its_band_holds_the_ordinary_rows():
    table = sales()
    found = study_of(table.sample(frac=1, random_state=0).to_csv(index=False), **SCREENED)
    band = fit_figure(found, scatter(found)).to_dict()["data"][0]
    assert pd.to_datetime(band["x"][:70]).tolist() == DAYS.tolist()
    low, high = np.array(band["y"][:70]), np.array(band["y"][70:])[::-1]
    outside = np.flatnonzero((table["value"] < low) | (table["value"] > high))
    assert 23 in outside
    assert len(outside) <= 7
    assert np.median(high - low) == pytest.approx(2 * 1.96, rel=0.2)


def test_the_holidays_stand_out_among_births_and_a_link_repeats_it():
    found = study("births")
    named = {found.result.names.label(row)[5:] for row in found.result.confirmed}
    assert named >= {"01-02", "05-29", "07-04", "09-04", "11-23", "12-25"}
    assert len(named) < 10
    query, bench = parse_qs(link_query(found), keep_blank_values=True), Workbench()
    assert bench.study(*follow_link(query, bench)[:2]).model == found.model
