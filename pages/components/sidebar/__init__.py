"""The sidebar that the analysis pages share, and the study that its settings give."""

from collections.abc import Callable
from contextlib import suppress
from typing import NoReturn

import streamlit as st

from plhsi_engine import InputError
from plhsi_engine.study import Study, suspect_cells
from plhsi_engine.study.every_column import AnyStudy, TableStudy, table_study
from plhsi_engine.study.phases import first_phase, later_phases
from plhsi_engine.study.remedies import plain_fix

from .. import address, state, text
from ..charts import progress_bar
from ..state import Visit
from . import data_controls, method_controls, split_controls, table_controls


def draw(*, one_column: bool = False, view: address.View | None = None) -> Visit:
    """Draws the sidebar, and tells of whatever was refused since the last run.

    A page that is about `one_column` is lent one under "Every column". Its `view` goes into the
    address.
    """
    visit, notices = state.current(), st.container()
    with notices, st.spinner("Reading the data…", show_time=True):
        visit.load_pending()
    if not one_column:
        visit.reclaim()
    elif visit.settings.every_column:
        with notices, suppress(InputError):  # The page will say why.
            visit.open_column(suspect_cells.one_column(proofread(visit)), lend=True)
    with notices, st.spinner("Choosing a model…", show_time=True):
        visit.settle()
        with st.sidebar:
            data_controls.draw(visit, one_column=one_column)
            (table_controls if visit.settings.every_column else method_controls).draw(visit)
    address.write(visit, view)
    with notices:
        for refusal in visit.refusals:
            text.refuse(refusal)
        if visit.refusals and visit.choice:
            data_controls.offer_sheets(visit, *visit.choice)
        if visit.refusals and visit.unusable:
            data_controls.offer_unusable(visit, visit.unusable)
        text.warn(visit.link_notes)
        table_controls.way_back(visit, leave_page=one_column)
    visit.refusals = []
    return visit


def proofread(visit: Visit) -> TableStudy:
    """The study of every column, with a bar while it is made."""
    with progress_bar("Checking every column") as progress:
        return table_study(visit.bench, visit.source, visit.settings, progress)


def any_study(*, overview: bool = False) -> AnyStudy:
    """Like `study`, for a page that can also show every column."""
    visit = draw()
    if not visit.settings.every_column:
        return _one_column(visit, None, overview)
    try:
        return proofread(visit)
    except InputError as error:
        _refuse(visit, error, None)


def study(
    on_refusal: Callable[[], None] | None = None, *, view: address.View | None = None
) -> Study:
    """Draws the sidebar and runs the analysis. If it cannot run, says why and ends the page."""
    return _one_column(draw(one_column=True, view=view), on_refusal, False)


def _one_column(visit: Visit, on_refusal: Callable[[], None] | None, overview: bool) -> Study:
    try:
        if visit.settings.every_column:  # No column could be lent, and this raises the reason.
            proofread(visit)
        with progress_bar(first_phase(visit.settings)) as progress:
            found = visit.bench.study(visit.source, visit.settings, progress)
        for doing, work in later_phases(found):
            with progress_bar(doing) as progress:
                work(progress)
    except InputError as error:
        _refuse(visit, error, None if visit.settings.every_column else on_refusal)
    split_controls.open_subset(visit, found, overview=overview)
    return found


def _refuse(visit: Visit, error: InputError, more: Callable[[], None] | None) -> NoReturn:
    """Says why there is no study, offers the ways out, and ends the page."""
    settings = visit.settings
    text.answer("This cannot be analysed yet.")
    text.refuse(str(error))
    st.page_link("pages/data.py", label="See how the file was read", icon=":material/table:")
    if settings.every_column:
        text.say("In the sidebar you can choose one Response, or the columns under More options.")
    elif fix := plain_fix(settings):
        st.button(fix.title, "plain", on_click=visit.apply, args=[fix])
    if settings.by or settings.each:
        whole = {"by": None, "each": ()}
        st.button("Analyse the whole table", "whole", on_click=visit.change, kwargs=whole)
    if settings.decisions:
        st.button("Undo the last decision", "undecide", on_click=visit.undo_decision)
    if more:
        more()
    st.stop()
