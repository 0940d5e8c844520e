"""Conditioning on signs against a lasso solve and the polyhedral lemma of Lee et al. (2016)."""

import numpy as np
import pytest
from scipy import stats

import plhsi_engine as plhsi
from tests.support.problems import planted


def lasso(A, y, penalty):
    """Minimises ‖y − Au‖²/2 + penalty·‖u‖₁ by coordinate descent."""
    u, r = np.zeros(A.shape[1]), y.copy()
    for _ in range(1000):
        before = u.copy()
        for j, column in enumerate(A.T):
            size = column @ column
            free = column @ r + size * u[j]
            u[j] = np.sign(free) * max(abs(free) - penalty, 0) / size
            r -= column * (u[j] - before[j])
        if np.abs(u - before).max() < 1e-12:
            return u
    raise AssertionError("the lasso did not converge")


def polyhedron(A, active, signs, penalty):
    """G and h such that the lasso keeps this support and these signs exactly where Gy ≤ h."""
    inside, outside = A[:, active], A[:, ~active]
    solve = np.linalg.pinv(inside)
    leftover = outside.T @ (np.eye(len(A)) - inside @ solve)
    pull = outside.T @ solve.T @ signs
    G = np.vstack([leftover, -leftover, -signs[:, None] * solve])
    return G, penalty * np.r_[1 - pull, 1 + pull, -signs * (solve @ solve.T @ signs)]


@pytest.mark.parametrize("seed", range(8))
def test_region_and_pvalue_match_the_polyhedral_lemma(seed):
    n, penalty = 25, [1.0, 2.0][seed % 2]
    X, y = planted(n, 3, 2, seed)
    settings = {"estimator": plhsi.Huber(penalty), "rule": plhsi.Threshold(penalty), "sigma": 1.0}
    result = plhsi.analyze(X, y, conditioning="signs", **settings)
    less_conditioned = plhsi.analyze(X, y, **settings)

    design = np.c_[np.ones(n), X]
    residual_maker = np.eye(n) - design @ np.linalg.pinv(design)
    u = lasso(residual_maker, residual_maker @ y, penalty)
    active = u != 0
    assert list(result.flagged) == list(np.flatnonzero(active))
    G, h = polyhedron(residual_maker, active, np.sign(u[active]), penalty)

    assert result.tests
    for test, wider in zip(result.tests, less_conditioned.tests, strict=True):
        eta = np.eye(n)[test.index] - design[test.index] @ np.linalg.pinv(design * ~active[:, None])
        z, error = eta @ y, np.linalg.norm(eta)
        slopes = G @ eta / error**2
        up, down = slopes > 1e-12, slopes < -1e-12
        high = z + ((h - G @ y)[up] / slopes[up]).min(initial=np.inf)
        low = z + ((h - G @ y)[down] / slopes[down]).max(initial=-np.inf)
        np.testing.assert_allclose(list(test.region), [(low, high)], rtol=1e-8)
        law = stats.truncnorm(low / error, high / error, scale=error)
        assert test.pvalue == pytest.approx(2 * min(law.cdf(z), law.sf(z)), rel=1e-6, abs=0)
        np.testing.assert_allclose(list(test.region & wider.region), list(test.region), rtol=1e-8)
