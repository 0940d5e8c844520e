"""The scan on pure noise, without σ: what the step on noise ends with."""

import math
from dataclasses import dataclass

import numpy as np

from ..analysis.analyze import Analysis
from ..analysis.verdicts import Verdict
from ..common.arrays import Floats
from ..method.noise import refit
from ..simulation import Rate
from .samples import PValues, heavy_noise, once, pure_noise

# A table gives one verdict, so it takes more of them than of the sets with five p-values each.
SCAN_SETS = 300


@dataclass(frozen=True, eq=False)
class ScannedNoise:
    """Each normal table's scatter and smallest p-value, and the tables with a false verdict.

    `firm` counts the heavy-tailed tables in which such a verdict is firm.
    """

    sigmas: Floats
    pvalues: PValues
    normal: Rate
    heavy: Rate
    firm: Rate


@once
def remedy() -> ScannedNoise:
    normal = [pure_noise(number).scanned() for number in range(SCAN_SETS)]
    heavy = [heavy_noise(number).scanned() for number in range(SCAN_SETS)]
    return ScannedNoise(
        np.array([_scatter(result) for result in normal]),
        PValues(np.array([min(test.pvalue for test in result.tests) for result in normal])),
        Rate(sum(map(_confirms, normal)), SCAN_SETS),
        Rate(sum(map(_confirms, heavy)), SCAN_SETS),
        Rate(sum(any(test.firm() for test in result.tests) for result in heavy), SCAN_SETS),
    )


def _confirms(result: Analysis) -> bool:
    return any(test.verdict() == Verdict.CONFIRMED.value for test in result.tests)


def _scatter(result: Analysis) -> float:
    """About least squares on the rows that the scan does not report."""
    others = ~np.isin(np.arange(len(result.residuals)), result.flagged)
    residuals, df = refit(result.event.fit, others)
    return float(np.linalg.norm(residuals[others])) / math.sqrt(df)
