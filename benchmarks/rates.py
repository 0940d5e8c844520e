"""Studies, rates and replicates in seeded simulations, through `screen` with nothing chosen."""

import tempfile
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

import plhsi_engine as plhsi
from benchmarks.sections import Row
from plhsi_engine.model.recipe import structure_keyword

SEED = 2024
TABLES = 150

# The planted value lies so many of its own standard deviations out.
SHIFT = 6.0

# A table, given the generator and the shift of one value; then that value's row and column.
Made = tuple[pd.DataFrame, int, str]
Maker = Callable[[np.random.Generator, float], Made]


def studies(rng: np.random.Generator, shift: float, count: int, tau: float) -> Made:
    errors = np.exp(rng.uniform(np.log(0.04), np.log(0.45), count))
    noise, row = rng.normal(size=count), int(rng.integers(count))
    noise[row] += shift
    estimates = 0.3 + noise * np.hypot(errors, tau)
    return pd.DataFrame({"yi": estimates.round(3), "sei": errors.round(3)}), row, "yi"


def _events(
    rng: np.random.Generator, shift: float, extra: float
) -> tuple[np.ndarray, np.ndarray, int]:
    """Events at a rate of 10% in 40 units, whose n runs from 10 to 3,000."""
    n, row = np.exp(rng.uniform(np.log(10), np.log(3000), 40)).round(), int(rng.integers(40))
    angles = np.arcsin(np.sqrt(0.1)) + extra * rng.normal(size=40)
    angles[row] += shift * np.sqrt(1 / (4 * n[row]) + extra**2)
    return rng.binomial(n.astype(int), np.sin(angles) ** 2), n, row


def counts(rng: np.random.Generator, shift: float, extra: float, names: str) -> Made:
    events, n, row = _events(rng, shift, extra)
    size, count = names.split()
    return pd.DataFrame({size: n, count: events}), row, count


def percents(rng: np.random.Generator, shift: float, extra: float) -> Made:
    events, n, row = _events(rng, shift, extra)
    return pd.DataFrame({"patients": n, "died_pct": (100 * events / n).round(1)}), row, "died_pct"


def exposures(rng: np.random.Generator, shift: float, extra: float) -> Made:
    years, row = np.exp(rng.uniform(np.log(100), np.log(20000), 40)), int(rng.integers(40))
    roots = 0.1 + extra * rng.normal(size=40)
    roots[row] += shift * np.sqrt(1 / (4 * years[row]) + extra**2)
    cases = rng.poisson(years * roots**2)
    return pd.DataFrame({"person_years": years.round(1), "cases": cases}), row, "cases"


def replicates(
    rng: np.random.Generator, shift: float, shape: tuple[int, int], constant: float
) -> Made:
    """Levels over two decades, with a noise of 4% and a `constant` one."""
    levels = np.exp(rng.uniform(0, np.log(100), (shape[0], 1)))
    noise, (row, column) = rng.normal(size=shape), rng.integers(shape).tolist()
    noise[row, column] += shift
    cells = levels + noise * np.hypot(0.04 * levels, constant)
    names = [f"Rep{k + 1}" for k in range(shape[1])]
    return pd.DataFrame(cells.round(3), columns=names), row, names[column]


def grid(rng: np.random.Generator, shift: float) -> Made:
    names = ["North", "East", "South", "West", "Centre"]
    cells, (row, column) = rng.normal(size=(8, 5)), rng.integers((8, 5)).tolist()
    cells[row, column] += shift
    cells += 50 + rng.normal(0, 6, (8, 1)) + rng.normal(0, 6, (1, 5))
    return pd.DataFrame(cells.round(1), columns=names), row, names[column]


def _screened(frame: pd.DataFrame) -> tuple[plhsi.Analysis, str]:
    """The answer for the table as a file, and the column that was tested."""
    with tempfile.TemporaryDirectory() as folder:
        frame.to_csv(path := Path(folder) / "table.csv", index=False)
        result = plhsi.screen(plhsi.read(path))
    same = (name for name in frame if np.array_equal(frame[name], result.observed))
    return result, str(next(same, ""))


def _measured(cases: dict[str, Maker], keyword: str, shift: float) -> Iterator[Row]:
    for title, make in cases.items():
        rng, outcomes = np.random.default_rng(SEED), []
        for _ in range(TABLES):
            clean = _screened(make(rng, 0.0)[0])[0]
            frame, row, column = make(rng, shift)
            spoilt, tested = _screened(frame)
            is_found = row in spoilt.confirmed and (tested == column or "2 columns" in title)
            is_recognised = structure_keyword(clean.model) == keyword
            outcomes.append((is_recognised, len(clean.confirmed) > 0, is_found))
        names = "recognised", "false verdict", f"{shift:g}σ found"
        shares = np.mean(outcomes, axis=0)
        yield {"table": title} | {k: f"{v:.2f}" for k, v in zip(names, shares, strict=True)}


def studies_and_rates() -> Iterator[Row]:
    """Studies and rates: shares of 150 clean tables, and of 150 with one planted row"""
    cases: dict[str, Maker] = {
        "25 studies": partial(studies, count=25, tau=0.0),
        "25 studies, τ = 0.3": partial(studies, count=25, tau=0.3),
        "8 studies, τ = 0.1": partial(studies, count=8, tau=0.1),
        "40 counts out of n": partial(counts, extra=0.0, names="patients deaths"),
        "the same, τ = 0.04": partial(counts, extra=0.04, names="patients deaths"),
        "the same, with no telling names": partial(counts, extra=0.04, names="a b"),
        "40 percents beside n": partial(percents, extra=0.0),
        "40 percents, τ = 0.04": partial(percents, extra=0.04),
        "40 counts per exposure, τ = 0.01": partial(exposures, extra=0.01),
    }
    return _measured(cases, "precision", SHIFT)


def several_columns() -> Iterator[Row]:
    """Replicates and grids: shares of 150 clean tables, and of 150 with a planted cell"""
    cases: dict[str, Maker] = {
        "4 rows of triplicates": partial(replicates, shape=(4, 3), constant=0.0),
        "12 rows of triplicates": partial(replicates, shape=(12, 3), constant=0.0),
        "40 rows, constant noise too": partial(replicates, shape=(40, 3), constant=0.3),
        "20 rows in 2 columns": partial(replicates, shape=(20, 2), constant=0.0),
        "a grid of 8 by 5": grid,
    }
    return _measured(cases, "replicates", 10.0)


SECTIONS = [studies_and_rates, several_columns]
