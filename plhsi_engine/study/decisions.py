"""What the user has decided about single rows, as it is kept in the settings."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal

from ..common.errors import InputError
from ..model.amended import decided, require_rows
from ..tables import Table
from .settings import Settings

Action = Literal["keep", "leave out", "correct"]


@dataclass(frozen=True)
class Decision:
    """`values` are the corrected ones, by column. `foreknown` says the reason came first."""

    row: int
    action: Action
    values: Mapping[str, float]
    reason: str = ""
    foreknown: bool = False


def decisions_of(settings: Settings, table: Table, response: str) -> list[Decision]:
    values: dict[int, dict[str, float]] = {}
    for name, value in settings.corrections:
        row, _, column = name.partition(":")
        if not (row.strip().isdecimal() and len(row) < 12):
            raise InputError(
                f'"{name[:40]}" is no row. Write a correction as 12=57, or 12:weight=57.'
            )
        values.setdefault(int(row), {})[table.find(column or response)] = value
    kinds: list[tuple[Action, Any]] = [
        ("keep", settings.keep),
        ("leave out", settings.leave_out),
        ("correct", values),
    ]
    actions, reasons = dict[int, Action](), dict(settings.reasons)
    for action, rows in kinds:
        for row in rows:
            if actions.setdefault(row, action) != action:
                raise InputError(
                    f"Row {row} has two decisions: {actions[row]} and {action}. Choose one."
                )
    require_rows(table, actions)
    return [
        Decision(
            row, action, values.get(row, {}), reasons.get(str(row), ""), row in settings.foreknown
        )
        for row, action in sorted(actions.items())
    ]


def as_settings(decisions: list[Decision]) -> dict[str, Any]:
    return {
        "keep": [d.row for d in decisions if d.action == "keep"],
        "leave_out": [d.row for d in decisions if d.action == "leave out"],
        "corrections": [(f"{d.row}:{name}", v) for d in decisions for name, v in d.values.items()],
        "reasons": [
            (str(d.row), " ".join(d.reason.split())) for d in decisions if d.reason.strip()
        ],
        "foreknown": [d.row for d in decisions if d.foreknown],
    }


def corrections_in(decisions: list[Decision]) -> dict[tuple[int, str], float]:
    return {(d.row, name): value for d in decisions for name, value in d.values.items()}


def applied(table: Table, decisions: list[Decision]) -> Table:
    gone = {d.row: d.reason for d in decisions if d.action == "leave out"}
    return decided(table, gone, corrections_in(decisions))
