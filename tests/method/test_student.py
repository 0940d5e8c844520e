"""Student's tails and the intervals on the circle, against mpmath and plain simulation."""

import mpmath as mp
import numpy as np
import pytest
from scipy import stats

from plhsi_engine.method.distributions import chi, circle, student


def log_beta_tail(square, count, df):
    """By quadrature, relative to the density at the point."""
    with mp.workdps(40):
        a, b, x = mp.mpf(df) / 2, mp.mpf(count) / 2, mp.mpf(square) / df

        def height(u):
            return (b - 1) * mp.log(u) - (a + b) * mp.log1p(u)

        width = (1 + x) / (a + 1)
        cuts = [0, 1, 10, 100, 1e4, 1e8, mp.inf]
        area = mp.quad(lambda s: mp.exp(height(x + s * width) - height(x)), cuts) * width
        return float(height(x) + mp.log(area) - mp.log(mp.beta(a, b)))


@pytest.mark.parametrize(
    ("t", "df"), [(2, 5), (30, 2.7), (36, 1e5), (37, 1e5), (800, 1e6), (80, 900), (1e12, 40)]
)
def test_the_tail_keeps_its_digits_past_underflow(t, df):
    expected = log_beta_tail(t * t, 1, df) - np.log(2)
    assert student.log_tail(t, df) == pytest.approx(expected, rel=1e-10)


@pytest.mark.parametrize(("size", "count", "df"), [(3, 2, 9), (60, 3, 5e4), (70, 150, 2e4)])
def test_a_widened_chi_has_the_tail_of_f(size, count, df):
    found = chi.log_naive(size / student.chi_widening(size, count, df), count)
    assert found == pytest.approx(log_beta_tail(size**2, count, df), rel=1e-9)


def test_masses_and_density_are_scipys():
    low, high = np.array([-np.inf, -3, -9, 2, 1]), np.array([-1, 0.5, -8, np.inf, 1])
    expected = stats.t.cdf(high, 4) - stats.t.cdf(low, 4)
    np.testing.assert_allclose(np.exp(student.log_between(low, high, 4)), expected, rtol=1e-10)
    np.testing.assert_allclose(student.log_density(high, 2.5), stats.t.logpdf(high, 2.5))


@pytest.mark.parametrize(("z", "bound", "df"), [(9, 2, 3), (4, 2.5, 15), (2.2, 2, 6), (1, -0.5, 2)])
def test_at_each_limit_points_drawn_on_the_circle_leave_the_stated_tail(z, bound, df):
    limits = circle.confidence_limits(*(np.array([v], float) for v in (z, bound, df)), 0.8)[:, 0]
    t = stats.t.ppf((np.arange(400_000) + 0.5) / 400_000, df)
    for limit, tail in zip(limits, (0.1, 0.9), strict=True):
        if limit == -np.inf:  # Far below, only the scatter moves.
            assert (bound / z) ** df > tail
            continue
        s = np.sqrt(((z - limit) ** 2 + df) / (t * t + df))
        leads = limit + t * s >= bound * s
        assert np.mean(t[leads] >= z - limit) == pytest.approx(tail, abs=2e-3)
