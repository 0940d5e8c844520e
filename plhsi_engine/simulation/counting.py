"""How a method's trials are made and counted. There are two ways: by row, and by table."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

import numpy as np

from ..method.problem import Problem

if TYPE_CHECKING:
    from .scenario import Scenario

# The tests that a simulation compares.
RowMethod = Literal["naive", "bonferroni", "selective", "signs"]
TableMethod = Literal["scan", "firm", "studentised", "esd", "tukey"]
Method = Literal[RowMethod, TableMethod]


@dataclass(frozen=True, slots=True)
class Trial:
    """The test of one row. Bonferroni has no interval.

    `truth` is what the intervals should hold: the mean of the row's statistic. It differs from the
    row's shift where other shifted rows went unflagged, and so bend the clean fit.
    """

    draw: int
    row: int
    flagged: int
    truth: float
    pvalues: dict[Method, float]
    intervals: dict[Method, tuple[float, float]]


@dataclass(frozen=True, slots=True)
class TableTrial:
    """How many rows each test calls outliers: `found` among the shifted, `false` among the rest."""

    draw: int
    found: dict[Method, int]
    false: dict[Method, int]


Trials = Sequence[Trial | TableTrial]


class Totals(NamedTuple):
    """What trials add up to for each test, as in `Summary`. What is not counted is left empty."""

    rejections: dict[Method, float]
    covered: dict[Method, int]
    median_length: dict[Method, float]
    false_tables: dict[Method, int]


class Counting(ABC):
    """All that differs between simulations of the two methods, for one scenario."""

    def __init__(self, scenario: "Scenario") -> None:
        self.scenario = scenario

    @abstractmethod
    def checked_fields(self) -> dict[str, Any]:
        """The scenario's fields that follow from the others. Refuses what cannot be simulated."""

    @property
    @abstractmethod
    def methods(self) -> tuple[Method, ...]:
        """The tests that apply."""

    @property
    @abstractmethod
    def measure(self) -> str:
        """What the rates count."""

    @property
    @abstractmethod
    def rule_settings(self) -> dict[str, Any]:
        """The rule, under the names of the command line's flags."""

    @abstractmethod
    def trial(
        self, problem: Problem, rng: np.random.Generator, draw: int
    ) -> Trial | TableTrial | str:
        """The trial of data set number `draw`, or why it gives none."""

    @abstractmethod
    def row_tests(self, trials: Trials) -> list[Trial]:
        """The trials with their p-values and intervals. Refuses where they have none."""

    @abstractmethod
    def totals(self, trials: Trials) -> Totals:
        """What the trials add up to."""

    @abstractmethod
    def columns(self, trials: Trials) -> dict[str, Any]:
        """The trials as the named columns of a table."""
