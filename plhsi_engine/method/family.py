"""What is known of several tests, however their regions were found."""

from abc import ABC, abstractmethod

from ..common.arrays import Floats, Ints, Mask
from ..common.progress import Progress, unwatched
from .event import SelectionEvent
from .multiplicity import Adjust
from .path import Path
from .statuses import Obstacle

# A firm verdict holds if the noise is Student's t with so many degrees of freedom.
FIRM_TAILS = 3.0

# A row that would lose its flag within this many standard errors is barely flagged.
BARELY = 0.25


def heavier(df: float, tails: float) -> float:
    """The degrees of freedom for noise with these `tails`, whose level is estimated on `df`."""
    return 1 / (1 / tails + 1 / df)


class Tested(ABC):
    """Arrays have one entry per test, and NaN where it has an obstacle.

    `tested_rows` has the row or −1. Before truncation, `statistic` follows a t with `df` degrees of
    freedom, scaled by `std_error`. Where its `widening` is not 1, the test used a normal so much
    wider in its place. `log_adjusted` allows for the other tests.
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
    def event_of(self, k: int) -> SelectionEvent: ...

    @abstractmethod
    def path(self, k: int) -> Path: ...

    @abstractmethod
    def limits(self, level: float, progress: Progress = unwatched) -> Floats:
        """The confidence limits of every test, as rows (low, high)."""

    @abstractmethod
    def log_decisive(self, adjust: Adjust, heavy: bool, progress: Progress = unwatched) -> Floats:
        """The p-values that verdicts rest on, under normal or under `heavy` tails."""
