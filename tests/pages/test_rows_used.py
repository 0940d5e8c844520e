"""A page that uses fewer rows than the table has says so."""

import pytest

from plhsi_engine.views.rows_used import rows_used_sentence
from tests.pages.screen import start, words
from tests.support.studies import study, study_of


@pytest.mark.parametrize(
    "page", ["Truncation region", "Cleaned model", "Sensitivity", "Model check", "Report"]
)
def test_each_page_says_so(page):
    said = words(start("stackloss", page, leave_out=(2,)))
    assert "20 of the table's 21 rows are used. 1 row was left out: row 2, where" in said


def test_analyze_counts_the_rows_and_names_those_left_out_once():
    said = words(start("stackloss", leave_out=(2,)))
    assert "20 of the table's 21 rows are used." in said
    assert said.count("1 row was left out") == 1


def test_nothing_is_said_of_a_whole_table():
    assert rows_used_sentence(study("stackloss")) == ""


def test_subsets_are_counted_alone_and_together():
    lines = [f"{'ab'[k % 2]},{k * k % 17},{k * k % 13 if k < 15 else ''}" for k in range(20)]
    text = "\n".join(["site,u,v", *lines])
    groups = study_of(text, response="v", predictors=(), by="site", part="b")
    assert rows_used_sentence(groups).startswith(
        "7 of the table's 20 rows are used, from the group site = b. 3 rows were left out"
    )
    assert rows_used_sentence(groups, whole_file=True).startswith("15 of the table's 20 rows")
    columns = study_of(text, predictors=(), each=("u", "v"), part="v")
    assert rows_used_sentence(columns).startswith("15 of the table's 20 rows")
    assert rows_used_sentence(columns, whole_file=True).startswith("15 to 20 of the table's 20")
