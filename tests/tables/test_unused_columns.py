"""Columns that the model does without, and refusals that name their real cause."""

import numpy as np
import pandas as pd
import pytest

from plhsi_engine import InputError
from plhsi_engine.model.sample import select
from plhsi_engine.tables import ReadOptions, Roles, suggest_roles, unused_columns
from tests.support.studies import study_of
from tests.support.typed_tables import (
    DOSE,
    NAMES,
    RESPONSE,
    read_columns,
    read_text,
    text_of,
    warned,
)

STEP = np.arange(30)
DAYS = pd.date_range("2024-01-01", periods=30).strftime("%F")
SITES = ["north", "south", "east"] * 10


def test_every_other_column_has_its_reason():
    columns = {
        "name": NAMES,
        "id": STEP * 7,
        "day": DAYS,
        "site": SITES,
        "remark": [f"about {name}" for name in NAMES],
        "blank": [""] * 30,
        "lab": ["ours"] * 30,
        "retest": [1.5] + [""] * 29,
        "se": np.sin(STEP) + 2,
        "age": np.cos(STEP),
        "dose": DOSE,
        "y_lb": RESPONSE * 2.2,
        "y": RESPONSE,
    }
    reasons = unused_columns(read_columns(columns), Roles("y", ("dose",), "name"), "SE")
    phrases = "names", "count", "dates", "categories", "seldom", "empty", "same", "too many"
    phrases += "noise level", "chosen", "rescaled copy of y"
    assert list(reasons) == [name for name in columns if name not in ("dose", "y")]
    assert [p for p, reason in zip(phrases, reasons.values(), strict=True) if p not in reason] == []


@pytest.mark.parametrize(
    ("values", "effect"),
    [
        (DAYS, STEP),
        (SITES, 9 * (STEP % 3)),
        (["yes", "no"] * 15, 12 * (STEP % 2)),
        (["a"] * 25 + ["b"] * 5, 15 * (STEP >= 25)),
        ([f"{hour // 2:02}:{hour % 2 * 3}0" for hour in STEP], STEP),
        (DAYS, STEP + 400 * (STEP == 15)),
    ],
    ids=["date", "group", "boolean", "small group", "clock", "behind a gross outlier"],
)
def test_a_column_that_explains_the_response_is_missed(values, effect):
    def notes(y):
        table = read_columns({"other": values, "dose": DOSE, "y": y.round(2)})
        return warned(select(table, suggest_roles(table)))

    assert [note.predictor for note in notes(RESPONSE + effect)] == ["other"]
    assert not notes(RESPONSE)


def test_idle_dates_and_groups_are_mentioned():
    found = study_of(text_of({"name": NAMES, "day": DAYS, "site": SITES, "x": DOSE, "y": RESPONSE}))
    assert found.notes[0].endswith("Not chosen: day and site.")


@pytest.mark.parametrize(
    ("values", "phrase"),
    [
        (np.log(RESPONSE), "other seems to be the log of y"),
        ((RESPONSE - DOSE).round(2), "The predictors give y exactly"),
        (["Femal", *["Female", "Male"] * 14, "Male"], '"Femal" in row 1'),
    ],
)
def test_a_predictor_that_hides_outliers_raises_a_warning(values, phrase):
    table = read_columns({"dose": DOSE, "other": values, "y": RESPONSE})
    (note,) = warned(select(table, Roles("y", ("dose", "other"))))
    assert phrase in note.text


def test_a_chosen_response_of_two_values_raises_a_warning():
    table = read_columns({"dose": DOSE, "died": STEP % 2})
    assert "only two values" in warned(select(table, Roles("died", ("dose",))))[0].text


@pytest.mark.parametrize(
    ("values", "settings", "message"),
    [
        (NAMES, {"predictors": ("other",)}, r"30 values counts as a category.*predictors\.$"),
        ([f"{k}/{k + 3}" for k in STEP], {"predictors": ("other",)}, "declare its type"),
        ([f"{k}/{k + 3}" for k in STEP], {"response": "other"}, "Declare its type"),
        (SITES, {"response": "other"}, r'"north"\. Choose one of "dose" and "y"\.$'),
        ([1, 2] + [""] * 28, {"predictors": ("other",)}, "other has no usable value in 28 rows"),
        (2 - STEP, {"predictors": ("other",), "logged": ("other",)}, "no log in 28 rows"),
    ],
)
def test_a_refusal_names_its_cause_and_only_advice_that_works(values, settings, message):
    with pytest.raises(InputError, match=message):
        study_of(text_of({"other": values, "dose": DOSE, "y": RESPONSE}), **settings)


def test_redundant_columns_do_not_count_against_the_rows():
    columns = {"name": NAMES[:5]} | {f"c{k}": [k] * 5 for k in range(8)} | {"y": RESPONSE[:5]}
    assert len(study_of(text_of(columns)).rows) == 5


def on_its_side(**columns):
    return "Results\n" + "\n".join(",".join(map(str, [k, *v])) for k, v in columns.items())


@pytest.mark.parametrize(
    "columns",
    [
        {"name": NAMES, "dose": DOSE, "y": RESPONSE},
        {"dose": DOSE, "y": RESPONSE},
        {"name": NAMES, "site": SITES, "y": RESPONSE},
        {"name": NAMES, "y": RESPONSE},
    ],
    ids=" ".join,
)
def test_a_table_on_its_side_is_named_and_can_be_turned(columns):
    text = on_its_side(**columns)
    for settings in ({}, {"response": "y"}):
        with pytest.raises(InputError, match="--transpose"):
            study_of(text, **settings)
    (fix,) = [note.fix for note in read_text(text).notes if "--transpose" in note.text]
    assert fix == ReadOptions(transpose=True)
    assert read_text(text, fix).frame.equals(read_columns(columns).frame)


def test_few_cases_with_many_measures_lie_upright():
    columns = {f"m{k}": RESPONSE[k : k + 6] * 3**k for k in range(12)}
    assert not warned(read_columns({"name": NAMES[:6]} | columns))


def test_screening_uses_a_time_of_day_but_no_exported_column():
    clock = [f"{hour // 2:02}:{hour % 2 * 3}0" for hour in STEP]
    far = STEP % 7 == 0
    columns = {"dose": DOSE, "y": (RESPONSE + STEP + 40 * far).round(2), "at": clock}
    columns |= {"flagged": far, "verdict": np.where(far, "confirmed", "not flagged")}
    assert study_of(text_of(columns), screening="pending").settings.predictors == ("dose", "at")
