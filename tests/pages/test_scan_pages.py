"""The scan, firm verdicts and second opinions on the pages and in what is taken away."""

import json
import re

import numpy as np
import pytest

from pages.components.frame import PAGES
from plhsi_engine.report.document import html_report
from plhsi_engine.report.exports import results_json
from plhsi_engine.views.answer import opinions, wording
from plhsi_engine.views.answer.scan_figure import scan_figure
from plhsi_engine.views.region.density import density
from plhsi_engine.views.region.windows import Window
from tests.pages.screen import go, run, start, visit, words
from tests.support.studies import study, study_of

SCAN = {"rule": "scan", "estimator": "lad", "noise": "estimated"}


def column(*values, **settings):
    return study_of("value\n" + "\n".join(map(str, values)), **SCAN | settings)


@pytest.mark.parametrize("name", ["hills", "stackloss", "perfect_line.csv", "lost_category.csv"])
def test_every_page_of_an_analysis_works(name):
    app = start(name, **SCAN)
    for page in list(PAGES)[1:7]:
        assert words(go(app, page))
        assert not app.error


def test_automatic_is_one_click_and_leaving_it_loses_nothing():
    app = start("hills")
    before = visit(app).settings
    run(app.button_group(key="rule").set_value("scan"))
    assert app.header[0].value.startswith("3 values of time stand out")
    assert visit(app).settings.noise == "estimated"
    assert {"estimator", "adjust"}.isdisjoint(w.key for w in [*app.button_group, *app.toggle])
    run(app.button_group(key="rule").set_value(before.rule))
    assert visit(app).settings == before


def test_a_warning_leads_to_the_scan():
    app = start("tie_at_k.csv", noise="estimated", rule="threshold")
    run(next(button for button in app.button if "Automatic" in button.label).click())
    assert visit(app).settings.rule == "scan"
    assert not [button for button in app.button if button.label.startswith("Switch")]


def test_with_nothing_confirmed_the_farthest_row_is_named():
    found = column(10.1, 10.3, 9.9, 10.2, 10.7, 10.0, 10.25)
    assert wording.headline(found).startswith("No value in the value column stands out")
    p = re.search(r"row 5, .* p = ([\d.]+) ", wording.details(found))[1]
    assert float(p) == pytest.approx(found.result.tests[0].adjusted_pvalue, rel=5e-3)
    assert "none is removed" in html_report(found)


def test_words_picture_and_exports_tell_firm_from_not_firm():
    found = column(*np.random.default_rng(0).normal(size=40).round(3), 7.5, 300)
    assert re.search(r"1 verdict is firm. Not firm.*: row 41\. ", wording.details(found))
    tests = json.loads(results_json(found, False, None))["tests"]
    assert [(t["row"], t["firm"]) for t in tests] == [(41, False), (42, True)]
    figure = scan_figure(found, found.result.scan).to_dict()
    ranks = {trace["name"]: list(trace["x"]) for trace in figure["data"]}
    assert (ranks["Confirmed and firm"], ranks["Confirmed"]) == ([1], [2])
    (band,), sizes = figure["layout"]["shapes"], np.sort(np.abs(found.result.residuals))
    assert [band["y0"], band["y1"]] == sizes[-3:-1].tolist()


@pytest.mark.parametrize("settings", [SCAN, {}])
@pytest.mark.parametrize("tails", [np.inf, 10.0, 3.0])
def test_the_shaded_area_is_the_pvalue_under_any_tails(settings, tails):
    test = study("stackloss", **settings).test("row 21")
    curves = density(test, Window("", -400, 400), tails)
    whole, tail = (
        sum(np.trapezoid(10**y, x) for x, y in parts) for parts in (curves.truncated, curves.tail)
    )
    log_p = test.log_pvalue if tails == np.inf else test.log_pvalue_under(tails)
    assert np.log(tail / whole * (1 + curves.doubled)) == pytest.approx(log_p, abs=0.05, rel=0.05)


def test_the_control_for_the_tails_gives_their_pvalue():
    app = start("hills", "Truncation region", **SCAN)
    run(app.select_slider(key="tails").set_value(3.0))
    p = np.exp(study("hills", **SCAN).test("row 18").log_pvalue_under(3.0))
    assert f"p = {p:.3g}" in app.info[0].value


def test_a_disagreement_is_told_with_its_reason():
    assert "agree" in opinions.disagreement(column(9.9, 10.1, 10.2, 10.3, 11.4))
    masked = opinions.disagreement(column(1, 2, 3, 2.5, 1.5, 2.2, 1.7, 2.9, 1.2, 30, 30.5, 31))
    assert re.fullmatch(r"Grubbs' test omits row 10, row 11 and row 12, because .*mask.*", masked)


def test_sensitivity_offers_a_rule_that_has_a_setting():
    app = start("copper", "Sensitivity")
    assert not app.get("plotly_chart")
    assert len(run(app.button(key="use_top-k").click()).get("plotly_chart")) == 2
