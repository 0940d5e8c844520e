"""The classical tests reproduce NIST's handbook and statsmodels."""

import json

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm

import plhsi_engine as plhsi
from tests.support.problems import REFERENCE, dataset, planted

NIST = json.loads((REFERENCE / "nist.json").read_text(encoding="utf-8"))


def opinion(name, X, y, alpha=0.05):
    frame = plhsi.analyze(X, y).second_opinions(alpha)
    return frame[frame["test"].str.contains(name)]


def test_grubbs():
    case = NIST["grubbs"]
    (line,) = opinion("Grubbs", None, case["data"], 0.1).itertuples()  # NIST's is one-sided.
    expected = case["recomputed"]["G"], case["recomputed"]["critical"]
    assert (line.statistic, line.critical) == pytest.approx(expected, abs=1e-5)
    assert (line.row, line.outlier) == (7, True)


def test_rosner():
    case = NIST["rosner"]
    lines = opinion("ESD", None, case["data"])
    np.testing.assert_allclose(lines["statistic"], case["recomputed"]["R"], atol=1e-5)
    np.testing.assert_allclose(lines["critical"], case["recomputed"]["lambda"], atol=1e-5)
    named = [case["data"][row] for row in lines["row"][lines["outlier"]]]
    assert named == case["published"]["outliers"]


@pytest.mark.parametrize("table", [dataset("hills"), dataset("stackloss"), planted(200, 3, 2)])
def test_bonferroni_is_statsmodels(table):
    X, y = map(np.asarray, table)
    theirs = sm.OLS(y, sm.add_constant(X)).fit().outlier_test()
    lines = opinion("Bonferroni", X, y)
    np.testing.assert_allclose(lines[["statistic", "pvalue"]], theirs[lines["row"]][:, ::2])
    assert set(lines["row"][lines["outlier"]]) == set(np.flatnonzero(theirs[:, 2] < 0.05))


def test_each_esd_step_is_a_refit_even_beside_a_gross_outlier():
    X, y = planted(40, 2, 3)
    y[0], left = 1e10, list(range(1, 40))
    for line in list(opinion("ESD", X, y).itertuples())[1:]:
        t = sm.OLS(y[left], sm.add_constant(X[left])).fit().outlier_test()[:, 0]
        assert line.studentised == pytest.approx(t[np.abs(t).argmax()])
        assert line.row == left.pop(np.abs(t).argmax())


def test_tukeys_fences_name_rows_by_the_callers_index():
    y = pd.Series([1, 2, 3, 4, 5, 6, 7, 13, 13.1, -9], list("abcdefghij"))
    low, high = y.quantile([0.25, 0.75])
    beyond = y[(y > high + 1.5 * (high - low)) | (y < low - 1.5 * (high - low))]
    lines = opinion("Tukey", None, y)
    assert list(lines["row"][lines["outlier"]]) == list(beyond.index) == ["j"]


def test_without_scatter_there_is_no_opinion():
    assert plhsi.analyze(None, [5, 5, 5, 5, 9]).second_opinions().empty
