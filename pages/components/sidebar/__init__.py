"""The sidebar that the analysis pages share, and the study that its settings give."""

from collections.abc import Callable

import streamlit as st

from plhsi_engine import InputError
from plhsi_engine.study import Study
from plhsi_engine.study.phases import first_phase, later_phases
from plhsi_engine.study.remedies import plain_fix

from .. import state, text
from ..charts import progress_bar
from ..state import Visit
from . import data_controls, method_controls, split_controls


def draw() -> Visit:
    """Draws the sidebar, and tells of whatever was refused since the last run."""
    visit, notices = state.current(), st.container()
    with notices, st.spinner("Reading the data…", show_time=True):
        visit.load_pending()
    with notices, st.spinner("Choosing a model…", show_time=True):
        visit.settle()
        with st.sidebar:
            data_controls.draw(visit)
            method_controls.draw(visit)
    with notices:
        for refusal in visit.refusals:
            text.refuse(refusal)
        if visit.refusals and visit.choice:
            data_controls.offer_sheets(visit, *visit.choice)
        if visit.refusals and visit.unusable:
            data_controls.offer_unusable(visit, visit.unusable)
        text.warn(visit.link_notes)
    visit.refusals = []
    return visit


def study(on_refusal: Callable[[], None] | None = None, *, overview: bool = False) -> Study:
    """Draws the sidebar and runs the analysis. If it cannot run, says why and ends the page."""
    visit = draw()
    try:
        with progress_bar(first_phase(visit.settings)) as progress:
            found = visit.bench.study(visit.source, visit.settings, progress)
        for doing, work in later_phases(found):
            with progress_bar(doing) as progress:
                work(progress)
    except InputError as error:
        text.answer("This cannot be analysed yet.")
        text.refuse(str(error))
        st.page_link("pages/data.py", label="See how the file was read", icon=":material/table:")
        if fix := plain_fix(visit.settings):
            st.button(fix.title, "plain", on_click=visit.apply, args=[fix])
        if visit.settings.by or visit.settings.each:
            whole = {"by": None, "each": ()}
            st.button("Analyse the whole table", "whole", on_click=visit.change, kwargs=whole)
        if visit.settings.decisions:
            st.button("Undo the last decision", "undecide", on_click=visit.undo_decision)
        if on_refusal:
            on_refusal()
        st.stop()
    split_controls.open_subset(visit, found, overview=overview)
    return found
