"""What a result holds and prints."""

import math
import pickle
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest

import plhsi_engine as plhsi
from plhsi_engine.analysis.analyze import Analysis
from plhsi_engine.common.formatting import format_p
from plhsi_engine.method.multiplicity import log_holm
from plhsi_engine.method.problem import Problem
from plhsi_engine.method.procedure import Procedure
from tests.support.problems import dataset, planted


def hills(**options):
    settings = {"estimator": plhsi.Huber(1), "rule": plhsi.Threshold(6)}
    return plhsi.analyze(
        *dataset("hills"), sigma=plhsi.SigmaWithout([6, 17, 32]), **settings, **options
    )


def test_holm_counts_a_row_without_a_pvalue():
    adjusted = np.exp(log_holm(np.log([0.04, np.nan, 0.01, 0.012, 0.9])))
    np.testing.assert_allclose(adjusted, [0.12, np.nan, 0.05, 0.05, 1.0])


def test_a_barely_flagged_row_is_not_confirmed_by_its_inner_tail():
    y, huber = [-0.4, -0.2, 0.0, 0.1, 3.0], plhsi.Huber(1)
    xi = plhsi.detect(None, y, estimator=huber).residuals[4] - 1e-4
    # Conditioning on signs leaves one interval, and the statistic at its inner end.
    settings = {
        "estimator": huber,
        "rule": plhsi.Threshold(xi),
        "sigma": 1,
        "conditioning": "signs",
    }
    [test] = plhsi.analyze(None, y, **settings).tests
    assert test.pvalue < 0.001
    assert test.verdict() == "not confirmed"
    assert plhsi.analyze(None, y, two_sided="absolute", **settings).tests[0].pvalue > 0.5


def test_the_frame_keeps_the_callers_index():
    X, y = planted(20, 2, 2)
    labels = list("abcdefghijklmnopqrst")
    result = plhsi.analyze(X, pd.Series(y, labels), rule=plhsi.TopK(2), sigma=1.0)
    assert list(result.to_frame().index) == [test.name for test in result.tests] == ["a", "b"]
    empty = plhsi.analyze(X, y, rule=plhsi.Threshold(99), sigma=1.0).to_frame()
    assert (len(empty), list(empty)) == (0, list(result.to_frame()))


def test_a_result_says_whether_it_rests_on_an_estimate():
    X, y = planted(20, 2, 2)
    given, estimated = plhsi.analyze(X, y, sigma=1.0), plhsi.analyze(X, y)
    assert (given.exact, estimated.exact) == (True, False)
    assert "p-values are exact" in str(given)
    assert "p-values are approximate" in str(estimated)


def test_the_estimate_of_sigma_ignores_gross_outliers_and_the_settings():
    X, y = planted(60, 2, 0)
    y[:3] += 50
    rss = np.linalg.lstsq(np.c_[np.ones(57), X[3:]], y[3:])[1][0]
    for rule in (None, plhsi.Threshold(0.5)):
        assert plhsi.analyze(X, y, rule=rule).sigma == pytest.approx(math.sqrt(rss / 54))


def test_later_changes_to_the_callers_arrays_do_not_reach_the_result():
    X, y = planted(20, 2, 2)
    sigma, observed = np.linspace(1, 2, 20), y.copy()
    test = plhsi.analyze(X, y, rule=plhsi.TopK(2), sigma=sigma).tests[0]
    expected = plhsi.analyze(X, y, rule=plhsi.TopK(2), sigma=sigma).tests[0].region
    X[:], y[:], sigma[:] = 0, 0, 1
    np.testing.assert_allclose(test.path.response(test.statistic), observed)
    assert test.region == expected


def test_answers_do_not_depend_on_threads_order_or_pickling():
    levels = [0.5, 0.9, 0.99, 0.999999] * 2

    def intervals(result, level):
        return [test.confidence_interval(level) for test in result.tests]

    expected, shared = [intervals(hills(), level) for level in levels], hills()
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(intervals, [shared] * len(levels), levels)) == expected
    assert intervals(pickle.loads(pickle.dumps(hills())), 0.5) == expected[0]


def test_a_new_rule_reuses_the_fit_and_reports_progress():
    problem, calls = Problem(*planted(400, 2, 2)), []
    noise = problem.noise(1.0)
    first, second = (
        Analysis(problem, Procedure(plhsi.LAD(), plhsi.TopK(k), noise), progress)
        for k, progress in [(2, None), (150, lambda *call: calls.append(call))]
    )
    assert first.event.fit is second.event.fit
    assert len(calls) > 1
    assert calls[-1] == (150, 150)


@pytest.mark.parametrize(
    ("log_p", "text"),
    [
        (0.0, "1.00"),
        (math.log(0.0123), "0.0123"),
        (math.log(9.999e-5), "1.00e-04"),
        (math.log(2.5e-100), "2.50e-100"),
        (math.log(9e-101), "<1e-100"),
        (-1e20, "<1e-100"),
        (-math.inf, "<1e-100"),
    ],
)
def test_no_pvalue_prints_as_zero(log_p, text):
    assert format_p(log_p, plain=True) == text


def test_interval_sets_merge_and_intersect():
    union = plhsi.IntervalSet([(3, np.inf), (0, 1), (1, 2), (7, 7)])
    assert str(union) == "[0, 2] ∪ [3, ∞)"
    assert list(union.contains([-1, 0, 2, 2.5, 9])) == [False, True, True, False, True]
    assert list(union & plhsi.IntervalSet([(1.5, 4)])) == [(1.5, 2), (3, 4)]
