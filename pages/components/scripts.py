"""Runs a JavaScript module of `assets` in the visitor's browser."""

from functools import cache
from pathlib import Path
from typing import Any

import streamlit as st

ASSETS = Path(__file__).with_name("assets")


def run_script(name: str, event: str, data: dict[str, Any]) -> None:
    """It draws nothing."""
    listener: dict[str, Any] = {f"on_{event}_change": lambda: None}
    with st.container(key=f"script_{name}"):
        st.components.v2.component(f"plhsi_{name}", js=_text(f"{name}.js"))(
            key=name, data=data, **listener
        )


def own_control(name: str, data: dict[str, Any]) -> None:
    """A control that works in the browser alone, with its own markup and style."""
    html, css, js = (_text(f"{name}.{ending}") for ending in ("html", "css", "js"))
    st.components.v2.component(f"plhsi_{name}", html=html, css=css, js=js)(key=name, data=data)


def sent(name: str, event: str) -> Any:
    """What the script sent to start this run, if anything."""
    return st.session_state.get(name, {}).get(event)


@cache
def _text(name: str) -> str:
    return (ASSETS / name).read_text(encoding="utf-8")
