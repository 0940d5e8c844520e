"""One row's card, and the decisions that were made: in words and as a list."""

from collections import Counter
from collections.abc import Mapping

import numpy as np
import pandas as pd

from ..analysis.slips import Slip, expectation
from ..common.formatting import counted, format_interval, format_number
from ..common.row_names import join_some, join_words
from ..study import Study
from ..study.decisions import Action, Decision, Record, corrections_in, in_force, standing
from ..study.every_column import AnyStudy
from ..tables import Table
from ..tables.written import spelled_like
from .rows_used import piled_rows
from .units import in_recorded_units

QUESTIONS = (
    "Was it written down or typed wrongly? Compare it with the original record, and correct it.",
    "Was a fault noted at the time, such as a spill? Then blank it, or leave the row out.",
    "Could it be real? Then keep it: it may be the most interesting row that you have.",
)

_DONE: dict[Action, str] = {
    "keep": "kept",
    "leave out": "left out",
    "correct": "corrected",
    "blank": "blanked",
}


def position_of(study: Study, row: int) -> int | None:
    found = np.flatnonzero(study.rows == row)
    return int(found[0]) if len(found) else None


def cells_of(study: AnyStudy, row: int) -> pd.DataFrame:
    """The row's cells. One that was changed has its recorded text in brackets."""
    cells = {name: _recorded(study.table, row, name) for name in study.table.kinds}
    for (changed, name), value in corrections_in(study.decisions).items():
        if changed == row:
            now = "blank" if value is None else spelled_like(study.table, name, value)
            cells[name] = f"{now} (was {cells[name] or 'empty'})"
    return pd.DataFrame([cells])


def _recorded(table: Table, row: int, column: str) -> str:
    return str(table.cells[column][table.frame.index.get_loc(row)])


def about_absence(study: Study, row: int) -> str:
    """Why a row is not in the analysis."""
    if row in piled_rows(study):
        return f"This row is not tested: many rows share its {study.recorded}, as at a limit."
    if (reason := study.sample.left_out["reason"].get(row)) is None:
        return "This row is not in the subset that is open."
    return f"This row is left out: {reason}."


def about_value(study: Study, position: int) -> str:
    """A row's recorded value, and what the other rows lead one to expect."""
    recorded = f"{study.recorded} is {study.result.observed[position]:.10g}"
    if not (expected := expectation(study.result, position)):
        return f"{recorded}. The other rows do not say what to expect."
    centre, low, high = in_recorded_units(
        study, expected.centre + expected.reach * np.array([0, -1, 1]), position
    )
    return (
        f"{recorded}. The other rows lead one to expect {format_number(centre)}; 19 in 20 such "
        f"rows would lie from {format_interval(low, high)}."
    )


def about_slip(slip: Slip) -> str:
    return f"It could be {slip.story}: {_values(slip.values)} would be in range. Check the record."


def _values(values: Mapping[str, float]) -> str:
    return join_words([f"{name} = {value:.10g}" for name, value in values.items()])


def summary(study: AnyStudy) -> str:
    """What was decided, and what that does to the guarantee. Empty if nothing was."""
    if not study.decisions:
        return ""
    text = f"You have {decision_counts(study.decisions)}."
    if looked := study.looked:
        who = join_some([f"row {row}" for row in looked], 5)
        return (
            f"{text} That was after seeing {who} flagged. Testing again then is outside the "
            "guarantee: the first verdicts stand, and any new one is only a hint."
        )
    if any(decision.changes_data for decision in in_force(study.decisions)):
        return f"{text} If the reasons did not come from these values, the guarantee stands."
    return text


def decision_counts(record: Record) -> str:
    """Such as "left out 1 row and corrected 2 values"."""
    counts = Counter((entry.action, bool(entry.column)) for entry in in_force(record))
    return join_words(
        [
            f"{done} {counted(counts[action, is_cell], noun)}"
            for action, done in _DONE.items()
            for is_cell, noun in ((False, "row"), (True, "value"))
            if counts[action, is_cell]
        ]
    )


def methods_sentence(study: AnyStudy) -> str:
    if not study.decisions:
        return ""
    done = decision_counts(study.decisions)
    text = f"Of the file's {study.table.row_count:,} rows, we {done} by decision."
    if count := len(study.looked):
        text += (
            f" {counted(count, 'row')} had been flagged in a first analysis, so the p-values of "
            "this second one do not allow for that change."
        )
    return f"{text} "


def listing(study: AnyStudy) -> pd.DataFrame:
    """A line of text for each entry of the record, oldest first."""
    stands, lines = set(standing(study.decisions)), []
    for place, entry in enumerate(study.decisions):
        what = about_decision(study.table, entry)
        # Keeping a corrected value confirms the correction, which is the entry that stands.
        if place not in stands and entry.changes_data:
            what += " (superseded)"
        when = "after it was flagged" if entry.after_flag else ""
        lines.append(
            (entry.row, what, entry.reason, "known beforehand" if entry.foreknown else when)
        )
    return pd.DataFrame(lines, columns=["Row", "Decision", "Reason", "When"])


def about_decision(table: Table, entry: Decision) -> str:
    """Such as "corrected time: 78.65 to 18.65"."""
    done = _DONE[entry.action]
    if entry.column is None:
        return done
    if not entry.changes_data:
        return f"{done} {entry.column}"
    was = _recorded(table, entry.row, entry.column) or "empty"
    if entry.value is None:
        return f"{done} {entry.column}: it was {was}"
    return f"{done} {entry.column}: {was} to {spelled_like(table, entry.column, entry.value)}"


def with_and_without(study: Study) -> pd.DataFrame | None:
    """Least squares on all rows as recorded, beside the same once the decisions are applied."""
    if not study.before:
        return None
    columns = {}
    for title, each in ("As recorded", study.before), ("As decided", study):
        beta = each.result.fits.least_squares_coefficients
        columns[f"{title} ({len(each.rows):,} rows)"] = pd.Series(
            map(format_number, beta), each.result.design.names
        )
    return pd.DataFrame(columns).fillna("–").reset_index(names="Coefficient")
