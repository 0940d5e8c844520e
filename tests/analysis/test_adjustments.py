"""Holm's adjustment and the false discovery rate, against statsmodels."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from statsmodels.stats.multitest import multipletests

import plhsi_engine as plhsi


def flagged(*far):
    """Among so many ordinary rows, one far row hardly narrows the region of another."""
    y = np.append(far, np.random.default_rng(0).uniform(-1.5, 1.5, 4001))
    return plhsi.analyze(None, y, estimator=plhsi.LAD(), rule=plhsi.Threshold(2.5), sigma=1.0)


@pytest.mark.parametrize(("adjust", "method"), [("holm", "holm"), ("fdr", "fdr_bh")])
def test_rows_with_nearly_equal_evidence_keep_their_order(adjust, method):
    frame = flagged(4.0, 4.01, 4.02, -5.0, 3.5).to_frame(adjust=adjust)
    rejected, adjusted, *_ = multipletests(frame["pvalue"], method=method)
    assert_allclose(frame["adjusted_pvalue"], adjusted)
    assert (frame["verdict"] == "confirmed").tolist() == rejected.tolist()


def test_barely_flagged_rows_are_no_discoveries_and_help_no_other_row():
    centre = 4.0 - flagged(4.0, 4.0, 4.0, 4.0).residuals[0]
    result = flagged(*centre + np.array([3.7, 2.501, 2.5011, 2.5012]))
    assert [test.outward for test in result.tests] == [True, False, False, False]
    frame = result.to_frame(adjust="fdr")
    assert multipletests(frame["pvalue"], method="fdr_bh")[0].all()
    expected = multipletests([frame["pvalue"].iloc[0], 1, 1, 1], method="fdr_bh")[1]
    assert_allclose(frame["adjusted_pvalue"], expected)
    assert frame["verdict"].tolist() == ["not confirmed"] * 4
