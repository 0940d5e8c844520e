"""What follows an answer: its warnings with their remedy, and other ways to test."""

import streamlit as st

from plhsi_engine.diagnostics.finding import Finding
from plhsi_engine.study import Study, remedies
from plhsi_engine.views import records
from plhsi_engine.views.answer import opinions, wording
from plhsi_engine.views.answer.interval_figures import row_intervals
from plhsi_engine.views.answer.model_wording import about_model

from .. import state, text, widgets
from ..charts import chart, listing


def model_and_buttons(study: Study, *, offer: bool = False) -> None:
    """What the model is, and the ways out of it. With `offer`, a choice is offered unasked."""
    visit = state.current()
    choose = study.settings.screening == "off" and (offer or bool(study.result.faults))
    fixes = {
        "screen": remedies.SCREEN if choose else None,
        "plain": remedies.plain_fix(study.settings),
    }
    if not (about := about_model(study)) and not visit.undos and not any(fixes.values()):
        return
    with st.container(horizontal=True, vertical_alignment="center"):
        if about:
            with st.container():
                text.say(about)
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
    """Draw a finding, with a button for its remedy beside or under it."""
    with st.container(horizontal=beside, vertical_alignment="center" if beside else "top"):
        with st.container():
            text.warn([finding.sentence(study.result.names)])
        if fix := remedies.fix_for(study, finding):
            _button(fix, f"remedy_{study.result.findings.index(finding)}")


def _button(fix: remedies.Fix, key: str) -> None:
    st.button(text.literal(fix.title), key, on_click=state.current().apply, args=[fix])


def comparison(study: Study) -> None:
    """Draw the p-values side by side, open at first on the paper's examples."""
    in_paper = bool(study.source.example and study.source.example.in_paper)
    key = "compare_in_paper" if in_paper else "compare"
    most = wording.MOST_INTERVALS
    with widgets.folded(wording.COMPARE, key, in_paper) as is_open:
        if is_open:
            some = f" The {most} strongest rows are listed." if len(study.verdicts) > most else ""
            text.caption(wording.COMPARED + some)
            listing(records.comparison(study, most), "compared", records.TIPS)


def intervals(study: Study) -> None:
    with widgets.folded(wording.HOW_FAR, "how_far") as is_open:
        if is_open and (figure := row_intervals(study)):
            chart(figure, "intervals", "Naive and selective intervals of the flagged rows")
            text.caption(wording.about_intervals(study))


def second_opinions(study: Study) -> None:
    with widgets.folded(opinions.QUESTION, "opinions") as is_open:
        if is_open:
            text.say(opinions.disagreement(study))
            listing(opinions.opinions_table(study), "opinions")
