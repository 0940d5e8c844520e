"""A workbook that is handed on keeps the doubts about its numbers."""

import io

import pandas as pd
import pytest

from plhsi_engine.report.exports import results_workbook
from plhsi_engine.report.user_table import table_workbook
from plhsi_engine.views.annotated import annotated
from tests.support.studies import study


@pytest.mark.parametrize("make", [results_workbook, lambda s: table_workbook(s, annotated(s))])
def test_it_holds_the_warnings_about_the_file_and_about_the_model(make):
    found = study("hills_gaps.csv", noise="given", sigma=0.5)
    assert found.reading_warnings
    assert found.result.warnings
    sheet = pd.read_excel(io.BytesIO(make(found)), "Settings", engine="openpyxl")
    assert {*found.reading_warnings, *found.result.warnings} <= set(sheet["Value"])
