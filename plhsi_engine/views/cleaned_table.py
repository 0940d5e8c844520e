"""The user's table as decided, or without its confirmed rows."""

from typing import Any

import pandas as pd

from ..analysis.verdicts import Verdict
from ..common.formatting import counted
from ..study.decisions import corrections_in, rows_left_out
from ..study.study import Study
from ..tables.written import as_written, written_like
from .row_advice import decision_counts


def _confirmed(study: Study) -> dict[str, list[int]]:
    found = {
        name: subset.rows[subset.with_verdict(Verdict.CONFIRMED)]
        for name, subset in study.subsets.items()
    }
    return {name: rows.tolist() for name, rows in found.items()}


def cleaned_table(study: Study) -> pd.DataFrame:
    """With the decisions applied or, if there are none, without the confirmed rows.

    Where each column is tested, a confirmed value's cell is emptied instead.
    """
    frame, names = as_written(study.source.content, study.table), list(study.table.kinds)
    cells: dict[tuple[int, str], Any] = {}
    gone = list(rows_left_out(study.decisions))
    for (row, name), value in corrections_in(study.decisions).items():
        column = frame.iloc[:, names.index(name)]
        cells[row, name] = "" if value is None else written_like(column, study.table, name, value)
    for name, rows in ({} if study.decisions else _confirmed(study)).items():
        if study.stored.each:
            cells |= {(row, study.subsets[name].recorded): "" for row in rows}
        else:
            gone += rows
    for (row, name), value in cells.items():
        frame.iloc[frame.index.get_loc(row), names.index(name)] = value
    return frame.drop(index=gone)


def about_cleaned(study: Study) -> str:
    if study.decisions:
        return f"Your table with your decisions alone: you have {decision_counts(study.decisions)}."
    count = sum(map(len, _confirmed(study).values()))
    what = counted(count, "confirmed value" if study.stored.each else "confirmed row")
    return f"Your table without its {what}. Once you decide on anything, only your decisions apply."
