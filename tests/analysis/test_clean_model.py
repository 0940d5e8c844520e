"""Questions about least squares without the flagged rows, and the influence rules' definitions."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import plhsi_engine as plhsi
from tests.support.problems import noise_model, planted

SETTINGS = {"estimator": plhsi.Huber(1.0), "rule": plhsi.Threshold(2.5)}


@pytest.mark.parametrize("noise", ["equal", "per row", "correlated"])
def test_estimates_errors_and_lines_match_plain_algebra(noise):
    X, y = planted(25, 2, 2)
    told = noise_model(noise, 25, np.random.default_rng(0))
    covariance = told.get("covariance", np.eye(25) * told.get("sigma", 1) ** 2)
    result = plhsi.analyze(X, y, **SETTINGS, **told)
    np.testing.assert_array_equal(result.residuals, plhsi.detect(X, y, **SETTINGS).residuals)

    design = np.c_[np.ones(25), X]
    solve = np.linalg.pinv(design * ~np.isin(np.arange(25), result.flagged)[:, None])
    for test, eta in [
        (result.tests[0], np.eye(25)[0] - design[0] @ solve),
        *zip(result.coefficients, solve, strict=True),
        (result.contrast({"x1": 1, "x2": -1}), solve[1] - solve[2]),
        (result.contrast([0, 1e-9, 0]), 1e-9 * solve[1]),
        (result.mean_at([2, 3]), np.array([1, 2, 3]) @ solve),
    ]:
        variance = eta @ covariance @ eta
        np.testing.assert_allclose([test.statistic, test.std_error**2], [eta @ y, variance], 1e-10)
        at_zero = y - covariance @ eta * (eta @ y) / variance
        np.testing.assert_allclose(test.path.response(0.0), at_zero, atol=1e-10)

    group, slopes = result.group_test(), solve[1:] @ y
    wald = slopes @ np.linalg.solve(solve[1:] @ covariance @ solve[1:].T, slopes)
    assert (group.statistic**2, group.df) == pytest.approx((wald, 2))
    assert group.log_naive_pvalue == pytest.approx(stats.chi2.logsf(wald, 2))


@pytest.fixture(scope="module")
def with_categories():
    X, y = planted(30, 1, 2)
    frame = pd.DataFrame({"x": X[:, 0], "site": list("cab") * 10, "wet": np.arange(30) % 2 == 0})
    return plhsi.analyze(frame, y, sigma=1.0, **SETTINGS)


def test_categories_become_dummies_with_readable_names(with_categories):
    names = [test.name for test in with_categories.coefficients]
    assert names == ["intercept", "x", "site = b", "site = c", "wet = True"]


def test_a_category_is_tested_as_a_group(with_categories):
    whole, listed = map(with_categories.group_test, ["site", ["site = b", "site = c"]])
    assert (whole.name, whole.df, whole.pvalue) == ("site", 2, listed.pvalue)


def test_new_values_are_given_by_name_or_in_order(with_categories):
    by_name = with_categories.mean_at({"wet": False, "site": "c", "x": 2})
    assert by_name.pvalue == with_categories.mean_at([2, "c", False]).pvalue
    assert by_name.pvalue == with_categories.contrast([1, 2, 0, 1, 0]).pvalue
    with pytest.raises(plhsi.InputError, match='site is "d"'):
        with_categories.mean_at([2, "d", False])


def test_a_prediction_interval_adds_the_noise_to_the_mean(with_categories):
    low, high = with_categories.mean_at([0, "a", True]).confidence_interval()
    wide = with_categories.prediction_interval([0, "a", True])
    assert wide[0] < low - 1.96
    assert wide[1] > high + 1.96


@pytest.mark.parametrize("cutoff", [1.0, 4.0])
def test_influence_rules_match_leaving_each_row_out(cutoff):
    n, d = 40, 3
    X, y = planted(n, d - 1, 3)
    design = np.c_[np.ones(n), X]
    hat = design @ np.linalg.pinv(design)
    variance = ((y - hat @ y) ** 2).sum() / (n - d)
    cook, dffits = np.empty(n), np.empty(n)
    for i in range(n):
        beta, [rss], *_ = np.linalg.lstsq(np.delete(design, i, 0), np.delete(y, i))
        change = hat @ y - design @ beta
        cook[i] = change @ change / (d * variance)
        dffits[i] = change[i] / np.sqrt(rss / (n - d - 1) * hat[i, i])
    for rule, expected in [
        (plhsi.CooksDistance(cutoff), cook >= cutoff / n),
        (plhsi.DFFITS(cutoff), dffits**2 >= cutoff * d / (n - d)),
    ]:
        assert expected.any()
        assert list(plhsi.detect(X, y, rule=rule).flagged) == list(np.flatnonzero(expected))
