"""Numbers and lists as people read them."""

import pandas as pd
import pytest

from plhsi_engine.common.formatting import by_count, counted, format_interval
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
