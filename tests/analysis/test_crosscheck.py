"""The separate solver, and that its comparison can fail."""

from dataclasses import replace

import numpy as np
import pytest

import plhsi_engine as plhsi
from plhsi_engine.analysis import crosscheck
from plhsi_engine.analysis.crosscheck import check_region, refit_residuals
from plhsi_engine.method.problem import Problem
from tests.support.problems import planted

Z = np.linspace(-12, 12, 13)


def analysis(estimator, **options):
    X, y = planted(20, 2, 2)
    return plhsi.analyze(X, y, estimator=estimator, rule=plhsi.Threshold(2), sigma=1, **options)


@pytest.mark.parametrize(
    ("estimator", "location"),
    [
        (plhsi.LAD(), 2.0),
        (plhsi.Quantile(0.3), 1.0),
        (plhsi.Huber(2.0), 2.0),
        (plhsi.Huber(4.0), 2.5),
        (plhsi.LeastSquares(), 21.2),
    ],
    ids=str,
)
def test_locations_worked_by_hand(estimator, location):
    y = np.array([0.0, 1, 2, 3, 100])
    refit = refit_residuals(estimator, Problem(None, y).design, y)
    np.testing.assert_allclose(refit, y - location, atol=1e-7)


@pytest.mark.parametrize("conditioning", ["flagged", "signs"])
def test_a_right_region_agrees_everywhere(conditioning):
    result, calls = analysis(plhsi.Huber(2.0), conditioning=conditioning), []
    frame = check_region(result.tests[0], Z, lambda *call: calls.append(call))
    assert list(frame) == ["z", "in_region", "same_rows", "gap", "outcome"]
    assert set(frame["outcome"]) == {"agrees"}
    assert frame["in_region"].equals(frame["same_rows"])
    assert frame["in_region"].nunique() == 2
    assert frame["gap"].max() < 1e-6
    assert calls[-1] == (len(Z), len(Z))


def test_a_wrong_region_disagrees():
    result = analysis(plhsi.LAD())
    test = result.tests[0]
    inside = test.region.contains(Z)
    test.path.truncation = plhsi.IntervalSet([(-np.inf, np.inf)]), ()
    assert list(check_region(test, Z)["outcome"] == "disagrees") == list(~inside)


def test_a_wrong_path_disagrees():
    result = analysis(plhsi.LAD())
    path = result.tests[0].path
    path._pieces = replace(path._pieces, shift=path._pieces.shift + 0.01)
    assert set(check_region(result.tests[0], Z)["outcome"]) == {"disagrees"}


def test_another_fit_of_equal_loss_is_told_apart(monkeypatch):
    def opposite_tie_rule(estimator, design, y):
        return refit_residuals(estimator, replace(design, tilt=-design.tilt), y)

    y = [0.0, 0.3, 1.1, 1.6, 2.2, 9.0]
    result = plhsi.analyze(None, y, estimator=plhsi.LAD(), rule=plhsi.TopK(1), sigma=1)
    assert set(check_region(result.tests[0], Z)["outcome"]) == {"agrees"}
    monkeypatch.setattr(crosscheck, "refit_residuals", opposite_tie_rule)
    assert set(check_region(result.tests[0], Z)["outcome"]) == {"other optimum"}
