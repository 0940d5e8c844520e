"""The scan against refits, plain formulas and invariances."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from scipy import stats

import plhsi_engine as plhsi
from benchmarks import scanning
from plhsi_engine.analysis.crosscheck import check_region
from plhsi_engine.method.ladder import STEP_FACTORS
from tests.support.problems import HARD_KINDS, INPUTS, hard_problem, planted, random_problem


def scan(X, y, alpha=0.05, **more):
    return plhsi.analyze(X, y, rule=plhsi.Scan(alpha), **more)


def confirmed(result):
    return [test.index for test in result.tests if test.verdict() == "confirmed"]


def shift_of(X, y, row, without):
    """The shift, its standard error and their degrees of freedom, by statsmodels."""
    design = np.column_stack([np.ones(len(y)), X])
    fit = sm.OLS(np.delete(y, without), np.delete(design, without, axis=0)).fit()
    guess = fit.get_prediction(design[[row]])
    return y[row] - guess.predicted_mean[0], guess.se_obs[0], fit.df_resid


@pytest.mark.parametrize(
    ("y", "shift", "scatter", "bound"),
    [
        ([10.1, 10.2, 1000], 989.85, np.sqrt(0.005 * 1.5), 0.15),
        ([10.1, 10.3, 9.9, 10.2, 11.4], 1.275, np.sqrt(0.0875 / 3 * 1.25), 0.375),
    ],
)
def test_a_handful_of_values(y, shift, scatter, bound):
    (test,) = scan(None, y).tests
    tails = stats.t.sf(np.array([shift, bound]) / scatter, len(y) - 2)
    assert (test.index, test.verdict()) == (len(y) - 1, "confirmed")
    assert [test.pvalue, test.adjusted_pvalue] == pytest.approx([tails[0] / tails[1]] * 2, rel=1e-9)


def edge_by_refits(X, y, test, rows, heading):
    """Bisects for where LAD's top rows, or their sides, stop being the observed ones."""
    design = np.column_stack([np.ones(len(y)), X])
    eta = np.zeros(len(y))
    eta[np.delete(np.arange(len(y)), rows)] = -design[test.index] @ np.linalg.pinv(
        np.delete(design, rows, axis=0)
    )
    eta[test.index] = 1.0

    def picked(step):
        moved = y + heading * step * eta / (eta @ eta)
        found = plhsi.detect(X, moved, estimator=plhsi.LAD(), rule=plhsi.TopK(len(rows)))
        return found.flagged.tolist(), np.sign(found.residuals[found.flagged]).tolist()

    observed, near, far = picked(0.0), 0.0, 1e5
    if picked(far) == observed:
        return heading * np.inf
    for _ in range(45):
        middle = (near + far) / 2
        near, far = (middle, far) if picked(middle) == observed else (near, middle)
    return eta @ y + heading * near


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("sigma", [None, 1.0])
def test_regions_and_pvalues_are_those_found_by_refits(seed, sigma):
    X, y = planted(25, 2, seed % 4, seed)
    y[: seed % 4] += [3, -16, 2][: seed % 4]
    result = scan(X, y, sigma=sigma)
    assert len(result.tests) >= max(seed % 4, 1)
    for test in result.tests:
        rows = test.event.clean.rows
        low, high = (edge_by_refits(X, y, test, rows, heading) for heading in (-1, 1))
        assert list(test.region) == [pytest.approx((low, high), rel=1e-6, abs=1e-6)]
        z, error, df = shift_of(X, y, test.index, rows)
        law = stats.t(df, scale=error) if sigma is None else stats.norm(scale=test.std_error)
        near, far = np.sort(np.array([low, high]) * np.sign(z))
        expected = (law.sf(abs(z)) - law.sf(far)) / (law.sf(near) - law.sf(far))
        assert test.statistic == pytest.approx(z)
        assert test.pvalue == pytest.approx(expected, rel=1e-5, abs=0)
        assert test.adjusted_pvalue >= test.pvalue


@pytest.mark.parametrize(("n", "shifted"), [(30, 4), (400, 90), (2000, 3)])
def test_every_step_of_the_ladder_is_least_squares_done_anew(n, shifted):
    X, y = planted(n, 2, shifted)
    y[0] = 1e9
    result = scan(X, y)
    ladder, r = result.scan.ladder, result.residuals
    for k in {1, 2, 3, shifted, min(70, len(ladder.gaps)), len(ladder.gaps)}:
        order = np.argsort(-np.abs(r))
        z, error, df = shift_of(X, y, order[k - 1], order[:k])
        z, gap = z * np.sign(r[order[k - 1]]), abs(r[order[k - 1]]) - abs(r[order[k]])
        p = stats.t.sf(z / error, df) / stats.t.sf((z - gap) / error, df) if k > 1 else 0.0
        p = min(p * STEP_FACTORS[min(k, 3) - 1] * (1 + 3 / df), 0.5)
        assert np.exp(ladder.log_pvalues[k - 1]) == pytest.approx(p / (1 - p), rel=1e-6, abs=1e-99)


@pytest.mark.parametrize("kind", ["gaussian", "rounded", "grouped", "duplicated"])
def test_units_order_and_added_multiples_of_x_change_nothing(kind):
    rng, seen = np.random.default_rng(3), 0
    for _ in range(12):
        X, y = random_problem(rng, kind)
        y[:2] += 9
        order, before = rng.permutation(len(y)), scan(X, y)
        after = scan(
            X[order] * 1e3 + 7, ((y + X @ rng.integers(-3, 4, X.shape[1])) * 1e-4 + 5)[order]
        )
        assert sorted(order[confirmed(after)]) == confirmed(before)
        moved = {order[test.index]: test for test in after.tests}
        for test in (test for test in before.tests if not test.obstacle):
            twin, seen = moved[test.index], seen + 1
            assert twin.adjusted_pvalue == pytest.approx(test.adjusted_pvalue, rel=1e-5)
            ends = np.array(test.confidence_interval()) * 1e-4
            assert twin.confidence_interval() == pytest.approx(ends, rel=1e-4)
            assert twin.firm() == test.firm()
    assert seen >= 10


@pytest.mark.parametrize("kind", [*HARD_KINDS, "rounded"])
def test_on_hard_tables_there_is_a_reason_or_a_region_that_a_refit_bears_out(kind):
    rng = np.random.default_rng(5)
    for sigma in None, None, 1.0:
        X, y = hard_problem(rng, kind) if kind in HARD_KINDS else random_problem(rng, kind)
        result = scan(X, y, sigma=sigma)
        assert len(result.tests) == max(len(confirmed(result)), 1)
        for test in result.tests[:2]:
            assert np.isnan(test.pvalue) == (test.status != "ok")
            if test.status == "ok" and test.std_error < 1e3:
                ends = np.array([end.z for end in test.region_ends])[:, None]
                z = np.append(ends + test.std_error * np.array([-0.01, 0.01]), -test.statistic)
                assert "disagrees" not in set(check_region(test, z)["outcome"])


@pytest.mark.parametrize("n", [3, 7])
def test_the_first_steps_pvalue_is_uniform_and_its_interval_covers(n):
    rng = np.random.default_rng(n)
    tests = [scan(None, rng.normal(size=n)).tests[0] for _ in range(500)]
    assert stats.kstest([test.pvalue for test in tests], "uniform").pvalue > 0.01
    held = [low <= 0 <= high for low, high in (t.confidence_interval(0.7) for t in tests[:200])]
    assert np.mean(held) == pytest.approx(0.7, abs=0.09)


def test_rounding_does_not_make_outliers():
    found = scanning.rates(scanning.Tables(100, rounded=2.0), 200)
    assert found["scan"][0] <= 0.08


def test_a_block_of_outliers_is_found_where_the_classical_test_is_masked():
    found = scanning.rates(scanning.Tables(20, 3, 3, 6.0), 120)
    assert found["scan"][1] > 0.5 > 0.2 > found["bonferroni"][1]


@pytest.mark.parametrize(
    ("y", "cause"),
    [
        ([1, 2, 3], "tie"),
        ([5, 5, 5, 5, 9], "no noise"),
        ([10] * 8 + [1000, 1001], "no noise"),
    ],
)
def test_ties_and_no_noise_are_named(y, cause):
    (test,) = scan(None, y).tests
    assert test.status.startswith(f"{cause}:")
    assert np.isnan([test.pvalue, test.adjusted_pvalue, *test.confidence_interval()]).all()
    assert (test.verdict(), test.firm()) == ("not testable", False)


def test_a_given_sigma_is_used():
    assert confirmed(scan(None, [10] * 8 + [1000, 1001], sigma=1.0)) == [8, 9]
    assert confirmed(scan(None, [10.1, 10.2, 1000], sigma=900.0)) == []


def test_one_of_two_rows_in_a_category_is_not_blamed():
    table = pd.read_csv(INPUTS / "lost_category.csv")
    (test,) = scan(table[["x", "site"]], table["y"]).tests
    assert test.status.startswith("not estimable: row 24 (index 23) and row 25")
    table.loc[3, "y"] += 40
    result = scan(table[["x", "site"]], table["y"])
    assert result.flagged.tolist() == confirmed(result) == [3]
    assert [f.rows for f in result.findings if f.kind == "passed over"] == [(23, 24)]


def test_with_nothing_confirmed_the_clean_model_is_ordinary_least_squares():
    X, y = planted(12, 2, 0)
    result, fit = scan(X, y), sm.OLS(y, sm.add_constant(X)).fit()
    assert (len(result.flagged), confirmed(result)) == (1, [])
    np.testing.assert_allclose([t.pvalue for t in result.coefficients], fit.pvalues, rtol=1e-8)
    intervals = [t.confidence_interval() for t in result.coefficients]
    np.testing.assert_allclose(intervals, fit.conf_int(), rtol=1e-7)
    assert result.group_test().pvalue == pytest.approx(fit.f_pvalue, rel=1e-7)


def test_the_clean_model_lacks_the_confirmed_rows():
    X, y = planted(30, 2, 2)
    y[:2] += 20
    result, fit = scan(X, y), sm.OLS(y[2:], sm.add_constant(X[2:])).fit()
    np.testing.assert_allclose([t.statistic for t in result.coefficients], fit.params)
    np.testing.assert_allclose([t.naive_pvalue for t in result.coefficients], fit.pvalues)
    assert plhsi.detect(X, y, rule=plhsi.Scan()).flagged.tolist() == [0, 1]


def test_its_own_alpha_is_the_default_of_its_verdicts():
    result = scan(None, [10.1, 10.3, 9.9, 10.2, 11.2], alpha=0.1)
    assert result.tests[0].verdict() == result.to_frame()["verdict"].iloc[0] == "confirmed"
    assert result.tests[0].verdict(0.05) == result.tests[0].verdict(0.05, "none") == "not confirmed"


@pytest.mark.parametrize(
    ("more", "message"),
    [
        ({"estimator": plhsi.Huber(1)}, "needs LAD"),
        ({"alpha": 1.5}, "between 0 and 1"),
        ({"covariance": np.eye(4) + 1}, "covariance"),
    ],
)
def test_refusals(more, message):
    with pytest.raises(plhsi.InputError, match=message):
        scan(None, [1.0, 2.0, 4.0, 9.0], **more)


def test_a_row_counts_only_as_far_as_the_gap_after_the_last_one_does():
    y = [-1.0, -0.6, -0.3, -0.1, 0.05, 0.2, 0.45, 0.7, 0.9, 7.0, 7.5]
    weak, strong = scan(None, y).tests
    assert strong.pvalue < weak.pvalue
    assert strong.adjusted_pvalue == weak.adjusted_pvalue


def test_a_row_far_beyond_its_short_region_gets_the_share_of_a_level_density():
    """Two flagged rows pin the third's region between two ends, 10¹⁸ standard errors out."""
    x = np.append(np.linspace(-1, 1, 40), [-3, 3, 3])
    y = np.append(np.random.default_rng(0).normal(size=40), [300, 300, 1e18])
    result = plhsi.analyze(x, y, rule=plhsi.Scan())
    assert result.confirmed.tolist() == [40, 41, 42]
    assert np.isfinite([test.log_pvalue for test in result.tests]).all()
