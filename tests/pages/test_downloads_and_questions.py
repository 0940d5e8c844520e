"""Each button hands over its own file, and a question goes with the model that it was put to."""

import io

import pandas as pd
import streamlit as st

from plhsi_engine.study import Workbench, saved
from tests.pages.screen import run, start, visit, words


def test_each_download_holds_what_its_button_says(monkeypatch):
    makers = {}
    monkeypatch.setattr(
        st, "download_button", lambda label, make, name, key, **_: makers.update({key: make})
    )
    start("stackloss", "Report")
    for what, lines in ("results", 8), ("table", 21):
        assert len(pd.read_csv(io.BytesIO(makers[f"{what}_csv"]()))) == lines
        assert len(pd.read_excel(io.BytesIO(makers[f"{what}_xlsx"]()), engine="openpyxl")) == lines
    assert saved.reopen(makers["save"](), Workbench())[1].response == "stack_loss"


def test_other_predictors_end_the_questions_that_named_the_old_ones():
    questions = {"mean_at": [("distance", 5), ("climb", 900)], "contrast": [("climb", 1)]}
    app = start("hills", "Cleaned model", **questions)
    run(app.multiselect(key="predictors").set_value(["distance"]))
    assert (visit(app).settings.mean_at, visit(app).settings.contrast) == ((), ())
    assert not app.error


def test_a_typed_value_is_kept_whole_or_refused_beside_its_box():
    model = {"logged": ("body_kg",), "screening": "off"}
    app = start("mammals", "Cleaned model", **model, mean_at=[("log(body_kg)", "0")])
    assert app.text_input(key="value0").value == "1"
    run(app.text_input(key="value0").set_value("62.12345678"))
    assert "At body_kg = 62.12345678, expect brain_g" in words(app)
    run(app.text_input(key="value0").set_value("20,7"))
    assert "decimal point" in app.expander[0].error[0].value
    assert visit(app).settings.mean_at == (("body_kg", "62.12345678"),)
