"""The plain program in docs, which shares no code with the engine, gives the engine's answers."""

import re
import runpy

import numpy as np
import pytest

import plhsi_engine as plhsi
from tests.support.problems import ROOT, dataset, planted

PROGRAM = str(ROOT / "docs" / "plain_method.py")
plain_analyze = runpy.run_path(PROGRAM)["analyze"]

LOSSES = pytest.mark.parametrize("delta", [0.0, 1.0], ids=["LAD", "Huber"])


def assert_same_answers(X, y, sigma, delta, xi):
    estimator = plhsi.Huber(delta) if delta else plhsi.LAD()
    result = plhsi.analyze(X, y, estimator=estimator, rule=plhsi.Threshold(xi), sigma=sigma)
    plain = plain_analyze(np.column_stack([np.ones(len(y)), X]), y, sigma, delta, xi)
    assert plain
    assert list(plain) == result.flagged.tolist()
    for (region, p), test in zip(plain.values(), result.tests, strict=True):
        np.testing.assert_allclose(region, list(test.region), rtol=1e-8, atol=1e-8)
        assert p == pytest.approx(test.pvalue, rel=1e-8, abs=0)


@LOSSES
@pytest.mark.parametrize("seed", range(6))
def test_seeded_problems(seed, delta):
    X, y = planted(n=11 + 2 * seed, predictors=seed % 3, shifted=1 + seed % 2, seed=seed)
    assert_same_answers(X, y, sigma=0.8, delta=delta, xi=1.5)


@LOSSES
def test_a_gross_outlier_keeps_its_tiny_p_value(delta):
    X, y = planted(n=12, predictors=1, shifted=1)
    y[0] -= 35
    assert_same_answers(X, y, sigma=1.0, delta=delta, xi=2.5)


@pytest.mark.parametrize("groups", [1, 3])
def test_it_breaks_lads_ties_as_the_engine_does(groups):
    # A group with an even number of rows has many medians.
    X = np.eye(groups)[np.arange(12) % groups, 1:]
    _, y = planted(n=12, predictors=0, shifted=2)
    assert_same_answers(X, y, sigma=1.0, delta=0.0, xi=1.73)


@LOSSES
def test_the_stack_loss_data(delta):
    X, y = (columns.to_numpy(dtype=float) for columns in dataset("stackloss"))
    assert_same_answers(X, y, sigma=np.sqrt(20.400800254 / 17), delta=delta, xi=1.5)


@pytest.mark.parametrize(
    ("y", "delta", "message"),
    [
        ([-5, -1.5, 1.5, 5], 1.0, "not be unique"),
        ([-0.5, -0.2, 0, 0.4, 2], 0.0, "exactly on the threshold"),
    ],
)
def test_it_stops_where_it_would_be_wrong(y, delta, message):
    with pytest.raises(ValueError, match=message):
        plain_analyze(np.ones((len(y), 1)), np.array(y, dtype=float), 1.0, delta, 2.0)


def test_its_example_finds_the_one_outlier(capsys):
    runpy.run_path(PROGRAM, run_name="__main__")
    tests = re.findall(r"(.*): p = (.*), from", capsys.readouterr().out)
    assert len(tests) > 2
    assert [name for name, p in tests if float(p) < 0.05] == ["LAD, row 0", "Huber, row 0"]
