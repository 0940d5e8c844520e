"""Terms against patsy's, and `screen` on known tables, planted shapes and awkward ones."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf

import plhsi_engine as plhsi
from benchmarks import screening
from plhsi_engine.analysis.choosing import CAREFUL
from plhsi_engine.model.terms.curves import place_knots
from tests.support.problems import HARD_KINDS, REFERENCE, dataset, hard_problem


def table(n=120, seed=0):
    rng = np.random.default_rng(seed)
    X = pd.DataFrame({"a": rng.uniform(1, 30, n), "b": rng.uniform(-2, 2, n)})
    return X.assign(g=np.resize(["u", "v", "w"], n)), rng.normal(size=n)


def test_terms_give_the_fit_and_the_predictions_of_a_formula():
    X, noise = table()
    y = np.exp(np.sin(X["b"]) + np.log(X["a"]) + noise / 5)
    y[0] *= 10
    model = plhsi.Model(response="log", log=["a"], curves=["b"], interactions=[("a", "g")])
    result = plhsi.analyze(X, y, model=model, rule=plhsi.TopK(1))
    low, *inner, high = place_knots(X["b"].to_numpy(), len(y)).tolist()
    curve = f"cr(b, knots={inner}, lower_bound={low}, upper_bound={high}, constraints='center')"
    fit = smf.ols(f"np.log(y) ~ np.log(a) * g + {curve}", X.assign(y=y)[1:]).fit()
    (test,), new = result.tests, {"a": 50.0, "b": 7.0, "g": "w"}
    assert test.expected == pytest.approx(np.exp(fit.predict(X[:1])[0]))
    assert test.observed / test.expected == pytest.approx(np.exp(test.statistic))
    assert result.mean_at(new).statistic == pytest.approx(fit.predict(pd.DataFrame([new]))[0])
    assert "log(a) × g = v" in [each.name for each in result.coefficients]


@pytest.mark.parametrize(
    ("model", "message"),
    [
        ({"log": ["b"]}, "b is -.* has no log"),
        ({"response": "sqrt"}, "has no square root"),
        ({"curves": ["g"]}, "holds categories"),
        ({"curves": ["__import__('os')"]}, "is not a predictor"),
        ({"interactions": [("a", "a")]}, "two different"),
        ({"spread": "category", "spread_by": "a"}, "no predictor with categories"),
        ({"spread": "sigma"}, "needs one for each row"),
        ({"log": 3}, "list"),
    ],
)
def test_a_model_that_cannot_be_is_refused(model, message):
    with pytest.raises(plhsi.InputError, match=message):
        plhsi.analyze(*table(), model=plhsi.Model(**model))


@pytest.mark.parametrize(
    ("name", "rows"),
    [
        ("stars", [11, 20, 30, 34]),
        ("hbk", list(range(1, 11))),
        ("wood", [4, 6, 8, 19]),
        ("phones", list(range(15, 21))),
        ("mammals", []),
    ],
)
def test_the_literatures_rows_are_confirmed_and_analyze_repeats_it(name, rows):
    if (path := REFERENCE / f"{name}.csv").exists():
        X, y = (frame := pd.read_csv(path)).iloc[:, :-1], frame.iloc[:, -1]
    else:
        X, y = dataset(name)
    result = plhsi.screen(X, y)
    assert (result.confirmed + 1).tolist() == rows
    again = plhsi.analyze(X, y, rule=plhsi.Scan(), model=result.model)
    pd.testing.assert_frame_equal(again.to_frame(), result.to_frame())
    assert not result.exact
    assert "exact" not in str(result)
    order = np.random.default_rng(0).permutation(len(y))
    moved = plhsi.screen(X.iloc[order] * 1000, y.iloc[order] / 7)
    assert (moved.model, sorted(order[moved.confirmed] + 1)) == (result.model, rows)


def test_what_the_choice_explains_away_is_told():
    X, y = dataset("mammals")
    count = len(plhsi.analyze(X, y, rule=plhsi.Scan()).flagged)
    why = str(plhsi.screen(X, y).model)
    assert "brain_g was compared with body_kg." in why
    assert "log scales for brain_g and body_kg" in why
    assert f"{count} rows would stand out; now none" in why


SHAPES = {
    "plain": (lambda X, e: 50 + X["a"] + e, {}),
    "log": (lambda X, e: np.exp(X["b"] + e / 3), {"response": "log"}),
    "log predictor": (lambda X, e: 9 * np.log(X["a"]) + e - 20, {"log": ["a"]}),
    "curve": (lambda X, e: 3 * X["b"] ** 2 + e - 5, {"curves": ["b"]}),
    "interaction": (lambda X, e: X["a"] * X["b"] + e, {"interactions": [("a", "b")]}),
    "spread": (lambda X, e: 9 * X["b"] + e * np.exp(X["b"]), {"spread": "fitted"}),
    "groups": (
        lambda X, e: X["a"] + e * X["g"].map({"u": 0.3, "v": 3, "w": 1}) - 9,
        {"spread": "category", "spread_by": "g"},
    ),
}


@pytest.mark.parametrize("shape", SHAPES)
def test_a_planted_shape_is_found_and_does_not_swallow_a_slip(shape):
    (make, model), (X, noise) = SHAPES[shape], table()
    y = make(X, noise)
    assert plhsi.screen(X, y).model == replace(CAREFUL, **model)
    y[row := y.idxmax()] *= 10
    assert row in plhsi.screen(X, y).confirmed


def test_rates_on_straight_skewed_and_levered_tables():
    straight = screening.straight_rates(30, 1, 60)
    assert straight["changed"] <= 0.05
    assert straight["screen"] >= 0.9 * straight["scan"]
    assert screening.lognormal_rate(0.5, 100) <= 0.12
    assert screening.cluster_rates(50, 3, 0.2, 10)[0] >= 0.85


@pytest.mark.parametrize(
    ("y", "said"),
    [
        ([10.1, 10.2, 1000], "so few rows"),
        ([*np.linspace(-1, 1, 20), 30], "0 or less"),
        ([1, 2, 3] * 8 + [40], "few distinct values"),
    ],
)
def test_a_fallback_is_told(y, said):
    result = plhsi.screen(None, y)
    assert (result.model, result.confirmed.tolist()) == (CAREFUL, [len(y) - 1])
    assert said in str(result.model)


@pytest.mark.parametrize("kind", HARD_KINDS)
def test_hard_tables_get_an_answer(kind):
    rng = np.random.default_rng(1)
    for change in (lambda v: v), np.abs, (lambda v: np.repeat(np.abs(v) + 1, 3, axis=0)):
        result = plhsi.screen(*map(change, hard_problem(rng, kind)))
        assert all(0 < t.pvalue <= 1 or t.status != "ok" for t in result.tests)
        assert str(result.model) in str(result)


def test_predictors_of_one_name_are_refused():
    X, y = table()
    with pytest.raises(plhsi.InputError, match="same name"):
        plhsi.screen(X[["a", "a"]], y)


@pytest.mark.parametrize("name", ["response", "block", "traits", "standard", "forms"])
def test_a_predictors_name_has_no_say(name):
    X, noise = table()
    y = np.exp(np.log(X["a"]) + noise / 5)
    first, second = (plhsi.screen(X[["a"]].set_axis([n], axis=1), y) for n in ("a", name))
    assert second.tests[0].log_pvalue == first.tests[0].log_pvalue
