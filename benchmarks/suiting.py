"""Whether `screen`'s verdicts suit the column: piles, counts, skew, tails, groups and ties."""

from collections.abc import Callable, Iterator

import numpy as np
import pandas as pd

import plhsi_engine as plhsi
from benchmarks.sections import Row
from plhsi_engine.common.arrays import Floats

SEED = 2024

Draw = Callable[[np.random.Generator, int], Floats]


def _at_limit(values: Floats, share: float) -> Floats:
    """The values as read by an instrument that cannot see the lowest share of them."""
    return np.maximum(values, np.quantile(values, share)).round(2)


CLEAN: dict[str, Draw] = {
    "lognormal, 70% at a limit": lambda rng, n: _at_limit(rng.lognormal(0, 0.8, n), 0.7),
    "normal, 30% at a limit": lambda rng, n: _at_limit(rng.normal(10, 2, n), 0.3),
    "normal, 60% at a limit": lambda rng, n: _at_limit(rng.normal(10, 2, n), 0.6),
    "70% zeros, else gamma": lambda rng, n: (rng.gamma(2, 20, n) * (rng.random(n) > 0.7)).round(2),
    "normal, 40% at a ceiling": lambda rng, n: np.minimum(rng.normal(97, 12, n), 100).round(),
    "ratings": lambda rng, n: rng.choice(5, n, p=[0.03, 0.04, 0.08, 0.25, 0.6]) + 1.0,
    "counts, mean 0.4": lambda rng, n: rng.poisson(0.4, n).astype(float),
    "counts, mean 2": lambda rng, n: rng.poisson(2, n).astype(float),
    "gamma, whole numbers": lambda rng, n: np.ceil(rng.gamma(1.7, 25, n)),
    "skewed to the right": lambda rng, n: rng.lognormal(0, 0.6, n),
    "skewed to the left": lambda rng, n: 100 - rng.lognormal(0, 0.6, n),
}


def false_rate(draw: Draw, rows: int, tables: int) -> float:
    """The share of these clean columns in which a value is confirmed."""
    rng = np.random.default_rng(SEED)
    return float(
        np.mean([len(plhsi.screen(None, draw(rng, rows)).confirmed) > 0 for _ in range(tables)])
    )


def suited_columns() -> Iterator[Row]:
    """Share of 400 clean columns that are far from normal, with a false verdict"""
    for kind, draw in CLEAN.items():
        yield {"column": kind} | {f"{n} rows": f"{false_rate(draw, n, 400):.3f}" for n in (40, 150)}


def firm_rate(rows: int, tables: int, *, heavy: bool) -> float:
    """The share of t₃ columns with a firm value, or of normal ones whose 6σ value is firm."""
    rng, firm = np.random.default_rng(SEED), []
    for _ in range(tables):
        y = rng.standard_t(3, rows) if heavy else np.append(6.0, rng.normal(size=rows - 1))
        tests = plhsi.screen(None, y).tests
        firm.append(any(test.firm() for test in tests if heavy or test.index == 0))
    return float(np.mean(firm))


def fitted_tails() -> Iterator[Row]:
    """Share of 600 columns with a firm verdict: false under t₃ noise, and true of a 6σ value"""
    for kind, heavy in ("clean t₃ noise", True), ("one 6σ value in normal noise", False):
        rates = {f"{n} rows": f"{firm_rate(n, 600, heavy=heavy):.3f}" for n in (15, 50, 200, 1000)}
        yield {"column": kind} | rates


def small_groups(rng: np.random.Generator, shift: float) -> tuple[pd.DataFrame, Floats]:
    """Six groups of four rows, in which LAD has many solutions. The first row is shifted."""
    y = np.repeat(rng.normal(0, 5, 6), 4) + rng.normal(size=24)
    y[0] += shift
    return pd.DataFrame({"group": np.repeat(list("abcdef"), 4)}), y


def even_groups() -> Iterator[Row]:
    """Shares of 1,000 tables of small groups with a false verdict, and with a 6σ value found"""
    for name, model in ("usual", plhsi.Model()), ("even", plhsi.Model(even_ties=True)):
        rng, found = np.random.default_rng(SEED), []
        for shift in np.tile([0.0, 6.0], 1000):
            result = plhsi.analyze(*small_groups(rng, shift), rule=plhsi.Scan(), model=model)
            found.append(0 in result.confirmed if shift else len(result.confirmed) > 0)
        rates = {"false": f"{np.mean(found[::2]):.3f}", "found": f"{np.mean(found[1::2]):.3f}"}
        yield {"tie rule": name} | rates


def false_two_groups() -> Iterator[Row]:
    """Share of 400 clean normal columns that are said to fall into two groups"""
    rng, rates = np.random.default_rng(SEED), {}
    for rows in 6, 10, 20, 50:
        results = (plhsi.screen(None, rng.normal(size=rows)) for _ in range(400))
        said = [any(f.kind == "two groups" for f in result.findings) for result in results]
        rates[f"{rows} rows"] = f"{np.mean(said):.3f}"
    yield rates


SECTIONS = suited_columns, fitted_tails, even_groups, false_two_groups
