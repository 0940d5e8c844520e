"""What the reader has to say about a file, with a button for each other reading."""

import streamlit as st

from plhsi_engine.model.sample import Sample
from plhsi_engine.study.study import left_out_sentence
from plhsi_engine.tables import Table

from .. import state, text


def reading_warnings(table: Table, sample: Sample | None, *, every: bool = False) -> None:
    """With `every`, as on the Data page, the remarks that are no warnings get their buttons too.

    That page lists the rows and columns that are left out, so they are not repeated there.
    """
    of_sample = [note for note in sample.notes if note.warning or not every] if sample else []
    visit = state.current()
    notes = [*table.notes, *of_sample]
    if visit.settings.every_column:
        notes = [note for note in notes if not note.is_about_roles]
    for k, note in enumerate(notes):
        if note.warning:
            text.warn([note.text])
        if every or (note.warning and note.fix):
            with st.container(horizontal=True, vertical_alignment="center"):
                text.say("" if note.warning else note.text)
                if note.fix:
                    label = text.literal(note.fix_label)
                    st.button(label, f"fix{k}", on_click=visit.reread, args=[note.fix])
        if note.predictor:
            label = text.literal(f"Add {note.predictor} to the predictors")
            st.button(label, f"fix{k}", on_click=_add_predictor, args=[visit, note.predictor])
    if sample and not every:
        text.warn(filter(None, [left_out_sentence(sample)]))


def reading_remarks(table: Table, sample: Sample) -> None:
    if remarks := [note.text for note in (*table.notes, *sample.notes) if not note.warning]:
        text.caption(f"{' '.join(remarks)} The Data page has more.")


def _add_predictor(visit: state.Visit, name: str) -> None:
    roles = visit.bench.roles(visit.source, visit.settings)
    visit.change_model(response=roles.response, predictors=(*roles.predictors, name))
