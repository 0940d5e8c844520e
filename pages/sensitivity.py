"""Each row's flag and p-value across the range of the rule's setting."""

import streamlit as st

from pages.components import sidebar, state, text, widgets
from pages.components.analysis.rows_note import rows_note
from pages.components.charts import chart, progress_bar, table
from pages.components.frame import frame
from plhsi_engine import InputError, Threshold, TopK
from plhsi_engine.views import sensitivity as sensitivity_view
from plhsi_engine.views.answer import wording

frame("Sensitivity")
study = sidebar.study()
if study.result.method.automatic:
    text.answer("The Automatic rule has no setting to vary.")
    text.say("This page shows which verdicts survive another threshold, or another number of rows.")
    with st.container(horizontal=True):
        for rule, label in (Threshold, "Flag by a threshold"), (TopK, "Flag the top K rows"):
            st.button(
                label, f"use_{rule.key}", on_click=state.current().choose_rule, args=[rule.key]
            )
    st.stop()
try:
    with progress_bar("Repeating the analysis") as progress:
        found = state.current().bench.sweep(study, progress)
except InputError as error:
    text.answer(str(error))
    st.stop()

text.answer(sensitivity_view.headline(study, found))
rows_note(study)
text.warn([*wording.obstacles(study), wording.FORKING])
if found.empty:
    text.say(wording.details(study))
    st.stop()

chart(sensitivity_view.verdict_map(study, found), "verdicts", "Each row's verdict by setting")
text.caption(sensitivity_view.about_map(found))

text.section("One row's p-value", "It jumps wherever the set of flagged rows changes.")
names = sensitivity_view.row_names(study, found)
row = next(key for key in (study.settings.selected, study.selected, *names) if key and key in names)
widgets.select("Row", "swept_row", row, state.current().setter("selected"), names, width=280)
chart(sensitivity_view.pvalue_curve(study, found, row), "p-values", "One row's p-value by setting")
table(sensitivity_view.fragility(study, found), "fragility")
