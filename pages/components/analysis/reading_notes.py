"""What the reader has to say about a file, with a button for each other reading."""

import streamlit as st

from plhsi_engine.model.sample import Sample
from plhsi_engine.study.study import left_out_sentence
from plhsi_engine.tables import Table

from .. import state, text


def reading_warnings(table: Table, sample: Sample | None, *, every: bool = False) -> None:
    """With `every`, the remarks that are no warnings get their buttons too."""
    for k, note in enumerate(table.notes):
        if note.warning:
            text.warn([note.text])
        elif every:
            text.inform(note.text)
        if note.fix and (note.warning or every):
            reread = state.current().reread
            st.button(text.literal(note.fix_label), f"fix{k}", on_click=reread, args=[note.fix])
    if sample:
        text.warn(filter(None, [*(note.text for note in sample.notes), left_out_sentence(sample)]))
    if not every and (remarks := [note.text for note in table.notes if not note.warning]):
        text.caption(f"{' '.join(remarks)} The Data page can change this.")
