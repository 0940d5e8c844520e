"""The user's table as decided, or without its confirmed rows."""

from typing import Any

import pandas as pd

from ..analysis.verdicts import Verdict
from ..common.formatting import counted
from ..study.decisions import corrections_in, rows_left_out
from ..study.every_column import AnyStudy
from ..study.study import Study
from ..tables.written import as_written, written_like
from .row_advice import decision_counts


def _confirmed(study: Study) -> dict[str, list[int]]:
    """The confirmed rows of each subset."""
    found = {
        name: subset.rows[subset.with_verdict(Verdict.CONFIRMED)]
        for name, subset in study.subsets.items()
    }
    return {name: rows.tolist() for name, rows in found.items()}


def cleaned_table(study: AnyStudy) -> pd.DataFrame:
    """With the decisions applied or, if there are none, without the confirmed rows.

    Where each column is tested, a confirmed value's cell is emptied instead. A proofread table
    changes only by decision.
    """
    frame, names = as_written(study.source.content, study.table), list(study.table.kinds)
    cells: dict[tuple[int, str], Any] = {}
    gone = list(rows_left_out(study.decisions))
    for (row, name), value in corrections_in(study.decisions).items():
        column = frame.iloc[:, names.index(name)]
        cells[row, name] = "" if value is None else written_like(column, study.table, name, value)
    if isinstance(study, Study) and not study.decisions:
        for name, rows in _confirmed(study).items():
            if study.stored.each:
                cells |= {(row, study.subsets[name].recorded): "" for row in rows}
            else:
                gone += rows
    for (row, name), value in cells.items():
        frame.iloc[frame.index.get_loc(row), names.index(name)] = value
    return frame.drop(index=gone)


def about_cleaned(study: AnyStudy) -> str:
    """How the cleaned table differs from the file."""
    if study.decisions:
        return f"Your table with your decisions alone: you have {decision_counts(study.decisions)}."
    if not isinstance(study, Study):
        return "Your table as it was. Only your decisions change it, and you have made none."
    count = sum(map(len, _confirmed(study).values()))
    what = counted(count, "confirmed value" if study.stored.each else "confirmed row")
    return f"Your table without its {what}. Once you decide on anything, only your decisions apply."
