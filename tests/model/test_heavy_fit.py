"""The heavy-tailed regression, against a direct search for the maximum of Student's likelihood."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import optimize, stats

from plhsi_engine.model.heavy_fit import heavy_fit

N, DF = 400, 4


@pytest.fixture
def line():
    rng = np.random.default_rng(0)
    x = rng.uniform(-1, 1, N)
    # Clipped, because a wild row is given no say at all.
    return np.column_stack([np.ones(N), x]), np.clip(rng.standard_t(DF, N), -4.5, 4.5)


def most_likely(basis, y, scale_columns):
    """The residuals, the scales and the deviance, where log scale is linear in these columns."""
    d = basis.shape[1]

    def parts(theta):
        return y - basis @ theta[:d], np.exp(scale_columns @ theta[d:])

    def deviance(theta):
        residuals, scale = parts(theta)
        return -2 * (stats.t.logpdf(residuals, DF, scale=scale) - stats.t.logpdf(0, DF)).sum()

    best = optimize.minimize(deviance, np.zeros(d + scale_columns.shape[1]))
    return *parts(best.x), best.fun


@pytest.mark.parametrize("spread", ["constant", "numbers", "codes"])
def test_it_reaches_the_maximum_of_the_likelihood(line, spread):
    basis, noise = line
    codes = np.arange(N) % 2
    by, columns, levels = {
        "constant": (None, basis[:, :1], 1.0),
        "numbers": (basis[:, 1], basis, np.exp(0.8 * basis[:, 1])),
        "codes": (codes, np.eye(2)[codes], 1.0 + codes),
    }[spread]
    y = basis @ [2, -3] + noise * levels
    fit = heavy_fit(basis, y, np.ones(N), by)
    residuals, scale, deviance = most_likely(basis, y, columns)
    # It stops once a step gains little, and categories lean slightly on their common level.
    assert fit.deviance == pytest.approx(deviance, abs=0.2)
    assert_allclose(fit.residuals, residuals, atol=0.02)
    assert_allclose(fit.scale, scale, rtol=0.03)


def test_a_wild_row_has_no_say_and_costs_the_same_however_wild(line):
    basis, noise = line
    fits = []
    for size in 1e2, 1e8:
        y = np.append(size, noise[1:])
        fits.append(heavy_fit(basis, y, 1 / (1 + y**2)))
    assert [fit.weights[0] for fit in fits] == [0, 0]
    assert fits[0].deviance == pytest.approx(fits[1].deviance, abs=0.05)
    assert_allclose(fits[0].residuals[1:], fits[1].residuals[1:], atol=1e-3)


def test_other_units_add_only_the_jacobian_to_the_deviance(line):
    basis, y = line
    fit, moved = (heavy_fit(basis, v, np.ones(N)) for v in (y, 1000 * y + basis @ [5, 7]))
    assert_allclose(moved.residuals, 1000 * fit.residuals, atol=1e-5)
    assert moved.deviance == pytest.approx(fit.deviance + 2 * N * np.log(1000))


def test_rows_on_a_line_have_the_floor_as_their_scale(line):
    basis, _ = line
    assert_allclose(heavy_fit(basis, basis @ [2, 1], np.ones(N), floor=0.25).scale, 0.25)
