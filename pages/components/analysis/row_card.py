"""One row's card: what was recorded and expected, what may have happened, and the decision."""

from collections.abc import Callable, Mapping

import streamlit as st

from plhsi_engine import InputError
from plhsi_engine.analysis.slips import Slip
from plhsi_engine.study import Study
from plhsi_engine.study.decisions import Action, Decision
from plhsi_engine.tables.typed_numbers import parse_typed
from plhsi_engine.views import row_advice

from .. import state, text, widgets
from ..charts import listing, table


def draw(study: Study) -> None:
    with widgets.folded("What should I do about a row?", "card") as is_open:
        if not is_open:
            return
        with st.container(horizontal=True):
            row, stay = _chosen_row(study)
            column = _chosen_column(study)
        hints = _about(study, row, column)
        _form(study, row, column, hints, stay)
        if refusal := state.current().take_decision_refusal():
            text.refuse(refusal)
        _made(study)


def _chosen_row(study: Study) -> tuple[int, Callable[[], None]]:
    """The selected row until another is typed, and a way to stay on it when the results change."""
    test = study.row_tests.get(study.selected or "")
    first = int(study.rows[test.position if test else 0])
    (made_for, row), keep = widgets.kept("card row", (None, first))
    owner = state.current().opened, study.settings.part, study.settings.selected
    rows = study.table.frame.index
    row = row if made_for == owner and row in rows else first
    limits = {"min_value": int(rows[0]), "max_value": int(rows[-1]), "width": 160}
    widgets.number("Row", "card_row", row, lambda typed: keep((owner, typed)), **limits)
    return row, lambda: keep((owner, row))


def _chosen_column(study: Study) -> str:
    """The response, until another column is chosen."""
    (made_for, column), keep = widgets.kept("card column", (None, study.recorded))
    owner, names = (state.current().opened, study.recorded), list(study.table.kinds)
    column = column if made_for == owner and column in names else study.recorded
    widgets.select(
        "Column", "card_column", column, lambda name: keep((owner, name)), names, width=260
    )
    return column


def _about(study: Study, row: int, column: str) -> list[Slip]:
    """Shows the row, and returns the slips that it names."""
    hints = []
    table(row_advice.cells_of(study, row), "cells_of_row")
    if (position := row_advice.position_of(study, row)) is None:
        text.say(row_advice.about_absence(study, row))
    elif column == study.recorded:
        text.say(row_advice.about_value(study, position))
        for slip in (hints := study.slips(position)[:2]):
            text.inform(row_advice.about_slip(slip))
    st.markdown("\n".join(f"- {question}" for question in row_advice.QUESTIONS))
    return hints


def _form(study: Study, row: int, column: str, hints: list[Slip], stay: Callable[[], None]) -> None:
    """A form, so that a reason typed just before the click goes with it."""
    visit, given = state.current(), st.session_state
    # New boxes for each decision, so that no reason passes to the next one unseen.
    cell = f"{row}_{list(study.table.kinds).index(column)}_{len(study.decisions)}"

    def decide(action: Action, values: Mapping[str | None, float | None]) -> None:
        why = given[f"reason{cell}"], given[f"known{cell}"]
        stay()
        visit.decide(*(Decision(row, action, name, value, *why) for name, value in values.items()))

    def correct() -> None:
        try:
            value = parse_typed(study.source.content, study.table, column, given[f"mended{cell}"])
            decide("correct", {column: value})
        except InputError as error:
            visit.refuse_decision(row, str(error))

    button, is_number = st.form_submit_button, study.table.kinds[column] == "number"
    with st.form("decision", border=False, enter_to_submit=False):
        with st.container(horizontal=True, vertical_alignment="bottom"):
            if is_number:
                st.text_input("The right value", key=f"mended{cell}", width=160)
            st.text_input("Reason", key=f"reason{cell}", max_chars=300)
        st.checkbox("I knew this reason before I saw the results", key=f"known{cell}")
        with st.container(horizontal=True):
            if hints:
                suggested = ["correct", hints[0].values]
                button("Correct it as suggested", key="suggested", on_click=decide, args=suggested)
            if is_number:
                button("Correct it", key="correct", on_click=correct)
            button("Blank it", key="blank", on_click=decide, args=["blank", {column: None}])
            button("Keep it", key="keep", on_click=decide, args=["keep", {column: None}])
            button(
                "Leave the row out",
                key="leave_out",
                on_click=decide,
                args=["leave out", {None: None}],
            )


def _made(study: Study) -> None:
    """The record, and the ways to take an entry back."""
    if not study.decisions:
        return
    visit, about = state.current(), row_advice.about_decision
    undo, drop = visit.undo_decision, visit.drop_decision
    listing(row_advice.listing(study), "decisions")
    with st.container(horizontal=True, vertical_alignment="bottom"):
        st.button("Undo the last decision", "undecide", on_click=undo, icon=":material/undo:")
        if len(study.decisions) > 1:
            titles = {
                place: f"{place + 1}. Row {entry.row}: {about(study.table, entry)}"
                for place, entry in enumerate(study.decisions)
            }
            more = {"placeholder": "Or undo another", "label_visibility": "collapsed", "width": 340}
            widgets.select("Undo another decision", "undecide_other", None, drop, titles, **more)
