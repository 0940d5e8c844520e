"""The check for curvature, among several predictors."""

import numpy as np
import pandas as pd
import pytest

import plhsi_engine as plhsi


@pytest.mark.parametrize("bent", ["first", "second", "third"])
def test_it_names_the_predictor_that_bends_and_that_curve_mends_it(bent):
    rng = np.random.default_rng(0)
    X = pd.DataFrame(rng.uniform(-2, 2, (80, 3)), columns=["first", "second", "third"])
    y = X.sum(axis=1) + X[bent] ** 2 + rng.normal(0, 0.3, 80)

    def curved(model):
        findings = plhsi.analyze(X, y, rule=plhsi.Scan(), model=model).findings
        return [finding.column for finding in findings if finding.kind == "curvature"]

    assert curved(plhsi.Model()) == [bent]
    assert curved(plhsi.Model(curves=[bent])) == []
