"""The model without the flagged rows, with inference that allows for their removal."""

import streamlit as st

from pages.components import sidebar, state, text, widgets
from pages.components.analysis import answer_sections
from pages.components.analysis import question_controls as questions
from pages.components.analysis.rows_note import rows_note
from pages.components.charts import chart, table
from pages.components.frame import frame
from plhsi_engine.views import records
from plhsi_engine.views.cleaned import wording as cleaned_wording
from plhsi_engine.views.cleaned.figures import coefficient_intervals

frame("Cleaned model")
study = sidebar.study()
select, cleaned = state.current().setter("selected"), study.cleaned
with st.spinner("Testing the coefficients…", show_time=True):
    headline = cleaned_wording.headline(study)

with st.container():
    text.answer(headline)
    for change in cleaned_wording.changes(study):
        text.say(change)
    text.inform(cleaned_wording.removal(study))
    rows_note(study)
    text.warn(cleaned_wording.obstacles(study))
cautions = st.container()
chart(coefficient_intervals(study), "coefficients", "Each coefficient's interval, three ways")
text.caption(f"{cleaned_wording.about_figure(study)} {cleaned_wording.about_noise(study)}")

lines, formats = records.readable_coefficients(study)
if cleaned.parameters:
    table(lines, "parameters", formats)
else:
    table(lines, "comparison", formats, lambda k: select(f"coefficient {lines['Coefficient'][k]}"))
with st.container(horizontal=True, vertical_alignment="bottom"):
    key = study.selected if study.selected in cleaned.titles else None
    tip = "Choose one" if cleaned.parameters else "Choose one, or click it in the table"
    widgets.select(
        "Look closer at", "test", key, select, cleaned.titles, placeholder=tip, width=320
    )
    st.page_link(
        "pages/truncation_region.py",
        label="See how its p-value comes about",
        icon=":material/arrow_forward:",
        disabled=key is None,
    )

with st.container(), st.spinner("Testing groups of coefficients…", show_time=True):
    if groups := {name: test for name, test in cleaned.groups.items() if test.df > 1}:
        text.section("Could several coefficients all be 0?")
    for name, test in groups.items():
        text.say(cleaned_wording.about_group(study, name, test))

questions.draw(study)
with cautions:
    answer_sections.model_warnings(study)
