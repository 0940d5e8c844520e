"""Which rows of a file go into the regression, and what is said of the others."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import plhsi_engine as plhsi

TABLE = """name,day,dose,spare,yield
a,2024-01-01,1,,10.5
b,2024-01-03,0,5,11.2
c,2024-01-04,3,0,
d,2024-01-09,-2,6,13.9
e,2024-01-12,,7,14.1
f,2024-01-13,6,-1,0
g,2024-01-20,7,9,17.3
h,2024-01-21,9,2,18.8
i,2024-01-25,12,4,21.4
j,2024-01-30,15,3,24.6
"""


@pytest.fixture
def read(tmp_path):
    (tmp_path / "table.csv").write_text(TABLE)
    usual = {"response": "yield", "predictors": ["dose"]}
    return lambda **options: plhsi.read(tmp_path / "table.csv", **usual | options)


@pytest.mark.parametrize(
    ("options", "reasons"),
    [
        ({}, {}),
        ({"log": ["spare"]}, {}),
        ({"log": ["dose"]}, {2: "dose is 0, which has no log", 4: "dose is -2, which has no log"}),
        ({"log": ["yield"]}, {6: "yield is 0, which has no log"}),
        ({"leave_out": [7]}, {7: "you decided so"}),
    ],
)
def test_every_row_is_used_or_left_out_with_its_reason(read, options, reasons):
    data, reasons = read(**options), {3: "yield is empty", 5: "dose is empty"} | reasons
    assert data.left_out["reason"].to_dict() == reasons
    assert data.left_out["label"].tolist() == ["abcdefghij"[row - 1] for row in sorted(reasons)]
    used = [row for row in range(1, 11) if row not in reasons]
    assert data.y.index.tolist() == data.X.index.tolist() == data.table.index.tolist() == used


def test_a_correction_brings_a_row_back_and_comes_before_the_log(read):
    data = read(log=["dose"], corrections={(2, "dose"): 2, (3, "yield"): 12.5})
    assert data.left_out.index.tolist() == [4, 5]
    assert_allclose(data.X["log(dose)"].loc[:3], np.log([1, 2, 3]))
    assert data.y.loc[:3].tolist() == [10.5, 11.2, 12.5]


def test_a_date_counts_days_since_1970(read):
    first = (np.datetime64("2024-01-01") - np.datetime64("1970-01-01")).astype(int)
    assert read(predictors=["day"]).X.iloc[:3, 0].tolist() == [first, first + 2, first + 8]


def test_a_covariance_matrix_for_all_rows_loses_those_that_are_left_out(read, tmp_path):
    variances = np.arange(1, 11) ** 2
    np.savetxt(tmp_path / "matrix.csv", np.diag(variances), delimiter=",", fmt="%d")
    expected = np.diag(np.delete(variances, [2, 4]))
    assert_array_equal(read().covariance(tmp_path / "matrix.csv"), expected)
