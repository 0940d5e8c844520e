"""Tracing only as far as an answer needs must give the answer of the whole line."""

import numpy as np
import pytest

import plhsi_engine as plhsi
from plhsi_engine.method.distributions import chi
from tests.support.problems import KINDS, combinations, noise_model, planted, random_problem
from tests.support.whole_line import assert_whole_line_answer


@pytest.mark.parametrize("two_sided", ["equal-tailed", "absolute"])
@pytest.mark.parametrize(("estimator", "rule"), combinations(xi=1.2), ids=str)
def test_small_tables(estimator, rule, two_sided):
    rng, tests = np.random.default_rng(0), []
    for kind in KINDS:
        X, y = random_problem(rng, kind)
        y[0] += rng.choice([0, 30, 800])
        result = plhsi.analyze(X, y, estimator=estimator, rule=rule, sigma=1, two_sided=two_sided)
        tests += [t for t in [*result.tests[:3], result.coefficients[1]] if t.status == "ok"]
    assert len(tests) >= 6
    for test in tests:
        assert_whole_line_answer(test, two_sided)


@pytest.mark.parametrize(("n", "noise"), [(1000, "equal"), (300, "per row"), (300, "correlated")])
@pytest.mark.parametrize(
    ("estimator", "rule"),
    [*combinations(xi=2.8, k=8), (plhsi.LeastSquares(), plhsi.Threshold(2.8))],
    ids=str,
)
def test_tables_with_rows_set_aside(estimator, rule, n, noise):
    told = noise_model(noise, n, np.random.default_rng(0))
    result = plhsi.analyze(*planted(n, 2, 6), estimator=estimator, rule=rule, **told)
    assert_whole_line_answer(result.tests[0])
    assert_whole_line_answer(result.tests[-1])


@pytest.mark.parametrize("estimator", [plhsi.LAD(), plhsi.Huber(1), plhsi.Huber(3)], ids=str)
def test_tables_with_flagged_rows_set_aside(estimator):
    result = plhsi.analyze(*planted(900, 2, 6), estimator=estimator, rule=plhsi.TopK(210), sigma=1)
    assert_whole_line_answer(result.tests[0])
    assert_whole_line_answer(result.coefficients[1])


@pytest.mark.parametrize("predictors", [2, 60])
def test_group_tests(predictors):
    X, y = planted(3 * predictors + 10, predictors, 2)
    y -= X.sum(axis=1)
    test = plhsi.analyze(X, y, estimator=plhsi.Huber(1), rule=plhsi.TopK(2), sigma=30).group_test()
    expected = chi.log_upper_tail(np.array(list(test.region)), test.statistic, test.df)
    assert test.log_pvalue == pytest.approx(expected, abs=1e-9)
