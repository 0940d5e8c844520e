"""A proofreading as a workbook and as JSON."""

from dataclasses import asdict
from typing import Any

import numpy as np
import pandas as pd

from ...proofreading import sentences
from ...proofreading.column_checks import SuspectCell
from ...proofreading.exact_rules import ExactRule
from ...proofreading.plans import used_rows
from ...study.decision_lists import LISTS
from ...study.every_column import TableStudy
from ...study.flat import model_to_flat, to_flat
from ...views import whole
from ..command_line import scan_arguments
from ..exports import about, json_text
from ..xlsx import xlsx_bytes
from .table_records import columns_table, results


def results_workbook(study: TableStudy) -> bytes:
    """The listed cells, the checked columns, the notes and the settings, each on a sheet."""
    sheets = {"Results": results(study), "Columns": columns_table(study)}
    return xlsx_bytes(sheets | {"Notes": pd.DataFrame({"Note": whole.notes(study)})} | about(study))


def results_json(study: TableStudy) -> str:
    """The answer, the listed cells and how each column was tested, for programs."""
    found, stored = study.found, to_flat(study.settings)
    tests = results(study).assign(index=[_index(study, cell) for cell in found.cells])
    return json_text(
        {
            "answer": whole.headline(study),
            "checked": found.checked,
            "skipped": found.skipped,
            "settings": {name: stored[name] for name in ("alpha", "label", "columns", "decisions")},
            "exact": False,
            "rows_used": len(study.table.frame) - len(study.left_out),
            "left_out": study.left_out.reset_index(names="row").to_dict("records"),
            "warnings": whole.warnings(study),
            "notes": whole.notes(study),
            "rules": [_rule(study, rule) for rule in found.exact_rules],
            "tests": tests.to_dict("records"),
            "columns": {name: _column(study, name) for name in found.checked},
        }
    )


def analyze_arguments(study: TableStudy, column: str) -> list[str]:
    """The arguments that make `plhsi analyze FILE` repeat a column's scan."""
    settings = study.opened(column)
    names = ["response", "predictors", "label", "alpha", "among"]
    names += [*model_to_flat(settings.model), *LISTS]
    return scan_arguments(settings, study.source.options, names)


def _index(study: TableStudy, cell: SuspectCell) -> int:
    """A cell's position among the tested values of its column, as `analyze` gives it."""
    piles = study.found.checks[cell.column].plan.model.piles
    tested = used_rows(study.found.sheet.columns[cell.column], piles)
    return int(np.count_nonzero(tested[: cell.position]))


def _rule(study: TableStudy, rule: ExactRule) -> dict[str, Any]:
    return {
        "formula": rule.formula,
        "column": rule.column,
        "predictors": rule.predictors,
        "rows": int(rule.rows),
        "broken_rows": study.table.frame.index[rule.broken].tolist(),
        "sentence": sentences.about_rule(study.found, rule),
    }


def _column(study: TableStudy, name: str) -> dict[str, Any]:
    check, values = study.found.checks[name], study.found.sheet.columns[name].values
    return {
        "rows_used": check.rows,
        "rows_in_piles": int(np.isin(values, check.plan.model.piles).sum()),
        "predictors": check.plan.predictors,
        "model": asdict(check.plan.model),
        "arguments": analyze_arguments(study, name),
    }
