"""Truncated normal and χ probabilities against arbitrary-precision arithmetic."""

import mpmath as mp
import numpy as np
import pytest

from plhsi_engine.method.distributions import chi
from plhsi_engine.method.distributions.normal import Support

INF = np.inf

# Unions of intervals, in standard errors from the observed value.
UNIONS = [
    [(-INF, INF)],
    [(-0.7, 1.3)],
    [(-1e-8, 3e-8)],
    [(-4e-4, 5e-4)],
    [(-1e-7, INF)],
    [(-INF, 2e-5)],
    [(-INF, -9.0), (-2.0, 0.5), (0.6, 0.6000001), (30.0, INF)],
    [(-INF, -1620.0), (-797.0, INF)],
]


@pytest.fixture(autouse=True)
def _many_digits():
    with mp.workdps(60):
        yield


def mass(union, mean, start=-INF, stop=INF):
    total = mp.mpf(0)
    for low, high in union:
        a, b = mp.mpf(max(low, start)) - mean, mp.mpf(min(high, stop)) - mean
        if a < b:
            total += mp.ncdf(-a) - mp.ncdf(-b) if a > 0 else mp.ncdf(b) - mp.ncdf(a)
    return total


@pytest.mark.parametrize("union", UNIONS, ids=str)
def test_normal_pvalues(union):
    support = Support.of([np.array(union)])
    for mean in [0.0, 1e-9, -0.3, 2.0, -8.5, 40.0, -800.0, 1e6]:
        total = mass(union, mean)
        smaller = min(mass(union, mean, stop=0), mass(union, mean, start=0))
        beyond = mass(union, mean, stop=min(2 * mean, 0)) + mass(union, mean, max(2 * mean, 0))
        found = support.log_equal_tailed(np.array([mean])), support.log_absolute(np.array([mean]))
        expected = [float(mp.log(2 * smaller / total)), float(mp.log(beyond / total))]
        assert np.ravel(found) == pytest.approx(expected, rel=1e-11, abs=1e-11)


@pytest.mark.parametrize("level", [0.5, 0.95, 1 - 1e-9])
def test_confidence_limits_leave_the_right_tails(level):
    limits = Support.of([np.array(union) for union in UNIONS]).confidence_limits(level)
    for union, (low, high) in zip(UNIONS, limits.T, strict=True):
        above = mass(union, low, start=0) / mass(union, low)
        below = mass(union, high, stop=0) / mass(union, high)
        assert [float(above), float(below)] == pytest.approx([(1 - level) / 2] * 2, rel=1e-8, abs=0)


@pytest.mark.parametrize("df", [1, 2, 7, 200])
@pytest.mark.parametrize(
    ("union", "x"),
    [
        ([(0.0, INF)], 2.0),
        ([(0.0, 0.002)], 0.001),
        ([(0.5, 1.0), (3.0, 15.0)], 14.0),
        ([(40.0, 40.00001)], 40.000004),
        ([(3.0, 5.0), (790.0, INF)], 800.0),
    ],
    ids=str,
)
def test_chi_pvalues(union, x, df):
    def chi_mass(start):
        pairs = [(mp.mpf(max(a, start)), mp.mpf(b)) for a, b in union if b > start]
        return sum(
            mp.gammainc(df / 2, a * a / 2) - mp.gammainc(df / 2, b * b / 2) for a, b in pairs
        )

    with mp.workdps(800 if x < 1 else 60):  # Near 0 the two tails share hundreds of digits.
        expected = float(mp.log(chi_mass(x) / chi_mass(0.0)))
    found = chi.log_upper_tail(np.array(union), x, df)
    assert found == pytest.approx(expected, rel=1e-10, abs=1e-10)
