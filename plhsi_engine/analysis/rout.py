"""ROUT, the usual test for outliers from a fitted curve.

This is our own implementation of the description by Motulsky and Brown (2006), BMC Bioinformatics
7, 123. It has not been compared with GraphPad Prism's.
"""

from typing import NamedTuple

import numpy as np
from scipy import special

from ..common.arrays import Floats, Ints, Mask
from ..method.distributions import student
from ..model.curve_fitting import Loss, Wells, descend

# The false discovery rate that the authors recommend.
Q = 0.01

# The share of normal noise within one standard deviation.
_WITHIN_ONE = 0.6827

# The rows nearest the curve, this share of them, are never outliers.
_UNTESTED = 0.7


class RoutTests(NamedTuple):
    """The tested rows of one curve, farthest first. `ratios` are residuals over the RSDR."""

    rows: Ints
    outlier: Mask
    ratios: Floats
    critical: Floats
    log_pvalue: Floats


def rout(wells: Wells, start: Floats, rows: Ints) -> RoutTests | None:
    """Tests the `rows` of one curve. None if they are too few, or have no scatter.

    The fit takes the noise to be Lorentzian, which is Student's t with one degree of freedom. Its
    scale is the robust standard deviation of the residuals (RSDR), found anew at each step.
    """
    wells, n = wells.only(rows), len(rows)
    if (df := n - wells.equation.size) < 1:
        return None

    def rsdr(residuals: Floats, weights: Floats | None = None) -> float:
        return float(np.quantile(np.abs(residuals), _WITHIN_ONE)) * n / df

    residuals = wells.residuals(descend(wells, start, Loss(1.0, rsdr)).vectors)
    if rsdr(residuals) <= wells.least_noise:
        return None
    order = np.argsort(-np.abs(residuals), kind="stable")[: n - int(_UNTESTED * n) + 1]
    ratios = residuals[order] / rsdr(residuals)
    # Benjamini and Hochberg's steps: a row that passes takes every farther one with it.
    critical = -special.stdtrit(df, Q * np.arange(1, len(order) + 1) / n / 2)
    outlier = np.logical_or.accumulate((np.abs(ratios) > critical)[::-1])[::-1]
    return RoutTests(rows[order], outlier, ratios, critical, student.log_naive(ratios, df))
