"""The Analyze page for a file in subsets, while none of them is open."""

import streamlit as st

from plhsi_engine.study import Study
from plhsi_engine.study.split import Split
from plhsi_engine.views import overview, row_advice

from .. import state, text
from ..charts import chart, table
from .reading_notes import reading_warnings


def draw(study: Study, split: Split) -> None:
    visit = state.current()
    text.answer(overview.headline(split))
    text.say(overview.details(split))
    text.say(row_advice.summary(study))
    text.caption(overview.basis(split))
    reading_warnings(study.table, None)
    text.warn(overview.warnings(split))
    if split.is_tiny:
        st.button("Pool the noise", "pool", on_click=visit.pool)
    open_subset = visit.setter("part")
    chart(
        overview.overview_figure(split), "overview", "Every subset's rows side by side", open_subset
    )
    text.caption(overview.ABOUT_PLOT)
    lines = overview.subsets_table(split)
    table(lines, "parts", overview.FORMATS, lambda k: open_subset(lines.iloc[k, 0]))
