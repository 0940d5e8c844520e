"""What follows an answer: its warnings with their remedy, and the classical tests."""

import streamlit as st

from plhsi_engine.diagnostics.finding import Finding
from plhsi_engine.study import Study, remedies
from plhsi_engine.views.answer import opinions
from plhsi_engine.views.answer.model_wording import about_model

from .. import state, text, widgets


def model_and_buttons(study: Study, *, offer: bool = False) -> None:
    """What the model is, and the ways out of it. With `offer`, a choice is offered unasked."""
    visit = state.current()
    text.say(about_model(study))
    choose = study.settings.screening == "off" and (offer or bool(study.result.faults))
    fixes = {
        "screen": remedies.SCREEN if choose else None,
        "plain": remedies.plain_fix(study.settings),
    }
    if visit.undos or any(fixes.values()):
        with st.container(horizontal=True):
            for key, fix in fixes.items():
                if fix:
                    _button(fix, key)
            if visit.undos:
                title = text.literal(f"Undo: {visit.undos[-1][0]}")
                st.button(title, "undo", on_click=visit.undo, icon=":material/undo:")


def model_warnings(study: Study) -> None:
    for finding in study.result.findings:
        warning(study, finding)
    text.warn(study.scale_warnings)
    if study.result.faults:
        st.page_link("pages/model_check.py", label="See the model check", icon=":material/rule:")


def warning(study: Study, finding: Finding, *, beside: bool = True) -> None:
    with st.container(horizontal=beside, vertical_alignment="center" if beside else "top"):
        with st.container():
            text.warn([finding.sentence(study.result.event.names)])
        if fix := remedies.fix_for(study, finding):
            _button(fix, f"remedy_{study.result.findings.index(finding)}")


def _button(fix: remedies.Fix, key: str) -> None:
    st.button(text.literal(fix.title), key, on_click=state.current().apply, args=[fix])


def second_opinions(study: Study) -> None:
    with widgets.folded(opinions.QUESTION, "opinions") as is_open:
        if is_open:
            text.say(opinions.disagreement(study))
            st.table(opinions.opinions_table(study).map(text.literal), hide_index=True)
