"""Bad input raises InputError with its cause, and doubtful arithmetic gives no p-value."""

import math
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import plhsi_engine as plhsi
from plhsi_engine.common import limits
from plhsi_engine.method import homotopy
from tests.support.problems import planted

X, Y = planted(12, 2, 1)


def changed(array, where, value):
    array = np.array(array)
    array[where] = value
    return array


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"y": Y[:-1]}, "X has 12 rows and y has 11"),
        ({"y": changed(Y, 3, np.nan)}, "missing.* in row 4"),
        ({"y": np.ma.masked_equal(Y, Y[3])}, "missing.* in row 4"),
        ({"y": ["a"] * 12}, "only real numbers"),
        ({"y": Y + 1j}, "complex"),
        ({"y": X}, "one number per row"),
        ({"y": Y * 1e-200}, "too small"),
        ({"X": X * 1e-200}, "x1 is at most"),
        ({"X": changed(X, (2, 1), np.inf)}, "x2 is missing, infinite.* in row 3"),
        ({"X": [10**400] * 12}, "only real numbers"),
        ({"X": X[:4], "y": Y[:4]}, "Too few rows"),
        ({"X": None, "intercept": False}, "model is empty"),
        ({"X": pd.DataFrame(X), "y": pd.Series(Y)[::-1]}, "different orders"),
        ({"estimator": "lad"}, "estimator is 'lad'"),
        ({"rule": 3}, "rule is 3"),
        ({"rule": plhsi.TopK(10)}, "at most 9"),
        ({"estimator": plhsi.LAD(), "rule": plhsi.DFFITS()}, "DFFITS.* with LAD is not supported"),
        ({"estimator": plhsi.LAD(), "conditioning": "signs"}, "signs with LAD is not supported"),
        ({"two_sided": "both"}, "two_sided is 'both'"),
        ({"sigma": 0}, "sigma is 0"),
        ({"sigma": np.ones(5)}, "one for each of the 12 rows"),
        ({"sigma": changed(np.ones(12), 6, -1)}, "in row 7"),
        ({"sigma": plhsi.SigmaWithout([12])}, "position 12"),
        ({"sigma": plhsi.SigmaWithout(range(9))}, "Only 3 rows are left"),
        ({"sigma": 1, "covariance": np.eye(12)}, "only one of them"),
        ({"covariance": np.eye(11)}, "wrong size, 11 × 11"),
        ({"covariance": changed(np.eye(12), (0, 1), 0.5)}, "not symmetric: row 1, column 2"),
        ({"covariance": np.ones((12, 12))}, "not positive definite"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_bad_arguments(arguments, cause):
    with pytest.raises(plhsi.InputError, match=cause):
        plhsi.analyze(**{"X": X, "y": Y} | arguments)


@pytest.mark.parametrize("make", [plhsi.Huber, plhsi.Quantile, plhsi.Threshold, plhsi.DFFITS])
def test_bad_settings(make):
    for value in [0, -1, math.nan, math.inf, 1e-320, 10**400, "2", None, True, [1]]:
        with pytest.raises(plhsi.InputError):
            make(value)


@pytest.mark.parametrize(
    ("ask", "cause"),
    [
        (lambda r: r.contrast([1, 2]), "one number for each of intercept, x1, x2"),
        (lambda r: r.contrast({"x3": 1}), "'x3' is not a coefficient"),
        (lambda r: r.mean_at([1]), "one new value for each predictor"),
        (lambda r: r.group_test(1), "1 is not a coefficient"),
        (lambda r: r.group_test([]), "no coefficient to test"),
        (lambda r: r.tests[0].confidence_interval(95), "between 0 and 1"),
        (lambda r: r.tests[0].path.residuals(math.nan), "finite"),
        (lambda r: r.tests[0].path.response(1.0, [12]), "from 0 to 11"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_bad_questions(ask, cause):
    with pytest.raises(plhsi.InputError, match=cause):
        ask(plhsi.analyze(X, Y, sigma=1.0))


def test_a_name_that_two_columns_share_is_not_guessed_at():
    result = plhsi.analyze(pd.DataFrame(X, columns=["a", "a"]), Y, sigma=1.0)
    assert result.group_test().df == 2
    with pytest.raises(plhsi.InputError, match="2 coefficients are named 'a'"):
        result.contrast({"a": 1})


def test_past_a_limit_the_refusal_names_it():
    with pytest.raises(plhsi.InputError, match=f"limit is {limits.MAX_ROWS:,}"):
        plhsi.analyze(None, np.zeros(limits.MAX_ROWS + 1))
    with pytest.raises(plhsi.InputError, match=f"limit is {limits.MAX_COLUMNS}. id makes 299"):
        plhsi.analyze(pd.DataFrame({"id": [f"n{k}" for k in range(300)]}), np.arange(300.0))
    X, y = planted(limits.MAX_FLAGGED + 10, 1, 0)
    with pytest.raises(plhsi.InputError, match=f"limit is {limits.MAX_FLAGGED:,}"):
        plhsi.analyze(X, y, rule=plhsi.TopK(limits.MAX_FLAGGED + 1), sigma=1.0)
    with pytest.raises(plhsi.InputError, match=f"limited to {limits.MAX_COVARIANCE_ROWS:,} rows"):
        plhsi.analyze(X, y, covariance=np.eye(3))


def only_status(result):
    [test] = result.tests
    assert math.isnan(test.pvalue)
    return test.status


def test_a_fit_that_is_not_optimal_gives_no_pvalue(monkeypatch):
    fit = plhsi.Huber.fit
    monkeypatch.setattr(plhsi.Huber, "fit", lambda *args: replace(fit(*args), optimal=False))
    assert "check of optimality" in only_status(plhsi.analyze(X, Y, rule=plhsi.TopK(1), sigma=1))


def test_a_path_that_drifts_gives_no_pvalue(monkeypatch):
    monkeypatch.setattr(homotopy._Walkers, "_on_track", lambda self, r, *_: r[:, 0] > np.inf)
    assert "not be followed" in only_status(plhsi.analyze(X, Y, rule=plhsi.TopK(1), sigma=1))


def test_noise_below_the_rounding_of_the_data_gives_no_pvalue():
    result = plhsi.analyze(X, Y + 1e13, rule=plhsi.TopK(1), sigma=1)
    assert "16-digit arithmetic" in only_status(result)
