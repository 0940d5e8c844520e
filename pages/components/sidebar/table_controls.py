"""The sidebar's controls under "Every column", and the ways between the table and one column."""

import streamlit as st

from plhsi_engine.study import Settings

from .. import text, widgets
from ..state import Visit
from . import picture_controls

# The height of the way back, which a figure that fills the window must leave.
_TAKES_ROOM = "<style>:root { --above-stage: 46px; }</style>"


def draw(visit: Visit) -> None:
    """Draw the few settings that proofreading has."""
    alpha, columns = Settings.alpha, Settings.columns
    with st.container():
        if span := alpha.range(None):
            tip = f"{alpha.help} It holds for the whole table."
            keep = visit.setter(alpha.name)
            widgets.exact_slider(alpha.label, alpha.name, visit.settings.alpha, keep, span, tip)
    with widgets.folded("More options", "more") as is_open:
        if is_open:
            kinds = visit.bench.table(visit.source).kinds
            widgets.several(
                columns.label,
                columns.name,
                visit.settings.columns,
                visit.setter(columns.name),
                [name for name, kind in kinds.items() if kind == "number"],
                help=columns.help,
                placeholder="Every measured column",
            )
            picture_controls.download_format()


def show_table(visit: Visit, *, leave_page: bool) -> None:
    """Choose "Every column". A page about one column has to give way to Analyze for that."""
    visit.choose_every_column()
    if leave_page:
        st.switch_page("streamlit_app.py")


def way_back(visit: Visit, *, leave_page: bool) -> None:
    """On a column that was opened from the whole table: say so, and offer the way back."""
    settings = visit.settings
    if settings.every_column or not (settings.among > 1 or visit.is_lent):
        return
    st.html(_TAKES_ROOM)
    with st.container(horizontal=True, vertical_alignment="center"):
        st.button(
            "Back to every column",
            "every_column",
            on_click=show_table,
            args=[visit],
            kwargs={"leave_page": leave_page},
            icon=":material/arrow_back:",
            type="tertiary",
        )
        if visit.is_lent:
            has_cell = visit.lent is not None and visit.lent.selected is not None
            why = "which has the selected cell" if has_cell else "the first that was checked"
            text.caption(f"This page is about one column, so it shows {settings.response}, {why}.")
