"""The cleaned model's ordinary figures and sentences, against statsmodels."""

import json
import math
import re
import sys
from itertools import product

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm

from plhsi_engine.common.formatting import format_interval, format_number, p_is
from plhsi_engine.report.exports import results_json
from plhsi_engine.views.cleaned import prediction, wording
from tests.support.studies import study, study_of

NEW = {"x": 4.5, "w": 2.0, "site": "b"}
NEW_ROW = np.array([1, 4.5, 2.0, 1, 0])
ASKED = {
    "response": "y",
    "predictors": ("x", "w", "site"),
    "mean_at": list(NEW.items()),
    "contrast": [("x", 1.0), ("w", -2.0)],
    "alpha": 0.1,
}


def table(seed=0, slip=10.0):
    rng = np.random.default_rng(seed)
    frame = pd.DataFrame({"x": rng.uniform(1, 9, 30), "w": rng.normal(2, 1, 30)})
    frame["site"] = np.resize(["a", "b", "c"], 30)
    frame["se"] = rng.uniform(0.5, 2, 30)
    frame["y"] = 20 + frame.x + 0.4 * frame.w + rng.normal(size=30) * frame.se
    frame.loc[4, "y"] *= slip
    return frame


def packages_fits(found, frame, *, known=False):
    """Statsmodels on all rows, and without the removed ones."""
    X = np.column_stack([np.ones(30), frame.x, frame.w, frame.site == "b", frame.site == "c"])
    y = np.log(frame.y) if found.model.response == "log" else frame.y
    sigma, y = found.result.sigma + np.zeros(30), y.to_numpy()
    weights = np.ones(30) if found.model.spread == "constant" else sigma**-2
    for rows in np.arange(30), np.delete(np.arange(30), found.result.removed):
        if known:
            yield sm.WLS(y[rows], X[rows], sigma[rows] ** -2).fit(cov_type="fixed scale")
        else:
            yield sm.WLS(y[rows], X[rows], weights[rows]).fit()


def figures(record):
    return [record[name] for name in ("statistic", "std_error", "pvalue", "ci_low", "ci_high")]


def packages_figures(fit, weights):
    test = fit.t_test(weights)
    pvalue = max(test.pvalue.item(), sys.float_info.min)  # We never report 0.
    return [test.effect.item(), test.sd.item(), pvalue, *test.conf_int(0.1)[0]]


CASES = {
    "threshold": {},
    "top-k": {"rule": "top-k", "top_k": 3},
    "nothing removed": {"threshold": 1e4},
    "scan": {"rule": "scan", "estimator": "lad"},
    "resisting": {"resist_leverage": True},
    "log": {"logged": ("y",)},
    "σ without rows": {"noise": "without", "without_rows": (5,)},
    "fitted weights": {"spread": "fitted", "new_sigma": 1.5},
    "weights by site": {"spread": "category", "spread_by": "site", "new_sigma": 1.5},
    "given σ": {"noise": "given", "sigma": 1.3},
    "given weights": {"noise": "column", "sigma_column": "se", "spread": "sigma", "new_sigma": 1.5},
}


@pytest.mark.parametrize("case", CASES)
def test_the_figures_and_the_sentences_are_those_of_statsmodels(case):
    frame, known = table(), case.startswith("given")
    found = study_of(frame.to_csv(index=False), **ASKED, **CASES[case])
    assert (len(found.result.removed) == 0) == (case == "nothing removed")
    answer = json.loads(results_json(found, True, None))
    said = " ".join(wording.findings(found))
    fits = dict(zip(["all_rows", "usual"], packages_fits(found, frame, known=known), strict=True))
    records = [*answer["coefficients"], answer["mean"], answer["contrast"]]
    for way, fit in fits.items():
        for record, weights in zip(records, [*np.eye(5), NEW_ROW, [0, 1, -2, 0, 0]], strict=True):
            assert figures(record[way]) == pytest.approx(packages_figures(fit, weights), 1e-6, 0)
        for record, first in zip(answer["groups"], [1, 3], strict=True):
            pvalue = max(fit.wald_test(np.eye(5)[first:], scalar=True).pvalue, sys.float_info.min)
            assert record[way]["pvalue"] == pytest.approx(pvalue, 1e-6, 0)
        assert p_is(math.log(pvalue)) in said
        if found.model.spread == "constant" and not known:
            assert f"σ = {format_number(fit.scale**0.5)} on {fit.df_resid:.0f} df" in said

    usual, sigma = fits["usual"], CASES[case].get("new_sigma", CASES[case].get("sigma"))
    weight = 1.0 if sigma is None else usual.scale / sigma**2
    ends = usual.get_prediction(NEW_ROW, weights=weight).conf_int(obs=True, alpha=0.1)[0]
    assert answer["mean"]["usual"]["prediction_interval"] == pytest.approx(ends)
    in_units = np.exp(ends) if case == "log" else ends
    assert answer["mean"]["in_response_units"]["usual"]["prediction_interval"] == pytest.approx(
        in_units
    )
    sentence = prediction.details(found)[0]
    assert "90% interval" in sentence
    assert f"{format_interval(*in_units)} as usually reported" in sentence
    if case == "nothing removed":
        assert "corrected" not in sentence
    else:
        wider = np.ptp(answer["mean"]["prediction_interval"]) > np.ptp(ends)
        assert f"The corrected one is {'wider' if wider else 'narrower'}" in sentence


def test_acid_concentration_is_not_called_significant():
    found = study("stackloss", estimator="huber", delta=2.2, rule="top-k", top_k=4)
    all_rows = found.cleaned.comparison["acid_conc"].all_rows
    assert math.exp(all_rows.log_pvalue) == pytest.approx(0.344, abs=5e-4)
    assert "acid_conc" not in " ".join(wording.changes(found))


def test_a_slip_that_hides_a_slope_is_told():
    frame = table()
    found = study_of(frame.to_csv(index=False), **ASKED, **CASES["scan"])
    before, after = (math.log(fit.pvalues[1]) for fit in packages_fits(found, frame))
    told = (
        f"x is not significant with all rows ({p_is(before)}), but is after removal ({p_is(after)})"
    )
    assert told in " ".join(wording.changes(found))


# What each phrase claims: the way, and whether it is significant there.
CLAIMS = {
    r"is significant with all rows \((p[^);]*)": (0, True),
    r"is not significant with all rows \((p[^);]*)": (0, False),
    r"(?:looks significant|but is) after removal \((p[^);]*)": (1, True),
    r"is significant as usually reported \((p[^);]*)": (1, True),
    r"not (?:after removal|as usually reported) \((p[^);]*)": (1, False),
}


def test_every_change_is_told_and_every_claim_holds():
    met = set()
    for seed, removing in product([*range(12), 20, 35], [True, False]):
        frame, rule = table(seed, slip=1.0), {"rule": "top-k", "top_k": 4}
        if not removing:  # The corrected results get a σ well above the ordinary one.
            nearest = (frame.y - 20 - frame.x - 0.4 * frame.w).abs().nsmallest(15).index + 1
            rule = {"threshold": 1e4, "noise": "without", "without_rows": nearest.tolist()}
        found = study_of(frame.to_csv(index=False), **ASKED | rule)
        fits, told = list(packages_fits(found, frame)), wording.changes(found)
        for k, (name, ways) in enumerate(found.cleaned.comparison.items()):
            pvalues = [fit.pvalues[k] for fit in fits]
            sentence = "".join(line for line in told if line.startswith(f"{name} "))
            if len({*(bool(p <= 0.1) for p in pvalues), ways.corrected.significant}) > 1:
                assert sentence
            if not removing:
                assert "remov" not in sentence
            for phrase, (way, significant) in CLAIMS.items():
                if claim := re.search(phrase, sentence):
                    met.add(phrase)
                    assert (pvalues[way] <= 0.1) == significant
                    assert claim[1] == p_is(math.log(pvalues[way]))
    assert met == set(CLAIMS)


def test_a_lost_category_costs_no_degree_of_freedom():
    found = study("lost_category.csv", noise="estimated", sigma=None)
    assert not found.result.fits.clean_is_determined
    kept = np.delete(np.arange(len(found.rows)), found.result.removed)
    X = pd.get_dummies(found.sample.X.iloc[kept], dtype=float)
    fit = sm.OLS(found.sample.y.iloc[kept], X).fit()
    usual = found.cleaned.comparison["x"].usual
    assert [usual.low, usual.high] == pytest.approx(list(fit.conf_int().loc["x"]))
