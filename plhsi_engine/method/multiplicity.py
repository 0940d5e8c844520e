"""Allowing for several tests at once. Each array is (tests,), and p-values are logarithms."""

from typing import Literal

import numpy as np

from ..common.arrays import Floats, Mask

Adjust = Literal["holm", "none", "fdr"]
ADJUSTMENTS = {
    "holm": "with Holm's adjustment",
    "none": "row by row",
    "fdr": "as a false discovery rate",
}


def log_holm(log_pvalues: Floats) -> Floats:
    """Holm's step-down adjustment. A row without a p-value still counts as one of the tests."""
    order = log_pvalues.argsort()
    adjusted = np.empty(len(order))
    scaled = log_pvalues[order] + np.log(np.arange(len(order), 0, -1))
    adjusted[order] = np.minimum(np.maximum.accumulate(scaled), 0.0)
    return adjusted


def log_fdr(log_pvalues: Floats) -> Floats:
    """Benjamini and Hochberg's step-up adjustment. A row without a p-value counts here too."""
    order = np.argsort(log_pvalues)
    adjusted = np.empty(len(order))
    scaled = log_pvalues[order] + np.log(len(order) / np.arange(1, len(order) + 1))
    adjusted[order] = np.minimum(np.fmin.accumulate(scaled[::-1])[::-1], 0.0)
    return adjusted


def adjustments(log_pvalues: Floats, outward: Mask) -> dict[Adjust, Floats]:
    """ln p under each adjustment. `outward` says whose smaller tail points away from 0."""
    # A p-value that is small for a barely flagged row is no discovery, and must not help others.
    evidence = np.where(outward | np.isnan(log_pvalues), log_pvalues, 0.0)
    return {"none": log_pvalues, "holm": log_holm(log_pvalues), "fdr": log_fdr(evidence)}
