"""What the Report page offers, for a study of one column and for one of every column."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import pandas as pd

from plhsi_engine.report import document, exports, snippet
from plhsi_engine.report.every_column import (
    table_document,
    table_exports,
    table_records,
    table_snippet,
)
from plhsi_engine.report.every_column.marked import marked_table, marked_workbook
from plhsi_engine.report.user_table import table_workbook
from plhsi_engine.study.every_column import AnyStudy, TableStudy
from plhsi_engine.views import records
from plhsi_engine.views.annotated import annotated


class Downloads(NamedTuple):
    """The makers of the files that differ between the two, and what is said of them."""

    report: Callable[[], str]
    results: Callable[[], pd.DataFrame]
    results_workbook: Callable[[], bytes]
    about_results: str
    table: Callable[[], pd.DataFrame]
    table_workbook: Callable[[], bytes]
    about_table: str
    snippet: str


def downloads_of(study: AnyStudy) -> Downloads:
    """Raises `InputError` if a question about the cleaned model cannot be answered."""
    if isinstance(study, TableStudy):
        return Downloads(
            report=partial(table_document.html_report, study),
            results=partial(table_records.results, study),
            results_workbook=partial(table_exports.results_workbook, study),
            about_results="One line for each listed cell.",
            table=partial(marked_table, study),
            table_workbook=partial(marked_workbook, study),
            about_table="As you wrote it. In Excel each listed cell is coloured and has a note.",
            snippet=table_snippet.python_snippet(study),
        )
    code = snippet.python_snippet(study)
    study.cleaned.questions  # noqa: B018
    return Downloads(
        report=partial(document.html_report, study),
        results=partial(records.results, study),
        results_workbook=partial(exports.results_workbook, study),
        about_results="One line for each flagged row.",
        table=partial(annotated, study),
        table_workbook=lambda: table_workbook(study, annotated(study)),
        about_table="Every row as you wrote it, with its result beside it.",
        snippet=code,
    )
