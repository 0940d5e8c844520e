"""Seeded simulations of the hints at slips, the false discovery rate, and files in groups."""

import time
from collections.abc import Callable, Iterator

import numpy as np
import pandas as pd

import plhsi_engine as plhsi
from benchmarks.scanning import SEED, Tables
from benchmarks.sections import Row
from plhsi_engine.method.multiplicity import Adjust
from plhsi_engine.study import Settings, Source, Study, Workbench
from plhsi_engine.study.flat import with_flat

# Each changes the first row's response y and predictor x, given the noise level and chance.
Change = Callable[[float, float, float, np.random.Generator], tuple[float, float]]


def _swap_digits(y: float, rng: np.random.Generator) -> float:
    text = f"{y:.10g}"
    digits = [k for k, letter in enumerate(text) if letter.isdigit()]
    k = rng.integers(max(len(digits) - 1, 1))
    letters, (a, b) = list(text), (digits * 2)[k : k + 2]
    letters[a], letters[b] = letters[b], letters[a]
    return float("".join(letters))


CHANGES: dict[str, Change] = {
    "factor": lambda y, x, sigma, rng: (y * rng.choice([1e-3, 0.1, 10, 1e3]), x),
    "sign": lambda y, x, sigma, rng: (-y, x),
    "digits": lambda y, x, sigma, rng: (_swap_digits(y, rng), x),
    "cells": lambda y, x, sigma, rng: (x, y),
    "no slip": lambda y, x, sigma, rng: (y + sigma * rng.uniform(5, 20) * rng.choice([-1, 1]), x),
}


def study_of(table: pd.DataFrame, **settings: object) -> Study:
    source = Source("table.csv", table.to_csv(index=False).encode())
    return Workbench().study(source, with_flat(Settings(), {"rule": "scan", **settings}))


def hint_rate(kind: str, count: int) -> tuple[float, int]:
    """Among changed rows that are confirmed, how often that slip is named; for none, any slip.

    Means run from 10 to 1,000, noise from 1% to 15% of that, and values have 3 digits or so.
    """
    rng, named = np.random.default_rng(SEED), []
    for _ in range(count):
        mean = 10 ** rng.uniform(1, 3)
        sigma, x = mean * 10 ** rng.uniform(-2, -0.8), rng.normal(3000, 300, 40).round()
        y = mean * (1 + (x - 3000) / 3000) + sigma * rng.normal(size=40)
        y = y.round(decimals := 2 - int(np.log10(mean)))
        y[0], x[0] = CHANGES[kind](y[0], x[0], sigma, rng)
        y[0] = round(y[0], decimals) if kind == "no slip" else y[0]
        study = study_of(
            pd.DataFrame({"x": x, "y": y}), response="y", predictors=["x"], resist_leverage=True
        )
        if 0 in study.result.confirmed:
            named.append([slip.kind for slip in study.slips(0)[:1]])
    hits = [bool(found) if kind == "no slip" else found == [kind] for found in named]
    return float(np.mean(hits)), len(hits)


def hints() -> Iterator[Row]:
    """How often a confirmed row gets the right hint, or with no slip any hint, in 500 tables"""
    for kind in CHANGES:
        rate, count = hint_rate(kind, 500)
        yield {"planted": kind, "confirmed": str(count), "hint": f"{rate:.3f}"}


def discovery_rates(outliers: int, count: int) -> dict[Adjust, tuple[float, float]]:
    """By adjustment: the mean share of false verdicts, and the share of outliers found."""
    found: dict[Adjust, list[tuple[float, float]]] = {"holm": [], "fdr": []}
    for X, y, _ in Tables(200, 2, outliers, 5.0).draw(count):
        result = plhsi.analyze(X, y, sigma=1.0, rule=plhsi.Threshold(2.5), two_sided="absolute")
        for adjust in found:
            rows = np.array(
                [t.index for t in result.tests if t.verdict(0.05, adjust) == "confirmed"]
            )
            false = np.count_nonzero(rows >= outliers)
            found[adjust].append(
                (false / max(len(rows), 1), (len(rows) - false) / max(outliers, 1))
            )
    return {adjust: tuple(np.mean(values, axis=0)) for adjust, values in found.items()}


def discoveries() -> Iterator[Row]:
    """False discovery rate (and power) in 1,000 tables of 200 rows, σ known, shifts of 5σ"""
    for outliers in 0, 5, 20:
        rates = discovery_rates(outliers, 1000)
        yield {"outliers": str(outliers)} | {k: f"{a:.3f} ({b:.2f})" for k, (a, b) in rates.items()}


def grouped_files() -> Iterator[Row]:
    """Share of 1,000 clean files of 12 groups of 20 rows with a false verdict"""
    rng, false = np.random.default_rng(SEED), 0
    for _ in range(1000):
        table = pd.DataFrame(
            {"batch": np.repeat(list("abcdefghijkl"), 20), "x": rng.normal(size=240)}
        )
        table["y"] = table["x"] + rng.normal(size=240) * rng.uniform(0.5, 3, 12).repeat(20)
        false += any(
            len(part.result.confirmed) for part in study_of(table, by="batch").subsets.values()
        )
    yield {"false verdict": f"{false / 1000:.3f}"}


def groups() -> Iterator[Row]:
    """Processor seconds for 200 groups of 30 rows with one predictor"""
    rng = np.random.default_rng(SEED)
    table = pd.DataFrame(
        {"batch": np.repeat([f"b{k}" for k in range(200)], 30), "x": rng.normal(size=6000)}
    )
    table["y"] = 20 + table["x"] + rng.normal(size=6000)
    start = time.process_time()
    study_of(table, by="batch", screening="pending")
    yield {"screened and scanned": f"{time.process_time() - start:.1f}"}


SECTIONS = hints, discoveries, grouped_files
