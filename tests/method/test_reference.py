"""The engine against values computed elsewhere."""

import json
from functools import cache

import mpmath as mp
import numpy as np
import pandas as pd
import pytest

import plhsi_engine as plhsi
from plhsi_engine.analysis.crosscheck import check_region
from tests.support.problems import REFERENCE, dataset, probes

TABLES = pd.read_csv(REFERENCE / "paper_tables.csv")
OUTFERENCE = json.loads((REFERENCE / "outference_stackloss.json").read_text())
PAPER = {
    "stackloss": {"without": [0, 2, 3, 20], "xi": 1.5, "lad": 8, "huber": 8},
    "hills": {"without": [6, 17, 32], "xi": 6, "lad": 9, "huber": 10},
}


@cache
def paper_result(data, estimator, rule, two_sided="equal-tailed"):
    settings = PAPER[data]
    return plhsi.analyze(
        *dataset(data),
        estimator=plhsi.LAD() if estimator == "lad" else plhsi.Huber(1.0),
        rule=plhsi.TopK(settings[estimator])
        if rule == "top-k"
        else plhsi.Threshold(settings["xi"]),
        sigma=plhsi.SigmaWithout(settings["without"]),
        two_sided=two_sided,
    )


def test_the_papers_rows_are_flagged_and_no_others():
    assert len(TABLES) == 70
    for key, table in TABLES.groupby(["data", "estimator", "rule"]):
        assert list(paper_result(*key).flagged + 1) == sorted(table["row"])


def test_the_papers_sigma():
    assert paper_result("stackloss", "lad", "top-k").sigma ** 2 == pytest.approx(20.400800254 / 17)
    assert paper_result("hills", "lad", "top-k").sigma ** 2 == pytest.approx(645.657988962 / 32)


@pytest.mark.parametrize(
    "case", list(TABLES.itertuples()), ids=lambda c: f"{c.data}-{c.estimator}-{c.rule}-{c.row}"
)
def test_paper_tables(case):
    result = paper_result(case.data, case.estimator, case.rule)
    k = list(result.flagged).index(case.row - 1)
    test = result.tests[k]
    assert test.statistic == pytest.approx(case.exact_statistic, rel=1e-7)
    assert test.std_error == pytest.approx(case.exact_std_error, rel=1e-7)
    assert test.pvalue == pytest.approx(case.exact_selective, rel=1e-5, abs=0)
    assert test.naive_pvalue == pytest.approx(case.published_naive, rel=0.02, abs=0)
    assert test.bonferroni_pvalue == pytest.approx(case.published_bonferroni, rel=0.02, abs=0)
    assert test.confidence_interval() == pytest.approx(
        (case.exact_ci_low, case.exact_ci_high), abs=1e-4 * test.std_error, rel=0
    )
    region = [[float(end) for end in pair.split(":")] for pair in case.exact_region.split()]
    np.testing.assert_allclose(list(test.region), region, rtol=1e-7)
    absolute = paper_result(case.data, case.estimator, case.rule, "absolute").tests[k]
    assert absolute.pvalue == pytest.approx(case.exact_absolute, rel=1e-5, abs=0)


each_outference_case = pytest.mark.parametrize(
    "case", OUTFERENCE, ids=lambda c: f"{c['method']}-{c['cutoff']}"
)


def outference_result(case):
    cutoff = case["cutoff"]
    settings = {
        "cook": {"estimator": plhsi.LeastSquares(), "rule": plhsi.CooksDistance(cutoff)},
        "dffits": {"estimator": plhsi.LeastSquares(), "rule": plhsi.DFFITS(cutoff)},
        "lasso": {
            "estimator": plhsi.Huber(cutoff),
            "rule": plhsi.Threshold(cutoff),
            "conditioning": "signs",
        },
    }[case["method"]]
    return plhsi.analyze(*dataset("stackloss"), sigma=case["sigma"], **settings)


@each_outference_case
def test_outference(case):
    result = outference_result(case)

    def close(p):
        return pytest.approx(p, rel=1e-3, abs=0)

    assert list(result.flagged + 1) == case["flagged_rows"]
    for test, expected in zip(result.tests, case["row_tests"], strict=True):
        assert test.pvalue == close(expected["pvalue"])
    for test, expected in zip(result.coefficients, case["coefficients"], strict=True):
        assert test.name == expected["name"]
        assert test.statistic == pytest.approx(expected["estimate"], rel=1e-9)
        assert test.std_error == pytest.approx(expected["std_error"], rel=1e-9)
        assert test.confidence_interval() == pytest.approx(expected["interval"], abs=1e-3)
        if expected["pvalue"] is not None:
            assert test.pvalue == close(expected["pvalue"])
    if case["mean_at_60_20_85"]:
        mean = result.mean_at([60, 20, 85])
        found = [mean.statistic, *mean.confidence_interval()]
        assert found == pytest.approx(case["mean_at_60_20_85"], abs=1e-3)


def exact_chi_tail(x, df):
    return mp.gammainc(mp.mpf(df) / 2, mp.mpf(x) ** 2 / 2, regularized=True)


def approximate_chi_tail(x, df):
    """A power transformation of χ² to a normal, then a rational formula for the normal tail."""
    if x == np.inf:
        return 0
    u = (mp.mpf(x) ** 2 / df) ** (mp.mpf(1) / 6)
    mean = 5 / 6 - 1 / (9 * df) - 7 / (648 * df**2) + 25 / (2187 * df**3)
    variance = 1 / (18 * df) + 1 / (162 * df**2) - 37 / (11664 * df**3)
    z = (u - u**2 / 2 + u**3 / 3 - mean) / mp.sqrt(variance)
    above = z**2 + 5.575192695 * z + 12.77436324
    below = mp.sqrt(2 * mp.pi) * z**3 + 14.38718147 * z**2 + 31.53531977 * z + 25.54872648
    return mp.exp(-(z**2) / 2) * above / below


@each_outference_case
def test_outference_approximates_the_tail_of_our_group_test(case):
    """Its four values follow from our statistic, degrees of freedom and region, to 8 digits.

    They differ from our p-values only because it approximates the χ tail, which we do not.
    """
    result = outference_result(case)
    test, reference = result.group_test(), case["all_slopes_zero_pvalue"]
    [(low, high)] = test.region

    def pvalue(tail):
        inner, observed, outer = (tail(x, test.df) for x in (low, test.statistic, high))
        return float((observed - outer) / (inner - outer))

    assert pvalue(approximate_chi_tail) == pytest.approx(reference, rel=1e-8, abs=0)
    assert test.pvalue == pytest.approx(pvalue(exact_chi_tail), rel=1e-9, abs=0)
    assert test.pvalue > 2 * reference

    z = probes(test, np.random.default_rng(0))
    refits = check_region(test, z[z > 0])
    assert refits["same_rows"].equals(refits["in_region"])
    assert refits["in_region"].nunique() == 2
