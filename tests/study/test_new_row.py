"""Predictions take the table's own units, and warn far outside the data."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm

from plhsi_engine import InputError
from plhsi_engine.common.formatting import format_interval
from plhsi_engine.study import Workbench
from plhsi_engine.study.links import follow_link
from plhsi_engine.views.cleaned import prediction
from tests.support.commands import answer, written
from tests.support.studies import study, study_of

MAMMALS = {"logged": ("brain_g", "body_kg"), "screening": "off"}


def series(date="%Y-%m-%d"):
    rng, steps = np.random.default_rng(0), np.arange(30)
    days = pd.Timestamp("2024-05-01") + pd.to_timedelta(3 * steps, "D")
    lap = [f"1:{minute:02d}:00" for minute in rng.permutation(30)]
    columns = {"day": days.strftime(date), "lap": lap, "dose": rng.uniform(1, 9, 30).round(1)}
    return pd.DataFrame(columns | {"y": (steps + rng.normal(size=30)).round(2)})


def asking(frame, csv=None, **values):
    text = frame.to_csv(index=False, **(csv or {}))
    return study_of(text, response="y", predictors=tuple(values), mean_at=list(values.items()))


def test_a_body_of_62_kg_has_a_brain_in_grams():
    found = study("mammals", **MAMMALS, mean_at=[("body_kg", "62")])
    fit = sm.OLS(np.log(found.sample.y), sm.add_constant(np.log(found.sample.X))).fit()
    expected = fit.get_prediction([1, np.log(62)])
    grams = np.exp(expected.predicted_mean[0])
    assert prediction.answer(found) == f"At body_kg = 62, expect brain_g to be about {grams:.1f}."
    _, median, scale = prediction.details(found)
    assert format_interval(*np.exp(expected.conf_int()[0])) in median
    assert format_interval(*expected.conf_int()[0]) in scale
    assert not prediction.warnings(found)


def test_the_models_name_takes_the_log_and_a_far_value_is_warned_of():
    found = study("mammals", **MAMMALS, mean_at=[("log(body_kg)", "62")])
    assert found.cleaned.new_values == {"body_kg": pytest.approx(np.exp(62))}
    assert "run from 0.005 to 6654" in prediction.warnings(found)[0]


def test_a_link_takes_the_plain_value():
    query = {"example": ["mammals"], "logged": ["brain_g", "body_kg"], "mean_at": ["body_kg=62"]}
    source, settings, notes = follow_link(query, bench := Workbench())
    assert not notes
    assert bench.study(source, settings).cleaned.new_values == {"body_kg": 62}


def test_a_date_after_the_flag_is_its_count_of_days(tmp_path):
    file, flags = written(series(), tmp_path), "--response y --predictors day --mean-at"
    by_date = answer("analyze", file, f"{flags} day=2024-06-01")["mean"]
    assert by_date == answer("analyze", file, f"{flags} 'day (days since 1970)=19875'")["mean"]
    assert by_date["at"] == {"day": "2024-06-01"}


@pytest.mark.parametrize(
    ("style", "typed", "read"),
    [
        ("%d/%m/%Y", "01/06/2024", "2024-06-01"),
        ("%m/%d/%Y", "01/06/2024", "2024-01-06"),
        ("%Y-%m-%d", "1 June 2024 12:30", "2024-06-01 12:30"),
    ],
)
def test_a_date_is_read_as_its_column_is(style, typed, read):
    cleaned = asking(series(style), day=typed).cleaned
    days = (pd.Timestamp(read) - pd.Timestamp(0)) / pd.Timedelta(days=1)
    assert list(cleaned.new_values.values()) == [pytest.approx(days, abs=1e-9)]
    assert cleaned.new_row.written == {"day": read}


def test_times_and_decimal_commas_are_read_as_the_table_has_them():
    found = asking(series(), {"sep": ";", "decimal": ","}, lap="1:10:30", dose="2,5")
    assert found.cleaned.new_values == {"lap": 4230, "dose": 2.5}
    assert found.cleaned.new_row.typical["lap"] == "1:14:00"


def test_what_was_typed_is_not_rounded():
    assert "dose = 3.14159265358979," in prediction.answer(
        asking(series(), dose="3.14159265358979")
    )


@pytest.mark.parametrize(
    ("name", "typed", "remedy"),
    [
        ("day", "01/06/2024", "year-month-day"),
        ("day", "19875", "Give a date"),
        ("dose", "2,5", "decimal point"),
        ("dose", "nan", "Give a number"),
    ],
)
def test_a_doubtful_value_is_refused(name, typed, remedy):
    with pytest.raises(InputError, match=remedy):
        prediction.answer(asking(series(), **{name: typed}))


def test_a_logged_value_must_be_above_0():
    with pytest.raises(InputError, match="above 0"):
        prediction.answer(study("mammals", **MAMMALS, mean_at=[("body_kg", "0")]))


def test_a_far_date_and_a_strange_combination_are_warned_of():
    assert "from 2024-05-01 to" in prediction.warnings(asking(series(), day="2025-01-01"))[0]
    twins = series().assign(twin=lambda frame: frame.dose + np.resize([0.1, -0.1], 30))
    assert "combination" in prediction.warnings(asking(twins, dose=2, twin=8))[0]
    assert not prediction.warnings(asking(twins, dose=8, twin=8))
