"""Holds visits under secret tickets while their tabs are away, within bounds of time and memory."""

import math
import secrets
from collections.abc import Callable
from dataclasses import dataclass, replace
from threading import Lock
from typing import Any

from plhsi_engine.study import Workbench

from .state import Visit

MOST_AWAY = 200
MOST_BYTES = 512 * 2**20


@dataclass
class Belongings:
    """`kept` holds other entries of the session state, by key."""

    visit: Visit
    kept: dict[str, dict[str, Any]]

    @property
    def size(self) -> int:
        visit = self.visit
        sources = visit.source, visit.shelf and visit.shelf[0], visit.unusable, visit.pending
        files = [
            file for source in sources if source for file in (source.content, source.covariance)
        ]
        files.append(visit.choice and visit.choice[0].content)
        return sum({id(file): len(file) for file in files if file}.values())


@dataclass
class _Peg:
    belongings: Belongings
    is_present: Callable[[], bool]
    patience: float
    left: float = math.inf


class Cloakroom:
    def __init__(self) -> None:
        self._pegs: dict[str, _Peg] = {}
        self._lock = Lock()

    def hang(
        self,
        ticket: str | None,
        belongings: Belongings,
        is_present: Callable[[], bool],
        patience: float,
    ) -> str:
        """The ticket, which is new if there was none. `patience` is in seconds."""
        ticket = ticket or secrets.token_urlsafe(32)
        with self._lock:
            self._pegs[ticket] = _Peg(belongings, is_present, patience)
        return ticket

    def claim(self, ticket: str) -> tuple[Belongings, str | None] | None:
        """The belongings and their ticket. A duplicate of an open tab gets only a copy."""
        with self._lock:
            peg = self._pegs.get(ticket)
        if peg is None:
            return None
        if not peg.is_present():
            return peg.belongings, ticket
        copy = replace(peg.belongings.visit, bench=Workbench(), refusals=[])
        kept = {key: dict(values) for key, values in peg.belongings.kept.items()}
        return Belongings(copy, kept), None

    def tidy(self, now: float) -> None:
        """Of the absent, keeps only files and settings, and only of those who left last."""
        with self._lock:
            for peg in self._pegs.values():
                peg.left = math.inf if peg.is_present() else min(peg.left, now)
            away = [(ticket, peg) for ticket, peg in self._pegs.items() if peg.left <= now]
            places, room = MOST_AWAY, MOST_BYTES
            # Visitors with a file of their own come first: they have the most to lose.
            away.sort(key=lambda item: (_has_file(item[1].belongings.visit), item[1].left))
            for ticket, peg in reversed(away):
                size = peg.belongings.size
                if places and size <= room and now - peg.left <= peg.patience:
                    places, room = places - 1, room - size
                    peg.belongings.visit.bench = Workbench()
                else:
                    del self._pegs[ticket]


def _has_file(visit: Visit) -> bool:
    return visit.source.example is None or visit.shelf is not None
