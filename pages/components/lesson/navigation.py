"""Which step of the lesson is open: the row of steps, Previous and Next, and the link."""

import streamlit as st

from plhsi_engine.lesson import STEPS, Step, find, neighbour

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
        key = (found or _FIRST).key
        keep(key)
    return STEPS[key]


def heading(step: Step) -> None:
    names = {key: f"**{key}** {other.text.name}" for key, other in STEPS.items()}
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        widgets.switch("Step", "lesson_step", step.key, _go, names, label_visibility="collapsed")
        with st.container(horizontal=True, horizontal_alignment="right", gap="xsmall"):
            _move("Previous", neighbour(step, -1), icon=":material/arrow_back:")
            _move("Next", neighbour(step, 1), icon=":material/arrow_forward:", forward=True)
    text.answer(step.text.idea)


def link(step: Step) -> None:
    with st.expander("A link to this step, to hand out"):
        st.code(f"{st.context.url or '/learn'}?step={step.key}", language=None)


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
    st.query_params["step"] = key
