"""The methods paragraph states what was done, and nothing that was not."""

import re

import pytest

import plhsi_engine as plhsi
from plhsi_engine.report.methods import methods_paragraph
from tests.support.studies import study


def paragraph(**changes):
    return methods_paragraph(study("hills", **{"noise": "given", "sigma": 5.0} | changes))


def says(pattern, text):
    return bool(re.search(pattern, text))


LOSSES = {
    "lad": "least.absolute.deviations",
    "huber": r"Huber.*δ = 2\.5\b",
    "quantile": r"quantile.*τ = 0\.3\b",
    "least-squares": "least.squares",
}
RULES = {
    "threshold": r"residual.* at least 7\.5\b",
    "top-k": r"\b3 rows.* largest",
    "cook": r"Cook.* at least 3\.5/n",
    "dffits": r"DFFITS.* at least 3\.5\b",
}


@pytest.mark.parametrize("key", LOSSES)
def test_it_names_the_loss_and_no_other(key):
    # Further on, it speaks of the least-squares fit that the rows are tested against.
    model = paragraph(estimator=key, delta=2.5, tau=0.3).partition("flagged")[0]
    assert [loss for loss, words in LOSSES.items() if says(words, model)] == [key]


@pytest.mark.parametrize("key", RULES)
def test_it_names_the_rule_and_no_other(key):
    text = paragraph(estimator="least-squares", rule=key, threshold=7.5, top_k=3, cutoff=3.5)
    assert [rule for rule, words in RULES.items() if says(words, text)] == [key]


@pytest.mark.parametrize(
    ("words", "on", "off"),
    [
        ("Holm", {"adjust": "holm"}, {"adjust": "none"}),
        ("without adjustment", {"adjust": "none"}, {"adjust": "holm"}),
        (r"\bsigns\b", {"conditioning": "signs"}, {}),
        ("equal-tailed", {}, {"two_sided": "absolute"}),
        ("away from the fit", {}, {"two_sided": "absolute"}),
        (r"at most 0\.01\b", {"alpha": 0.01}, {}),
        (r"known σ = 5\b", {}, {"noise": "estimated"}),
        ("estimated", {"noise": "estimated"}, {}),
        ("approximate", {"noise": "without"}, {}),
        (r"without 3 rows", {"noise": "without"}, {"noise": "estimated"}),
    ],
)
def test_it_states_a_choice_only_if_it_was_made(words, on, off):
    assert says(words, paragraph(**on))
    assert not says(words, paragraph(**off))


def test_it_counts_the_rows_used_flagged_and_confirmed():
    found = study("hills_gaps.csv", rule="top-k", top_k=6)
    confirmed = list(found.result.to_frame()["verdict"]).count("confirmed")
    assert confirmed not in (0, 3, 6)
    text = methods_paragraph(found)
    for fact in "32 rows", "6 flagged rows", f"confirmed {confirmed}", plhsi.__version__:
        assert says(rf"\b{fact}\b", text)
    assert says(r"\btime\b.*\bdistance\b.*\bclimb\b.*\bintercept\b", text)
