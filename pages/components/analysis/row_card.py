"""One row's card: what was recorded and expected, what may have happened, and the decision."""

import streamlit as st

from plhsi_engine.study import Study
from plhsi_engine.study.decisions import Action, Decision
from plhsi_engine.study.slips import slips
from plhsi_engine.views import row_advice

from .. import state, text, widgets
from ..charts import listing, table

_ACTIONS: dict[Action, str] = {
    "keep": "Keep it",
    "leave out": "Leave it out",
    "correct": "Correct it",
}


def draw(study: Study) -> None:
    with widgets.folded("What should I do about a row?", "card") as is_open:
        if is_open:
            _card(study, _chosen_row(study))
            _made(study)


def _chosen_row(study: Study) -> int:
    """The selected row, until another is typed."""
    test = study.row_tests.get(study.selected or "")
    first = int(study.rows[test.position if test else 0])
    (made_for, row), keep = widgets.kept("card row", (None, first))
    owner, rows = (state.current().opened, first), study.table.frame.index
    row = row if made_for == owner and row in rows else first
    limits = {"min_value": int(rows[0]), "max_value": int(rows[-1]), "width": 160}
    widgets.number("Row", "card_row", row, lambda typed: keep((owner, typed)), **limits)
    return row


def _card(study: Study, row: int) -> None:
    visit, hints = state.current(), []
    table(row_advice.cells_of(study, row), "cells_of_row")
    if (position := row_advice.position_of(study, row)) is not None:
        text.say(row_advice.about_value(study, position))
        for slip in (hints := slips(study, position)[:2]):
            text.inform(row_advice.about_slip(slip))
    st.markdown("\n".join(f"- {question}" for question in row_advice.QUESTIONS))

    # A form, so that a reason typed just before the click goes with it.
    def decide(action: Action, values: dict[str, float] | None = None) -> None:
        given = st.session_state
        if action == "correct" and values is None:
            if given[f"mended{row}"] is None:
                visit.refusals.append(f"Row {row} was not corrected. Type the right value first.")
                return
            values = {study.recorded: given[f"mended{row}"]}
        why = given[f"reason{row}"], given[f"known{row}"]
        cells: dict[str | None, float | None] = {None: None}
        if values:
            cells = dict(values.items())
        visit.decide(*(Decision(row, action, name, value, *why) for name, value in cells.items()))

    with st.form("decision", border=False, enter_to_submit=False):
        with st.container(horizontal=True, vertical_alignment="bottom"):
            st.text_input("Reason", key=f"reason{row}", max_chars=300)
            label = text.literal(f"The right {study.recorded}, to correct it")
            st.number_input(label, value=None, format="%.10g", key=f"mended{row}", width=260)
        st.checkbox("I knew this reason before I saw the results", key=f"known{row}")
        with st.container(horizontal=True):
            for action, title in _ACTIONS.items():
                st.form_submit_button(
                    title, key=action.replace(" ", "_"), on_click=decide, args=[action]
                )
            for slip in hints[:1]:
                st.form_submit_button(
                    "Correct it as suggested",
                    key="suggested",
                    on_click=decide,
                    args=["correct", slip.values],
                )


def _made(study: Study) -> None:
    if not study.decisions:
        return
    listing(row_advice.listing(study), "decisions")
    with st.container(horizontal=True, vertical_alignment="bottom"):
        st.button("Undo", "undecide", on_click=state.current().undo_decision)
