"""Which step of the lesson is open, and where its control stands. The address holds both."""

from typing import Any
from urllib.parse import urlencode

import streamlit as st

from plhsi_engine.lesson import STEPS, Step, find, neighbour
from plhsi_engine.lesson.controls import position_in_link, written

from .. import text, widgets

_FIRST = next(iter(STEPS.values()))


def current_step() -> Step:
    """The step in the address, or else the one that the visitor was last on."""
    key, keep = widgets.kept("lesson step", _FIRST.key)
    notes, asked = st.container(), st.query_params.get("step")
    if asked is not None:
        found = find(asked)
        if found is None:
            with notes:
                text.inform(
                    f'The link names a step "{asked[:20]}", which does not exist. This is step 1.'
                )
            st.query_params.pop("value", None)
        key = (found or _FIRST).key
        keep(key)
    return STEPS[key]


def current_position(step: Step) -> tuple[Any, widgets.Setter]:
    """The position in the address, or else the one that the visitor left, and its setter."""
    position, keep = _kept_position(step)
    notes = st.container()
    if "step" in st.query_params:
        asked = st.query_params.get("value", written(step.control.start))
        if (position := position_in_link(step.control, asked)) is None:
            position = step.control.start
            with notes:
                text.inform(f'The link\'s value "{asked[:20]}" is not one that this step can take.')
        keep(position)

    def move(to: Any) -> None:
        keep(to)
        st.query_params.from_dict(_query(step, to))

    return position, move


def _kept_position(step: Step) -> tuple[Any, widgets.Setter]:
    return widgets.kept(f"lesson position {step.key}", step.control.start)


def _query(step: Step, position: Any) -> dict[str, str]:
    moved = {} if position == step.control.start else {"value": written(position)}
    return {"step": step.key, **moved}


def heading(step: Step) -> None:
    names = {key: f"**{key}** {other.text.name}" for key, other in STEPS.items()}
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        widgets.switch("Step", "lesson_step", step.key, _go, names, label_visibility="collapsed")
        with st.container(horizontal=True, horizontal_alignment="right", gap="xsmall"):
            _move("Previous", neighbour(step, -1), icon=":material/arrow_back:")
            _move("Next", neighbour(step, 1), icon=":material/arrow_forward:", forward=True)
    text.answer(step.text.idea)


def link(step: Step, position: Any) -> None:
    with st.expander("A link to this step as it stands, to hand out"):
        st.code(f"{st.context.url or '/learn'}?{urlencode(_query(step, position))}", language=None)


def _move(label: str, to: Step | None, icon: str, forward: bool = False) -> None:
    st.button(
        label,
        key=f"lesson_{label.lower()}",
        on_click=_go,
        args=(to and to.key,),
        disabled=to is None,
        type="primary" if forward else "secondary",
        icon=icon,
        icon_position="right" if forward else "left",
    )


def _go(key: str) -> None:
    st.query_params.from_dict(_query(STEPS[key], _kept_position(STEPS[key])[0]))
