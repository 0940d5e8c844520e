"""The record of what the user has decided about cells and rows, oldest entry first."""

import json
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal, get_args

from ..common.errors import InputError
from ..common.options import Option, yes_or_no
from ..common.validation import finite, one_of, text, whole
from ..model.amended import decided, require_rows
from ..tables import Table

Action = Literal["keep", "leave out", "correct", "blank"]


@dataclass(frozen=True)
class Decision:
    """One entry of the record. With no `column` it is about the whole row.

    A correction that names no column is of the response. `foreknown` says that the reason came
    before the results. `after_flag` says that the row had been flagged by then; flags and old
    files do not tell, and leave it None until an analysis has.
    """

    row: int
    action: Action
    column: str | None = None
    value: float | None = None
    reason: str = ""
    foreknown: bool = False
    after_flag: bool | None = None

    @property
    def changes_data(self) -> bool:
        return self.action != "keep"

    @property
    def is_hindsight(self) -> bool:
        """Whether it changes the data in the light of a result, which costs the guarantee."""
        return self.changes_data and bool(self.after_flag) and not self.foreknown


Record = tuple[Decision, ...]


class RecordOption(Option[Record]):
    """The record as a setting. A saved file holds each entry's fields, and a link their JSON."""

    def written(self, value: Any) -> list[str]:
        return [json.dumps(fields, separators=(",", ":")) for fields in value] or [""]


def a_decision(noun: str, entry: Any) -> Decision:
    """The checked entry, from a `Decision`, its fields or their JSON."""
    try:
        entry = json.loads(entry) if isinstance(entry, str) else entry
        given = entry if isinstance(entry, Decision) else Decision(**entry)
    except (ValueError, TypeError, RecursionError):
        raise InputError(f"{noun} must name at least a row and an action.") from None
    row = whole("A decision's row", given.row)
    one_of("A decision's action", given.action, dict.fromkeys(get_args(Action)))
    if given.action == "blank" and not given.column:
        raise InputError(f"Name the column to blank in row {row}, as in {row}:weight.")
    has_column = given.column and given.action != "leave out"
    return Decision(
        row,
        given.action,
        text("A decision's column", given.column) if has_column else None,
        finite(f"The correction of row {row}", given.value) if given.action == "correct" else None,
        " ".join(text("A reason", given.reason).split()),
        yes_or_no("Known beforehand", given.foreknown),
        None if given.after_flag is None else yes_or_no("After a flag", given.after_flag),
    )


def standing(record: Sequence[Decision]) -> list[int]:
    """The places in the record of the entries that no later one has superseded.

    A row is left out if its last entry says so. A cell follows its last entry, except that
    keeping a corrected cell keeps the correction.
    """
    last_of_row = {decision.row: place for place, decision in enumerate(record)}
    gone = {row: place for row, place in last_of_row.items() if record[place].action == "leave out"}
    of_cell: dict[tuple[int, str | None], int] = {}
    corrected: dict[tuple[int, str | None], int] = {}
    for place, decision in enumerate(record):
        cell = decision.row, decision.column
        if decision.row in gone or decision.action == "leave out":
            continue
        if decision.action == "correct":
            corrected[cell] = place
        of_cell[cell] = corrected.get(cell, place) if decision.action == "keep" else place
    return sorted([*gone.values(), *of_cell.values()])


def in_force(record: Sequence[Decision]) -> list[Decision]:
    """The entries that stand, in the order of their rows."""
    return sorted((record[place] for place in standing(record)), key=lambda entry: entry.row)


def resolved(record: Record, table: Table, response: str) -> Record:
    """The record with each column under its exact name. It refuses what the table lacks."""

    def column_of(decision: Decision) -> str | None:
        if decision.column:
            return table.find(decision.column)
        return response if decision.action == "correct" else None

    require_rows(table, [decision.row for decision in record])
    return tuple(replace(decision, column=column_of(decision)) for decision in record)


def dated(record: Record, flagged: Collection[int]) -> Record:
    """The record with each unknown `after_flag` settled by whether the row is among `flagged`."""
    return tuple(
        replace(entry, after_flag=entry.row in flagged) if entry.after_flag is None else entry
        for entry in record
    )


def rows_left_out(record: Sequence[Decision]) -> dict[int, str]:
    """The reason for each row that is left out."""
    return {entry.row: entry.reason for entry in in_force(record) if entry.action == "leave out"}


def corrections_in(record: Sequence[Decision]) -> dict[tuple[int, str], float | None]:
    """The new value of each changed cell, by row and column. None blanks it."""
    changes = (entry for entry in in_force(record) if entry.changes_data)
    return {(entry.row, entry.column): entry.value for entry in changes if entry.column}


def applied(table: Table, record: Sequence[Decision]) -> Table:
    """The table as decided."""
    return decided(table, rows_left_out(record), corrections_in(record))
