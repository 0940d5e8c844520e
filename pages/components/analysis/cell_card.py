"""One suspect cell at a time, as in a spelling checker: why it is suspect, and what to do."""

from collections.abc import Mapping
from functools import partial
from typing import Any, cast

import streamlit as st

from plhsi_engine import InputError
from plhsi_engine.proofreading import sentences
from plhsi_engine.proofreading.column_checks import SuspectCell
from plhsi_engine.study.decisions import Action, Decision
from plhsi_engine.study.every_column import TableStudy
from plhsi_engine.study.suspect_cells import cell_key, next_key
from plhsi_engine.tables.typed_numbers import parse_typed
from plhsi_engine.views import row_advice
from plhsi_engine.views.every_column import wording
from plhsi_engine.views.every_column.why import why_picture

from .. import state, text, widgets
from ..charts import chart, listing, table


def draw(study: TableStudy, cell: SuspectCell | None) -> None:
    """Draw the card of this cell, or say that none is left; and then what was decided."""
    visit = state.current()
    with st.container(border=True, key="cell_card"):
        if cell:
            text.say(sentences.about_cell(study.found, cell))
            _form(study, cell)
        else:
            text.say("No cell is left to decide.")
        with st.container():
            if refusal := visit.take_decision_refusal():
                text.refuse(refusal)
        _moves(study, cell)
        if cell:
            inputs = study.found, cell_key(cell)
            why = visit.bench.remember("why", inputs, lambda: why_picture(study.found, cell))
            chart(why.figure, why.key, why.title, visit.setter("selected"))
            text.caption(f"{wording.standing(study, cell)} {why.caption}")
    if cell:
        with widgets.folded("Its whole row", "whole_row") as is_open:
            if is_open:
                table(row_advice.cells_of(study, _row(cell)), "cells_of_row")
    if study.decisions:
        with widgets.folded("Your decisions", "record") as is_open:
            if is_open:
                listing(row_advice.listing(study), "decisions")
        text.caption(row_advice.summary(study))


def _row(cell: SuspectCell) -> int:
    """The rows of a file are labelled by their numbers."""
    return cast(int, cell.row)


def _form(study: TableStudy, cell: SuspectCell) -> None:
    """A form, so that a value typed just before the click goes with it, and Enter takes it."""
    visit, row, column = state.current(), _row(cell), cell.column
    # A new box for each cell and decision, so that no value passes to the next one unseen.
    box = f"typed{row}_{list(study.table.kinds).index(column)}_{len(study.decisions)}"

    def decide(action: Action, values: Mapping[str, float | None]) -> None:
        entries = [Decision(row, action, name, value) for name, value in values.items()]
        visit.decide_cells(entries, then=next_key(study, cell, done=values))

    def correct() -> None:
        try:
            value = parse_typed(study.source.content, study.table, column, st.session_state[box])
        except InputError as error:
            visit.refuse_decision(row, str(error))
        else:
            decide("correct", {column: value})

    side_by_side = partial(st.container, horizontal=True, vertical_alignment="center", gap="xsmall")
    with side_by_side():
        if cell.slips:
            label = text.literal(wording.accepting(study, cell, cell.slips[0]))
            suggested = ["correct", cell.slips[0].values]
            st.button(label, "suggested", on_click=decide, args=suggested, type="primary")
        with st.form("typed_value", border=False, width="content"), side_by_side():
            title = "Right value"
            st.text_input(
                title, key=box, placeholder=title, label_visibility="collapsed", width=110
            )
            st.form_submit_button("Correct", key="correct", on_click=correct)
        st.button("Blank", "blank", on_click=decide, args=["blank", {column: None}])
        st.button("Keep", "keep", on_click=decide, args=["keep", {column: None}])


def _moves(study: TableStudy, cell: SuspectCell | None) -> None:
    """The ways on from a cell: to the next, back a decision, into its column, or to the report."""
    visit = state.current()

    def link(label: str, key: str, icon: str, **action: Any) -> None:
        st.button(text.literal(label), key, icon=f":material/{icon}:", type="tertiary", **action)

    with st.container(horizontal=True, vertical_alignment="center", gap="medium"):
        if cell and (following := next_key(study, cell)):
            link(
                "Next",
                "next_cell",
                "skip_next",
                on_click=visit.change,
                kwargs={"selected": following},
            )
        if study.decisions:
            link("Undo", "undecide", "undo", on_click=visit.undo_decision)
        if cell:
            opened = [study.opened(cell.column, cell.row)]
            label = f"Open {cell.column} with its tests"
            link(label, "open_column", "tune", on_click=visit.open_column, args=opened)
        else:
            label = "Download the cleaned table"
            st.page_link("pages/report.py", label=label, icon=":material/arrow_forward:")
