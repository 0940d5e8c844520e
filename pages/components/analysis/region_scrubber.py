"""The region's zoom and scrubber, and the room that the browser has for its figure."""

from contextlib import suppress
from typing import Any

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from plhsi_engine import InputError
from plhsi_engine.analysis.results import Test
from plhsi_engine.study import Study
from plhsi_engine.views.region.arrangements import STACKED_HEIGHT
from plhsi_engine.views.region.windows import Window, holding

from .. import text, widgets
from ..scripts import own_control, sent
from .region_tools import kept_for

# The figure's least and greatest, in pixels.
_HEIGHTS = 300, 1000

_WIDENED = "widened"


def is_narrow() -> bool:
    """Whether the browser has said that the page is too narrow for plots side by side."""
    return widgets.kept("narrow page", False)[0]


def figure_height() -> float:
    """As the browser last measured it. A figure that comes in another height is drawn twice."""
    return STACKED_HEIGHT if is_narrow() else widgets.kept("figure height", _HEIGHTS[0])[0]


def zoom_control(
    test: Test, zooms: dict[str, Window], notices: DeltaGenerator
) -> tuple[Window, float]:
    """The window in view, and the scrubber's z. A typed z that lies outside it widens the zoom."""
    zoom, keep_zoom = widgets.kept("zoom", "overview")
    zoom = zoom if zoom in zooms else "overview"
    window, names = zooms[zoom], {name: window.title for name, window in zooms.items()}
    _take_linked_z(test)
    typed, keep_typed = kept_for(test, "typed z", None)
    start = test.statistic if window.end is None else window.end
    if typed is not None:
        try:
            window, start = holding(test, window, typed), typed
        except InputError as error:
            keep_typed(None)
            with notices:
                text.refuse(str(error))
    if window != zooms[zoom]:
        zoom, names[_WIDENED] = _WIDENED, window.title

    def choose(name: str) -> None:
        if name != _WIDENED:
            keep_zoom(name)
            keep_typed(None)

    widgets.select("Zoom", "zoom", zoom, choose, names, width=160 if is_narrow() else 220)
    return window, start


def _take_linked_z(test: Test) -> None:
    """Moves the scrubber to the z that the address asked for, once."""
    linked, keep = widgets.kept("linked z", "")
    if linked:
        keep("")
        with suppress(ValueError):
            move_to(test, float(linked))


def view(study: Study) -> dict[str, str]:
    """The zoom and a typed z, as the address holds them."""
    zoom, z = widgets.kept("zoom", "overview")[0], widgets.kept("linked z", "")[0]
    test = study.test(study.selected) if study.selected else None
    if (typed := kept_for(test, "typed z", None)[0]) is not None:
        z = repr(typed)
    shown = {"zoom": "" if zoom == "overview" else zoom, "z": z}
    return {name: value for name, value in shown.items() if value}


def move_to(test: Test, z: float) -> None:
    """Put the scrubber at this z from the next run on."""
    kept_for(test, "typed z", None)[1](z)
    # The browser may have dragged it elsewhere since it was last sent to this very z.
    moves, keep_moves = widgets.kept("scrubber moves", 0)
    keep_moves(moves + 1)


@st.fragment
def draw(test: Test, steering: dict[str, Any]) -> None:
    """The scrubber. It tells of a typed z, of the page's width and of the figure's height."""
    told = sent("scrubber", "told")
    if isinstance(told, dict) and _heed(test, told):
        st.rerun()
    room = {"height": figure_height(), "narrow": is_narrow()}
    moves = {"moves": widgets.kept("scrubber moves", 0)[0]}
    own_control("scrubber", "told", steering | room | moves)


def _heed(test: Test, told: dict[str, Any]) -> bool:
    """Keep what the browser told, and say whether the figure must be made again for it."""
    z, narrow, height = told.get("z"), told.get("narrow"), told.get("height")
    if isinstance(z, int | float):
        move_to(test, float(z))
        return True
    if isinstance(narrow, bool) and narrow != is_narrow():
        widgets.kept("narrow page", False)[1](narrow)
        return True
    if isinstance(height, int | float):
        widgets.kept("figure height", 0)[1](min(max(height, _HEIGHTS[0]), _HEIGHTS[1]))
    return False
