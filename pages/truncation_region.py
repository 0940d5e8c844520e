"""Why one test's p-value is what it is: the paths, the region and the truncated density."""

from typing import Literal

import streamlit as st

from pages.components import sidebar, state, text, widgets
from pages.components.analysis import region_compare, region_scrubber, region_tools
from pages.components.analysis.rows_note import rows_note
from pages.components.charts import chart
from pages.components.frame import frame
from plhsi_engine import InputError
from plhsi_engine.views.answer import wording
from plhsi_engine.views.answer.scatter import gaps_note
from plhsi_engine.views.region import wording as region_wording
from plhsi_engine.views.region.figures import prefers_log, region_figure, thinning_note
from plhsi_engine.views.region.line import scrub
from plhsi_engine.views.region.scrubber import script
from plhsi_engine.views.region.windows import windows

frame("Truncation region")
study = sidebar.study(view=region_scrubber.view)
select = state.current().setter("selected")
titles = {
    key: region_wording.title(study, key) for key in [*study.row_tests, *study.cleaned.titles]
}
region_tools.hold_selection(study)
# The style sheet fits the stage to the window, and the figure takes what the rest leaves. A phone
# has too little to leave, so there the figure has a height of its own.
key, narrow = study.selected, region_scrubber.is_narrow()
stage = st.container(key="narrow_stage" if narrow else "stage")
top, controls = stage.container(), stage.container(horizontal=True, vertical_alignment="bottom")
with controls:
    widgets.select("Test", "test", key, select, titles, width=150 if narrow else 200)

with top, st.spinner("Tracing the whole line…", show_time=True):
    try:
        test = study.test(key) if key else None
        if key is None or test is None:
            text.answer("No row was flagged, so there is no region to show.")
            region_tools.tell_if_replaced(study)
            text.say(wording.details(study))
            st.stop()
        zooms = windows(test) if len(test.region) else None
    except InputError as error:
        text.refuse(str(error))
        st.stop()
with top:
    text.answer(region_wording.headline(study, key, test))
    text.say(region_wording.about_sharing(study, test))
    region_tools.tell_if_replaced(study)
if zooms is None:
    with top:
        text.say(region_wording.explanation(study, test))
    st.stop()

with controls:
    window, start = region_scrubber.zoom_control(test, zooms, notices=top)
    log, set_log = region_tools.kept_for(test, "log", prefers_log(test))
    widgets.toggle("Log density", "log", log, set_log)
    signs = region_tools.signs_overlay(study, key)
    tails = region_tools.tails_control(test)
with st.container():
    if tails:
        text.inform(region_wording.about_tails(study, study.row_tests[key], tails))
    if signs:
        text.inform(region_wording.signs_summary(test, signs))
text.say(region_wording.explanation(study, test))
text.caption(f"{region_wording.HOW_TO_READ} {thinning_note(study)} {gaps_note(study)}")
rows_note(study)

checked = region_tools.checks(study, test, window)
fill: Literal["content", "stretch"] = "content" if narrow else "stretch"
with stage, st.container(height=fill, gap=None):
    stops = scrub(study, test, window, start)
    height = region_scrubber.figure_height()
    figure = region_figure(study, test, window, log, stops, signs, checked, tails, height, narrow)
    alt = "Residual paths, the region and the density along z"
    chart(figure, "truncation-region", alt, height=fill)
    steering = script(study, test, stops, figure.to_dict()["layout"])
    region_scrubber.draw(test, steering | {"chart": "truncation-region"})
region_tools.tables(study, test)
region_compare.draw(study, key, test)
region_tools.mathematics()
