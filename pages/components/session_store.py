"""Holds visits under secret tickets while their tabs are away, within bounds of time and memory."""

import math
import secrets
from collections.abc import Callable
from dataclasses import dataclass
from threading import Lock
from typing import Any

from plhsi_engine.study import Workbench

from .state import Visit

MOST_AWAY = 200
MOST_BYTES = 512 * 2**20


@dataclass
class SavedSession:
    """What a tab gets back: its visit, and in `kept` other entries of the session state."""

    visit: Visit
    kept: dict[str, dict[str, Any]]

    @property
    def size(self) -> int:
        """The bytes of the visit's files, each counted once."""
        visit = self.visit
        sources = [visit.source, visit.shelf and visit.shelf[0], visit.unusable, visit.pending]
        sources += [left.source for left in visit.set_aside]
        files = [
            file for source in sources if source for file in (source.content, source.covariance)
        ]
        files.append(visit.choice and visit.choice[0].content)
        return sum({id(file): len(file) for file in files if file}.values())


@dataclass
class _Entry:
    """A session in the store. `left_at` is when its tab was first seen to be away, in seconds."""

    session: SavedSession
    is_present: Callable[[], bool]
    timeout: float
    left_at: float = math.inf


class SessionStore:
    """The sessions of all tabs, by ticket. Any thread may use it."""

    def __init__(self) -> None:
        self._entries: dict[str, _Entry] = {}
        self._lock = Lock()

    def save(
        self,
        ticket: str | None,
        session: SavedSession,
        is_present: Callable[[], bool],
        timeout: float,
    ) -> str:
        """Stores a session, and returns its ticket, which is new if there was none.

        The session is dropped once its tab has been away for `timeout` seconds.
        """
        ticket = ticket or secrets.token_urlsafe(32)
        with self._lock:
            self._entries[ticket] = _Entry(session, is_present, timeout)
        return ticket

    def claim(self, ticket: str) -> tuple[SavedSession, str | None] | None:
        """The session and its ticket. A duplicate of an open tab gets only a copy."""
        with self._lock:
            entry = self._entries.get(ticket)
        if entry is None:
            return None
        if not entry.is_present():
            return entry.session, ticket
        copy = entry.session.visit.duplicate()
        kept = {key: dict(values) for key, values in entry.session.kept.items()}
        return SavedSession(copy, kept), None

    def evict(self, now: float) -> None:
        """Frees memory: of absent tabs only files and settings stay, of those that left last."""
        with self._lock:
            for entry in self._entries.values():
                entry.left_at = math.inf if entry.is_present() else min(entry.left_at, now)
            away = [
                (ticket, entry) for ticket, entry in self._entries.items() if entry.left_at <= now
            ]
            free_places, free_bytes = MOST_AWAY, MOST_BYTES
            # Visitors with a file of their own come first: they have the most to lose.
            away.sort(key=lambda item: (_has_file(item[1].session.visit), item[1].left_at))
            for ticket, entry in reversed(away):
                size = entry.session.size
                if free_places and size <= free_bytes and now - entry.left_at <= entry.timeout:
                    free_places, free_bytes = free_places - 1, free_bytes - size
                    entry.session.visit.bench = Workbench()
                else:
                    del self._entries[ticket]


def _has_file(visit: Visit) -> bool:
    return visit.source.example is None or visit.shelf is not None
