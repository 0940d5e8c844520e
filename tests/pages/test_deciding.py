"""Decisions made on a row's card belong to their cells, and last."""

import io
from dataclasses import replace

import pandas as pd
import pytest

from pages.components.state import Visit
from plhsi_engine.study import Source, Workbench, open_example
from plhsi_engine.study.decisions import Decision, corrections_in
from tests.pages.screen import listed, run, start, upload, visit, words
from tests.support.studies import inputs

PH = [10.1, 10.3, 9.9, 10.2, 10.0, 9.8, 10.4, 10.05, 9.95, 10.15, 10.25, 101]
WATER = pd.DataFrame({"chloride": [20.5, 21.5, 19.5, 22.5] * 3, "pH": PH})
GERMAN = WATER.to_csv(index=False, sep=";", decimal=",").encode()
FIXED = Decision(12, "correct", "pH", 10.1, "typo")


def card():
    app = upload(start(), "water.csv", GERMAN)
    app.session_state["kept"]["card"] = True
    return run(app)


def press(app, button, **boxes):
    for start_of_key, typed in boxes.items():
        (box,) = (box for box in app.text_input if box.key.startswith(start_of_key))
        box.set_value(typed)
    return run(app.button(key=button).click())


def cells(app):
    return corrections_in(visit(app).settings.decisions)


def test_the_card_suggests_decides_and_undoes():
    app = card()
    before = visit(app).settings
    assert "times too large" in words(app)
    press(app, "suggested", reason="typo")
    assert visit(app).settings.decisions == (replace(FIXED, after_flag=True),)
    assert "Confirmed" not in words(app)
    assert "outside the guarantee" in words(app)
    assert visit(press(app, "undecide")).settings == before


def test_two_corrections_in_a_row_and_keeping_them():
    app = press(card(), "suggested", reason="typo")
    run(app.selectbox(key="card_column").set_value("chloride"))
    press(press(app, "correct", mended="20,7"), "keep")
    assert cells(app) == {(12, "pH"): 10.1, (12, "chloride"): 20.7}
    assert listed(app, "decisions")["Decision"][1] == "corrected chloride: 22,5 to 20,7"
    assert listed(app, "decisions")["Reason"] == ["typo", "", ""]
    assert cells(press(app, "blank")) == {(12, "pH"): 10.1, (12, "chloride"): None}
    run(app.selectbox(key="undecide_other").set_value(0))
    assert cells(app) == {(12, "chloride"): None}


@pytest.mark.parametrize("typed", ["", "ten"])
def test_a_refusal_stands_in_the_card(typed):
    app = press(card(), "correct", mended=typed)
    (fold,) = (fold for fold in app.expander if "about a row" in fold.label)
    assert [error.value for error in fold.error] == [error.value for error in app.error]
    assert (fold.error[0].value.startswith("Row 12 is as it was."), cells(app)) == (True, {})
    assert not run(app).error


def test_the_way_back_to_a_table_with_decisions_is_shown():
    app = upload(press(card(), "suggested"), "other.csv", GERMAN.replace(b"101", b"10"))
    assert (cells(app), '"water.csv, with 1 decision"' in words(app)) == ({}, True)
    assert cells(run(app.selectbox(key="data").set_value(0))) == {(12, "pH"): 10.1}
    assert visit(app).set_aside == []


def opened(content):
    found = Visit(*open_example("hills"), Workbench(), pending=Source("water", content))
    found.load_pending()
    found.decide(FIXED)
    return found


def workbook():
    with pd.ExcelWriter(file := io.BytesIO()) as writer:
        for sheet in "May", "June":
            WATER.to_excel(writer, sheet_name=sheet, index=False)
    return file.getvalue()


@pytest.mark.parametrize("change", [{"sheet": "June"}, {"header_row": 2}])
def test_decisions_wait_while_the_file_is_read_as_another_table(change):
    found = opened(workbook())
    record, options = found.settings.decisions, found.source.options
    found.reread(replace(options, **change))
    assert (len(record), found.settings.decisions, len(found.link_notes)) == (1, (), 1)
    found.reread(options)
    assert (found.settings.decisions, found.set_aside) == (record, [])


def test_decisions_stay_when_the_same_table_is_read_or_opened_again():
    found = opened(GERMAN)
    record = found.settings.decisions
    found.reread(replace(found.source.options, missing=("-999",)))
    assert (len(record), found.settings.decisions, found.link_notes) == (1, record, [])
    found.choose("hills")
    found.pending = Source("copy.csv", GERMAN)
    found.load_pending()
    assert found.settings.decisions == record


def test_another_response_does_not_forget_that_a_row_was_flagged():
    found = Visit(*inputs("hills", corrections=[("18", 18.65)]), Workbench())
    found.choose_response("distance", [])
    study = found.bench.study(found.source, found.settings)
    assert (study.looked, corrections_in(study.decisions)) == ([18], {(18, "time"): 18.65})


def test_duplicated_tabs_undo_apart():
    first = opened(GERMAN)
    first.undos.append(("A remedy", {"alpha": 0.1}))
    second = first.duplicate()
    second.undo()
    second.undo_decision()
    assert (len(first.undos), len(first.settings.decisions)) == (1, 1)
