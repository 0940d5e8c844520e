"""Results on a log or square-root scale, or under a varying noise level, in the user's units."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import plhsi_engine as plhsi
from plhsi_engine import Model
from plhsi_engine.analysis.choosing import CAREFUL
from tests.support.commands import answer, written

SCALES = {"plain": (np.asarray, np.asarray), "log": (np.log, np.exp), "sqrt": (np.sqrt, np.square)}


@pytest.fixture
def counts():
    rng = np.random.default_rng(1)
    x = np.linspace(1, 9, 30)
    y = (3 + x + rng.normal(0, 0.2, 30)) ** 2
    y[12] = 250
    return pd.DataFrame({"x": x, "y": y})


@pytest.mark.parametrize("scale", SCALES)
def test_the_test_is_on_the_scale_and_the_expected_value_is_back_in_units(counts, scale):
    forward, back = SCALES[scale]
    rule = plhsi.Scan()
    (test,) = plhsi.analyze(counts.x, counts.y, rule=rule, model=Model(response=scale)).tests
    (by_hand,) = plhsi.analyze(counts.x, forward(counts.y), rule=rule).tests
    assert (test.index, test.observed) == (12, 250)
    assert test.log_pvalue == pytest.approx(by_hand.log_pvalue)
    others = counts.drop(index=12)
    line = np.polyfit(others.x, forward(others.y), 1)
    assert test.expected == pytest.approx(back(np.polyval(line, counts.x[12])))


def test_a_negative_root_is_expected_as_zero():
    x = np.arange(12.0)
    roots = x - 1.5 + np.resize([0.1, -0.1, 0.05], 12)
    roots[:2] = 9.0, 0.0
    result = plhsi.analyze(x, roots**2, rule=plhsi.TopK(1), model=Model(response="sqrt"))
    assert (result.tests[0].index, result.tests[0].expected) == (0, 0)


def test_the_report_gives_the_interval_of_a_root_in_the_units_of_the_table(counts, tmp_path):
    report = tmp_path / "report.html"
    flags = f"--scan --sqrt --report '{report}'"
    (test,) = answer("analyze", written(counts, tmp_path), flags)["tests"]
    roots = np.sqrt(test["expected"]) + np.array([test["ci_low"], test["ci_high"]])
    shown = re.findall(r">([\d.]+) to ([\d.]+)</td>", report.read_text(encoding="utf-8"))
    ends = pytest.approx(roots**2 - test["expected"], rel=1e-3)
    assert ends in [[float(low), float(high)] for low, high in shown]


@pytest.mark.parametrize("scale", SCALES)
def test_screen_finds_the_scale_on_which_the_noise_is_even_in_any_units(scale):
    rng = np.random.default_rng(2)
    x = rng.uniform(0, 4, 200)
    y = SCALES[scale][1](1 + x + rng.normal(0, 0.2, 200))
    assert [plhsi.screen(x, y * unit).model for unit in (1e-3, 1e4)] == [
        replace(CAREFUL, response=scale)
    ] * 2


def test_a_row_with_a_wide_standard_error_has_its_results_in_the_units_of_the_response(counts):
    errors = np.linspace(1, 8, 30) ** 2
    counts.loc[12, "y"] = 2500
    model, rule = Model(spread="sigma"), plhsi.TopK(1)
    (test,) = plhsi.analyze(counts.x, counts.y, sigma=errors, model=model, rule=rule).tests
    kept = np.arange(30) != 12
    line, covariance = np.polyfit(
        counts.x[kept], counts.y[kept], 1, w=1 / errors[kept], cov="unscaled"
    )
    at = np.array([counts.x[12], 1])
    shift, error = 2500 - at @ line, np.sqrt(errors[12] ** 2 + at @ covariance @ at)
    assert (test.statistic, test.std_error) == pytest.approx((shift, error))
    # So far from the end of its region, the selection no longer matters.
    assert_allclose(test.confidence_interval(), shift + np.array([-1.96, 1.96]) * error, rtol=1e-5)
