"""Analyses that the release saved, in format 1, open with the same results.

The data were recorded from commit 4e9a683. Only a corrected wrong result may change them.
"""

import pytest

from tests.released import recorded


@pytest.mark.parametrize(
    "arguments",
    [
        "defaults.json",
        "lad_without_rows.json",
        "huber_signs.json",
        "quantile_absolute.json",
        "least_squares_covariance.json",
        "cook_questions.json",
        "dffits_sigma_column.json",
        "logs.json",
        "reading_options.json",
        "totals.json",
        "workbook.json",
        "defaults.json --alpha 0.0001 --adjust none",
        "defaults.json --estimator lad --top-k 2",
        "lad_without_rows.json --threshold 5 --sigma 2",
        "lad_without_rows.json --log stack_loss",
        "huber_signs.json --response w --predictors x",
        "quantile_absolute.json --cook",
        "reading_options.json --day-first",
        "workbook.json --sheet First --header-row 1",
    ],
)
def test_a_saved_analysis_reopens(analyzed, arguments):
    recorded.check("reopened", arguments, analyzed(arguments))
