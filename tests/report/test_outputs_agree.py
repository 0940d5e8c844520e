"""What is handed on says the same as the analysis, of the same rows."""

import numpy as np
import pandas as pd
import pytest

from plhsi_engine.report.snippet import python_snippet
from tests.support.commands import answer, written
from tests.support.studies import study


@pytest.fixture
def weights():
    """Row 11 is far out, and row 21 less so."""
    values = np.random.default_rng(0).normal(50, 1, 40)
    values[[10, 20]] = 110, 55.5
    return pd.DataFrame({"site": np.resize(["east", "north", "south", "west"], 40), "kg": values})


def test_the_annotated_table_tells_a_firm_verdict_from_a_confirmed_one(weights, tmp_path):
    checked = tmp_path / "checked.csv"
    found = answer("analyze", written(weights, tmp_path), f"--scan --annotated '{checked}'")
    assert {test["row"]: test["firm"] for test in found["tests"]} == {11: True, 21: False}
    table = pd.read_csv(checked, index_col="row")
    assert table.index[table["verdict"] == "confirmed"].tolist() == [11, 21]
    assert table.index[table["firm"]].tolist() == [11]


def test_second_opinions_keep_the_row_numbers_when_a_row_is_left_out(weights, tmp_path):
    weights.loc[2, "kg"] = np.nan
    found = answer("analyze", written(weights, tmp_path), "--scan --second-opinions")
    farthest = pd.DataFrame(found["second_opinions"]).groupby("test")["row"].first()
    assert farthest.tolist() == [11, 11, 11]


def test_a_file_is_exact_only_if_every_group_is(weights, tmp_path):
    file, fixed = written(weights, tmp_path), "--by site --estimator lad --threshold 3 --sigma 1"
    assert answer("analyze", file, fixed)["exact"]
    assert not answer("analyze", file, f"{fixed} --leave-out 11")["exact"]


def test_the_snippet_of_a_fit_through_zero_has_no_intercept():
    found, names = study("hills", intercept=False), {}
    exec(python_snippet(found), names)
    assert [test.name for test in names["result"].coefficients] == ["distance", "climb"]
    assert names["result"].residuals == pytest.approx(found.result.residuals)
