"""A model's columns, seen through least squares on all rows, against statsmodels and SciPy."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf
from numpy.testing import assert_allclose
from scipy.interpolate import CubicSpline

import plhsi_engine as plhsi
from plhsi_engine import Model


def table(n=60):
    rng = np.random.default_rng(n)
    frame = pd.DataFrame(
        {
            "x": rng.uniform(1, 9, n),
            "w": rng.normal(50, 5, n),
            "site": np.resize(["west", "east", "north"], n),
            "soil": rng.choice(["sand", "clay", "loam"], n),
        }
    )
    return frame.assign(y=np.sin(frame.x) + frame.w / 5 + rng.normal(size=n))


def fitted(X, y, **options):
    """No row is flagged, so the cleaned model is ordinary least squares."""
    method = {"estimator": plhsi.LeastSquares(), "rule": plhsi.Threshold(1e4), "sigma": 1.0}
    return plhsi.analyze(X, y, **method, **options)


def coefficients(result):
    return {test.name: test.statistic for test in result.coefficients}


def in_our_words(name):
    for theirs, ours in ("Intercept", "intercept"), ("np.", ""), (":", " × "), ("[T.", " = "):
        name = name.replace(theirs, ours)
    return name.replace("[", " = ").replace("]", "")


@pytest.mark.parametrize(
    ("columns", "options", "formula"),
    [
        ("x w", {}, "x + w"),
        ("x w", {"intercept": False}, "0 + x + w"),
        ("site x soil", {}, "site + x + soil"),
        ("site x soil", {"intercept": False}, "0 + site + x + soil"),
        ("site x w", {"model": Model(log=["x"])}, "site + np.log(x) + w"),
        ("x w", {"model": Model(log=["x"], interactions=[("x", "w")])}, "np.log(x) * w"),
        ("site x", {"model": Model(interactions=[("site", "x")])}, "site * x"),
        ("site soil", {"model": Model(interactions=[("site", "soil")])}, "site * soil"),
    ],
)
def test_each_named_coefficient_and_new_mean_is_that_of_statsmodels(columns, options, formula):
    frame, new = table(), {"x": 4.0, "w": 40.0, "site": "west", "soil": "clay"}
    result = fitted(frame[columns.split()], frame.y, **options)
    reference = smf.ols(f"y ~ {formula}", frame).fit()
    assert coefficients(result) == pytest.approx(reference.params.rename(in_our_words).to_dict())
    errors = (reference.bse / np.sqrt(reference.scale)).rename(in_our_words).to_dict()
    assert {test.name: test.std_error for test in result.coefficients} == pytest.approx(errors)
    mean = result.mean_at({name: new[name] for name in columns.split()})
    assert mean.statistic == pytest.approx(reference.predict(pd.DataFrame([new]))[0])


def natural_splines(x, knots):
    """A column for each knot: the spline that is 1 there and 0 at the others, straight outside."""
    splines = CubicSpline(knots, np.eye(len(knots)), bc_type="natural")
    inside = np.clip(x, knots[0], knots[-1])
    return splines(inside) + splines(inside, 1) * (x - inside)[:, None]


# The quantiles are those of Harrell's Regression Modeling Strategies.
@pytest.mark.parametrize(
    ("n", "quantiles"),
    [
        (24, [0.1, 0.5, 0.9]),
        (25, [0.05, 0.35, 0.65, 0.95]),
        (100, [0.05, 0.275, 0.5, 0.725, 0.95]),
    ],
)
@pytest.mark.parametrize("logged", [False, True])
def test_a_curve_is_a_natural_spline_within_and_beyond_the_data(n, quantiles, logged):
    frame, new = table(n), np.array([0.2, 5.0, 30.0])
    result = fitted(frame[["x"]], frame.y, model=Model(curves=["x"], log=["x"] if logged else []))
    scale = np.log if logged else np.asarray
    x = scale(frame.x.to_numpy())
    knots = np.quantile(x, quantiles)
    basis = natural_splines(x, knots)
    heights = np.linalg.lstsq(basis, frame.y)[0]
    assert_allclose(result.residuals, frame.y - basis @ heights, atol=1e-8)
    means = [result.mean_at([value]).statistic for value in new]
    assert_allclose(means, natural_splines(scale(new), knots) @ heights)


def test_where_most_rows_share_one_value_the_knots_go_by_the_distinct_ones():
    x = np.array([0.0] * 30 + [1, 2, 3, 4, 5, 6, 7, 8])
    y = (x - 4) ** 2
    basis = natural_splines(x, np.quantile(np.unique(x), [0.05, 0.35, 0.65, 0.95]))
    expected = y - basis @ np.linalg.lstsq(basis, y)[0]
    assert_allclose(fitted(x, y, model=Model(curves=["x1"])).residuals, expected, atol=1e-8)


def test_dates_count_days_since_1970_and_durations_count_days():
    frame = table()
    timed = pd.DataFrame(
        {"x": pd.to_datetime(frame.x, unit="D"), "w": pd.to_timedelta(frame.w, unit="D")}
    )
    expected = coefficients(fitted(frame[["x", "w"]], frame.y))
    assert coefficients(fitted(timed, frame.y)) == pytest.approx(expected)


def test_units_and_offsets_of_the_predictors_change_no_residual():
    frame = table()
    moved = pd.DataFrame({"x": 1.7e9 + 100 * frame.x, "w": frame.w * 1e-12})
    model = Model(curves=["x"])
    before, after = (fitted(X, frame.y, model=model) for X in (frame[["x", "w"]], moved))
    assert_allclose(after.residuals, before.residuals, atol=1e-6)


def test_the_later_of_two_redundant_columns_is_dropped_and_named():
    frame = table()
    X = frame[["x"]].assign(level=7.0, copy=2 * frame.x - 1, w=frame.w)
    result = fitted(X, frame.y)
    assert coefficients(result) == pytest.approx(coefficients(fitted(X[["x", "w"]], frame.y)))
    assert all(any(name in text for text in result.warnings) for name in ("level", "copy"))
    expected = smf.ols("y ~ x + w", frame).fit().predict(pd.DataFrame({"x": [3], "w": [45]}))[0]
    assert result.mean_at([3, 7, 5, 45]).statistic == pytest.approx(expected)


@pytest.mark.parametrize(
    ("model", "message"),
    [
        (Model(curves=["site"]), "site holds categories"),
        (Model(log=["centred"]), "no log"),
        (Model(curves=["switch"]), "too few distinct values"),
        (Model(interactions=[("x", "depth")]), "depth is not a predictor"),
    ],
    ids=repr,
)
def test_a_term_that_cannot_be_made_is_refused(model, message):
    frame = table()
    X = frame[["x", "site"]].assign(centred=frame.x - 5, switch=(frame.x > 5).astype(float))
    with pytest.raises(plhsi.InputError, match=message):
        fitted(X, frame.y, model=model)
