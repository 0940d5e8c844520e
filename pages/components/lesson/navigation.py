"""Which step of the lesson is open, and where its control stands. The address holds both.

Each step is one entry in the browser's history. Streamlit adds an entry whenever it changes the
address, so it is told only of a new step, and `lesson_address.js` keeps the entry up to date.
"""

from typing import Any
from urllib.parse import urlencode

import streamlit as st

from plhsi_engine.lesson import STEPS, Step, find, neighbour
from plhsi_engine.lesson.controls import position_in_link, written

from .. import text, widgets
from ..scripts import run_script

_FIRST = next(iter(STEPS.values()))


def current_place() -> tuple[Step, Any, widgets.Setter]:
    """The step, its control's position and the position's setter.

    They come from the address if that is new, and are otherwise as the visitor left them.
    """
    # The browser may send back any address that it has had on this step, however outdated.
    known: list[dict[str, str]] = st.session_state.setdefault("lesson_addresses", [])
    address = st.query_params.to_dict()
    with st.container(key="lesson_notes"):
        if "step" in address and address not in known:
            _follow(address)
            known[:] = [address]
    step = STEPS[_kept_step()[0]]
    position, move = _kept_position(step)
    query = _query(step, position)
    if query not in known:
        known.append(query)

    # The count makes the script run again where only the address has changed.
    runs = st.session_state["lesson_runs"] = st.session_state.get("lesson_runs", 0) + 1
    run_script("lesson_address", "unused", {"query": urlencode(query), "run": runs})
    return step, position, move


def _follow(address: dict[str, str]) -> None:
    asked = address["step"]
    step = find(asked)
    if step is None:
        text.inform(f'The link names a step "{asked[:20]}", which does not exist. This is step 1.')
        step, address = _FIRST, {}
    value = address.get("value", written(step.control.start))
    position = position_in_link(step.control, value)
    if position is None:
        text.inform(f'The link\'s value "{value[:20]}" is not one that this step can take.')
        position = step.control.start
    (_, keep_step), (_, keep_position) = _kept_step(), _kept_position(step)
    keep_step(step.key)
    keep_position(position)


def _kept_step() -> tuple[str, widgets.Setter]:
    return widgets.kept("lesson step", _FIRST.key)


def _kept_position(step: Step) -> tuple[Any, widgets.Setter]:
    return widgets.kept(f"lesson position {step.key}", step.control.start)


def _query(step: Step, position: Any) -> dict[str, str]:
    moved = {} if position == step.control.start else {"value": written(position)}
    return {"step": step.key, **moved}


def heading(step: Step) -> None:
    # A narrow screen shows only the numbers: lesson.css hides what is emphasised.
    names = {key: f"**{key}** *{other.text.name}*" for key, other in STEPS.items()}
    widgets.switch("Step", "lesson_step", step.key, _go, names, label_visibility="collapsed")
    with st.container(horizontal=True, horizontal_alignment="right", key="lesson_moves"):
        _move("Previous", neighbour(step, -1), icon=":material/arrow_back:")
        _move("Next", neighbour(step, 1), icon=":material/arrow_forward:", forward=True)
    with st.container(key="lesson_idea"):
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
