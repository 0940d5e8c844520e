"""Proofreading on published and simulated tables, beside two other ways to find wrong cells.

DetectDeviatingCells is shown if the package robpy is installed. plhsi does not depend on it.
"""

import importlib.util
import warnings
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from importlib import import_module

import numpy as np
import pandas as pd

import plhsi_engine as plhsi
from benchmarks.published_tables import DEVELOPMENT, KINDS, Place, drawn, load, measured, planted
from benchmarks.sections import Row

SEED = 2024

# The seeds and sizes of the draws that the method was developed on too, and the seed of the next.
LOOKED_AT, FRESH = {1: 60, 2: 60, 3: 60, 4: 80}, 5

# How many slips of each kind go into each table, one at a time.
_SLIPS = dict(zip(KINDS, (2, 2, 1, 1), strict=True))

_ROBUST_Z = 3.5


def by_proofreading(table: pd.DataFrame) -> dict[str, set[Place]]:
    """The listed and the firm cells. A table that is refused has none."""
    try:
        cells = plhsi.proofread(table).cells
    except plhsi.InputError:
        cells = []
    places = {(int(str(cell.row)), cell.column): cell.firm for cell in cells}
    return {"plhsi, listed": set(places), "plhsi, firm": {p for p in places if places[p]}}


def by_robust_z(table: pd.DataFrame) -> dict[str, set[Place]]:
    """The cells far from their column's median, in median absolute deviations."""
    sizes = (table[measured(table)] - table[measured(table)].median()).abs()
    return {f"robust z above {_ROBUST_Z}": _places(0.6745 * sizes > _ROBUST_Z * sizes.median())}


def by_deviating_cells(table: pd.DataFrame) -> dict[str, set[Place]]:
    """Rousseeuw and Van den Bossche's method as it comes. Where it fails, it finds nothing."""
    numbers, found = table[measured(table)].astype(float), set[Place]()
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        try:
            flags = import_module("robpy.outliers.ddc").DDC().fit(numbers).cellwise_outliers_
            found = _places(pd.DataFrame(flags, numbers.index, numbers.columns))
        except (ValueError, IndexError, ZeroDivisionError, np.linalg.LinAlgError):
            pass
    return {"DetectDeviatingCells": found}


def _places(flags: pd.DataFrame) -> set[Place]:
    rows, columns = np.nonzero(flags.to_numpy(dtype=bool))
    return set(zip(flags.index[rows].tolist(), flags.columns[columns], strict=True))


def _all_methods(table: pd.DataFrame) -> dict[str, set[Place]]:
    found = by_proofreading(table) | by_robust_z(table)
    return found | by_deviating_cells(table) if importlib.util.find_spec("robpy") else found


def _compared(names: Iterable[str]) -> Iterator[Row]:
    """A line for each method: the share of slips found, and the cells named in untouched tables."""
    rng = np.random.default_rng(SEED)
    untouched: dict[str, list[int]] = defaultdict(list)
    hits: dict[tuple[str, str], list[bool]] = defaultdict(list)
    for table in map(load, names):
        for method, places in _all_methods(table).items():
            untouched[method].append(len(places))
        for kind in (kind for kind, count in _SLIPS.items() for _ in range(count)):
            if slip := planted(table, kind, rng):
                for method, places in _all_methods(slip[0]).items():
                    hits[method, kind].append(bool(places.intersection(slip[1])))
    for method, counts in untouched.items():
        shares = {k: f"{np.mean(hits[method, k]):.2f} of {len(hits[method, k])}" for k in KINDS}
        yield {"method": method} | shares | {"cells per untouched table": f"{np.mean(counts):.2f}"}


def proofread_development() -> Iterator[Row]:
    """Share of slips found in the 60 tables that proofreading was developed on"""
    return _compared(DEVELOPMENT)


def proofread_fresh() -> Iterator[Row]:
    """The same for 100 tables drawn at random afterwards"""
    taken: list[str] = []
    for seed, count in LOOKED_AT.items():
        taken += drawn(seed, count, tuple(taken))
    return _compared(drawn(FRESH, 100, taken))


def patients(rng: np.random.Generator, rows: int) -> pd.DataFrame:
    """A clean table with a group, related columns, a skewed one and a body mass index."""
    male = rng.random(rows) < 0.5
    height = rng.normal(163 + 13 * male, 6.5).round()
    weight = (24 * (height / 100) ** 2 * rng.lognormal(0, 0.14, rows)).round(1)
    age = rng.integers(18, 90, rows)
    columns = {"sex": np.where(male, "male", "female"), "age": age, "height": height}
    columns |= {"weight": weight, "bmi": (weight / (height / 100) ** 2).round(1)}
    columns |= {"pressure": rng.normal(100 + age / 2, 12).round()}
    return pd.DataFrame(columns | {"protein": rng.lognormal(1, 0.8, rows).round(2)})


def related(rng: np.random.Generator, rows: int, columns: int = 8) -> pd.DataFrame:
    """A clean table of normal columns that share three factors."""
    shared = rng.normal(size=(rows, 3)) @ rng.normal(size=(3, columns)) / np.sqrt(3)
    values = 50 + 5 * shared + 2.5 * rng.normal(size=(rows, columns))
    return pd.DataFrame(values.round(2)).add_prefix("c")


CLEAN: dict[str, Callable[[np.random.Generator, int], pd.DataFrame]] = {
    "related normal columns": related,
    "patients": patients,
}


def false_rates(kind: str, rows: int, tables: int) -> tuple[float, float]:
    """The shares of clean tables with a listed cell, and with a firm one."""
    rng = np.random.default_rng(SEED)
    found = [by_proofreading(CLEAN[kind](rng, rows)).values() for _ in range(tables)]
    listed, firm = np.mean([[bool(places) for places in each] for each in found], axis=0)
    return float(listed), float(firm)


def proofread_clean() -> Iterator[Row]:
    """Share of 300 clean simulated tables with a listed cell, and with a firm one"""
    for kind in CLEAN:
        rates = {rows: false_rates(kind, rows, 300) for rows in (20, 60, 300)}
        yield {"table": kind} | {f"{n} rows": "{:.3f}, {:.3f}".format(*rates[n]) for n in rates}


def blame_rate(tables: int) -> float:
    """The share of tenfold slips in `patients` whose cell is the only one listed in its row."""
    rng, alone = np.random.default_rng(SEED), []
    for _ in range(tables):
        table = patients(rng, 80).astype({"height": float})
        row, name = int(rng.integers(80)), str(rng.choice(["height", "weight", "bmi"]))
        table.loc[row, name] = round(table.loc[row, name] * rng.choice([10, 0.1]), 2)
        listed = by_proofreading(table)["plhsi, listed"]
        alone.append({place for place in listed if place[0] == row} == {(row, name)})
    return float(np.mean(alone))


def proofread_blame() -> Iterator[Row]:
    """Share of 200 tenfold slips in height, weight or their index that are blamed alone"""
    yield {"blamed alone": f"{blame_rate(200):.3f}"}


SECTIONS = proofread_development, proofread_fresh, proofread_clean, proofread_blame
