"""A setting that is not at its default reaches all that depends on it."""

import io
from urllib.parse import parse_qs

import pandas as pd
import pytest

import plhsi_engine as plhsi
from plhsi_engine.cli import main
from plhsi_engine.common.formatting import format_interval
from plhsi_engine.report.snippet import python_snippet
from plhsi_engine.report.terminal import results_text
from plhsi_engine.study import Workbench
from plhsi_engine.study.flat import to_flat
from plhsi_engine.study.links import follow_link, link_query
from tests.support.studies import inputs, study

# Under these, some of the stack loss rows get another verdict than under either default.
LENIENT = {"alpha": 0.2, "adjust": "none"}


@pytest.fixture(scope="module")
def lenient():
    found = study("stackloss", **LENIENT)
    for one in LENIENT:
        assert study("stackloss", **{one: LENIENT[one]}).verdicts != found.verdicts
    return found


def test_the_printed_intervals_are_at_the_chosen_level(lenient):
    text = results_text(lenient, False, None)
    for test in lenient.result.tests:
        assert format_interval(*test.confidence_interval(0.8)) in text


def test_the_snippet_prints_the_verdicts_on_the_screen(lenient, capsys):
    exec(python_snippet(lenient), {})
    assert lenient.result.to_frame(**LENIENT).to_string() in capsys.readouterr().out


def test_a_sweep_gives_the_same_verdicts_at_the_setting_in_use(lenient, capsys):
    sweep = plhsi.sensitivity(lenient.result, [1.5], **LENIENT)
    assert list(sweep["verdict"]) == lenient.verdicts

    flags = "--estimator lad --threshold 1.5 --sigma-without 1 3 4 21 --alpha 0.2 --adjust none"
    flags += " --sensitivity --format csv"
    assert main(["analyze", str(plhsi.example("stackloss")), *flags.split()]) == 0
    sweep = pd.read_csv(io.StringIO(capsys.readouterr().out))
    assert list(sweep.query("setting == 1.5")["verdict"]) == lenient.verdicts


@pytest.mark.parametrize("change", [{"two_sided": "absolute"}, {"conditioning": "signs"}], ids=str)
def test_a_kept_sweep_is_redone_for_another_kind_of_test(change):
    bench, (source, settings) = Workbench(), inputs("hills", rule="top-k", top_k=2)
    before = bench.sweep(bench.study(source, settings))
    found = bench.study(source, settings.changed(**change))
    after = bench.sweep(found)
    assert not after.equals(before)
    assert list(after.query("setting == 2")["pvalue"]) == [t.pvalue for t in found.result.tests]


def test_another_response_forgets_what_was_chosen_for_the_last_one():
    _, settings = inputs("hills", rule="top-k", alpha=0.1, noise="given", sigma=5.0)
    fresh = settings.rescaled()
    assert (fresh.top_k, fresh.threshold, fresh.delta, fresh.sigma) == (None,) * 4
    assert (fresh.rule, fresh.alpha) == ("top-k", 0.1)


@pytest.mark.parametrize(("example", "name"), [("forbes", "logged"), ("hills", "predictors")])
def test_a_link_carries_a_list_that_was_emptied(example, name):
    assert to_flat(inputs(example)[1])[name]
    query = parse_qs(link_query(study(example, **{name: ()})), keep_blank_values=True)
    assert to_flat(follow_link(query, Workbench())[1])[name] == ()


def test_another_spelling_of_the_response_keeps_what_belongs_to_it():
    before = inputs("hills", response="TIME", among=3, piles=[15.95])[1]
    same, other = (before.changed(response=name) for name in ("time", "climb"))
    assert [(s.among, s.model.piles) for s in (same, other)] == [(3, (15.95,)), (1, ())]
