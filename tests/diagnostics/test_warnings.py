"""Each warning fires where it should, and seldom elsewhere."""

import numpy as np
import pytest

import plhsi_engine as plhsi
from benchmarks.defaults import warning_rates
from tests.support.problems import INPUTS, dataset, planted


def warned(words, X, y, **settings):
    return any(words in warning for warning in plhsi.analyze(X, y, **settings).warnings)


@pytest.mark.parametrize("estimator", [None, plhsi.LAD(), plhsi.LeastSquares()], ids=str)
def test_the_giant_stars_are_named_as_leverage_points(estimator):
    X, y = (part.set_axis(part.index + 1) for part in dataset("stars"))
    [warning] = plhsi.analyze(X, y, estimator=estimator).warnings
    assert "leverage points: row 11, row 20, row 30 and row 34." in warning


@pytest.mark.parametrize("name", ["stackloss", "hills", "phones"])
def test_the_other_examples_raise_no_warning(name):
    assert plhsi.analyze(*dataset(name)).warnings == ()


@pytest.mark.parametrize(("n", "predictors"), [(60, 3), (3000, 2)])
def test_a_hidden_cluster_of_leverage_points_is_found(n, predictors):
    X, y = planted(n, predictors, 0)
    X[: n // 8, 0] += 15
    assert warned("leverage", X, y)


def test_far_points_on_the_line_are_not_called_leverage_points():
    X, y = planted(60, 1, 0)
    X[:5] += 15
    y[:5] += 15
    assert not warned("leverage", X, y)


def test_clean_tables_seldom_raise_a_warning():
    assert max(warning_rates(50, "normal", 0, tables=100, seed=0).values()) <= 0.1


@pytest.mark.parametrize(
    ("errors", "name"), [("unequal variances", "spread"), ("skewed", "not normal")]
)
def test_broken_assumptions_are_noticed(errors, name):
    assert warning_rates(200, errors, 0, tables=10, seed=0)[name] >= 0.9


def test_flagging_by_chance_warns_of_little_power():
    X, y = planted(200, 2, 3)
    assert warned("little power", X, y, rule=plhsi.Threshold(1.0), sigma=1.0)
    assert not warned("little power", X, y, rule=plhsi.Threshold(3.0), sigma=1.0)
    y[:60] += 30 * np.resize([1, -1], 60)
    assert not warned("little power", X, y, rule=plhsi.Threshold(4.0), sigma=1.0)


def test_a_given_sigma_far_below_the_scatter_is_questioned():
    X, y = planted(50, 2, 1)
    assert warned("given noise level", X, y, rule=plhsi.TopK(1), sigma=0.2)
    assert not warned("given noise level", X, y, rule=plhsi.TopK(1), sigma=1.0)


def test_sigma_estimated_from_a_dozen_rows_is_questioned():
    X, y = planted(12, 2, 1)
    assert warned("is rough", X, y)
    assert not warned("is rough", X, y, sigma=1.0)
    assert not warned("is rough", *planted(20, 5, 1))


def test_heavy_tails_are_told_from_a_few_outliers():
    X, y = planted(1000, 2, 50)
    assert not warned("not normal", X, y)
    assert warned("not normal", X, np.random.default_rng(0).standard_t(3, 1000))


def test_a_cluster_that_the_trimmed_fit_misses_is_named():
    data = plhsi.read(INPUTS / "masked_leverage.csv")
    found = {finding.kind: finding.rows for finding in plhsi.analyze(data.X, data.y).findings}
    assert found["leverage"] == (25, 26, 27, 28)
