"""Whether the model suits the table, with a button for each remedy."""

import streamlit as st

from pages.components import sidebar, text
from pages.components.analysis import answer_sections, model_controls
from pages.components.analysis.rows_note import rows_note
from pages.components.charts import chart
from pages.components.frame import frame
from plhsi_engine.views.model_check import checks
from plhsi_engine.views.model_check.figures import panel_figure

frame("Model check")
study = sidebar.study(on_refusal=model_controls.draw)

with st.container():
    text.answer(checks.headline(study))
    answer_sections.model_and_buttons(study, offer=True)
    text.caption(checks.caveat(study))
    rows_note(study)

panels = checks.panels(study)
for pair in panels[:2], panels[2:]:
    for column, panel in zip(st.columns(2), pair, strict=True):
        with column.container(border=True, height="stretch"):
            text.section(panel.question)
            if figure := panel_figure(study, panel):
                chart(figure, f"check-{panel.kind.replace(' ', '-')}", panel.question)
                text.caption(panel.good)
            if panel.finding:
                answer_sections.warning(study, panel.finding, beside=False)
            else:
                text.say(panel.verdict)

model_controls.draw()
