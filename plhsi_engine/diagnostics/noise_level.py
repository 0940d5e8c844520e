"""Whether σ can be believed."""

import numpy as np

from ..common.normal_noise import NORMAL_MAD
from ..common.remarks import Remark
from ..method.event import SelectionEvent
from .finding import Finding, Findings, Remedy, Strength, scaled_residuals

# From this many more rows than columns, an estimated σ keeps false positives below α in simulation.
ENOUGH_SPARE_ROWS = 14


def few_rows(event: SelectionEvent) -> Findings:
    (n, d), noise = event.fit.design.shape, event.noise
    taken_as_known = noise.source != "given" and noise.df == np.inf
    if taken_as_known and noise.typical and n - d < ENOUGH_SPARE_ROWS:
        wording = (
            "With only {n} rows for this model the estimate of the noise level is rough, so the "
            "p-values may be too small, and a real outlier may go unflagged."
        )
        remark = Remark(wording, facts={"n": n})
        yield Finding("few rows", Strength.DOUBT, remark, (Remedy.SCAN, Remedy.GIVE_SIGMA))


def sigma_too_small(event: SelectionEvent) -> Findings:
    if event.noise.source != "given" or (scaled := scaled_residuals(event)) is None:
        return
    (n, d), ratio = event.fit.design.shape, np.median(np.abs(scaled)) / NORMAL_MAD
    if ratio >= 1.2 + 4 / np.sqrt(n - d):
        remark = Remark(
            "Ordinary rows scatter about {ratio:.2g} times as much as the given noise level says, "
            "so the p-values may be far too small.",
            facts={"ratio": ratio},
        )
        remedies = Remedy.CHECK_SIGMA, Remedy.ESTIMATE_SIGMA
        yield Finding("sigma too small", Strength.FAULT, remark, remedies)
