"""Changes to the data that must not change the answer."""

import numpy as np
import pytest

import plhsi_engine as plhsi
from plhsi_engine.diagnostics.uniqueness import is_unique
from plhsi_engine.method.problem import Problem
from tests.support.problems import KINDS, combinations, random_problem


def answer(X, y, combination, unit=1.0):
    """Each row's ln p: NaN where it has none, and 1 where it is not flagged."""
    estimator, rule = combinations(xi=1.7 * unit, delta=0.6 * unit)[combination]
    result = plhsi.analyze(X, y, estimator=estimator, rule=rule, sigma=unit)
    logs = np.ones(len(y))
    logs[result.flagged] = [test.log_pvalue for test in result.tests]
    return logs


def unique(X, y, estimator):
    return is_unique(Problem(X, y).fit(estimator), y)


def same(found, expected):
    np.testing.assert_allclose(found, expected, rtol=1e-6, atol=1e-6)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("combination", range(4))
def test_row_order_units_offsets_and_a_linear_term(combination, kind):
    rng, tested = np.random.default_rng(combination), 0
    for _ in range(4):
        X, y = random_problem(rng, kind)
        n, p = X.shape
        expected, order = answer(X, y, combination), rng.permutation(n)
        tested += (expected <= 0).sum()
        same(answer(X[order], y[order], combination), expected[order])
        unit = 10.0 ** rng.integers(-30, 30)
        same(answer(X * 10.0 ** rng.integers(-20, 20, p), y * unit, combination, unit), expected)
        same(answer(X + rng.integers(-10_000, 10_000, p), y, combination), expected)
        same(answer(X, y + 1234.5 + X @ rng.normal(size=p) * 100, combination), expected)
    assert tested


@pytest.mark.parametrize("kind", ["gaussian", "rounded"])
@pytest.mark.parametrize(("estimator", "rule"), combinations(), ids=str)
def test_a_unique_fit_is_mirrored_by_minus_y(estimator, rule, kind):
    rng, mirrored = np.random.default_rng(0), 0
    for _ in range(5):
        X, y = random_problem(rng, kind)
        up, down = (plhsi.analyze(X, v, estimator=estimator, rule=rule, sigma=1) for v in (y, -y))
        if not unique(X, y, estimator):
            continue
        same(down.residuals, -up.residuals)
        for one, other in zip(up.tests, down.tests, strict=True):
            if one.status != "ok":
                assert other.status != "ok"
                continue
            # A p-value rests on the fits all along its line, so those must be unique too.
            cuts = np.r_[-1e3, one.path.breakpoints, 1e3]
            if all(unique(X, v, estimator) for v in one.path.response((cuts[1:] + cuts[:-1]) / 2)):
                same(other.log_pvalue, one.log_pvalue)
                same(other.confidence_interval(), -np.array(one.confidence_interval())[::-1])
                mirrored += 1
    assert mirrored
