"""Runs a JavaScript module of `assets` in the visitor's browser."""

from functools import cache
from pathlib import Path
from typing import Any

import streamlit as st

ASSETS = Path(__file__).with_name("assets")


def run_script(name: str, event: str, data: dict[str, Any]) -> None:
    """It draws nothing. It may send a value as this `event`."""
    with st.container(key=f"script_{name}"):
        _mount(name, event, data)


def run_once(name: str) -> None:
    """A plain script that needs no data, and costs nothing in later runs."""
    with st.container(key=f"script_{name}"):
        st.html(f"<script>{_text(f'{name}.js')}</script>", unsafe_allow_javascript=True)


def own_control(name: str, event: str, data: dict[str, Any]) -> None:
    """A script with markup and a style of its own."""
    _mount(name, event, data, html=_text(f"{name}.html"), css=_text(f"{name}.css"))


def _mount(name: str, event: str, data: dict[str, Any], **parts: Any) -> None:
    listener: dict[str, Any] = {f"on_{event}_change": lambda: None}
    component = st.components.v2.component(f"plhsi_{name}", js=_text(f"{name}.js"), **parts)
    component(key=name, data=data, **listener)


def sent(name: str, event: str) -> Any:
    """What the script sent to start this run, if anything."""
    return st.session_state.get(name, {}).get(event)


@cache
def _text(name: str) -> str:
    return (ASSETS / name).read_text(encoding="utf-8")
