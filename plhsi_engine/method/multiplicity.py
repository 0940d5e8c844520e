"""Allowing for several tests at once."""

from typing import Literal

import numpy as np

from ..common.arrays import Floats

Adjust = Literal["holm", "none"]
ADJUSTMENTS = {"holm": "with Holm's adjustment", "none": "row by row"}


def log_holm(log_pvalues: Floats) -> Floats:
    """Holm's step-down adjustment. A row without a p-value still counts as one of the tests."""
    order = np.argsort(log_pvalues)
    adjusted = np.empty(len(order))
    scaled = log_pvalues[order] + np.log(np.arange(len(order), 0, -1))
    adjusted[order] = np.minimum(np.maximum.accumulate(scaled), 0.0)
    return adjusted
