"""Seeded simulations of the scan, beside the classical tests on the same tables."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

import plhsi_engine as plhsi
from benchmarks.sections import Row
from plhsi_engine.analysis.second_opinions import opinions
from plhsi_engine.common.arrays import Floats, Ints

SEED = 2024
ALPHA = 0.05

NOISES = {
    "normal": lambda rng, n: rng.normal(size=n),
    "t₃": lambda rng, n: rng.standard_t(3, size=n) / np.sqrt(3),
    "Laplace": lambda rng, n: rng.laplace(size=n) / np.sqrt(2),
    "exponential": lambda rng, n: rng.exponential(size=n),
}


@dataclass(frozen=True)
class Tables:
    """Noise of variance 1. The first `outliers` rows are shifted, each to a random side."""

    n: int
    predictors: int = 0
    outliers: int = 0
    shift: float = 0.0
    noise: str = "normal"
    rounded: float = 0.0

    def draw(self, count: int) -> Iterator[tuple[Floats, Floats, Floats]]:
        """X, y and the mean of y."""
        rng = np.random.default_rng([SEED, self.n, self.predictors, self.outliers])
        for _ in range(count):
            X = rng.normal(size=(self.n, self.predictors))
            mean = X.sum(axis=1) / 2 + rng.uniform(0, 10)
            mean[: self.outliers] += self.shift * rng.choice([-1, 1], self.outliers)
            y = mean + NOISES[self.noise](rng, self.n)
            yield X, np.round(y / self.rounded) * self.rounded if self.rounded else y, mean

    @property
    def row(self) -> Row:
        shifted = f"{self.outliers} of {self.shift:g}σ" if self.outliers else "none"
        return {"rows": f"{self.n:,}", "predictors": str(self.predictors), "outliers": shifted}


def rates(tables: Tables, count: int, defaults: bool = False) -> dict[str, Floats]:
    """For each test: the share of tables with a false verdict, and the share of outliers found."""
    totals: dict[str, Floats] = {}
    for X, y, _ in tables.draw(count):
        results = {"scan": plhsi.analyze(X, y, rule=plhsi.Scan())}
        results |= {"defaults": plhsi.analyze(X, y)} if defaults else {}
        named: dict[str, Ints] = {
            each.key: each.outliers for each in opinions(results["scan"].event.problem, ALPHA)
        }
        for name, result in results.items():
            named[name] = result.flagged[[t.verdict() == "confirmed" for t in result.tests]]
            named[f"{name}, firm"] = result.flagged[[t.firm() for t in result.tests]]
        for name, rows in named.items():
            true = np.count_nonzero(rows < tables.outliers)
            found = np.array([true < len(rows), true / max(tables.outliers, 1)], dtype=float)
            totals[name] = totals.get(name, 0.0) + found / count
    return totals


def _shown(found: dict[str, Floats], which: int, *names: str) -> Row:
    return {name: f"{found[name][which]:.3f}" for name in names}


def scan_clean() -> Iterator[Row]:
    """Share of 5,000 clean normal tables with a false verdict"""
    sizes = [(n, 0) for n in (3, 4, 5, 8, 12, 20, 50, 200, 1000)]
    for n, predictors in [*sizes, (6, 3), (12, 3), (20, 1), (20, 3), (20, 8), (50, 3), (200, 3)]:
        found = rates(tables := Tables(n, predictors), 5000)
        yield tables.row | _shown(found, 0, "scan", "bonferroni", "esd", "tukey")


def scan_power() -> Iterator[Row]:
    """Share of outliers found in 2,000 tables (and of tables with a false verdict beside them)"""
    for case in [
        (8, 0, 1, 6),
        (20, 0, 1, 4),
        (20, 3, 1, 5),
        (50, 3, 1, 4),
        (200, 3, 1, 5),
        (50, 3, 1, 10),
        (50, 3, 1, 15),
        (20, 0, 3, 5),
        (20, 3, 3, 6),
        (20, 3, 3, 10),
        (50, 3, 10, 6),
    ]:
        found = rates(tables := Tables(*case), 2000)
        names = "scan", "scan, firm", "bonferroni", "esd"
        yield tables.row | {k: f"{found[k][1]:.2f} ({found[k][0]:.3f})" for k in names}


def scan_rounded() -> Iterator[Row]:
    """Share of 2,000 clean rounded tables with a false verdict: the scan's (and Bonferroni's)"""
    for n, predictors in [(5, 0), (10, 0), (20, 0), (50, 0), (200, 0), (1000, 0), (30, 1)]:
        row = {"rows": f"{n:,}", "predictors": str(predictors)}
        for step in 0.5, 1.0, 2.0:
            found = rates(Tables(n, predictors, rounded=step), 2000)
            row[f"to {step:g}σ"] = f"{found['scan'][0]:.3f} ({found['bonferroni'][0]:.3f})"
        yield row


def scan_tails() -> Iterator[Row]:
    """Share of 1,000 clean tables with a verdict, when the noise is not normal"""
    for noise in list(NOISES)[1:]:
        for n, predictors in (8, 0), (20, 3), (50, 3), (200, 3):
            found = rates(Tables(n, predictors, noise=noise), 1000, defaults=True)
            names = "scan", "scan, firm", "defaults", "defaults, firm", "bonferroni"
            yield {"noise": noise, "rows": str(n)} | _shown(found, 0, *names)


def coverage(tables: Tables, count: int, sigma: float | None = None) -> dict[str, float]:
    """How often 95% intervals hold the mean of their statistic."""
    held: dict[str, list[bool]] = {"rows": [], "confirmed": [], "coefficients": []}
    for X, y, mean in tables.draw(count):
        result = plhsi.analyze(X, y, rule=plhsi.Scan(), sigma=sigma)
        design = np.column_stack([np.ones(len(y)), X])
        for test in [*result.tests, result.coefficients[-1]]:
            kept = np.delete(np.arange(len(y)), test.event.clean.rows)
            beta = np.linalg.lstsq(design[kept], mean[kept])[0]
            low, high = test.confidence_interval()
            if test.index is None:
                held["coefficients"].append(low <= beta[-1] <= high)
                continue
            held["rows"].append(low <= mean[test.index] - design[test.index] @ beta <= high)
            held["confirmed"] += held["rows"][-1:] * (test.verdict() == "confirmed")
    return {name: float(np.mean(values)) for name, values in held.items()}


def scan_coverage() -> Iterator[Row]:
    """Share of 95% intervals that hold their target, in 1,000 tables"""
    for case in [
        (4, 0, 1, 10),
        (20, 3, 0, 0),
        (20, 3, 1, 3),
        (20, 3, 1, 6),
        (20, 3, 3, 6),
        (50, 3, 5, 10),
    ]:
        found, known = coverage(tables := Tables(*case), 1000), coverage(tables, 1000, 1.0)
        shown = {name: f"{share:.3f}" for name, share in found.items() if name != "rows"}
        both = {"flagged": f"{found['rows']:.3f}", "flagged, σ given": f"{known['rows']:.3f}"}
        yield tables.row | both | shown


SECTIONS = scan_clean, scan_power, scan_rounded, scan_tails, scan_coverage
