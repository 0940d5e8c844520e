"""What follows an answer: its warnings with their remedy, and the classical tests."""

import streamlit as st

from plhsi_engine import Scan
from plhsi_engine.study import Study
from plhsi_engine.views.answer import opinions

from .. import state, text, widgets


def model_warnings(study: Study) -> None:
    text.warn(study.model_warnings)
    if study.suggests_scan:
        choose = state.current().choose_rule
        st.button(f"Switch to {Scan.title}", "use_scan", on_click=choose, args=[Scan.key])


def second_opinions(study: Study) -> None:
    with widgets.folded(opinions.QUESTION, "opinions") as is_open:
        if is_open:
            text.say(opinions.disagreement(study))
            st.table(opinions.opinions_table(study).map(text.literal), hide_index=True)
