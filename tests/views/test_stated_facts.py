"""What the sentences say agrees with the numbers."""

import re

import pandas as pd
import pytest

from plhsi_engine.views import sensitivity
from plhsi_engine.views.answer.wording import about_row
from plhsi_engine.views.cleaned.wording import about_group
from tests.support.studies import study


@pytest.mark.parametrize(("key", "side"), [("row 4", "above"), ("row 21", "below")])
def test_a_row_is_said_to_lie_on_its_side_of_the_fit(key, side):
    found = study("stackloss")
    assert re.findall("above|below", about_row(found, found.row_tests[key])) == [side]


def test_a_verdict_is_firm_from_the_share_of_settings_that_is_stated():
    confirmed_at = {1: 10, 3: 8, 4: 7, 6: 5, 13: 1, 21: 0}
    lines = [
        (setting, row, "confirmed" if setting < count else "not confirmed")
        for row, count in confirmed_at.items()
        for setting in range(10)
    ]
    sweep = pd.DataFrame(lines, columns=["setting", "row", "verdict"])
    sweep.attrs["values"] = list(range(10))
    firm, share, tried, fragile = re.findall(
        r"\d+", sensitivity.headline(study("stackloss"), sweep)
    )
    assert (firm, share, tried, fragile) == ("2", "80", "10", "3")


def test_a_group_is_judged_by_its_corrected_pvalue():
    test = study("stackloss", estimator="huber").cleaned.groups["slopes"]
    assert test.naive_pvalue < test.pvalue / 2
    for alpha, rejected in (2 * test.pvalue, True), (test.pvalue / 2, False):
        text = about_group(study("stackloss", estimator="huber", alpha=alpha), "slopes", test)
        assert ("not all" in text) is rejected
