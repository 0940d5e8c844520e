"""Measures error rates in seeded simulations: python -m benchmarks.validation [SECTION ...]"""

import os

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # Before NumPy is loaded.

from collections.abc import Iterator
from typing import get_args

import numpy as np
from scipy import stats

from benchmarks import (
    assaying,
    calibration,
    deciding,
    defaults,
    rates,
    scanning,
    screening,
    series,
    suiting,
    whole_tables,
)
from benchmarks.sections import Row, main
from plhsi_engine.common.arrays import Floats

SEED = 2024
SIZES = (20, 50, 200)
CASES = calibration.PAPER + calibration.GROUPED + calibration.FURTHER


def _rate(hits: Floats) -> str:
    """A share with its binomial standard error."""
    share = float(hits.mean())
    return f"{share:.3f} ± {np.sqrt(share * (1 - share) / len(hits)):.3f}"


def _rejected(pvalues: Floats) -> Floats:
    return (pvalues[~np.isnan(pvalues)] <= defaults.ALPHA).astype(float)


def default_settings() -> Iterator[Row]:
    """False positives and power with σ estimated and every setting at its default"""
    settings: list[tuple[defaults.Errors, int, int]] = [
        ("normal", 0, 10_000),
        ("normal", 3, 3_000),
        ("heavy tails", 0, 600),
        ("unequal variances", 0, 600),
    ]
    for errors, gross, tables in settings:
        for n in SIZES:
            found = defaults.false_positives(n, errors, gross, tables, SEED)
            yield {
                "noise": errors,
                "gross outliers": str(gross),
                "rows": str(n),
                "tables": f"{tables:,}",
                "false positive rate": _rate(found[:, 0]),
                "falsely confirmed": f"{found[:, 1].mean():.3f}",
                "10σ confirmed": f"{defaults.power(n, errors, gross, 500, SEED):.3f}",
            }


def small_tables() -> Iterator[Row]:
    """The defaults under normal noise, with few rows per column"""
    for n, predictors, gross in [(20, 3, 1), (20, 5, 0), (12, 2, 0)]:
        found = defaults.false_positives(n, "normal", gross, 4_000, SEED, predictors)
        yield {
            "rows": str(n),
            "predictors": str(predictors),
            "gross outliers": str(gross),
            "false positive rate": _rate(found[:, 0]),
            "10σ confirmed": f"{defaults.power(n, 'normal', gross, 1_000, SEED, predictors):.3f}",
        }


def uniformity() -> Iterator[Row]:
    """Share of 1,000 null p-values at or below 0.05 (and the Kolmogorov–Smirnov p-value)"""
    for case in [*CASES, calibration.IGNORED]:
        row, found = {"settings": str(case)}, calibration.null_pvalues(case, 1000, SEED)
        for kind, pvalues in found.items():
            fit = stats.kstest(pvalues[~np.isnan(pvalues)], "uniform").pvalue
            row[kind] = f"{_rejected(pvalues).mean():.3f} ({fit:.2f})"
        yield row | {"no p-value": str(sum(np.isnan(each).sum() for each in found.values()))}


def coverage() -> Iterator[Row]:
    """Share of 400 selective 95% intervals that hold their target"""
    everything = []
    for case in CASES:
        everything.append(found := calibration.coverage(case, 400, SEED))
        yield {"settings": str(case)} | {k: f"{np.nanmean(v):.3f}" for k, v in found.items()}
    pooled = {k: np.concatenate([found[k] for found in everything]) for k in everything[0]}
    yield {"settings": "all together"} | {k: _rate(v[~np.isnan(v)]) for k, v in pooled.items()}


def warnings() -> Iterator[Row]:
    """Share of 200 tables on which each warning appears, at the default settings"""
    for errors in get_args(defaults.Errors):
        for n in SIZES:
            shares = defaults.warning_rates(n, errors, 0, 200, SEED)
            yield {"noise": errors, "rows": str(n)} | {k: f"{v:.2f}" for k, v in shares.items()}


if __name__ == "__main__":
    main(
        __doc__,
        [
            *scanning.SECTIONS,
            *screening.SECTIONS,
            *series.SECTIONS,
            *suiting.SECTIONS,
            *whole_tables.SECTIONS,
            *assaying.SECTIONS,
            *deciding.SECTIONS,
            *rates.SECTIONS,
            default_settings,
            small_tables,
            uniformity,
            coverage,
            warnings,
        ],
    )
