"""The Truncation region page keeps its row, offers what works, and takes a pasted region."""

import pytest

from pages.components.state import Visit
from plhsi_engine import InputError
from plhsi_engine.study import Workbench
from plhsi_engine.views.region.windows import holding, windows
from plhsi_engine.views.region.wording import tails_to_try
from tests.pages.screen import run, start, visit, words
from tests.support.studies import inputs, study

PAGE = "Truncation region"


def unfolded(app, fold):
    app.session_state["kept"][fold] = True
    return run(app)


def test_a_row_that_nobody_picked_stays_when_another_becomes_the_strongest():
    first, then = study("stackloss"), study("stackloss", threshold=1.2)
    assert first.selected != then.selected
    app = run(start("stackloss", PAGE).number_input(key="threshold_exact").set_value(1.2))
    assert app.selectbox(key="test").value == first.selected
    assert not app.info


def test_a_row_that_is_no_longer_flagged_is_missed_and_comes_back():
    app = start("hills", PAGE, selected="row 33")
    run(app.number_input(key="threshold_exact").set_value(40.0))
    assert "Two Breweries (row 33) is not flagged under these settings" in app.info[0].value
    assert "This is Knock Hill (row 18) instead" in app.info[0].value
    run(app.number_input(key="threshold_exact").set_value(6.0))
    assert app.header[0].value.startswith("Two Breweries")
    run(app.number_input(key="threshold_exact").set_value(40.0))
    assert not run(app.button(key="stay_on_row").click()).info
    assert visit(app).settings.selected == "row 18"


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"selected": "row 18", "threshold": 500.0}, "(row 18) is not flagged"),
        ({"selected": "row 18", "leave_out": (18,)}, "Row 18 is not among the rows analysed"),
        ({"selected": "coefficient climb", "predictors": ("distance",)}, "has no test"),
    ],
)
def test_a_test_that_is_gone_is_told_with_its_cause(changes, cause):
    assert cause in start("hills", PAGE, **changes).info[0].value


def test_conditioning_on_signs_is_offered_only_where_it_works():
    def offered(app):
        return "conditioning" in [toggle.key for toggle in app.toggle]

    app = unfolded(start("hills", PAGE), "more")
    run(app.toggle(key="conditioning").set_value(True))
    run(app.segmented_control(key="estimator").set_value("lad"))
    assert not offered(app)
    assert not app.error
    assert offered(run(app.segmented_control(key="estimator").set_value("huber")))
    assert not offered(run(app.selectbox(key="any_rule").set_value("cook")))
    # A link can still ask for it, and then there must be a way out.
    assert offered(unfolded(start("hills", PAGE, estimator="lad", conditioning="signs"), "more"))


@pytest.mark.parametrize(
    "fit",
    [
        {"estimator": "lad"},
        {"estimator": "least-squares"},
        {"estimator": "huber", "delta": 2.2, "conditioning": "signs"},
    ],
)
@pytest.mark.parametrize("detour", [["cook"], ["cook", "dffits"], ["scan", "cook", "scan"]])
def test_leaving_a_rule_that_forces_a_fit_restores_the_one_before(fit, detour):
    visitor = Visit(*inputs("hills", **fit), Workbench())
    before = visitor.settings
    for rule in detour:
        visitor.choose_rule(rule)
        assert visitor.bench.study(visitor.source, visitor.settings).row_tests
    visitor.choose_rule("threshold")
    assert visitor.settings == before


def test_a_fit_chosen_meanwhile_stays_and_a_link_to_cooks_distance_leaves_a_robust_one():
    visitor = Visit(*inputs("hills", conditioning="signs"), Workbench())
    visitor.choose_rule("cook")
    visitor.choose_fit("lad")
    visitor.choose_rule("threshold")
    assert (visitor.settings.estimator, visitor.settings.conditioning) == ("lad", "flagged")
    visitor = Visit(*inputs("hills", rule="cook", estimator="least-squares"), Workbench())
    visitor.choose_rule("threshold")
    assert visitor.settings.estimator == "huber"


def test_a_z_out_of_view_widens_the_zoom_or_is_refused():
    found = study("stackloss")
    row, slopes = found.test("row 21"), found.test("slopes")
    near = windows(row)["near"]
    assert holding(row, near, row.statistic) == near
    wider = holding(row, near, 500.0)
    assert wider.low < near.low < 500 < wider.high
    assert holding(slopes, windows(slopes)["near"], 0.0).low == 0
    for test, z in (row, 1e300), (slopes, -1.0):
        with pytest.raises(InputError, match="cannot go to z"):
            holding(test, windows(test)["near"], z)


def test_a_pasted_region_is_settled_and_the_scrubber_goes_to_the_difference():
    app = start("hills", PAGE)
    assert "pasted_region" not in [area.key for area in app.text_area]
    run(unfolded(app, "compare").text_area(key="pasted_region").set_value("[1, **x**]"))
    assert '` "**x**" ` is not a number' in app.error[0].value
    run(app.text_area(key="pasted_region").set_value("[50.46, 68.40] ∪ [200.0, 210.0]"))
    assert "so plhsi is right there" in words(app)
    assert len(app.get("plotly_chart")) == 2
    assert run(app.button(key="show_difference0").click()).selectbox(key="zoom").value == "widened"
    assert run(app.selectbox(key="zoom").set_value("near")).selectbox(key="zoom").value == "near"
    assert "plhsi is right" not in words(run(app.selectbox(key="test").set_value("row 7")))


def test_the_notch_for_a_firm_verdict_has_the_tails_fitted_to_the_column():
    test = study("stackloss", tails="fitted").test("row 21")
    notches = {name: tails for tails, name in tails_to_try(test).items()}
    assert notches["As for a firm verdict"] == test.tails != 3
