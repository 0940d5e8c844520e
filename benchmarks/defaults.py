"""Seeded simulations of `analyze(X, y)` with σ estimated and every setting at its default."""

from typing import Literal

import numpy as np

import plhsi_engine as plhsi
from plhsi_engine.common.arrays import Floats

Errors = Literal["normal", "heavy tails", "unequal variances", "skewed"]

PREDICTORS = 3
ALPHA = 0.05
GROSS = 15.0
SHIFT = 10.0


def draw(
    rng: np.random.Generator,
    n: int,
    errors: Errors = "normal",
    gross: int = 0,
    predictors: int = PREDICTORS,
) -> tuple[Floats, Floats]:
    """A table with noise of variance 1, whose last `gross` rows are gross outliers."""
    X = rng.normal(size=(n, predictors))
    signal, noise = X.sum(axis=1), rng.normal(size=n)
    if errors == "heavy tails":
        noise = rng.standard_t(3, size=n) / np.sqrt(3)
    elif errors == "skewed":
        noise = rng.exponential(size=n) - 1
    elif errors == "unequal variances":
        spread = np.exp(0.5 * signal / np.sqrt(predictors))
        noise *= spread / np.sqrt(np.mean(spread**2))
    noise[n - gross :] += GROSS * rng.choice([-1, 1], size=gross)
    return X, signal + noise


def false_positives(
    n: int, errors: Errors, gross: int, tables: int, seed: int, predictors: int = PREDICTORS
) -> Floats:
    """For each ordinary row that was flagged: whether p ≤ α, and whether it was confirmed."""
    rng, found = np.random.default_rng([seed, n, gross]), []
    for _ in range(tables):
        result = plhsi.analyze(*draw(rng, n, errors, gross, predictors))
        found += [
            (test.pvalue <= ALPHA, test.verdict(ALPHA) == "confirmed")
            for row, test in zip(result.flagged, result.tests, strict=True)
            if row < n - gross
        ]
    return np.array(found, dtype=float).reshape(-1, 2)


def power(
    n: int, errors: Errors, gross: int, tables: int, seed: int, predictors: int = PREDICTORS
) -> float:
    """How often a shift of 10σ is both flagged and confirmed, with Holm's adjustment."""
    rng, confirmed = np.random.default_rng([seed, n, gross, 1]), 0
    for _ in range(tables):
        X, y = draw(rng, n, errors, gross, predictors)
        y[0] += SHIFT
        first = plhsi.analyze(X, y).tests[:1]
        confirmed += any(t.index == 0 and t.verdict(ALPHA) == "confirmed" for t in first)
    return confirmed / tables


WARNINGS = "leverage", "spread", "not normal", "many flagged"


def warning_rates(n: int, errors: Errors, gross: int, tables: int, seed: int) -> dict[str, float]:
    rng = np.random.default_rng([seed, n, gross, 2])
    results = (plhsi.analyze(*draw(rng, n, errors, gross)) for _ in range(tables))
    kinds = [finding.kind for result in results for finding in result.findings]
    return {kind: kinds.count(kind) / tables for kind in WARNINGS}
