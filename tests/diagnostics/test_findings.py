"""Checks that must fire on either side, and for either reason."""

import numpy as np
import pytest

import plhsi_engine as plhsi
from plhsi_engine.diagnostics.finding import Remedy


def findings(x, y, **settings):
    return {finding.kind: finding for finding in plhsi.analyze(x, y, **settings).findings}


@pytest.mark.parametrize(("slope", "trend"), [(3, "grows"), (-3, "shrinks")])
def test_an_uneven_spread_is_found_in_both_directions(slope, trend):
    x = np.linspace(1, 20, 120)
    found = findings(x, slope * x + 0.2 * x * np.random.default_rng(0).normal(size=120))["spread"]
    assert found.remark.facts["trend"] == trend
    assert (Remedy.LOG_RESPONSE in found.remedies) is (trend == "grows")


@pytest.mark.parametrize(("pairs", "warned"), [(4, False), (6, True)])
def test_gross_outliers_are_too_many_once_they_are_most_of_the_rows(pairs, warned):
    far = 20.0 + np.arange(pairs)
    y = np.r_[np.linspace(-1, 1, 21 - 2 * pairs), far, -far]
    found = findings(None, y, estimator=plhsi.LAD(), rule=plhsi.Threshold(10.0), sigma=1.0)
    assert ("many flagged" in found) is warned
