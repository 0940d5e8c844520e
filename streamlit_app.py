"""The first page: which cells look wrong, or which rows are flagged and confirmed."""

import streamlit as st

from pages.components import sidebar, state, text, widgets
from pages.components.analysis import answer_sections, row_card, subsets_overview, table_overview
from pages.components.analysis.reading_notes import reading_remarks, reading_warnings
from pages.components.analysis.rows_note import rows_note
from pages.components.charts import chart, table
from pages.components.frame import frame
from pages.components.sidebar.picture_controls import marks_other_fits
from plhsi_engine.study.every_column import TableStudy
from plhsi_engine.views import records, row_advice
from plhsi_engine.views.answer import figures as data_figures
from plhsi_engine.views.answer import one_sample, wording
from plhsi_engine.views.answer.scatter import gaps_note, scatter
from plhsi_engine.views.answer.selection import selection_picture

frame("Analyze")
study = sidebar.any_study(overview=True)
if isinstance(study, TableStudy):
    table_overview.draw(study)
    st.stop()
if study.split and state.current().settings.part not in study.subsets:
    subsets_overview.draw(study, study.split)
    st.stop()
select = state.current().setter("selected")

with st.container():
    text.answer(wording.headline(study))
    text.say(wording.details(study))
    if grubbs := one_sample.beside_grubbs(study):
        text.say(grubbs)
    if decided := row_advice.summary(study):
        text.inform(decided)
    answer_sections.model_and_buttons(study)
    text.warn(wording.obstacles(study))
    reading_warnings(study.table, study.sample)
    rows_note(study, reasons=False)
cautions = st.container()

view = scatter(study, marks=marks_other_fits())
left, right = st.columns(2)
with left:
    chart(data_figures.fit_figure(study, view), "fits", "The data with their fits", select)
    text.caption(f"{wording.about_fits(study, view)} {gaps_note(study)}")
with right:
    picture = selection_picture(study, view)
    chart(picture.figure, picture.key, picture.title, select)
    text.caption(picture.caption)
row_card.draw(study)
reading_remarks(study.table, study.sample)

with st.container():
    if keys := list(study.row_tests):
        text.section("The flagged rows", "Click one, here or in a plot, to select it.")
        lines, formats = records.readable_results(study)
        marked = keys.index(study.selected) if study.selected in keys else None
        shown = records.leading(lines)
        table(lines, "results", formats, lambda k: select(keys[k]), records.TIPS, marked, shown)
    text.caption(wording.basis(study))
    if keys:
        with st.container(horizontal=True, vertical_alignment="bottom"):
            names = {key: test.name for key, test in study.row_tests.items()}
            widgets.select("Selected row", "row", study.selected, select, names, width=260)
            st.page_link(
                "pages/truncation_region.py",
                label="See how its p-value comes about",
                icon=":material/arrow_forward:",
            )
        if marked is not None:
            text.say(wording.about_row(study, study.row_tests[keys[marked]]))
        answer_sections.comparison(study)
        answer_sections.intervals(study)
answer_sections.second_opinions(study)

# Last, so that on a large table the answer does not wait for these checks.
with cautions:
    answer_sections.model_warnings(study)
    if example := study.source.example:
        text.caption(f"{example.title}. {example.story} Data: {example.credit}.")
