"""Imports the pages' code while the browser loads Streamlit's, when the server would stand idle."""

import inspect
import sys
import threading
import time
from importlib import import_module
from pathlib import Path

from .importing import collector_paused

# Seconds. At Python's usual 0.005, each step of serving a file would wait that long for its turn.
_TURN = 0.0003
_LOOK = 0.02

# What the first chart needs. A visitor who comes meanwhile waits for the first of them.
_MODULES = (
    "pages.components",
    "pages.components.frame",
    "pages.components.analysis.answer_sections",
    "plhsi_engine.views.answer.figures",
    "plhsi_engine.views.finished",
)


def preload(home: Path) -> None:
    """Returns at once. `home` holds the folder `pages`."""
    sys.path.insert(0, str(home))
    threading.Thread(target=_load, name="preload", daemon=True).start()


def _load() -> None:
    # Until then Streamlit is importing, and two threads can see one package half imported.
    while not _serving():
        time.sleep(_LOOK)
    usual = sys.getswitchinterval()
    sys.setswitchinterval(_TURN)
    try:
        with collector_paused():
            for name in _MODULES:
                import_module(name)
            inspect.stack()  # Streamlit's first element does this, which lists every module's file.
    finally:
        sys.setswitchinterval(usual)


def _serving() -> bool:
    runtime = sys.modules.get("streamlit.runtime")
    if runtime is None or not hasattr(runtime, "get_instance") or not runtime.exists():
        return False
    return str(runtime.get_instance().state.name) != "INITIAL"
