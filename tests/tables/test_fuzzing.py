"""A short run of `benchmarks.fuzzing`, over every format."""

import random

import pytest

from benchmarks.fuzzing import mutate, outcome, samples
from plhsi_engine.tables import FORMATS

FILES = samples()
# Each try of these starts a process.
OPENED_APART = (".xlsx", ".xls", ".sav", ".por", ".dta", ".sas7bdat", ".xpt", ".parquet")


def format_of(name):
    return next(each for each in FORMATS if each.recognizes(FILES[name]))


@pytest.mark.parametrize("kind", FORMATS, ids=lambda kind: kind.title)
def test_a_mutated_file_gives_a_table_or_a_refusal(kind):
    names, rng = [name for name in FILES if format_of(name) is kind], random.Random(0)
    assert outcome(FILES[names[0]]) == "table"
    for _ in range(4 if names[0].endswith(OPENED_APART) else 40):
        outcome(mutate(FILES[rng.choice(names)], rng))
