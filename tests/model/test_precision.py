"""Estimates with standard errors, and rates."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from statsmodels.stats.meta_analysis import combine_effects

import plhsi_engine as plhsi
from benchmarks import rates
from plhsi_engine.cli import main
from plhsi_engine.model.extra_spread import extra_variance, paule_mandel
from plhsi_engine.model.rate_scales import OutOf, PerExposure
from plhsi_engine.views.answer.figures import fit_figure
from plhsi_engine.views.answer.scatter import scatter
from tests.support.studies import study


def saved(tmp_path, frame):
    frame.to_csv(path := tmp_path / "table.csv", index=False)
    return path


def clinics():
    return rates.counts(np.random.default_rng(1), 0.0, 0.0, "patients deaths")[0]


@pytest.mark.parametrize("tau", [0.2, 0.6])
def test_the_extra_spread_is_that_of_statsmodels_without_the_outliers(tau):
    frame = rates.studies(np.random.default_rng(3), 0.0, 25, tau)[0]
    y, variances, ones = frame["yi"].to_numpy(), frame["sei"].to_numpy() ** 2, np.ones((25, 1))
    expected = combine_effects(y, variances, method_re="iterated").tau2
    assert expected > 0
    assert paule_mandel(y, variances, ones) == pytest.approx(expected, rel=1e-4)
    spoilt = np.append(y, [9.0, -12.0]), np.append(variances, [0.01, 0.01]), np.ones((27, 1))
    assert extra_variance(*spoilt) == pytest.approx(expected, rel=1e-4)


def test_the_scales_give_counts_the_variance_that_they_claim():
    counts = np.arange(201.0)
    for scale, chances in [
        (OutOf(np.full(201, 200.0), np.ones(201)), stats.binom.pmf(counts, 200, 0.1)),
        (PerExposure(np.full(201, 500.0), np.ones(201)), stats.poisson.pmf(counts, 20)),
    ]:
        values = scale.forward(counts)
        variance = chances @ (values - chances @ values) ** 2
        assert variance == pytest.approx(scale.variances[0], rel=0.01)
        assert scale.back(values) == pytest.approx(counts, abs=1e-9)


def test_studies_that_agree_too_well_make_no_outlier_of_an_ordinary_one():
    errors = pd.DataFrame({"se": np.linspace(0.2, 0.4, 12)})
    y = np.append(np.linspace(-0.02, 0.02, 11), 0.6)
    assert len(plhsi.analyze(None, y, rule=plhsi.Scan()).confirmed) == 1
    result = plhsi.analyze(errors, y, rule=plhsi.Scan(), model=plhsi.Model(precision="se:se"))
    assert not len(result.confirmed)
    weights = errors["se"][:11] ** -2
    assert result.tests[0].std_error == pytest.approx(np.sqrt(0.4**2 + 1 / weights.sum()))


@pytest.mark.parametrize(
    ("make", "arguments", "precision"),
    [
        (rates.studies, (25, 0.2), "sei:se"),
        (rates.counts, (0.02, "patients deaths"), "patients:events"),
        (rates.counts, (0.0, "a b"), "a:events"),
        (rates.percents, (0.0,), "patients:percent"),
        (rates.exposures, (0.01,), "person_years:exposure"),
    ],
)
def test_each_kind_is_found_with_its_planted_row(tmp_path, make, arguments, precision):
    frame, row, column = make(np.random.default_rng(6), 8.0, *arguments)
    result = plhsi.screen(plhsi.read(saved(tmp_path, frame)))
    assert (result.model.precision, result.confirmed.tolist()) == (precision, [row])
    X, y = frame.drop(columns=column), frame[column]
    again = plhsi.analyze(X, y, model=result.model, rule=plhsi.Scan())
    assert again.tests[0].pvalue == result.tests[0].pvalue
    assert plhsi.screen(X, y).model.precision == precision
    cells = plhsi.proofread(frame).to_frame()
    assert cells.loc[cells["column"] == column, "row"].tolist() == [row]


def test_more_events_than_n_are_impossible_even_beside_a_percent_that_agrees(tmp_path, capsys):
    frame = clinics()
    frame["deaths"] = frame["patients"] - frame["deaths"]  # Near n, so one more is not far out.
    frame.loc[7] = [12, 13]
    frame["pct"] = (100 * frame["deaths"] / frame["patients"]).round(1)
    main(["screen", str(saved(tmp_path, frame))])
    assert "deaths is impossible in row 8, where it is 13 out of 12" in capsys.readouterr().out
    first = plhsi.proofread(frame).to_frame().iloc[0]
    assert (first["row"], first["column"], first["firm"]) == (7, "deaths", True)
    assert "impossible, since patients is only 12" in first["hint"]


def test_a_row_without_a_usable_error_is_left_out_by_name(tmp_path, capsys):
    frame = rates.studies(np.random.default_rng(2), 0.0, 15, 0.0)[0]
    frame.loc[3, "sei"] = 0
    main(["screen", str(saved(tmp_path, frame))])
    assert "row 4, where sei is 0" in capsys.readouterr().out
    with pytest.raises(plhsi.InputError, match=r"sei is missing, or of no use .* row 4"):
        plhsi.analyze(frame[["sei"]], frame["yi"], model=plhsi.Model(precision="sei:se"))


@pytest.mark.parametrize(
    ("model", "message"),
    [
        ({"precision": "patients"}, "a colon and its role"),
        ({"precision": "beds:events"}, "one of the predictors"),
        ({"precision": "patients:share"}, "In most rows"),
        ({"precision": "patients:events", "response": "sqrt"}, "its own scale"),
    ],
)
def test_a_wrong_precision_is_refused(model, message):
    frame = clinics()
    with pytest.raises(plhsi.InputError, match=message):
        plhsi.analyze(frame[["patients"]], frame["deaths"], model=plhsi.Model(**model))


def test_plain_tables_are_not_taken_for_studies_or_rates():
    rng = np.random.default_rng(4)
    systolic, selenium = rng.normal(130, 15, 60).round(), rng.normal(90, 15, 60)
    for X, y in [
        ({"systolic": systolic}, (0.6 * systolic + rng.normal(0, 5, 60)).round()),
        ({"se": selenium}, rng.normal(12, 1, 60)),
        ({"total": rng.integers(50, 900, 60)}, rng.integers(20, 45, 60)),
    ]:
        assert not plhsi.screen(pd.DataFrame(X), y).model.precision


def test_the_funnel_shows_rates_and_narrows_with_their_n():
    found = study("murders")
    assert [found.label(row) for row in found.result.confirmed] == ["District of Columbia"]
    traces = {trace["name"]: trace for trace in fit_figure(found, scatter(found)).to_dict()["data"]}
    assert list(traces["Confirmed"]["y"]) == pytest.approx([99 / 6.01723])  # Per 100,000.
    low, high = np.split(np.array(traces["95% of rows"]["y"]), 2)
    assert (np.diff(high[::-1] - low) < 0).all()
