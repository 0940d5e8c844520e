"""Gives a tab its visit back after a reload or a sleep, or says that it is gone.

Streamlit ties its state to one connection. The tab keeps a ticket in its session storage, where no
link, other tab or other visitor can find it.
"""

import math
import threading
import time
from dataclasses import dataclass
from functools import cache, partial
from urllib.parse import urlsplit

import streamlit as st
from streamlit import runtime
from streamlit.runtime.scriptrunner import get_script_run_ctx

from plhsi_engine.study.links import is_link

from . import state, text
from .scripts import run_script, sent
from .session_store import SavedSession, SessionStore

SHARED_TIMEOUT_SECONDS = 3600
GONE = (
    "Your earlier work is gone: the server was restarted, or no longer keeps it. This is a fresh "
    "start. Open your file or a saved analysis again."
)

_ALSO_KEPT = ("kept", "simulation_runs")
_EVICTION_SECONDS = 30
_LOOPBACK = ("127.0.0.1", "localhost", "::1")
# It holds no secret. It says that a ticket may be coming, so that no example is shown meanwhile.
_COOKIE = "plhsi_returning"
_STORE = SessionStore()


@dataclass
class _Tab:
    """`settled` once its claim is answered. `lost_at` is `Visit.opened` when it found nothing."""

    ticket: str | None = None
    settled: bool = False
    lost_at: int | None = None


def resume() -> None:
    """Call this before the visit is used."""
    tab: _Tab = st.session_state.setdefault("tab", _Tab())
    claim = sent("ticket", "claim")
    if isinstance(claim, dict) and not tab.settled:
        _answer(tab, str(claim.get("ticket") or ""), bool(claim.get("arrived")))
    if tab.ticket or tab.settled or st.context.cookies.get(_COOKIE) != "1":
        _save(tab)
    run_script("ticket", "claim", {"ticket": tab.ticket, "settled": tab.settled, "cookie": _COOKIE})
    if tab.ticket is None:
        st.stop()
    visit = state.current()
    if tab.lost_at == visit.opened and visit.pending is None:
        text.warn([GONE])


def _answer(tab: _Tab, ticket: str, arrived: bool) -> None:
    """A link that the tab has just `arrived` by is followed; one that it reloads is not."""
    tab.settled = True
    if not ticket or ticket == tab.ticket:
        return
    if found := _STORE.claim(ticket):
        session, tab.ticket = found
        visit = st.session_state["visit"] = session.visit
        st.session_state.update(session.kept)
        if arrived and is_link(state.address()):
            source, settings, notes = state.follow_address(visit.bench)
            visit.open(source, settings)
            visit.link_notes += notes
    else:
        tab.lost_at = state.current().opened


def _save(tab: _Tab) -> None:
    context = get_script_run_ctx()
    assert context is not None
    # Behind a proxy the server listens on loopback too, but the browser knows it by another name.
    names = st.get_option("server.address"), urlsplit(st.context.url or "").hostname
    timeout = math.inf if all(name in _LOOPBACK for name in names) else SHARED_TIMEOUT_SECONDS
    st.session_state.setdefault("kept", {})
    kept = {key: st.session_state[key] for key in _ALSO_KEPT if key in st.session_state}
    session = SavedSession(state.current(), kept)
    tab.ticket = _STORE.save(tab.ticket, session, partial(_is_open, context.session_id), timeout)
    _start_evicting()


def _is_open(session_id: str) -> bool:
    return runtime.exists() and bool(runtime.get_instance().is_active_session(session_id))


@cache
def _start_evicting() -> None:
    def forever() -> None:
        while True:
            time.sleep(_EVICTION_SECONDS)
            _STORE.evict(time.time())

    threading.Thread(target=forever, daemon=True).start()
