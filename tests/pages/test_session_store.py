"""What is kept for absent tabs is bounded, and goes only to the holder of its ticket."""

import math

from pages.components import session_store
from pages.components.session_store import SavedSession, SessionStore
from pages.components.state import Visit
from plhsi_engine.study import Settings, Source, Workbench, open_example


def save(store, size=10, present=False, timeout=math.inf):
    data = (Source("own.csv", bytes(size)), Settings()) if size else open_example("hills")
    return store.save(None, SavedSession(Visit(*data, Workbench()), {}), lambda: present, timeout)


def still_there(store, tickets):
    return [store.claim(ticket) is not None for ticket in tickets]


def test_the_timeout_runs_from_leaving_and_results_are_dropped_at_once():
    store = SessionStore()
    tickets = [save(store, timeout=60), save(store), save(store, present=True, timeout=60)]
    visit = store.claim(tickets[0])[0].visit
    bench = visit.bench
    for now in 1000, 1060:
        store.evict(now)
    assert visit.bench is not bench
    assert still_there(store, [*tickets, "a guess"]) == [True, True, True, False]
    store.evict(1061)
    assert still_there(store, tickets) == [False, True, True]


def test_the_longest_away_make_room_and_examples_before_files(monkeypatch):
    monkeypatch.setattr(session_store, "MOST_BYTES", 25_000)
    monkeypatch.setattr(session_store, "MOST_AWAY", 3)
    store, tickets = SessionStore(), []
    for now, size in enumerate([10_000, 10_000, 10_000, 0, 0]):
        tickets.append(save(store, size))
        store.evict(now)
    assert still_there(store, tickets) == [False, True, True, False, True]


def test_a_duplicate_of_an_open_tab_works_apart_from_it():
    store = SessionStore()
    ticket = save(store, present=True)
    copy, its_ticket = store.claim(ticket)
    copy.visit.change(alpha=0.01)
    assert its_ticket is None
    assert store.claim(ticket)[0].visit.settings.alpha == 0.05
