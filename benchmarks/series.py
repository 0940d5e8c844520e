"""`screen` on simulated series, beside R's tsoutliers if Rscript has the package forecast."""

import shutil
import subprocess
from collections.abc import Callable, Iterator

import numpy as np
import pandas as pd

import plhsi_engine as plhsi
from benchmarks.scanning import SEED
from benchmarks.sections import Row
from plhsi_engine.common.arrays import Floats

TABLES = 150

# In standard deviations of the noise or, in a random walk, of its moves.
SPIKE = 9.0

# Reads a period and a series from each line, and writes the series' outliers on one.
_TSOUTLIERS = """
suppressMessages(library(forecast))
for (line in readLines(file("stdin"))) {
  v <- scan(text = line, quiet = TRUE)
  cat(tsoutliers(ts(v[-1], frequency = v[1]))$index, "\\n")
}
"""

# Each gives the dates, the period that R is told, and the series without its noise.
Shape = Callable[[np.random.Generator], tuple[pd.DatetimeIndex, int, Floats]]


def _weekends(rng: np.random.Generator) -> tuple[pd.DatetimeIndex, int, Floats]:
    dates = pd.date_range("2024-01-01", periods=70)
    return dates, 7, -rng.uniform(6, 20) * (dates.day_of_week >= 5)


def _december(rng: np.random.Generator) -> tuple[pd.DatetimeIndex, int, Floats]:
    dates = pd.date_range("2018-01-01", periods=60, freq="MS")
    return (
        dates,
        12,
        rng.uniform(0.1, 0.5) * np.arange(60) + rng.uniform(8, 20) * (dates.month == 12),
    )


def _daily(rng: np.random.Generator) -> tuple[pd.DatetimeIndex, int, Floats]:
    dates = pd.date_range("2024-03-04", periods=120, freq="h")
    return dates, 24, rng.uniform(5, 20) * np.sin(2 * np.pi * np.arange(120) / 24)


def _walk(rng: np.random.Generator) -> tuple[pd.DatetimeIndex, int, Floats]:
    return pd.date_range("2024-01-01", periods=200), 1, rng.normal(size=200).cumsum()


def _step(rng: np.random.Generator) -> tuple[pd.DatetimeIndex, int, Floats]:
    after = np.arange(60) >= rng.integers(10, 51)
    return pd.date_range("2024-01-01", periods=60), 1, np.where(after, rng.uniform(5, 15), 0.0)


SHAPES: dict[str, Shape] = {
    "weekends differ": _weekends,
    "trend and a December peak": _december,
    "daily cycle": _daily,
    "random walk": _walk,
    "a step": _step,
}


def simulated(kind: str, rng: np.random.Generator) -> tuple[pd.DataFrame, int]:
    """A clean series in the columns date and value, and its period."""
    dates, period, values = SHAPES[kind](rng)
    if SHAPES[kind] is not _walk:
        values = values + rng.normal(size=len(dates))
    return pd.DataFrame({"date": dates, "value": (100 + values).round(2)}), period


def _tsoutliers(series: list[Floats], period: int) -> list[set[int]] | None:
    """The positions that R names in each series, or None if it cannot be asked."""
    if not (rscript := shutil.which("Rscript")):
        return None
    lines = "".join(" ".join(map(str, [period, *values])) + "\n" for values in series)
    done = subprocess.run(
        [rscript, "-e", _TSOUTLIERS], input=lines, capture_output=True, text=True, check=False
    )
    if done.returncode:
        return None
    return [{int(index) - 1 for index in line.split()} for line in done.stdout.splitlines()]


def _rates(named: list[set[int]] | None, spikes: list[int]) -> str:
    """`named` has the rows named in each clean series, and then in each with its spike."""
    if named is None:
        return "not installed"
    false = np.mean([bool(rows) for rows in named[: len(spikes)]])
    found = np.mean([k in rows for k, rows in zip(spikes, named[len(spikes) :], strict=True)])
    return f"{false:.2f}, {found:.2f}"


def series() -> Iterator[Row]:
    """Share of 150 clean series with a false verdict, and share of 9σ spikes found"""
    for number, kind in enumerate(SHAPES):
        rng = np.random.default_rng([SEED, number])
        made = [simulated(kind, rng) for _ in range(TABLES)]
        clean, period = [table for table, _ in made], made[0][1]
        spikes = rng.integers(len(clean[0]), size=TABLES).tolist()
        spiked = [table.copy() for table in clean]
        for table, row in zip(spiked, spikes, strict=True):
            table.loc[row, "value"] += rng.choice([-SPIKE, SPIKE])
        tables = [*clean, *spiked]
        results = [plhsi.screen(table[["date"]], table["value"]) for table in tables]
        theirs = _tsoutliers([table["value"].to_numpy() for table in tables], period)
        yield {
            "series": kind,
            "rows": str(len(clean[0])),
            "`screen`": _rates([set(result.confirmed.tolist()) for result in results], spikes),
            "R's `tsoutliers`": _rates(theirs, spikes),
            "a step reported": f"{np.mean([each.model.steps for each in results[:TABLES]]):.2f}",
        }


SECTIONS = [series]
