"""The answer that the whole line gives, to hold short cuts against."""

import numpy as np
import pytest

from plhsi_engine.method.distributions.normal import Support


def assert_whole_line_answer(test, two_sided="equal-tailed"):
    whole = Support.of([(np.array(list(test.region)) - test.statistic) / test.std_error])
    log_pvalue = whole.log_absolute if two_sided == "absolute" else whole.log_equal_tailed
    expected = log_pvalue(np.array([-test.statistic / test.std_error]))[0]
    # A difference of 1e-9 in ln p is a relative one in p; ln p itself has only 16 digits.
    assert test.log_pvalue == pytest.approx(expected, abs=1e-9, rel=1e-14)
    for level in (0.95, 0.9999):
        limits = test.statistic + test.std_error * whole.confidence_limits(level)[:, 0]
        assert test.confidence_interval(level) == pytest.approx(limits, rel=1e-9, abs=0)
