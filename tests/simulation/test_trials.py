"""A trial against the public interface, and the paper's data model and counting rules."""

import numpy as np
import pytest
from scipy import stats

import plhsi_engine as plhsi
from plhsi_engine.simulation import Rate, Scenario, simulate
from plhsi_engine.simulation.counting import Trial
from plhsi_engine.simulation.row_trials import SKIPPED
from plhsi_engine.simulation.scenario import Cell
from plhsi_engine.simulation.sweeps import Sweep
from plhsi_engine.simulation.trials import run_trial, stream

LASSO = {"estimator": plhsi.Huber(1.5), "rule": plhsi.Threshold(1.5)}


def trials_of(scenario, count):
    outcomes = [run_trial(scenario, 3, draw) for draw in range(count)]
    trials = [outcome for outcome in outcomes if isinstance(outcome, Trial)]
    assert trials
    return trials


@pytest.mark.parametrize(
    "settings",
    [
        {},
        {"rule": plhsi.TopK(3), "sigma": "estimated", "noise": "heavy-tailed"},
        {**LASSO, "shift": 3, "shifted_rows": 4, "two_sided": "absolute", "alpha": 0.1},
        {"estimator": plhsi.Huber(1.0), "rule": plhsi.TopK(2), "sigma": "unflagged", "p": 0},
    ],
)
def test_a_trial_is_what_analyze_gives_for_that_row(settings):
    scenario = Scenario(**settings)
    for trial in trials_of(scenario, 5):
        X, y = scenario.draw(stream(3, trial.draw))
        how = {"estimator": scenario.estimator, "rule": scenario.rule}
        clean = np.setdiff1d(np.arange(scenario.n), plhsi.detect(X, y, **how).flagged)
        design = np.column_stack([np.ones(scenario.n), X])
        rss = np.linalg.lstsq(design[clean], y[clean])[1][0]
        unflagged = np.sqrt(rss / (len(clean) - scenario.p - 1))
        how["sigma"] = {"known": 1.0, "estimated": None, "unflagged": unflagged}[scenario.sigma]
        level = 1 - scenario.alpha

        for method in set(scenario.methods) & {"selective", "signs"}:
            conditioning = "signs" if method == "signs" else "flagged"
            result = plhsi.analyze(
                X, y, **how, two_sided=scenario.two_sided, conditioning=conditioning
            )
            test = result.tests[list(result.flagged).index(trial.row)]
            assert trial.pvalues[method] == pytest.approx(test.pvalue, rel=1e-8)
            assert trial.intervals[method] == pytest.approx(test.confidence_interval(level))
        assert trial.flagged == len(result.flagged)
        assert trial.pvalues["naive"] == pytest.approx(test.naive_pvalue, rel=1e-8)
        assert trial.pvalues["bonferroni"] == pytest.approx(test.bonferroni_pvalue, rel=1e-8)
        assert trial.intervals["naive"] == pytest.approx(test.naive_interval(level))

        bend = np.linalg.lstsq(design[clean], scenario.shifts[clean])[0]
        assert trial.truth == pytest.approx(scenario.shifts[trial.row] - design[trial.row] @ bend)


@pytest.mark.parametrize(
    ("noise", "law"), [("normal", stats.norm()), ("heavy-tailed", stats.t(3, scale=3**-0.5))]
)
def test_the_data_follow_the_papers_model(noise, law):
    X, y = Scenario(n=20_000, p=4, shift=50, shifted_rows=3, noise=noise).draw(stream(0, 0))
    errors = y - 1 - X @ [2, 1, 2, 1]
    assert list(np.flatnonzero(errors > 40)) == [0, 1, 2]
    assert law.var() == pytest.approx(1)
    assert stats.kstest(errors[3:], law.cdf).pvalue > 0.01
    assert stats.kstest(X.ravel(), "norm").pvalue > 0.01


def test_with_a_shift_only_shifted_rows_are_tested():
    scenario = Scenario(shift=1, shifted_rows=2)
    rows = set()
    for draw in range(25):
        X, y = scenario.draw(stream(3, draw))
        flagged = plhsi.detect(X, y, estimator=scenario.estimator, rule=scenario.rule).flagged
        outcome = run_trial(scenario, 3, draw)
        assert (outcome == SKIPPED) == (not {0, 1} & set(flagged))
        rows.add(getattr(outcome, "row", None))
    assert rows == {0, 1, None}


def test_the_tested_row_is_any_of_the_flagged():
    scenario, places = Scenario(rule=plhsi.TopK(3)), set()
    for trial in trials_of(scenario, 20):
        X, y = scenario.draw(stream(3, trial.draw))
        flagged = plhsi.detect(X, y, estimator=scenario.estimator, rule=scenario.rule).flagged
        places.add(list(flagged).index(trial.row))
    assert places == {0, 1, 2}


def test_selection_breaks_the_naive_test_and_not_the_selective_one():
    result = simulate(Scenario(rule=plhsi.TopK(1), p=1), trials=200)
    summary = result.summary
    assert stats.kstest(result.pvalues("selective"), "uniform").pvalue > 0.01
    assert summary.rates["naive"].value > 0.4
    # With no shift, an interval misses 0 exactly when its test rejects.
    for method in "naive", "selective":
        assert summary.covered[method] == 200 - summary.rejections[method]
    assert result.histogram("naive")[0] == summary.rates["naive"].value
    expected, observed = result.quantiles("selective", most=50)
    assert len(expected) == 50
    assert np.abs(expected - observed).max() < 0.12
    assert (result.to_frame()["selective_pvalue"] < 0.05).sum() == summary.rejections["selective"]


def test_sigma_from_the_unflagged_rows_breaks_the_selective_test():
    rate = simulate(Scenario(sigma="unflagged"), trials=50).summary.rates["selective"]
    assert rate.interval(0.999)[0] > 0.05


def test_the_lasso_baseline_applies_only_where_delta_is_xi():
    assert "signs" in Scenario(**LASSO).methods
    assert "signs" not in Scenario(estimator=plhsi.Huber(1.5)).methods
    assert "signs" not in Scenario().methods


@pytest.mark.parametrize(("hits", "trials"), [(0, 1000), (50, 1000), (7, 7), (1, 2)])
def test_error_bars_are_exact_binomial_intervals(hits, trials):
    expected = stats.binomtest(hits, trials).proportion_ci(0.9)
    assert Rate(hits, trials).interval(0.9) == pytest.approx(tuple(expected))


def test_a_sweep_changes_one_setting():
    base = Scenario(**LASSO, shift=2)
    assert [s.n for s in Sweep("n", [30.0, 10, 30]).scenarios(base)] == [10, 30]
    assert Sweep("lambda", [2]).scenarios(base) == [
        Scenario(estimator=plhsi.Huber(2), rule=plhsi.Threshold(2), shift=2)
    ]


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Scenario(n=7), "n of at least 8"),
        (lambda: Scenario(n=10**6), "too large"),
        (lambda: Scenario(p=-1), "p is -1"),
        (lambda: Scenario(rule=plhsi.TopK(15)), "at most 14"),
        (lambda: Scenario(shift=float("nan")), "shift is nan"),
        (lambda: Scenario(shift=1, shifted_rows=20), "at most 19"),
        (lambda: Scenario(sigma=1.0), "'known'"),
        (lambda: Scenario(estimator="lad"), r"Pass LAD\(\)"),
        (lambda: Scenario(rule=plhsi.DFFITS(2)), "Pass Threshold"),
        (lambda: Cell(Scenario(), trials=0), "trials is 0"),
        (lambda: Cell(Scenario(), seed=-1), "seed is -1"),
        (lambda: Sweep("rows", [1]), "must be one of"),
        (lambda: Sweep("n", []), "no values"),
        (lambda: Sweep("n", [10.5]).scenarios(Scenario()), "whole numbers"),
        (lambda: Sweep("delta", [1]).scenarios(Scenario()), "needs Huber"),
    ],
)
def test_bad_settings_are_refused(make, message):
    with pytest.raises(plhsi.InputError, match=message):
        make()
