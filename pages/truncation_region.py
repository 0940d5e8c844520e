"""Why one test's p-value is what it is: the paths, the region and the truncated density."""

import streamlit as st

from pages.components import sidebar, state, text, widgets
from pages.components.analysis import region_tools
from pages.components.charts import chart
from pages.components.frame import frame, make_room
from plhsi_engine import InputError
from plhsi_engine.views.answer import wording
from plhsi_engine.views.region import wording as region_wording
from plhsi_engine.views.region.figures import prefers_log, region_figure, thinning_note
from plhsi_engine.views.region.line import scrub
from plhsi_engine.views.region.windows import windows

frame("Truncation region")
study = sidebar.study()
select = state.current().setter("selected")
titles = {
    key: region_wording.title(study, key) for key in [*study.row_tests, *study.cleaned.titles]
}
key, top = study.selected, st.container()
controls = st.container(horizontal=True, vertical_alignment="bottom")
with controls:
    widgets.select("Test", "test", key, select, titles, width=240)

with top, st.spinner("Tracing the whole line…", show_time=True):
    try:
        test = study.test(key) if key else None
        if key is None or test is None:
            text.answer("No row was flagged, so there is no region to show.")
            text.say(wording.details(study))
            st.stop()
        zooms = windows(test) if len(test.region) else None
    except InputError as error:
        text.refuse(str(error))
        st.stop()
with top:
    text.answer(region_wording.headline(study, key, test))
    text.say(region_wording.explanation(study, test))
if zooms is None:
    st.stop()

with controls:
    zoom, set_zoom = widgets.kept("zoom", "overview")
    zoom = zoom if zoom in zooms else "overview"
    names = {name: window.title for name, window in zooms.items()}
    widgets.select("Zoom", "zoom", zoom, set_zoom, names, width=230)
    log, set_log = region_tools.kept_for(test, "log", prefers_log(test))
    widgets.toggle("Log density", "log", log, set_log)
    signs = region_tools.signs_overlay(study, key)
    tails = region_tools.tails_control(test)
window, picture = zooms[zoom], st.container()
text.caption(f"{region_wording.HOW_TO_READ} {thinning_note(study)}")
if tails:
    text.inform(region_wording.about_tails(study, study.row_tests[key], tails))
if signs:
    text.inform(region_wording.signs_summary(test, signs))

start, checked = region_tools.checks(study, test, window)
with picture:
    stops = scrub(study, test, window, start)
    figure = region_figure(study, test, window, log, stops, signs, checked, tails)
    chart(figure, "truncation-region", "Residual paths, the region and the density along z")
region_tools.tables(study, test)
region_tools.mathematics()
make_room()
