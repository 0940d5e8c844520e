"""The user's table says what was decided, and gives the p-value that each verdict rests on."""

import numpy as np
import pytest

from plhsi_engine.views.annotated import annotated
from tests.support.studies import study, study_of


def test_a_corrected_row_is_marked_with_both_values():
    found = study("hills", corrections=[("18", 18.65)], reasons=[("18", "an hour off")])
    row = annotated(found).loc[18]
    assert (row["time"], row["verdict"]) == ("78.65", "corrected, then not flagged")
    assert row["plhsi_decision"] == "corrected time: 78.65 to 18.65 (an hour off)"


@pytest.mark.parametrize("by", [None, "g"])
@pytest.mark.parametrize("adjust", ["holm", "fdr", "none"])
def test_a_row_is_confirmed_just_when_its_pvalue_is_within_alpha(adjust, by):
    y = np.r_[np.linspace(-1, 1, 60), np.linspace(3.1, 5, 20)]
    text = "g,y\n" + "".join(f"{'ab'[k % 2]},{value}\n" for k, value in enumerate(y))
    known = {"noise": "given", "sigma": 1.0, "threshold": 2.5, "predictors": ()}
    frame = annotated(study_of(text, **known, adjust=adjust, by=by))
    tested = frame[frame["flagged"]]
    pvalues = tested["adjusted_pvalue"]
    assert list(frame)[-4:] == ["adjusted_pvalue", "holm_pvalue", "verdict", "firm"]
    assert set(tested["verdict"]) == {"confirmed", "not confirmed"}
    assert list(pvalues <= 0.05) == list(tested["verdict"] == "confirmed")
