"""A setting that is given takes effect, or the user is told; and "exact" is said only if true."""

import json
import re
from urllib.parse import parse_qs

import pytest

import plhsi_engine as plhsi
from plhsi_engine.cli import main
from plhsi_engine.report.exports import results_json
from plhsi_engine.report.methods import methods_paragraph
from plhsi_engine.study import Workbench, saved
from plhsi_engine.study.links import follow_link, link_query
from plhsi_engine.views.answer import wording
from tests.support.studies import study


def followed(query):
    source, settings, notes = follow_link(parse_qs(query, keep_blank_values=True), Workbench())
    assert notes == []
    return Workbench().study(source, settings)


@pytest.mark.parametrize(
    ("query", "expected"),
    [
        ("sigma=5", {"sigma": 5, "exact": True}),
        ("top_k=3", {"rule": plhsi.TopK(3)}),
        ("tau=0.3", {"estimator": plhsi.Quantile(0.3)}),
        ("rule=cook", {"rule": plhsi.CooksDistance(4), "estimator": plhsi.LeastSquares()}),
        ("cutoff=2", {"rule": plhsi.CooksDistance(2), "estimator": plhsi.LeastSquares()}),
    ],
)
def test_a_value_in_a_link_brings_the_choice_that_it_belongs_to(query, expected):
    result = followed(f"example=phones&{query}").result
    assert {name: getattr(result, name) for name in expected} == expected


@pytest.mark.parametrize(
    "again",
    [
        lambda found: found,
        lambda found: Workbench().study(*saved.reopen(saved.save(found), Workbench())),
        lambda found: followed(link_query(found)),
    ],
    ids=["at first", "saved", "linked"],
)
@pytest.mark.parametrize("counted", [True, False], ids=["K counted", "K given"])
def test_a_k_counted_from_the_residuals_is_not_called_exact(again, counted):
    first = study("phones", noise="given", sigma=5.0, rule="top-k", top_k=None if counted else 6)
    found = again(first)
    assert found.result.rule == first.result.rule
    assert found.result.exact is not counted
    assert json.loads(results_json(found, False, None))["exact"] is not counted
    texts = wording.basis(found), wording.settings_lines(found)["Noise"], methods_paragraph(found)
    for text in texts:
        assert ("approximate" in text) is counted
        assert not (counted and re.search(r"\bexact\b", text))


def test_a_k_that_is_then_typed_counts_as_fixed():
    first = study("phones", noise="given", sigma=5.0, rule="top-k")
    assert Workbench().study(first.source, first.settings.changed(top_k=3)).result.exact


@pytest.mark.parametrize(("predictors", "warned"), [("distance", True), ("distance climb", False)])
def test_the_log_of_a_column_outside_the_model_is_warned_of(predictors, warned, capsys):
    flags = f"--response time --predictors {predictors} --log climb --format json"
    assert main(["analyze", str(plhsi.example("hills")), *flags.split()]) == 0
    warnings = json.loads(capsys.readouterr().out)["warnings"]
    assert any("log" in text and "climb" in text for text in warnings) is warned
