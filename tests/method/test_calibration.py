"""Short seeded runs of the simulations behind docs/validation.md.

Each bound is a 0.1% critical value, so a right engine passes under nearly any seed.
"""

import numpy as np
import pytest
from scipy import stats

from benchmarks import calibration, defaults

CASES = calibration.PAPER + calibration.GROUPED + calibration.FURTHER
LEVEL = 0.001


def known(values):
    assert np.isnan(values).mean() < 0.05
    return values[~np.isnan(values)]


@pytest.mark.parametrize("case", CASES, ids=str)
def test_null_pvalues_are_uniform(case):
    clean = case in calibration.FURTHER
    found = calibration.null_pvalues(case, 100 if clean else 200, seed=0, clean=clean)
    for kind, pvalues in found.items():
        assert stats.kstest(known(pvalues), "uniform").pvalue > LEVEL, kind


def test_ignoring_correlation_is_caught_by_the_same_check():
    found = calibration.null_pvalues(calibration.IGNORED, 100, seed=0)
    assert stats.kstest(known(found["coefficient"]), "uniform").pvalue < LEVEL


def test_intervals_cover_given_the_selection():
    found = [calibration.coverage(case, 25, seed=0) for case in CASES]
    for kind in found[0]:
        hits = known(np.concatenate([each[kind] for each in found]))
        # A prediction interval promises at least its level; the others promise exactly that.
        alternative = "less" if kind == "prediction" else "two-sided"
        assert stats.binomtest(int(hits.sum()), len(hits), 0.95, alternative).pvalue > LEVEL, kind


@pytest.mark.parametrize("n", [20, 200])
def test_defaults_confirm_a_shift_of_ten_sigma(n):
    assert defaults.power(n, "normal", 0, tables=100, seed=0) >= 0.95


@pytest.mark.parametrize(("n", "predictors"), [(20, 5), (50, 3)])
def test_defaults_keep_false_positives_rare(n, predictors):
    rejected = defaults.false_positives(n, "normal", 0, 600, 0, predictors)[:, 0]
    assert len(rejected) > 100
    assert rejected.mean() <= 0.065
