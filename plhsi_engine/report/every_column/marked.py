"""The user's table with its listed cells marked: by name in a column, and by colour in a sheet."""

import pandas as pd

from ...common.formatting import beside_expected, p_is
from ...proofreading import sentences
from ...proofreading.column_checks import SuspectCell
from ...study.every_column import TableStudy
from ...views.annotated import with_columns
from ..user_table import table_workbook
from ..xlsx import Highlight

# The orange of a flagged row, and a tint of it. They differ in lightness, so also in grey.
_FIRM_COLOUR, _LOOK_COLOUR = "#F0B030", "#FBEBC5"


def marked_table(study: TableStudy) -> pd.DataFrame:
    """The table as written, with columns that name each row's listed cells and say why."""
    rows = study.table.frame.index
    firm, look, notes = (pd.Series("", rows, dtype=object) for _ in range(3))
    for cell in study.found.cells:
        names, at = firm if cell.firm else look, cell.position
        names.iloc[at] = "; ".join(filter(None, [names.iloc[at], cell.column]))
        notes.iloc[at] = f"{notes.iloc[at]} {_finding(study, cell)}".strip()
    notes[study.left_out.index] = "Left out: " + study.left_out["reason"] + "."
    added = {"plhsi_firm_cells": firm, "plhsi_worth_a_look": look, "plhsi_note": notes}
    return with_columns(study, added)


def marked_workbook(study: TableStudy) -> bytes:
    """`marked_table` as a workbook, in which each listed cell is coloured and has a note."""
    places = {name: place for place, name in enumerate(study.table.kinds)}
    highlights = {
        (cell.position, places[cell.column]): _highlight(study, cell) for cell in study.found.cells
    }
    return table_workbook(study, marked_table(study), highlights)


def _highlight(study: TableStudy, cell: SuspectCell) -> Highlight:
    colour, kind = (_FIRM_COLOUR, "Firm") if cell.firm else (_LOOK_COLOUR, "Worth a look")
    return Highlight(colour, f"{kind} ({p_is(cell.log_pvalue)}). {_finding(study, cell)}")


def _finding(study: TableStudy, cell: SuspectCell) -> str:
    """What is odd about a cell, for a reader who is looking at its row."""
    hint = sentences.hint(study.found, cell)
    return f"{cell.column} is {beside_expected(cell.observed, cell.expected)}. {hint}".strip()
