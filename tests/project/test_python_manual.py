"""The page on the Python interface says what the engine does."""

import doctest

import plhsi_engine as plhsi
from plhsi_engine.common import limits
from tests.support.problems import ROOT

PAGE = ROOT / "docs" / "python.md"
TEXT = PAGE.read_text(encoding="utf-8")


def test_the_examples_print_what_the_page_shows():
    failed, tried = doctest.testfile(
        str(PAGE), module_relative=False, encoding="utf-8", optionflags=doctest.NORMALIZE_WHITESPACE
    )
    assert (failed, tried) == (0, TEXT.count(">>> "))


def test_every_public_name_is_on_the_page():
    assert [name for name in plhsi.__all__ if name not in TEXT] == []


def test_the_stated_limits_are_the_engines():
    values = [value for name, value in vars(limits).items() if name.startswith("MAX_")]
    assert values
    assert [limit for limit in values if f"| {limit:,} |" not in TEXT] == []
