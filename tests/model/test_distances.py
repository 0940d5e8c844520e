"""Robust distances against Mahalanobis's true ones, and the even sample that they rest on."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

from plhsi_engine.model.distance import even_sample, robust_distances

COVARIANCE = np.array([[1.0, 0.9], [0.9, 1.0]])


def normal_rows(n):
    return np.random.default_rng(n).multivariate_normal([0, 0], COVARIANCE, n)


def test_normal_rows_get_their_true_distances():
    x = normal_rows(1000)
    found = robust_distances(x)
    true = ((x @ np.linalg.inv(COVARIANCE)) * x).sum(axis=1)
    assert np.corrcoef(found.squares, true)[0, 1] > 0.98
    assert np.median(found.squares) == pytest.approx(stats.chi2.median(2), rel=0.02)
    assert found.limit == pytest.approx(stats.chi2.ppf(0.95, 2))
    assert np.mean(found.weights < 1) == pytest.approx(0.05, abs=0.02)


def test_a_cluster_that_hides_from_the_classical_distance_loses_its_say():
    x = normal_rows(100)
    x[:25] = [2, -2] + 0.4 * x[:25]
    centred = x - x.mean(axis=0)
    classical = ((centred @ np.linalg.inv(np.cov(x.T))) * centred).sum(axis=1)
    found = robust_distances(x)
    assert classical[:25].max() < found.limit
    assert found.weights[:25].max() < 0.2
    assert np.mean(found.weights[25:] == 1) > 0.9


@pytest.mark.parametrize("n", [80, 3000])
def test_the_order_of_the_rows_and_the_units_do_not_matter(n):
    x, order = normal_rows(n), np.random.default_rng(0).permutation(n)
    squares = robust_distances(x).squares
    assert_allclose(robust_distances(x[order] * [1e6, 1e-6]).squares, squares[order])


def test_a_setting_with_few_values_is_never_unusual():
    x, setting = normal_rows(60), np.append(np.resize([1, 2, 3], 59), 1000)
    both = robust_distances(np.column_stack([x, setting]))
    assert_allclose(both.squares, robust_distances(x).squares)
    assert (robust_distances(setting[:, None]).weights == 1).all()


def test_an_even_sample_follows_the_quantiles_whatever_the_order():
    values = np.random.default_rng(0).permutation(1000).astype(float)
    assert_array_equal(np.sort(values[even_sample(values[:, None], 10)]), np.arange(50, 1000, 100))
    assert_array_equal(np.sort(even_sample(values[:, None], 1000)), np.arange(1000))
