"""What the pages say of a proofread table, beyond the sentences that every output shares."""

from collections.abc import Sequence

import pandas as pd

from ...analysis.slips import Slip
from ...common.formatting import by_count, capitalised, counted, p_is, recorded_and_expected
from ...common.row_names import join_words
from ...proofreading import sentences
from ...proofreading.column_checks import SuspectCell
from ...study.decisions import in_force
from ...study.every_column import TableStudy
from ...study.suspect_cells import cell_key, decided_cells, waiting_cells
from ...tables.written import spelled_like
from ..row_advice import about_decision
from .marks import row_axis

TIPS = {
    "Line": "Where the row stands in your file, counting its title and header.",
    "Expected": "What the rest of its row and column lead one to expect.",
    "Likely slip": "A common slip that would explain the value. Check it against the record.",
}

# A list on a page holds so many cells. The downloads have all.
MOST_LISTED = 2000


def answer(study: TableStudy) -> tuple[str, str]:
    """The headline in two parts: what was found, and what it was found in."""
    scope = sentences.coverage(study.found)
    if changes := sum(entry.changes_data for entry in in_force(study.decisions)):
        scope = f"That is after {counted(changes, 'change')} to the table. {scope}"
    return sentences.finding(study.found), scope


def cell_list(study: TableStudy, cells: Sequence[SuspectCell]) -> pd.DataFrame:
    """A short line of text for each cell, less any column that says nothing."""
    labels, decided = study.found.sheet.labels, decided_cells(study)
    title, rows = row_axis(study.found)
    values = [recorded_and_expected(cell.observed, cell.expected) for cell in cells]
    columns = {
        "Column": [cell.column for cell in cells],
        "Name": ["" if labels is None else str(labels.iloc[cell.position]) for cell in cells],
        title.split()[0]: [str(rows[cell.position]) for cell in cells],
        "Value": [recorded for recorded, _ in values],
        "Expected": [expected for _, expected in values],
        "Decision": [
            entry.action if (entry := decided.get(cell_key(cell))) else "" for cell in cells
        ],
        "Likely slip": [_slip_in_short(cell) for cell in cells],
    }
    return pd.DataFrame({name: texts for name, texts in columns.items() if any(texts)})


def _slip_in_short(cell: SuspectCell) -> str:
    if not cell.slips:
        return "too many decimals" if cell.by_digits else ""
    slip = cell.slips[0]
    if others := [name for name in slip.values if name != cell.column]:
        return f"swapped with {join_words(others)}"
    return slip.story.removeprefix("a value ").partition(", as from")[0]


def standing(study: TableStudy, cell: SuspectCell) -> str:
    """A cell's verdict and p-value, and how many cells are left to decide."""
    verdict = "Firm" if cell.firm else "Worth a look"
    left = counted(len(waiting_cells(study)), "cell")
    said = f"{verdict}, with {p_is(cell.log_pvalue)} for the whole table. {left} left to decide."
    if entry := decided_cells(study).get(cell_key(cell)):
        return f"{said} You {about_decision(study.table, entry)}."
    return said


def accepting(study: TableStudy, cell: SuspectCell, slip: Slip) -> str:
    """The words on the button that takes a suggestion."""
    if others := [name for name in slip.values if name != cell.column]:
        return f"Swap with {join_words(others)}"
    return f"Change to {spelled_like(study.table, cell.column, slip.values[cell.column])}"


def still_suspect(study: TableStudy) -> list[str]:
    """A warning if corrected cells are listed again, since they are no longer offered."""
    decided = decided_cells(study)
    places = [
        f"{cell.column} of {sentences.place(study.found, cell.position)}"
        for cell in study.found.cells
        if (entry := decided.get(cell_key(cell))) and entry.action == "correct"
    ]
    if not places:
        return []
    count, stand = counted(len(places), "corrected value"), by_count(len(places), "stands", "stand")
    more = ["more"] if len(places) > 3 else []
    return [f"{count} still {stand} out: {'; '.join([*places[:3], *more])}."]


def columns_checked(study: TableStudy) -> pd.DataFrame:
    """A line for each checked column, with what it was compared with."""
    lines = [
        (name, f"{check.rows:,}", ", ".join(check.plan.predictors) or "its own values")
        for name, check in study.found.checks.items()
    ]
    return pd.DataFrame(lines, columns=["Column", "Values tested", "Compared with"])


def columns_skipped(study: TableStudy) -> pd.DataFrame:
    """A line for each column that was not checked, with the reason."""
    lines = [(name, capitalised(why)) for name, why in study.found.skipped.items()]
    return pd.DataFrame(lines, columns=["Column", "Reason"])
