"""A pasted region gets its p-value, and a refit says who is right where it differs from 𝒵."""

import math

import numpy as np
import plotly.graph_objects as go
import pytest
from scipy import stats

from plhsi_engine.analysis.dispute import Ruling, settle
from plhsi_engine.analysis.pasted_region import read_region
from plhsi_engine.method.intervals import IntervalSet
from plhsi_engine.views.region.dispute_figure import dispute_figure
from plhsi_engine.views.region.dispute_wording import about_pvalue, findings
from tests.support.studies import study, study_of

SCAN = {"rule": "scan", "estimator": "lad", "noise": "estimated"}

TESTS = [
    ("hills", "row 18", {}),
    ("hills", "row 18", {"conditioning": "signs"}),
    ("hills", "row 7", {"rule": "cook", "estimator": "least-squares"}),
    ("hills", "row 18", SCAN),
    ("stackloss", "row 21", SCAN),
    ("stackloss", "row 21", {"two_sided": "absolute"}),
    ("stackloss", "coefficient water_temp", {"noise": "estimated"}),
    ("stackloss", "slopes", {}),
    ("hills", "coefficient climb", SCAN),
    ("hills", "slopes", SCAN),
]


def told(found, test, text):
    dispute = settle(test, read_region(text))
    go.Figure(dispute_figure(found, test, dispute).to_dict())  # It raises on a bad property.
    return dispute, " ".join([*findings(found, test, dispute), about_pvalue(test, dispute)])


@pytest.fixture
def hills():
    """Its 𝒵 runs from 50.464 to 68.399, where Cow Hill and Creag Dubh drop out."""
    found = study("hills")
    return found, found.test("row 18")


@pytest.mark.parametrize(("name", "key", "changes"), TESTS)
def test_our_region_pasted_back_agrees_and_any_other_is_overruled(name, key, changes):
    found = study(name, **changes)
    test = found.test(key)
    dispute, words = told(found, test, repr(test.region))
    assert dispute.log_pvalue == pytest.approx(test.log_pvalue, rel=1e-9)
    assert "The two regions agree" in words
    assert "The two regions agree" in told(found, test, str(test.region))[1]

    z = test.statistic
    for text in "(-inf, inf)", f"[{z - 1e-3!r}, {z + 1e-3!r}]":
        dispute, words = told(found, test, text)
        assert {each.ruling for each in dispute.settled} == {Ruling.TRACED_IS_RIGHT}
        assert all((at in test.region) != (at in dispute.region) for at in dispute.refitted)
        assert "so plhsi is right there" in words


def test_the_first_difference_and_the_nearest_are_settled_by_name(hills):
    found, test = hills
    dispute, words = told(found, test, "[-50.0, -40.0] ∪ [0.0, 5.0] ∪ [50.46, 75.20]")
    assert "They differ in 3 places, first from z = -50 to -40, which only yours includes" in words
    assert "from z = 68.3989 to 75.2" in words
    assert f"z = {dispute.refitted[1]} no longer flags Creag Dubh" in words
    tail = stats.norm(scale=test.std_error * test.widening).sf
    mass = sum(tail(low) - tail(high) for low, high in [(40, 50), (0, 5), (50.46, 75.2)])
    expected = 2 * (tail(test.statistic) - tail(75.2)) / mass
    assert dispute.log_pvalue == pytest.approx(math.log(expected), rel=1e-9)


def test_a_difference_counts_only_beyond_the_pasted_digits(hills):
    (low, high), words = hills[1].region[0], told(*hills, "[50, 68]")[1]
    assert "agree, to the digits" in words
    assert "comes from your rounding" in words
    assert "first from z = 50 to 50.46" in told(*hills, "[50.0, 68.0]")[1]
    assert "too little for a refit" in told(*hills, f"[{low + 1e-5!r}, {high!r}]")[1]
    hairline = f"{low!r} 60.0000000000000\n60.0000000000003 {high!r}"
    assert "too little for a refit" in told(*hills, hairline)[1]


def test_a_bare_zero_does_not_excuse_a_whole_region_in_tiny_units():
    found = study("tiny_and_huge_units.csv")
    assert told(found, found.test("row 12"), "(-inf, 0] ∪ [0, inf)")[0].settled


def test_there_is_no_pvalue_unless_the_observed_z_is_inside(hills):
    for text in "[50.46, 60.00]", f"[50.46, {hills[1].statistic!r}]":
        dispute, words = told(*hills, text)
        assert math.isnan(dispute.log_pvalue)
        assert "gives no p-value" in words
        assert "which only plhsi's 𝒵 includes. A refit from scratch" in words


@pytest.mark.parametrize("end", [45.0, 55.0])
def test_a_fault_of_ours_is_admitted(hills, end):
    found, test = hills
    right = str(test.region)
    test.path.truncation = IntervalSet([(end, test.region[0][1])]), test.region_ends[1:]
    assert "yours is right there and plhsi is wrong" in told(found, test, right)[1]


def test_nobody_wins_where_equally_good_fits_flag_different_rows():
    # Any centre from 0 to 2 is a median, and row 1 is flagged from some of them only.
    table = "y\n" + "\n".join(map(str, [-4.5, -1, -0.5, 0, 2, 2.5, 3, 20]))
    found = study_of(table, estimator="lad", threshold=5.5, noise="given", sigma=2.0)
    test = found.test("row 8")
    assert "Both may be right" in told(found, test, f"[{test.region[-1][0]!r}, 30.0]")[1]


def test_a_stand_in_for_infinity_is_not_refitted():
    found = study("copper")
    test = found.test("row 17")
    dispute, words = told(found, test, str(test.region).replace("∞", "1e30"))
    assert dispute.refitted == []
    assert "write inf" in words


def test_another_measure_of_z_is_recognised(hills):
    found, test = hills
    ends = np.array(test.region[0])
    for measured, hint in (
        (ends / test.std_error, "divided by the standard error"),
        (-ends[::-1], "opposite sign"),
        (ends - test.statistic, "measured from the observed z"),
    ):
        assert hint in told(found, test, str(measured.round(3)))[1]
    assert "measure z differently" not in told(found, test, "[3.0, 4.0]")[1]
