"""Steps 7a and 7c: selective tests of pure noise, with a wrong σ and with many tries."""

from dataclasses import dataclass

import numpy as np

from ..common.arrays import Floats, Mask
from ..method.noise import SigmaWithout
from ..simulation import Rate
from .controls import Choice, Slider
from .draws import PValues, pure_noise
from .once import once
from .sample import ALPHA, SIGMA

SOURCE = Choice(
    "Take the noise level (σ) from",
    {"known": "The truth", "unflagged": "Unflagged rows", "estimated": "All but wild rows"},
    "known",
)
TRIES = Slider("Try every number of flagged rows up to (K)", 1, 6, 1, 1)

# Each of these data sets is analysed several times, so there are fewer than in step 2.
FEW_SETS = 100
FLAGGED_ROWS = 5


@dataclass(frozen=True, eq=False)
class Scaled:
    """Each data set's σ, and the selective p-values of all their flagged rows."""

    source: str
    sigmas: Floats
    pvalues: PValues

    @property
    def typical(self) -> float:
        return float(np.median(self.sigmas))


@dataclass(frozen=True, eq=False)
class Retried:
    """`alarms[set, try]` says whether some flagged row has a Holm-adjusted p-value below α."""

    tries: int
    alarms: Mask

    def alone(self, k: int) -> Rate:
        return Rate(int(self.alarms[:, k - 1].sum()), len(self.alarms))

    def by(self, k: int) -> Rate:
        return Rate(int(self.alarms[:, :k].any(axis=1).sum()), len(self.alarms))


def scaled(source: str) -> Scaled:
    return _every_source()[source]


def retried(tries: int) -> Retried:
    return Retried(tries, _alarms())


@once
def _every_source() -> dict[str, Scaled]:
    return {source: _scaled(source) for source in SOURCE.options}


def _scaled(source: str) -> Scaled:
    sigmas, pvalues = [], []
    for draw in map(pure_noise, range(FEW_SETS)):
        unflagged = SigmaWithout(np.flatnonzero(draw.flagged(FLAGGED_ROWS)).tolist())
        sigma = SIGMA if source == "known" else unflagged if source == "unflagged" else None
        result = draw.analysis(FLAGGED_ROWS, sigma)
        sigmas.append(result.sigma)
        pvalues += [test.pvalue for test in result.tests]
    return Scaled(source, np.array(sigmas), PValues(np.array(pvalues)))


@once
def _alarms() -> Mask:
    def alarm(number: int, k: int) -> bool:
        return any(test.holm_pvalue < ALPHA for test in pure_noise(number).analysis(k).tests)

    return np.array([[alarm(set_, int(k)) for k in TRIES.positions] for set_ in range(FEW_SETS)])
