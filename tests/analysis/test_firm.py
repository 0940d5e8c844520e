"""Firm verdicts, and the warnings that point to the scan."""

import numpy as np
import pytest
from scipy import stats

import plhsi_engine as plhsi
from benchmarks import scanning
from plhsi_engine.diagnostics.finding import Remedy
from tests.support.problems import planted


def first_alpha_that_is_firm(test, adjust):
    low, high = 1e-9, 0.999
    for _ in range(40):
        middle = np.sqrt(low * high)
        low, high = (low, middle) if test.firm(middle, adjust) else (middle, high)
    return high


def heavy_absolute(test, df):
    law, size = stats.t(df, scale=test.std_error), abs(test.statistic)
    tails = test.region & plhsi.IntervalSet([(-np.inf, -size), (size, np.inf)])
    inner, whole = (sum(law.cdf(b) - law.cdf(a) for a, b in part) for part in (tails, test.region))
    return inner / whole


@pytest.mark.parametrize(("sigma", "df"), [(1.0, 3), (None, 1 / (1 / 3 + 1 / 25))])
def test_a_threshold_reads_its_whole_region_against_a_t(sigma, df):
    X, y = planted(30, 2, 2)
    y[:2] += 8, 3
    tests = plhsi.analyze(X, y, rule=plhsi.Threshold(4.0), sigma=sigma).tests
    p = [heavy_absolute(test, df) for test in tests]
    assert [first_alpha_that_is_firm(t, "none") for t in tests] == pytest.approx(p, rel=1e-5)
    assert first_alpha_that_is_firm(tests[0], "holm") == pytest.approx(2 * p[0], rel=1e-5)
    assert np.exp(tests[0].log_pvalue_under(3.0)) == pytest.approx(p[0])


def test_on_a_large_table_the_bound_errs_on_the_safe_side():
    X, y = planted(600, 2, 2)
    y[:2] += 20
    for test in plhsi.analyze(X, y, rule=plhsi.Threshold(4.0), sigma=1.0).tests:
        assert 1 <= first_alpha_that_is_firm(test, "none") / heavy_absolute(test, 3) < 1.5


def test_the_scan_reads_its_step_against_a_heavier_t():
    (test,) = plhsi.analyze(None, [10.1, 10.3, 9.9, 10.2, 14.0], rule=plhsi.Scan()).tests
    law = stats.t(1.5, scale=test.std_error)
    expected = law.sf(test.statistic) / law.sf(test.region[0][0])
    assert first_alpha_that_is_firm(test, "holm") == pytest.approx(expected, rel=1e-5)
    assert np.exp(test.log_pvalue_under(3.0)) == pytest.approx(expected)


def test_heavy_tails_are_confirmed_but_seldom_firmly():
    found = scanning.rates(scanning.Tables(100, 1, noise="t₃"), 100, defaults=True)
    assert min(found["scan"][0], found["defaults"][0]) > 0.35
    assert max(found["scan, firm"][0], found["defaults, firm"][0]) <= 0.1


def kinds(result):
    return {f.kind: f.rows for f in result.findings if Remedy.SCAN in f.remedies}


def test_weak_defaults_point_to_the_scan():
    assert kinds(plhsi.analyze(None, [10.1, 10.3, 9.9, 10.2, 11.4])) == {
        "few rows": (),
        "contradicted": (4,),
    }
    assert kinds(plhsi.analyze(None, [10.1, 10.2, 1000], rule=plhsi.Scan())) == {}
    assert kinds(plhsi.analyze(*planted(60, 2, 0))) == {}


@pytest.mark.parametrize("margin", [0.001, 0.02, 0.15])
def test_a_far_row_that_only_just_passes_the_threshold_is_explained(margin):
    X, y = planted(30, 1, 1)
    y[0] += 3
    fit = {"estimator": plhsi.LAD(), "sigma": 1.0}
    size = plhsi.analyze(X, y, **fit).residuals[0]
    result = plhsi.analyze(X, y, rule=plhsi.Threshold(size - margin), **fit)
    assert kinds(result) == {"barely flagged": (0,)}
    assert "barely flagged  not confirmed" in str(result)


@pytest.mark.parametrize("rule", [plhsi.Threshold(2.0), plhsi.TopK(4), plhsi.Scan()], ids=str)
def test_a_slipped_decimal_is_firm_whatever_else_is_flagged(rule):
    X, y = planted(50, 2, 2)
    y[0] = 2000
    assert plhsi.analyze(X, y, rule=rule).tests[0].firm()
