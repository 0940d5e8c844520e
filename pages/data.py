"""The table as it was read, with every guess and a way to change it."""

import streamlit as st

from pages.components import sidebar, text
from pages.components.analysis import reading_controls
from pages.components.analysis.reading_notes import reading_warnings
from pages.components.charts import listing, table
from pages.components.frame import frame
from plhsi_engine import InputError
from plhsi_engine.views import data, records
from plhsi_engine.views.every_column import wording as table_wording

frame("Data")
visit = sidebar.draw()
read = visit.bench.table(visit.source)
roles, sample, proofread, refusal = None, None, None, ""
try:
    with st.container():
        if visit.settings.every_column:
            proofread = sidebar.proofread(visit)
        else:
            roles = visit.bench.roles(visit.source, visit.settings)
            sample = visit.bench.sample(visit.source, visit.settings)
except InputError as error:
    refusal = str(error)
used = sample or proofread

with st.container():
    text.answer(data.headline(read, used.left_out if used else None))
    if example := visit.source.example:
        text.say(f"{example.title}. {example.story} Data: {example.credit}.")
    if refusal and refusal not in [note.text for note in read.notes]:
        text.refuse(refusal)
    reading_warnings(read, sample, every=True)

table(data.preview(read), "preview", tips=data.column_tips(read))
text.caption(data.about_preview(read))

with st.container():
    if used and len(left_out := records.left_out(used)):
        text.section("Rows left out", "The other rows keep their numbers.")
        table(left_out, "left_out")
    if roles and len(unused := data.unused(read, roles, visit.settings)):
        text.section("Columns not in the model", "The sidebar can add one to the predictors.")
        listing(unused, "unused")
    if proofread:
        text.section("Columns checked")
        table(table_wording.columns_checked(proofread), "checked")
    if proofread and proofread.found.skipped:
        text.section("Columns not checked", "To check one of numbers, name it under More options.")
        table(table_wording.columns_skipped(proofread), "skipped")

text.section("How the file was read", "These are guesses until you change them.")
reading_controls.file_format(visit, read)
text.section("Columns")
reading_controls.columns(visit, read, sample is not None)
