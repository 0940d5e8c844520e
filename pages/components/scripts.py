"""Runs a JavaScript module of `assets` in the visitor's browser. It draws nothing."""

from functools import cache
from pathlib import Path
from typing import Any

import streamlit as st

ASSETS = Path(__file__).with_name("assets")


def run_script(name: str, event: str, data: dict[str, Any]) -> None:
    listener: dict[str, Any] = {f"on_{event}_change": lambda: None}
    with st.container(key=f"script_{name}"):
        st.components.v2.component(f"plhsi_{name}", js=_code(name))(key=name, data=data, **listener)


def sent(name: str, event: str) -> Any:
    """What the script sent to start this run, if anything."""
    return st.session_state.get(name, {}).get(event)


@cache
def _code(name: str) -> str:
    return (ASSETS / f"{name}.js").read_text(encoding="utf-8")
