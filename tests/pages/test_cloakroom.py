"""What is kept for absent tabs is bounded, and goes only to the holder of its ticket."""

import math

from pages.components import cloakroom
from pages.components.cloakroom import Belongings, Cloakroom
from pages.components.state import Visit
from plhsi_engine.study import Settings, Source, Workbench, open_example


def hang(room, size=10, present=False, patience=math.inf):
    data = (Source("own.csv", bytes(size)), Settings()) if size else open_example("hills")
    return room.hang(None, Belongings(Visit(*data, Workbench()), {}), lambda: present, patience)


def still_there(room, tickets):
    return [room.claim(ticket) is not None for ticket in tickets]


def test_patience_runs_from_leaving_and_results_are_dropped_at_once():
    room = Cloakroom()
    tickets = [hang(room, patience=60), hang(room), hang(room, present=True, patience=60)]
    visit = room.claim(tickets[0])[0].visit
    bench = visit.bench
    for now in 1000, 1060:
        room.tidy(now)
    assert visit.bench is not bench
    assert still_there(room, [*tickets, "a guess"]) == [True, True, True, False]
    room.tidy(1061)
    assert still_there(room, tickets) == [False, True, True]


def test_the_longest_away_make_room_and_examples_before_files(monkeypatch):
    monkeypatch.setattr(cloakroom, "MOST_BYTES", 25_000)
    monkeypatch.setattr(cloakroom, "MOST_AWAY", 3)
    room, tickets = Cloakroom(), []
    for now, size in enumerate([10_000, 10_000, 10_000, 0, 0]):
        tickets.append(hang(room, size))
        room.tidy(now)
    assert still_there(room, tickets) == [False, True, True, False, True]


def test_a_duplicate_of_an_open_tab_works_apart_from_it():
    room = Cloakroom()
    ticket = hang(room, present=True)
    copy, its_ticket = room.claim(ticket)
    copy.visit.change(alpha=0.01)
    assert its_ticket is None
    assert room.claim(ticket)[0].visit.settings.alpha == 0.05
