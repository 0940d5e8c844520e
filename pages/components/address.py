"""Keeps the browser's address on what is in view, so that it can be handed on as a link.

Streamlit adds an entry to the history whenever it changes the address, so a script does it.
"""

from collections.abc import Callable
from urllib.parse import urlencode

import streamlit as st

from plhsi_engine import InputError
from plhsi_engine.study import Study, open_example
from plhsi_engine.study.links import link_query, study_of

from .scripts import run_script
from .state import Visit

# What a page adds to the settings, such as its zoom.
View = Callable[[Study], dict[str, str]]


def write(visit: Visit, view: View | None) -> None:
    """Put an example's settings into the address. Of a user's own table it holds nothing."""
    try:
        query = _query(visit, view)
    except InputError:  # No link can carry these settings, and an older one would mislead.
        query = ""
    # The count makes the script run again where only the address has changed.
    runs = st.session_state["address_runs"] = st.session_state.get("address_runs", 0) + 1
    run_script("address", "unused", {"query": query, "run": runs})


def _query(visit: Visit, view: View | None) -> str:
    if (example := visit.source.example) is None:
        return ""
    if view is None and (visit.source, visit.settings) == open_example(example.key):
        return urlencode({"example": example.key})
    study = study_of(visit.bench, visit.source, visit.settings)
    more = view(study) if view and isinstance(study, Study) else {}
    return "&".join(filter(None, [link_query(study), urlencode(more)]))
