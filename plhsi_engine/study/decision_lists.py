"""The decisions in force as flat lists, one for each action: how flags and old files give them."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from ..common.errors import InputError
from ..common.options import Option
from ..common.validation import finite, text, whole
from .decisions import Action, Decision, Record, in_force


def _row_or_cell(noun: str, value: object) -> int | str:
    return value if isinstance(value, str) else whole(noun, value)


def _list(name: str, noun: str, label: str, check: Any, **more: Any) -> Option[Any]:
    commands = "screen", "proofread"
    return Option(noun, label, check, name=name, default=(), many=True, commands=commands, **more)


_DECLARED = (
    _list("leave_out", "A row to leave out", "Leave these rows out", whole, metavar="ROW"),
    _list(
        "keep",
        "A row to keep",
        "Keep these rows or cells in the cleaned table",
        _row_or_cell,
        metavar="ROW[:COL]",
    ),
    _list(
        "corrections",
        "The correction",
        "Correct a value",
        finite,
        paired="=",
        flag="--correct",
        metavar="ROW[:COL]=VALUE",
    ),
    _list("blank", "A cell to blank", "Empty these cells", text, metavar="ROW:COL"),
    _list(
        "foreknown",
        "A row known beforehand",
        "The reason for changing these rows was known before the results were seen",
        whole,
        metavar="ROW",
    ),
    _list("reasons", "A reason", "", text, paired="\t", flag=None),
)
LISTS = {option.name: option for option in _DECLARED}

_ACTIONS: dict[str, Action] = {
    "keep": "keep",
    "leave_out": "leave out",
    "corrections": "correct",
    "blank": "blank",
}


def to_lists(record: Record) -> dict[str, tuple[Any, ...]]:
    """The value of each of `LISTS`."""
    entries = in_force(record)
    lists = {
        name: tuple(_listed(entry) for entry in entries if entry.action == action)
        for name, action in _ACTIONS.items()
    }
    reasons = {str(entry.row): entry.reason for entry in entries if entry.reason}
    foreknown = dict.fromkeys(entry.row for entry in entries if entry.foreknown)
    return lists | {"foreknown": tuple(foreknown), "reasons": tuple(reasons.items())}


def with_lists(record: Record, given: Mapping[str, Any]) -> Record:
    """The record in which each given list replaces its own kind. Entries that it repeats stay."""
    before = to_lists(record)
    lists = before | {name: LISTS[name].checked(value) for name, value in given.items()}
    changed = [name for name in lists if lists[name] != before[name]]
    reasons, foreknown = dict(lists["reasons"]), lists["foreknown"]

    def explained(entry: Decision, names: list[str]) -> Decision:
        if "reasons" in names:
            entry = replace(entry, reason=reasons.get(str(entry.row), ""))
        return replace(entry, foreknown=entry.row in foreknown) if "foreknown" in names else entry

    kept, added = list(record), list[Decision]()
    for name, action in _ACTIONS.items():
        if name in changed:
            kept = [e for e in kept if e.action != action or _listed(e) in lists[name]]
            added += [_entry(action, item) for item in lists[name] if item not in before[name]]
    _refuse_conflicts(added)
    return (
        *(explained(entry, changed) for entry in kept),
        *(explained(entry, list(LISTS)) for entry in sorted(added, key=lambda e: e.row)),
    )


def _listed(entry: Decision) -> Any:
    """An entry as its list holds it: 12, "12:weight" or ("12:weight", 57.0)."""
    place = f"{entry.row}:{entry.column}" if entry.column else entry.row
    return (str(place), entry.value) if entry.action == "correct" else place


def _entry(action: Action, item: Any) -> Decision:
    """The reverse of `_listed`."""
    place, value = item if action == "correct" else (item, None)
    if isinstance(place, int):
        return Decision(place, action)
    row, _, column = place.partition(":")
    if not (row.strip().isdecimal() and len(row) < 12):
        raise InputError(f'"{place[:40]}" is no row. Write a row as 12, and a cell as 12:weight.')
    return Decision(int(row), action, column or None, value)


def _refuse_conflicts(entries: list[Decision]) -> None:
    """Lists have no order that could say which of two decisions came later."""
    gone = {entry.row for entry in entries if entry.action == "leave out"}
    blank = {(entry.row, entry.column) for entry in entries if entry.action == "blank"}
    for entry in entries:
        overruling = entry.action
        if entry.row in gone:
            overruling = "leave out"
        elif (entry.row, entry.column) in blank:
            overruling = "blank"
        if overruling != entry.action:
            raise InputError(
                f"Row {entry.row} has two decisions: {entry.action} and {overruling}. Choose one."
            )
