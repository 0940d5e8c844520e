"""The path against a separate solver, and the region against detection from scratch."""

import numpy as np
import pytest

import plhsi_engine as plhsi
from plhsi_engine.analysis.crosscheck import check_region, refit_residuals
from plhsi_engine.method.problem import Problem
from tests.support.problems import (
    HARD_KINDS,
    KINDS,
    combinations,
    disagreements,
    hard_problem,
    noise_model,
    planted,
    probes,
    random_problem,
)

FURTHER = [
    (plhsi.Quantile(0.25), plhsi.Threshold(2.3)),
    (plhsi.Quantile(0.8), plhsi.TopK(2)),
    (plhsi.LeastSquares(), plhsi.Threshold(1.7)),
    (plhsi.LeastSquares(), plhsi.TopK(2)),
    (plhsi.LeastSquares(), plhsi.CooksDistance()),
    (plhsi.LeastSquares(), plhsi.DFFITS()),
]


def check(result, tests, X, rng, intercept=True):
    """Check each test that has a p-value, and count them. Only the data may deny one."""
    for test in tests:
        assert test.status.split(":")[0] in ("ok", "tie", "on the boundary", "not estimable")
    tests = [test for test in tests if test.status == "ok"]
    for test in tests:
        assert test.statistic in test.region
        assert disagreements(result, test, X, rng, intercept) == []
        refits = check_region(test, rng.choice(probes(test, rng), 2))
        assert "disagrees" not in set(refits["outcome"])
    return len(tests)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(("estimator", "rule"), combinations(), ids=str)
def test_the_four_combinations(estimator, rule, kind):
    rng, checked = np.random.default_rng(1), 0
    for _ in range(5):
        X, y = random_problem(rng, kind)
        result = plhsi.analyze(X, y, estimator=estimator, rule=rule, sigma=1.0)
        checked += check(result, result.tests[:1], X, rng)
    assert checked >= 2


@pytest.mark.parametrize("kind", HARD_KINDS)
def test_hard_problems(kind):
    rng, checked = np.random.default_rng(2), 0
    for estimator, rule in combinations(xi=2.31, k=4 if kind == "gross" else 2):
        X, y = hard_problem(rng, kind)
        result = plhsi.analyze(X, y, estimator=estimator, rule=rule, sigma=1.0)
        checked += check(result, [result.tests[0], result.coefficients[-1]], X, rng)
    assert checked >= 4


@pytest.mark.parametrize("delta", [1e-13, 1e-8, 1e-3, 1e6])
def test_a_delta_far_from_the_noise(delta):
    rng, checked = np.random.default_rng(3), 0
    for kind in KINDS:
        X, y = random_problem(rng, kind)
        result = plhsi.analyze(
            X, y, estimator=plhsi.Huber(delta), rule=plhsi.Threshold(1.7), sigma=1
        )
        checked += check(result, result.tests[:2], X, rng)
    assert checked >= 4


@pytest.mark.parametrize("noise", ["equal", "per row", "correlated"])
@pytest.mark.parametrize(("estimator", "rule"), combinations()[::3] + FURTHER, ids=str)
def test_every_detector_question_and_noise_model(estimator, rule, noise):
    rng = np.random.default_rng(4)
    X, y = planted(18, 2, 2)
    result = plhsi.analyze(X, y, estimator=estimator, rule=rule, **noise_model(noise, 18, rng))
    tests = [result.tests[0], result.coefficients[1], result.mean_at([1, -1]), result.group_test()]
    assert check(result, tests, X, rng) == 4


@pytest.mark.parametrize(("estimator", "rule"), combinations() + FURTHER[2:], ids=str)
def test_no_intercept_and_rows_of_zeros(estimator, rule):
    rng = np.random.default_rng(5)
    X, y = rng.integers(-1, 2, (20, 2)).astype(float), rng.normal(size=20)
    X[:2], y[:3] = [[0, 0], [1, 1]], [4, -5, 3]
    result = plhsi.analyze(X, y, estimator=estimator, rule=rule, sigma=1.0, intercept=False)
    assert check(result, result.tests[:2], X, rng, intercept=False)


@pytest.mark.parametrize("noise", ["equal", "per row"])
@pytest.mark.parametrize(("estimator", "rule"), combinations(xi=3.3, k=4), ids=str)
def test_tables_large_enough_to_set_rows_aside(estimator, rule, noise):
    rng = np.random.default_rng(6)
    X, y = planted(250, 2, 4)
    result = plhsi.analyze(X, y, estimator=estimator, rule=rule, **noise_model(noise, 250, rng))
    assert check(result, result.tests[:1], X, rng) == 1


@pytest.mark.parametrize("estimator", [plhsi.LAD(), plhsi.Huber(1.0)], ids=str)
def test_hundreds_of_zero_residuals(estimator):
    rng = np.random.default_rng(7)
    X, y = rng.integers(0, 3, (300, 3)).astype(float), (0.5 * rng.normal(size=300)).round()
    y[:3] += [5, 6, -7]
    result = plhsi.analyze(X, y, estimator=estimator, rule=plhsi.Threshold(3.5), sigma=0.6)
    assert check(result, result.tests, X, rng) == 3


@pytest.mark.parametrize(
    "estimator", [plhsi.LAD(), plhsi.Huber(1.0), plhsi.LeastSquares()], ids=str
)
def test_with_nothing_flagged_the_region_can_be_the_whole_line(estimator):
    X, y = planted(30, 1, 0)
    result = plhsi.analyze(X, y, estimator=estimator, rule=plhsi.Threshold(50), sigma=1.0)
    slope = result.coefficients[1]
    assert list(slope.region) == [(-np.inf, np.inf)]
    assert slope.log_pvalue == pytest.approx(slope.log_naive_pvalue)
    assert slope.confidence_interval() == pytest.approx(slope.naive_interval())
    assert result.group_test().log_pvalue == pytest.approx(slope.log_naive_pvalue)


@pytest.mark.parametrize(("estimator", "rule"), combinations(), ids=str)
def test_each_breakpoint_and_end_names_its_row(estimator, rule):
    X, y = planted(20, 2, 2)
    result = plhsi.analyze(X, y, estimator=estimator, rule=rule, sigma=1.0)
    test, step = result.tests[0], 1e-6
    path, kink = test.path, getattr(estimator, "delta", 0.0)
    assert path.events
    for event in path.events:
        before, at, after = path.residuals(event.z + np.array([-step, 0, step]))
        size = np.abs([before[event.row], at[event.row], after[event.row]])
        assert size[1] == pytest.approx(kink, abs=1e-9)
        if event.kind == "crosses fit":
            assert before[event.row] * after[event.row] < 0
        elif event.kind == "joins basis":
            assert max(size[2], abs(before[event.displaced])) < 1e-11 < size[0]
        else:
            assert (size[2] < size[0]) == (event.kind == "enters band")

    first, last = path.breakpoints[:-1], path.breakpoints[1:]
    straight = (path.residuals(first) + path.residuals(last)) / 2
    np.testing.assert_allclose(path.residuals((first + last) / 2), straight, atol=1e-9)

    assert test.region_ends
    for end in test.region_ends:
        outside = path.response(end.z - step if end.is_low else end.z + step)
        flagged = plhsi.detect(X, outside, estimator=estimator, rule=rule).flagged
        assert set(flagged) ^ set(result.flagged) == {end.leaving, end.entering} - {None}
        assert end.leaving not in set(flagged)


@pytest.mark.parametrize("estimator", [plhsi.LAD(), plhsi.Huber(0.05)], ids=str)
def test_ties_blurred_by_a_large_offset_in_x(estimator):
    rng = np.random.default_rng(8)
    for _ in range(25):
        X, y = random_problem(rng, "duplicated", n=14)
        X = (X + 1e6) * rng.uniform(0.1, 1, X.shape[1])
        told = noise_model("correlated", 14, rng)
        result = plhsi.analyze(X, y, estimator=estimator, rule=plhsi.TopK(2), **told)
        if (test := result.tests[0]).status == "ok":
            for z in rng.uniform(-15, 15, 4):
                refit = plhsi.detect(
                    X, test.path.response(z), estimator=estimator, rule=result.rule
                )
                np.testing.assert_allclose(test.path.residuals(z), refit.residuals, atol=1e-5)


@pytest.mark.parametrize("kind", ["gaussian", "rounded", "grouped", "gross"])
@pytest.mark.parametrize("estimator", [plhsi.LAD(), plhsi.Quantile(0.1), plhsi.Huber(0.1)], ids=str)
def test_fits_of_large_tables(estimator, kind):
    X, y = random_problem(np.random.default_rng(9), kind.replace("gross", "gaussian"), n=1500)
    if kind == "gross":
        y[:300] += 1e4 * X[:300, 0]
    fit = Problem(X, y).fit(estimator)
    assert fit.optimal
    np.testing.assert_allclose(fit.residuals, refit_residuals(estimator, fit.design, y), atol=1e-6)
