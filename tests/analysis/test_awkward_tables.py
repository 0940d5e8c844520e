"""Small tables with a known right outcome, each standing for a kind of fault."""

import math

import numpy as np
import pandas as pd
import pytest

import plhsi_engine as plhsi
from tests.support.problems import INPUTS, disagreements

HUBER = {"estimator": plhsi.Huber(1.345), "rule": plhsi.Threshold(3.0), "sigma": 1.0}


def table(name):
    frame = pd.read_csv(INPUTS / f"{name}.csv")
    return frame.set_axis(frame.index + 1)


def has_no_answer(test):
    numbers = test.pvalue, test.holm_pvalue, *test.confidence_interval()
    return all(map(math.isnan, numbers)) and test.verdict() == "not testable"


def test_even_groups_get_one_fit_in_any_row_order():
    data, rng = table("even_groups"), np.random.default_rng(0)
    settings = {"estimator": plhsi.LAD(), "rule": plhsi.Threshold(3.5), "sigma": 2.0}
    result = plhsi.analyze(data[["group"]], data["y"], **settings)
    assert any("not unique" in warning for warning in result.warnings)
    assert result.tests
    for test in result.tests:
        assert disagreements(result, test, data[["group"]], rng) == []
    for seed in range(5):
        mixed = data.sample(frac=1, random_state=seed)
        again = plhsi.analyze(mixed[["group"]], mixed["y"], **settings)
        pd.testing.assert_frame_equal(again.to_frame().sort_index(), result.to_frame(), rtol=1e-8)


def test_a_residual_on_the_threshold_gives_no_pvalue():
    def analyze(xi):
        y = table("on_the_threshold")["score"]
        return plhsi.analyze(None, y, estimator=plhsi.LAD(), rule=plhsi.Threshold(xi), sigma=1.5)

    test = analyze(3).tests[1]
    assert test.name == "row 11"
    assert has_no_answer(test)
    assert "residual of row 10 is exactly the threshold" in test.status
    assert "between recorded values, such as 2.5" in test.status
    assert analyze(2.5).to_frame().loc[11, "pvalue"] == pytest.approx(0.0965661, rel=1e-6)


def test_a_tie_for_the_last_place_gives_no_pvalue():
    y = table("tie_at_k")["score"]
    result = plhsi.analyze(None, y, estimator=plhsi.LAD(), rule=plhsi.TopK(1), sigma=1.5)
    assert [has_no_answer(test) for test in result.tests] == [True, True]
    assert "row 10 and row 11 tie" in result.tests[0].status
    assert "Choose K = 2" in result.tests[0].status


def test_a_perfect_line_asks_for_sigma():
    data = table("perfect_line")
    result = plhsi.analyze(data[["x"]], data["y"])
    [test] = result.tests
    assert (result.sigma, test.name) == (0, "row 10")
    assert has_no_answer(test)
    assert "Give the noise level σ" in test.status
    assert has_no_answer(result.coefficients[1])
    assert math.isnan(result.group_test().pvalue)


def test_a_lost_category_leaves_the_other_rows_testable():
    data, rng = table("lost_category"), np.random.default_rng(0)
    X = data[["x", "site"]]
    result = plhsi.analyze(X, data["y"], **HUBER | {"rule": plhsi.Threshold(1.2)})
    island = (data["site"] == "island").to_numpy()[result.flagged]
    assert island.sum() == 2 < len(island)
    for test, lost in zip(result.tests, island, strict=True):
        if lost:
            assert has_no_answer(test)
            assert test.status.startswith("not estimable: all rows of a category")
            assert "(site = island)" in test.status
        else:
            assert test.status == "ok"
            assert disagreements(result, test, X, rng) == []
    assert ["not unique" in warning for warning in result.warnings] == [True]


def test_redundant_and_constant_columns_are_named_and_left_out():
    data = table("collinear")
    result = plhsi.analyze(data[["inches", "cm", "batch"]], data["y"])
    assert result.warnings == (
        "cm was left out: it repeats the other predictors.",
        "batch was left out: it is the same in every row.",
    )
    alone = plhsi.analyze(data[["inches"]], data["y"])
    pd.testing.assert_frame_equal(result.to_frame(), alone.to_frame(), rtol=1e-9)


@pytest.mark.parametrize(
    ("x", "y", "unit"), [("x", "y", 1), ("unix_time", "y", 1), ("x", "y_nano", 1e-9)]
)
def test_tiny_and_huge_units(x, y, unit):
    data = table("tiny_and_huge_units")
    estimator, rule = plhsi.Huber(1.345 * unit), plhsi.Threshold(3 * unit)
    [test] = plhsi.analyze(data[[x]], data[y], estimator=estimator, rule=rule, sigma=unit).tests
    assert test.name == "row 12"
    assert test.pvalue == pytest.approx(1.610969e-8, rel=1e-6, abs=0)


def test_a_slipped_decimal_keeps_its_pvalue_and_interval():
    data = table("slipped_decimal")
    result = plhsi.analyze(data[["x"]], data["y"], **HUBER)
    [test] = result.tests
    assert test.log_pvalue == pytest.approx(-329110.84, abs=0.005)
    assert test.pvalue > 0
    assert "<1e-100" in str(result)
    assert test.confidence_interval() == pytest.approx(test.naive_interval(), rel=1e-9)
    assert disagreements(result, test, data[["x"]], np.random.default_rng(0)) == []
