"""A proofreading as tables: of raw numbers for programs, and of text for people."""

from collections.abc import Sequence

import pandas as pd

from ...common.formatting import format_p, recorded_and_expected
from ...proofreading import sentences
from ...proofreading.column_checks import SuspectCell
from ...study.decisions import in_force
from ...study.every_column import TableStudy

# The two lists of cells, each under its title and by whether its cells are firm.
LISTS = {"Firm": True, "Not firm, but worth a look": False}


def results(study: TableStudy) -> pd.DataFrame:
    """A line for each listed cell, the firm and then the strongest first.

    It has the fields of one column's results, and `column` and `hint`.
    """
    found, cells = study.found, study.found.cells
    # With no cell listed, any column's analysis gives the fields.
    names = dict.fromkeys(cell.column for cell in cells) or found.checked[:1]
    tests = pd.concat({name: found[name].to_frame() for name in names})
    frame = tests.loc[[(cell.column, cell.row) for cell in cells]].reset_index(drop=True)
    places = {
        "row": pd.Series([cell.row for cell in cells], dtype=int),
        "line": study.table.lines[[cell.position for cell in cells]],
        "label": pd.Series([_label(study, cell) or None for cell in cells], dtype=object),
        "column": pd.Series([cell.column for cell in cells], dtype=str),
    }
    hints = pd.Series([sentences.hint(found, cell) for cell in cells], dtype=str)
    return pd.concat([pd.DataFrame(places), frame], axis=1).assign(hint=hints)


def readable_cells(
    study: TableStudy, cells: Sequence[SuspectCell], *, plain: bool = False
) -> pd.DataFrame:
    """These cells as text, less any column that says nothing. `plain` writes p as 1.2e-05."""
    kept = {(e.row, e.column) for e in in_force(study.decisions) if e.action == "keep"}
    values = [recorded_and_expected(cell.observed, cell.expected) for cell in cells]
    columns = {
        "Column": [cell.column for cell in cells],
        "Name": [_label(study, cell) for cell in cells],
        "Row": [str(cell.row) for cell in cells],
        "Line": [str(study.table.lines[cell.position]) for cell in cells],
        "Value": [recorded for recorded, _ in values],
        "Expected": [expected for _, expected in values],
        "p": [format_p(cell.log_pvalue, plain=plain) for cell in cells],
        "Decision": ["kept" if {(c.row, c.column), (c.row, None)} & kept else "" for c in cells],
        "Likely slip": [sentences.hint(study.found, cell) for cell in cells],
    }
    return pd.DataFrame({title: texts for title, texts in columns.items() if any(texts)})


def columns_table(study: TableStudy) -> pd.DataFrame:
    """A line for each checked column: what it was compared with, and what was found."""
    lines = [
        (
            name,
            check.rows,
            len(check.firm),
            len(check.cells) - len(check.firm),
            ", ".join(check.plan.predictors) or "its own values",
            check.plan.model.described(name),
        )
        for name, check in study.found.checks.items()
    ]
    titles = ["Column", "Values tested", "Firm", "Worth a look", "Compared with", "Model"]
    return pd.DataFrame(lines, columns=titles)


def _label(study: TableStudy, cell: SuspectCell) -> str:
    labels = study.found.sheet.labels
    return "" if labels is None else str(labels.iloc[cell.position])
