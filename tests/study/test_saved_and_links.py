"""What users store must open again, whole."""

import json
from dataclasses import replace
from urllib.parse import parse_qs

import numpy as np
import pandas as pd
import pytest

from plhsi_engine import InputError
from plhsi_engine.datasets import EXAMPLES
from plhsi_engine.study import Workbench, saved
from plhsi_engine.study.links import follow_link, link_query
from plhsi_engine.views.records import results
from tests.support.problems import REFERENCE, ROOT
from tests.support.studies import AWKWARD, inputs, study

NUMBER_LISTS = "piles", "without_rows", "straight_rows", "leave_out", "keep", "foreknown"

RARE = {
    "estimator": "quantile",
    "tau": 0.4,
    "rule": "top-k",
    "top_k": 3,
    "noise": "given",
    "sigma": 4.0,
    "alpha": 0.1,
    "adjust": "none",
    "two_sided": "absolute",
    "label": "",
    "predictors": ("distance",),
    "logged": ("distance",),
    "without_rows": (),
    "mean_at": (("log(distance)", "2.0"),),
    "contrast": (("intercept", 1.0), ("log(distance)", -2.0)),
    "selected": "coefficient log(distance)",
}


def paper_pvalues(data, estimator, rule):
    table = pd.read_csv(REFERENCE / "paper_tables.csv").set_index(["data", "estimator", "rule"])
    return table.sort_index().loc[data, estimator, rule].set_index("row")["exact_selective"]


def reopened(content):
    bench = Workbench()
    return bench.study(*saved.reopen(content, bench))


def in_force(settings):
    found = {name: value for name, value in vars(settings).items() if not settings.idle(name)}
    return found | {"from_data": [name for name in settings.from_data if name in found]}


def follow(query):
    bench = Workbench()
    source, settings, notes = follow_link(parse_qs(query, keep_blank_values=True), bench)
    return bench.study(source, settings), notes


@pytest.mark.parametrize("name", [*EXAMPLES, *AWKWARD, "hills_german.csv", "hills_workbook.xlsx"])
def test_a_saved_analysis_reopens_to_the_same_result(name):
    before = study(name)
    after = reopened(saved.save(before))
    assert after.settings == before.settings
    assert after.source.example is before.source.example
    pd.testing.assert_frame_equal(results(after), results(before), check_exact=True)


def test_a_saved_analysis_holds_the_rare_settings_and_the_matrix():
    source, settings = inputs("hills", **RARE | {"noise": "covariance"})
    matrix = pd.DataFrame(16 * np.eye(35) + 1).to_csv(header=False, index=False).encode()
    before = Workbench().study(replace(source, covariance=matrix), settings)
    after = reopened(saved.save(before))
    assert after.settings == before.settings
    assert after.test("mean").pvalue == before.test("mean").pvalue


@pytest.mark.parametrize("version", range(1, saved.VERSION + 1))
def test_a_file_of_each_version_opens(version):
    content = (ROOT / "tests" / "data" / "saved" / f"version{version}.json").read_bytes()
    found = reopened(content)
    assert found.selected == "row 7"
    expected = paper_pvalues("hills", "huber", "top-k").to_dict()
    assert results(found).set_index("row")["pvalue"].to_dict() == pytest.approx(expected, rel=1e-5)


def test_the_guesses_of_the_release_that_saved_it_hold():
    before = study("ambiguous_comma.tsv")
    document = json.loads(saved.save(before))
    assert reopened(json.dumps(document).encode()).warnings == before.warnings
    document["guessed"]["decimal"] = other = {".": ",", ",": "."}[before.table.used.decimal]
    assert reopened(json.dumps(document).encode()).table.used.decimal == other


def test_a_damaged_file_is_refused():
    content = saved.save(study("hills"))
    document = json.loads(content)
    with pytest.raises(InputError, match="newer"):
        reopened(json.dumps(document | {"version": saved.VERSION + 1}).encode())
    broken = [content[:-300]]
    for junk in ([1], {"a": 1}, -1.5):
        broken += [document | {key: junk} for key in ("settings", "reading", "data", "covariance")]
        broken += [
            document | {"settings": document["settings"] | {key: junk}}
            for key in document["settings"]
            if not (key in NUMBER_LISTS and junk == [1])
        ]
    for each in broken:
        with pytest.raises(InputError):
            reopened(each if isinstance(each, bytes) else json.dumps(each).encode())


@pytest.mark.parametrize(("name", "changes"), [*((key, {}) for key in EXAMPLES), ("hills", RARE)])
def test_a_link_restores_the_settings_and_the_selection(name, changes):
    before = study(name, **changes)
    after, notes = follow(link_query(before))
    assert notes == []
    assert in_force(after.settings) == in_force(before.settings) | {"selected": before.selected}


def test_a_released_link_still_opens():
    found, notes = follow(
        "example=hills&response=time&predictors=distance&predictors=climb&label=race"
        "&estimator=lad&delta=1.0&rule=top-k&threshold=6.0&top_k=9&noise=without"
        "&without_rows=7&without_rows=18&without_rows=33&selected=row+33"
    )
    assert (notes, found.selected) == ([], "row 33")
    expected = paper_pvalues("hills", "lad", "top-k").to_dict()
    assert results(found).set_index("row")["pvalue"].to_dict() == pytest.approx(expected, rel=1e-5)


@pytest.mark.parametrize(
    "bad",
    [
        "threshold=abc",
        "threshold=-1",
        "delta=inf",
        "top_k=900",
        "top_k=2.5",
        "estimator=magic",
        "response=speed",
        "predictors=time",
        "without_rows=99",
        "noise=covariance",
        "logged=height",
        "mean_at=distance%3Dfar",
        "selected=row+99",
    ],
)
def test_a_bad_value_in_a_link_gets_a_note_and_the_default(bad):
    found, (note,) = follow(f"example=hills&alpha=0.1&{bad}")
    assert bad.partition("=")[0] in note
    assert found.settings == study("hills", alpha=0.1).settings


def test_an_unknown_example_gets_the_first():
    found, (note,) = follow("example=moons&threshold=99")
    assert "moons" in note
    assert found.settings == study("stackloss").settings


def test_a_link_never_carries_a_users_data():
    with pytest.raises(InputError, match="only carry an example"):
        link_query(study("hills_gaps.csv"))


def test_an_analysis_saved_with_a_misread_header_opens_and_says_so():
    found = reopened((ROOT / "tests" / "data" / "saved" / "misread_header.json").read_bytes())
    assert (found.response, found.settings.predictors) == ("Ozone", ("Air Temp", "Wind", "Rain"))
    assert any("header was misread" in warning for warning in found.warnings)
