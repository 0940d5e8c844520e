"""What is known of several tests, whether `inference` or `stepwise` found their regions."""

from abc import ABC, abstractmethod

from ..common.arrays import Floats, Ints, Mask
from ..common.progress import Progress, unwatched
from .event import SelectionEvent
from .multiplicity import Adjust
from .path import Path
from .statuses import Obstacle

# A row that would lose its flag within this many standard errors is barely flagged. So near the
# inner end of 𝒵, the equal-tailed p-value (12) can be small with no outlier.
BARELY = 0.25


def heavier(df: float, tails: float) -> float:
    """The degrees of freedom for t noise with these `tails`, whose level is estimated on `df`."""
    return 1 / (1 / tails + 1 / df)


class Tested(ABC):
    """Several selective tests. Each array is (tests,), with NaN where a test has an obstacle.

    tested_rows: the row under test, or −1 for a question about the coefficients.
    statistic: the observed z = η'y, equation (4) for a row.
    std_error: √(η'Ση).
    df: before truncation, statistic / std_error follows a t on so many degrees of freedom. They
        are infinite where σ is taken as known.
    widening: where it is not 1, the test used a normal so many times wider in place of that t.
    obstacles: why a test has no p-value, or None.
    log_naive_pvalue: ln p with no allowance for the selection.
    log_pvalue: ln of the selective p-value.
    log_adjusted: the same, allowing for the other tests.
    outward: whether the smaller tail points away from 0, as an outlier's does.
    barely: whether the row would lose its flag within `BARELY` standard errors.
    """

    tested_rows: Ints
    statistic: Floats
    std_error: Floats
    df: Floats
    widening: Floats
    obstacles: list[Obstacle | None]
    log_naive_pvalue: Floats
    log_pvalue: Floats
    log_adjusted: Floats
    outward: Mask
    barely: Mask

    @abstractmethod
    def event_of(self, test: int) -> SelectionEvent:
        """The selection that the test at this position conditions on."""

    @abstractmethod
    def path(self, test: int) -> Path:
        """The whole line of the test at this position."""

    @abstractmethod
    def limits(self, level: float, progress: Progress = unwatched) -> Floats:
        """(tests, 2) the low and the high confidence limit for each η'μ."""

    @abstractmethod
    def log_decisive(self, adjust: Adjust, heavy: bool, progress: Progress = unwatched) -> Floats:
        """(tests,) ln of the p-values that verdicts rest on, under normal or `heavy` tails."""
