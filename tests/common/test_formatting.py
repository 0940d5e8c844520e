"""Numbers and lists as people read them."""

import pandas as pd
import pytest

from plhsi_engine.common.formatting import beside_expected, by_count, counted, format_interval
from plhsi_engine.common.row_names import RowNames


@pytest.mark.parametrize(("low", "high"), [(1000.001, 1000.003), (-1.0000021, -1.0000012), (2, 9)])
def test_a_printed_interval_keeps_its_width(low, high):
    first, second = (
        float(end.replace(",", "")) for end in format_interval(low, high).split(" to ")
    )
    assert second - first == pytest.approx(high - low, rel=0.05)


def test_a_long_list_of_rows_counts_those_that_it_leaves_out():
    names = RowNames(pd.RangeIndex(1, 21))
    assert names.listed(range(9), most=6).endswith("row 6 and 3 more")
    assert names.listed(range(6), most=6).endswith("row 5 and row 6")


def test_only_a_count_of_one_takes_the_singular():
    assert [by_count(count, "is", "are") for count in (0, 1, 2)] == ["are", "is", "are"]
    assert [counted(count, "row") for count in (0, 1, 1200)] == ["0 rows", "1 row", "1,200 rows"]


@pytest.mark.parametrize(
    ("recorded", "expected", "said"),
    [
        (7860, 9686.4, "7860 where about 9686"),
        (1506000, 123.63, "1506000 where about 124"),
        (2.866e13, 2.862e13, "28660000000000 where about 28620000000000"),
        (0.0085, 0.2351, "0.0085 where about 0.235"),
    ],
)
def test_a_value_and_its_expected_one_have_no_commas(recorded, expected, said):
    assert beside_expected(recorded, expected) == f"{said} is expected"
