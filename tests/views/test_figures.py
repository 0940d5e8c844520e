"""The figures show what the engine found."""

import numpy as np
import pandas as pd
import plotly.graph_objects as go
import pytest
from scipy import stats

import plhsi_engine as plhsi
from plhsi_engine.common.row_names import RowNames
from plhsi_engine.datasets import EXAMPLES
from plhsi_engine.views import sensitivity as sensitivity_view
from plhsi_engine.views.answer import figures as data_figures
from plhsi_engine.views.answer.interval_figures import row_intervals
from plhsi_engine.views.answer.scan_figure import scan_figure
from plhsi_engine.views.answer.scatter import scatter
from plhsi_engine.views.cleaned.figures import coefficient_intervals
from plhsi_engine.views.model_check.checks import panels
from plhsi_engine.views.model_check.figures import panel_figure
from plhsi_engine.views.region import wording as region_wording
from plhsi_engine.views.region.density import density
from plhsi_engine.views.region.figures import region_figure
from plhsi_engine.views.region.line import paths, scrub, with_signs
from plhsi_engine.views.region.windows import Window, windows
from plhsi_engine.views.theme import plain
from tests.support.studies import AWKWARD, study

CASES = [
    *((name, {}) for name in [*EXAMPLES, *AWKWARD]),
    ("hills", {"rule": "top-k", "two_sided": "absolute"}),
    ("hills", {"square_root": True, "curves": ["climb"], "spread": "fitted"}),
    ("forbes", {"resist_leverage": True, "logged": ["pressure", "boiling_point"]}),
    ("hills", {"conditioning": "signs"}),
    ("stackloss", {"estimator": "least-squares", "rule": "cook", "cutoff": 2.0}),
]


def area(curves):
    return sum(np.trapezoid(10.0**y, x) for x, y in curves)


@pytest.mark.parametrize(("name", "changes"), CASES)
def test_every_figure_is_valid_and_has_finite_named_axes(name, changes):
    found = study(name, **changes)
    view, scan = scatter(found), found.result.scan
    sweep = [] if scan else plhsi.sensitivity(found.result)
    figures = [data_figures.fit_figure(found, view), data_figures.residual_figure(found, view)]
    figures += [row_intervals(found), coefficient_intervals(found)]
    figures += [scan and scan_figure(found, scan), *(panel_figure(found, p) for p in panels(found))]
    if len(sweep):
        figures.append(sensitivity_view.verdict_map(found, sweep))
        figures.append(sensitivity_view.pvalue_curve(found, sweep, f"row {sweep['row'][0]}"))
    for key in [*list(found.row_tests)[:1], "coefficient intercept", "slopes"]:
        if (test := found.test(key)) is None or not len(test.region):
            continue
        for k, window in enumerate(list(windows(test).values())[:5]):
            stops = scrub(found, test, window, test.statistic) if k == 0 else None
            figures.append(region_figure(found, test, window, k % 2 == 0, stops))
        assert len(region_wording.ends_table(found, test)) == len(test.region_ends)
    for figure in filter(None, figures):
        checked = go.Figure(figure.to_dict())
        assert any(axis.title.text for axis in checked.select_xaxes())
        for axis in [*checked.select_xaxes(), *checked.select_yaxes()]:
            assert axis.range is None or 0 < abs(axis.range[1] - axis.range[0]) < np.inf


@pytest.mark.parametrize("name", ["stackloss", "hills_gaps.csv"])
def test_the_table_of_settings_counts_the_sweep(name):
    found = study(name)
    sweep = plhsi.sensitivity(found.result)
    count, now = len(sweep.attrs["values"]), sweep["setting"] == found.result.rule.xi
    expected = []
    for row, lines in sweep.groupby("row"):
        verdict = [*sweep["verdict"][now & (sweep["row"] == row)], "not flagged"][0]
        counts = len(lines), sum(lines["verdict"] == "confirmed")
        expected.append((found.name(list(found.rows).index(row)), verdict, *counts))
    expected.sort(key=lambda line: (-line[3], -line[2]))
    assert {"not flagged", "confirmed"} <= {line[1] for line in expected}
    assert sensitivity_view.fragility(found, sweep).to_numpy().tolist() == [
        [row, verdict, f"{flagged} of {count}", f"{confirmed} of {count}"]
        for row, verdict, flagged, confirmed in expected
    ]


@pytest.mark.parametrize("two_sided", ["equal-tailed", "absolute"])
def test_the_shaded_area_is_the_pvalue(two_sided):
    found = study("hills", two_sided=two_sided)
    tests = [test for test in found.result.tests if test.pvalue > 1e-3]
    assert {test.outward for test in tests} == {True, two_sided == "absolute"}
    for test in tests:
        reach = abs(test.statistic) + 5 * test.std_error
        curves = density(test, Window("", -reach, reach))
        assert area(curves.truncated) == pytest.approx(1, rel=0.02)
        assert area(curves.tail) * (1 + curves.doubled) == pytest.approx(test.pvalue, rel=0.02)
        x, y = curves.whole
        np.testing.assert_allclose(10**y, stats.norm.pdf(x, scale=test.std_error), rtol=1e-9)


def test_a_groups_shaded_area_is_its_pvalue():
    found = study("stars", rule="top-k", top_k=1)
    test = found.test("slopes")
    curves = density(test, Window("", 0, 9))
    assert area(curves.truncated) == pytest.approx(1, rel=0.01)
    assert area(curves.tail) == pytest.approx(test.pvalue, rel=0.01)


def test_the_density_800_standard_errors_out():
    (test,) = study("slipped_decimal.csv").result.tests
    zooms = windows(test)
    assert area(density(test, zooms["near"]).tail) == 0  # Hence the log scale.
    (x, y), *_ = density(test, zooms["near"]).tail
    # So far out the tail is the density over its rate of decay, and it is half the p-value.
    tail = y[0] * np.log(10) - np.log(x[0] / test.std_error**2)
    assert tail + np.log(2) == pytest.approx(test.log_pvalue, abs=1e-3)


@pytest.mark.parametrize("changes", [{}, {"estimator": "lad", "rule": "top-k"}])
def test_the_paths_and_the_scrubber_agree_with_fits_from_scratch(changes):
    found = study("hills", **changes)
    test, result = found.test("row 33"), found.result
    window = windows(test)["overview"]
    drawn = paths(found, test, window)
    for moment in scrub(found, test, window, test.statistic).moments[::4]:
        again = plhsi.detect(found.sample.X, moment.y, estimator=result.estimator, rule=result.rule)
        np.testing.assert_allclose(moment.y - moment.fitted, again.residuals, atol=1e-7)
        if moment.end:  # There two rows tie, and rounding decides.
            continue
        assert np.flatnonzero(moment.flagged).tolist() == again.flagged.tolist()
        assert moment.inside == np.array_equal(again.flagged, result.flagged)
        between = [np.interp(moment.z, drawn.z, heights) for heights in drawn.heights.T]
        np.testing.assert_allclose(between, again.residuals, atol=1e-7)


def test_each_ends_reason_names_the_row_that_changes():
    found = study("hills")
    for test in found.result.tests:
        for _, (z, side, reason, *_) in region_wording.ends_table(found, test).iterrows():
            outside = test.path.response(z + (1e-6 if side == "upper" else -1e-6))
            again = plhsi.detect(
                found.sample.X, outside, estimator=found.result.estimator, rule=found.result.rule
            )
            (row,) = set(again.flagged) ^ set(found.result.flagged)
            change = "reaches" if row in again.flagged else "falls below"
            assert reason == f"{found.label(row)}'s residual {change} ξ"


def test_the_pieces_tile_the_line_and_the_signs_interval_lies_in_one():
    found = study("hills")
    test = found.test("row 18")
    pieces = region_wording.pieces_table(found, test)
    assert [*pieces["From z"], np.inf] == [-np.inf, *test.path.breakpoints, np.inf]
    assert pieces["To z"].tolist()[:-1] == pieces["From z"].tolist()[1:]
    ((low, high),) = with_signs(found, "row 18").region
    assert not any(low + 1e-9 < z < high - 1e-9 for z in test.path.breakpoints)


def test_a_shortened_name_keeps_its_row_number():
    names = RowNames(pd.Index([1234]), pd.Series(["A very long name of a hill"]))
    assert names(0, most=24) == "A very long … (row 1234)"
    assert plain("A very long name of a hill", 12) == "A very long…"
