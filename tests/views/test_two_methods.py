"""What the paper's method and the scan each show of the same data."""

import numpy as np
import pytest

from plhsi_engine.report.document import html_report
from plhsi_engine.views.overview import overview_figure
from tests.support.studies import study_of

SCAN = {"rule": "scan", "estimator": "lad"}
TOP_ONE = {"rule": "top-k", "top_k": 1, "estimator": "lad"}


def two_groups():
    """Twenty rows each, so that a median is not unique. Only group a has an outlier."""
    y = np.random.default_rng(3).normal(size=40)
    y[0] += 30
    return "g,y\n" + "".join(f"{'ab'[k // 20]},{value:.4f}\n" for k, value in enumerate(y))


@pytest.mark.parametrize(("settings", "unconfirmed"), [(TOP_ONE, 1), (SCAN, 0)])
def test_an_overview_marks_an_unconfirmed_row_only_if_a_rule_flagged_it(settings, unconfirmed):
    split = study_of(two_groups(), by="g", **settings).split
    assert split.subsets["b"].verdicts == ["not confirmed"]
    marks = {trace["name"]: len(trace["x"]) for trace in overview_figure(split).to_dict()["data"]}
    assert marks["Confirmed and firm"] == 1
    assert marks.get("Not confirmed", 0) == unconfirmed


@pytest.mark.parametrize(("settings", "told"), [(TOP_ONE, True), (SCAN, False)])
def test_only_a_user_who_chose_the_fit_hears_that_it_is_not_unique(settings, told):
    warnings = study_of(two_groups(), **settings).warnings
    assert any("not unique" in warning for warning in warnings) == told


@pytest.mark.parametrize(("settings", "holm"), [(TOP_ONE, True), (SCAN, False)])
def test_the_report_explains_only_the_adjustment_in_use(settings, holm):
    report = html_report(study_of(two_groups(), **settings))
    assert ("<dt>Holm's adjustment</dt>" in report) == holm
    assert ("<dt>Adjusted p-value</dt>" in report) != holm
