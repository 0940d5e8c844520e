"""Draws the figures and the tables that the views make."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, Literal

import pandas as pd
import plotly.graph_objects as go
import streamlit as st

from plhsi_engine.common.progress import QUICK, Progress
from plhsi_engine.views.html_table import html_table
from plhsi_engine.views.records import Formats
from plhsi_engine.views.theme import CONFIG, TESTED, faded

from .table_widths import column_widths
from .widgets import kept

_VISIBLE_ROWS = 12


@contextmanager
def progress_bar(doing: str) -> Iterator[Progress]:
    """A spinner for long work, and a bar too once the work reports how far it is."""
    slot, begun = st.empty(), time.monotonic()

    def report(done: int, total: int) -> None:
        if done < total and time.monotonic() - begun > QUICK:
            slot.progress(done / total, f"{doing}: {done:,} of {total:,}")

    try:
        with st.spinner(f"{doing}…", show_time=True):
            yield report
    finally:
        slot.empty()


def chart(
    figure: go.Figure,
    key: str,
    alt: str,
    on_pick: Callable[[Any], None] | None = None,
    height: Literal["content", "stretch"] = "content",
) -> None:
    """`key` also names the downloaded picture. `on_pick` gets a clicked marker's customdata."""

    def picked() -> None:
        for point in st.session_state[key].selection.points:
            if on_pick and point.get("customdata") is not None:
                on_pick(point["customdata"])

    picture = {"format": kept("picture", "png")[0], "filename": key, "scale": 2}
    st.plotly_chart(
        figure,
        key=key,
        alt=alt,
        height=height,
        theme=None,  # Streamlit's own draws every chart twice; style.css follows light and dark.
        config=CONFIG | {"toImageButtonOptions": picture},
        on_select=picked if on_pick else "ignore",
        selection_mode="points",
    )


def table(
    frame: pd.DataFrame,
    key: str,
    formats: Formats | None = None,
    on_pick: Callable[[int], None] | None = None,
    tips: dict[str, str] | None = None,
    marked: int | None = None,
    shown: list[str] | None = None,
    visible: int = _VISIBLE_ROWS,
) -> None:
    """`on_pick` gets the position of a clicked line. `tips` explains columns, by name.

    Columns that are not `shown` wait in the table's own menu. Past `visible` lines it scrolls.
    """

    def picked() -> None:
        for position, _ in st.session_state[key].selection.cells:
            if on_pick and position < len(frame):
                on_pick(position)

    widths, tips = column_widths(frame, formats or {}), tips or {}
    styled = frame.style.format(formats) if formats or marked is not None else frame
    if marked is not None:
        line = pd.IndexSlice[[marked], shown or list(frame)]
        styled.set_properties(line, **{"background-color": faded(TESTED, 0.14)})
    st.dataframe(
        styled,
        key=key,
        hide_index=True,
        column_order=shown,
        height="content" if len(frame) <= visible else 35 * visible + 20,
        placeholder="–",
        column_config={
            name: st.column_config.Column(help=tips.get(name), width=width)
            for name, width in widths.items()
        },
        on_select=picked if on_pick else "ignore",
        selection_mode="single-cell",
    )


def listing(frame: pd.DataFrame, key: str, tips: dict[str, str] | None = None) -> None:
    """A short table of text that is only read. Its words wrap, so it fits a narrow screen."""
    st.html(f'<div class="listing" id="{key}">{html_table(frame, tips)}</div>')
