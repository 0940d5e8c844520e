"""What a cell's trials add up to."""

import math
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy import special

from ..common.arrays import Floats
from .counting import Method, TableTrial, Trial
from .row_trials import intervals_of, pvalues_of
from .scenario import Cell


class Rate(NamedTuple):
    """`hits` in `trials`. All its figures are NaN before the first trial.

    A table in which some of the shifted rows are found is that share of a hit. Its rows are not
    independent, so the interval counts tables, and is then on the wide side.
    """

    hits: float
    trials: int

    @property
    def value(self) -> float:
        return self.hits / self.trials if self.trials else math.nan

    def interval(self, confidence_level: float = 0.95) -> tuple[float, float]:
        """Clopper and Pearson's exact binomial interval, which holds for rates near 0 too."""
        if not self.trials:
            return math.nan, math.nan
        hits, misses, tail = self.hits, self.trials - self.hits, (1 - confidence_level) / 2
        low = special.betaincinv(hits, misses + 1, tail) if hits else 0.0
        high = special.betaincinv(hits + 1, misses, 1 - tail) if misses else 1.0
        return float(low), float(high)


@dataclass(frozen=True)
class Summary:
    """A cell's counts. Each data set drawn was tested, skipped or untestable.

    `untestable` counts by cause. `gave_up` says why a hopeless cell was ended early.
    Under the scan, `false_tables` counts those in which an unshifted row is called an outlier.
    """

    cell: Cell
    tested: int
    skipped: int
    untestable: dict[str, int]
    rejections: dict[Method, float]
    covered: dict[Method, int]
    median_length: dict[Method, float]
    gave_up: str | None = None
    false_tables: dict[Method, int] = field(default_factory=dict)

    @property
    def draws(self) -> int:
        return self.tested + self.skipped + sum(self.untestable.values())

    @property
    def complete(self) -> bool:
        return self.tested == self.cell.trials

    @property
    def trials_run(self) -> int:
        """The trials to ask for to get these rates again: after a stop, fewer than the cell's."""
        return self.cell.trials if self.gave_up else self.tested

    def settings(self) -> dict[str, Any]:
        """The cell's settings, with the trials that were run."""
        return self.cell.settings() | {"trials": self.trials_run}

    @property
    def rates(self) -> dict[Method, Rate]:
        """False positives without a shift, true ones with it: the scenario's `measure`."""
        return {method: Rate(hits, self.tested) for method, hits in self.rejections.items()}

    @property
    def false_verdicts(self) -> dict[Method, Rate]:
        """Under the scan, the share of tables with any, whether or not other rows are shifted."""
        return {method: Rate(hits, self.tested) for method, hits in self.false_tables.items()}

    @property
    def coverage(self) -> dict[Method, Rate]:
        """The share of intervals at level 1 − α that hold the truth."""
        return {method: Rate(hits, self.tested) for method, hits in self.covered.items()}

    def to_dict(self) -> dict[str, Any]:
        """Ready for JSON, with None for what is missing."""
        false = {
            "false_verdicts": _values(self.false_verdicts),
            "false_verdict_intervals": _intervals(self.false_verdicts),
        }
        return {
            "settings": self.settings(),
            "measure": self.cell.scenario.measure,
            "draws": self.draws,
            "tested": self.tested,
            "skipped": self.skipped,
            "untestable": sum(self.untestable.values()),
            "untestable_causes": self.untestable,
            "rates": _values(self.rates),
            "rate_intervals": _intervals(self.rates),
            **(false if self.false_tables else {}),
            "coverage": _values(self.coverage),
            "median_length": {m: _plain(length) for m, length in self.median_length.items()},
            "gave_up": self.gave_up,
        }


@dataclass(frozen=True)
class Result:
    """A cell's trials so far, in the order in which their data were drawn."""

    cell: Cell
    trials: tuple[Trial | TableTrial, ...]
    skipped: int
    untestable: dict[str, int]
    gave_up: str | None

    def pvalues(self, method: Method) -> Floats:
        """One p-value per trial."""
        return pvalues_of(self.cell.scenario.counting.row_tests(self.trials), method)

    def intervals(self, method: Method) -> Floats:
        """One row (low, high) per trial."""
        return intervals_of(self.cell.scenario.counting.row_tests(self.trials), method)

    def histogram(self, method: Method, bins: int = 20) -> Floats:
        """The share of p-values in each of `bins` equal intervals of [0, 1]."""
        counts, _ = np.histogram(self.pvalues(method), bins=bins, range=(0.0, 1.0))
        return counts / max(len(self.trials), 1)

    def quantiles(self, method: Method, most: int = 200) -> tuple[Floats, Floats]:
        """For a QQ plot: where uniform p-values would lie, and where these do."""
        observed = np.sort(self.pvalues(method))
        count = len(observed)
        ranks = np.linspace(0, count - 1, min(count, most)).round().astype(int)
        return (ranks + 1) / (count + 1), observed[ranks]

    @cached_property
    def summary(self) -> Summary:
        """The counts and the rates so far."""
        totals = self.cell.scenario.counting.totals(self.trials)
        counts = len(self.trials), self.skipped, self.untestable
        return Summary(self.cell, *counts, gave_up=self.gave_up, **totals._asdict())

    def to_frame(self) -> pd.DataFrame:
        """One line per trial. `data_set` and `row` count from 1."""
        data_sets = {"data_set": [trial.draw + 1 for trial in self.trials]}
        return pd.DataFrame(data_sets | self.cell.scenario.counting.columns(self.trials))


def _values(rates: dict[Method, Rate]) -> dict[Method, float | None]:
    return {method: _plain(rate.value) for method, rate in rates.items()}


def _intervals(rates: dict[Method, Rate]) -> dict[Method, list[float | None]]:
    return {method: [*map(_plain, rate.interval())] for method, rate in rates.items()}


def _plain(value: float) -> float | None:
    return value if math.isfinite(value) else None
