"""What every page starts with: its title, its style and the menu.

The menu is drawn here because `st.navigation` clashes with a folder named `pages`.
"""

import gc
from functools import cache

import streamlit as st

from . import returning
from .scripts import ASSETS, run_once, run_script, sent
from .turns import Turns

# In the order of the work, and then of the teaching.
PAGES = {
    "Analyze": "streamlit_app.py",
    "Data": "pages/data.py",
    "Model check": "pages/model_check.py",
    "Truncation region": "pages/truncation_region.py",
    "Sensitivity": "pages/sensitivity.py",
    "Cleaned model": "pages/cleaned_model.py",
    "Report": "pages/report.py",
    "Learn": "pages/learn.py",
    "Simulate": "pages/simulate.py",
    "Paper": "pages/paper.py",
}

# Streamlit now and then leaves the last page's sidebar standing, empty.
_NO_SIDEBAR = """<style>
[data-testid="stSidebar"], [data-testid="stExpandSidebarButton"] { display: none; }
</style>"""

_TURNS = Turns()


def frame(page: str, *, sidebar: bool = True) -> None:
    """Call this first, with the page's name in `PAGES`."""
    _TURNS.wait()
    st.set_page_config(
        page_title=f"{page} · plhsi",
        page_icon=str(ASSETS / "icon.svg"),
        layout="wide",
        initial_sidebar_state=320,
    )
    st.html(ASSETS / "style.css")
    if not sidebar:
        st.html(_NO_SIDEBAR)
    st.logo(str(ASSETS / "logo.svg"), size="large")
    with st.container(horizontal=True, gap="xxsmall", key="menu"):
        # On a phone the links fold away behind this.
        st.html(f'<button class="fold" aria-expanded="false">{page}</button>')
        for name, script in PAGES.items():
            st.page_link(script, label=name)
    run_once("menu")
    run_once("drawer")
    _freeze_libraries()
    _hold_downloads()
    returning.resume()


@st.fragment
def _hold_downloads() -> None:
    """A download waits for this echo, which comes after the run for a value just typed."""
    run_script("downloads", "number", {"echo": sent("downloads", "number")})


@cache
def _freeze_libraries() -> None:
    """With the libraries left out, full collections are cheap and come soon after big garbage."""
    gc.freeze()
