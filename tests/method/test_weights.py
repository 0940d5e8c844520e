"""Weights against leverage and for uneven noise, against separate solvers and refits."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from scipy import optimize, stats

import plhsi_engine as plhsi
from plhsi_engine.analysis.crosscheck import check_region
from plhsi_engine.method.homotopy import walk
from plhsi_engine.model.distance import robust_distances
from tests.support.problems import REFERENCE, planted, probes

LOSSES = [plhsi.LAD(), plhsi.Huber(1.0), plhsi.Quantile(0.35)]
BY_SIGMA = plhsi.Model(spread="sigma")


def levered(rng, n=24):
    X = rng.standard_t(2, size=(n, 2))
    return X, X.sum(axis=1) + rng.normal(size=n)


def test_the_distances_pick_out_the_known_leverage_points_in_any_order():
    X = pd.read_csv(REFERENCE / "hbk.csv").to_numpy()[:, :3]
    found = robust_distances(X)
    assert np.flatnonzero(found.weights < 0.1).tolist() == list(range(14))
    order = np.random.default_rng(0).permutation(75)
    moved = robust_distances(X[order] * [1e-3, 5, 1e4] + 100)
    np.testing.assert_allclose(moved.squares, found.squares[order], rtol=1e-7)


def test_normal_predictors_have_chi_squared_distances():
    X = np.random.default_rng(0).normal(size=(5000, 3)) @ [[1, 2, 0], [0, 1, 5], [0, 0, 1]]
    found = robust_distances(X)
    assert np.mean(found.squares > found.limit) == pytest.approx(0.05, abs=0.02)


def test_the_fit_minimises_the_weighted_loss():
    X, y = levered(np.random.default_rng(1))
    w, design = robust_distances(X).weights, sm.add_constant(X)
    program = optimize.linprog(-y, A_eq=design.T, b_eq=np.zeros(3), bounds=np.c_[-w, w])
    found = plhsi.detect(X, y, estimator=plhsi.LAD(), resist_leverage=True)
    assert w.min() < 0.1
    assert w @ np.abs(found.residuals) == pytest.approx(-program.fun, rel=1e-7)


@pytest.mark.parametrize("loss", LOSSES, ids=str)
@pytest.mark.parametrize("rule", [plhsi.Threshold(1.5), plhsi.TopK(3)], ids=str)
@pytest.mark.parametrize("kind", ["leverage", "spread", "both", "unweighted errors"])
def test_regions_agree_with_refits(loss, rule, kind):
    rng = np.random.default_rng(2)
    # With over 200 moving rows, the walk sets some aside.
    X, y = levered(rng, 260 if kind == "unweighted errors" else 24)
    y[:2] += 5
    settings = {"estimator": loss, "rule": rule, "resist_leverage": kind != "spread"}
    settings |= {"sigma": 1.0 if kind == "leverage" else rng.uniform(0.5, 2, len(y))}
    settings |= {"model": BY_SIGMA} if kind in ("spread", "both") else {}
    result = plhsi.analyze(X, y, **settings)
    for test in result.tests[0], result.coefficients[1]:
        np.testing.assert_allclose(test.path.response(test.statistic), y)
        np.testing.assert_allclose(test.path.residuals(test.statistic), result.residuals, atol=1e-9)
        z = probes(test, rng, 2)[:7]
        for at in z:
            again = plhsi.analyze(X, test.path.response(at), **settings)
            assert np.array_equal(again.flagged, result.flagged) == (at in test.region)
        assert "disagrees" not in set(check_region(test, z[:3])["outcome"])
        low, high = (
            stats.norm.cdf(ends, scale=test.std_error) for ends in np.transpose(list(test.region))
        )
        below = (
            np.clip(stats.norm.cdf(test.statistic, scale=test.std_error), low, high) - low
        ).sum()
        if (whole := (high - low).sum()) > 1e-6 and test.pvalue > 1e-6:
            assert test.pvalue == pytest.approx(2 * min(below, whole - below) / whole, rel=1e-4)


@pytest.mark.parametrize(
    ("loss", "rule"), [(plhsi.Huber(1.0), plhsi.TopK(2)), (plhsi.LAD(), plhsi.Scan(1e-9))], ids=str
)
def test_null_pvalues_are_uniform(loss, rule):
    rng, pvalues = np.random.default_rng(3), []
    for _ in range(250):
        X, sigma = levered(rng, 14)[0], rng.uniform(0.3, 3, 14)
        settings = {"estimator": loss, "rule": rule, "model": BY_SIGMA, "resist_leverage": True}
        result = plhsi.analyze(X, sigma * rng.normal(size=14), sigma=sigma, **settings)
        pvalues.append(result.tests[0].pvalue)
    assert stats.kstest(pvalues, "uniform").pvalue > 0.01


def test_a_scanned_row_under_weights_is_borne_out_by_refits():
    table = pd.read_csv(REFERENCE / "hbk.csv")
    X, y = table.iloc[:, :3], table["Y"]
    test = plhsi.analyze(X, y, rule=plhsi.Scan(), resist_leverage=True).tests[3]
    for end in test.region_ends:
        for z in end.z - 1e-4, end.z + 1e-4:
            found = plhsi.detect(
                X,
                test.path.response(z),
                estimator=plhsi.LAD(),
                rule=plhsi.TopK(10),
                resist_leverage=True,
            )
            assert (found.flagged.tolist() == list(range(10))) == (z in test.region)
    assert test.region_ends


@pytest.mark.parametrize("rule", [plhsi.TopK(1), plhsi.Scan()], ids=str)
def test_standard_errors_weight_the_cutoff_and_the_clean_model(rule):
    X, y = planted(30, 2, 0)
    sigma = np.where(np.arange(30) < 15, 0.1, 5.0)
    y = X.sum(axis=1) + (y - X.sum(axis=1)) * sigma
    y[0] += 1.5
    result = plhsi.analyze(X, y, sigma=sigma, rule=rule, model=BY_SIGMA)
    fit = sm.WLS(y[1:], sm.add_constant(X)[1:], sigma[1:] ** -2.0).fit()
    (test,), row = result.tests, np.append(1, X[0])
    assert (test.index, test.expected) == (0, pytest.approx(row @ fit.params))
    assert test.std_error**2 == pytest.approx(0.01 + row @ fit.normalized_cov_params @ row)
    assert np.mean(test.confidence_interval()) == pytest.approx(test.statistic, abs=0.02)
    np.testing.assert_allclose(result.sigma, sigma)
    assert plhsi.analyze(X, y, sigma=sigma, rule=plhsi.TopK(1)).flagged[0] >= 15


@pytest.mark.parametrize(
    "model", [{"spread": "fitted"}, {"spread": "category", "spread_by": "side"}]
)
def test_a_fitted_spread_comes_near_the_true_one_and_is_not_exact(model):
    rng = np.random.default_rng(4)
    X = pd.DataFrame({"side": np.repeat(["a", "b"], 400)})
    sigma = np.repeat([1.0, 6.0], 400)
    y = 10 * sigma + sigma * rng.normal(size=800)
    y[0] += 9
    result = plhsi.analyze(X, y, rule=plhsi.Scan(), model=plhsi.Model(**model))
    np.testing.assert_allclose(result.sigma, sigma, rtol=0.12)
    assert result.flagged.tolist() == [0]
    assert not plhsi.analyze(X, y, sigma=1.0, model=plhsi.Model(**model), rule=plhsi.TopK(1)).exact


@pytest.mark.parametrize(
    "X", [np.arange(30) % 3, np.c_[np.arange(30), np.where(np.arange(30) < 22, 0, np.arange(30))]]
)
def test_a_distance_that_cannot_be_computed_falls_back_and_says_so(X):
    result = plhsi.analyze(X, np.sin(np.arange(30)), resist_leverage=True)
    assert "simpler distance" in [finding.kind for finding in result.findings]


def test_least_squares_cannot_resist():
    with pytest.raises(plhsi.InputError, match="not robust"):
        plhsi.analyze(*planted(20, 1, 0), estimator=plhsi.LeastSquares(), resist_leverage=True)


def test_rows_that_the_walk_sets_aside_drag_the_fit_by_their_weight():
    rng = np.random.default_rng(6)
    X, y = levered(rng, 3000)
    y[0] += 7
    settings = {"estimator": plhsi.Huber(2.5), "rule": plhsi.TopK(1), "resist_leverage": True}
    result = plhsi.analyze(X, y, sigma=rng.uniform(0.5, 2, 3000), **settings)
    event, test = result.event, result.coefficients[1]
    lines = event.clean.lines(event.clean.linear(np.eye(3)[[1]]), np.array([0]))
    last = (pieces := walk(event.fit, lines, np.full((1, 2), 0.02)).pieces)[pieces.walker == 1][
        [-1]
    ]
    moved = event.fit.design.q @ (last.shift + last.rate * (0.02 - last.near))[0]
    again = plhsi.detect(X, test.path.response(test.statistic + 0.02 * test.std_error), **settings)
    np.testing.assert_allclose(
        result.residuals + 0.02 * lines.slopes[0] - moved, again.residuals, atol=1e-10
    )


def test_resisting_keeps_the_weights_of_given_standard_errors():
    rng = np.random.default_rng(7)
    (X, y), settings = levered(rng), {"sigma": rng.uniform(0.3, 3, 24), "rule": plhsi.Scan()}
    later = plhsi.analyze(X, y, **settings).event.problem.resisting()
    at_once = plhsi.analyze(X, y, resist_leverage=True, **settings)
    np.testing.assert_allclose(later.lad.residuals * later.levels, at_once.residuals)
