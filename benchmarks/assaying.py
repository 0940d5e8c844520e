"""`screen` on simulated assays, with nothing to tell it what they are."""

from collections.abc import Callable, Iterator

import numpy as np
import pandas as pd

import plhsi_engine as plhsi
from benchmarks.scanning import SEED
from benchmarks.sections import Row
from plhsi_engine.common.arrays import Floats

TABLES = 150
SHIFT = 6.0

DILUTIONS = np.array([0, 0.01, 0.03, 0.1, 0.3, 1, 3, 10, 30, 100])
SUBSTRATES = np.array([0.5, 1, 2, 4, 6, 10, 15, 25, 40, 60])
TIMES = np.array([0.0, 2, 4, 6, 9, 12, 18, 24, 36, 48])

# The predictors, each row's true mean, and each row's noise level.
Truth = tuple[pd.DataFrame, Floats, Floats]
Maker = Callable[[np.random.Generator, int], Truth]


def logistic(rng: np.random.Generator, replicates: int) -> Truth:
    dose = DILUTIONS.repeat(replicates)
    mean = 5 + 95 / (1 + (dose / 10 ** rng.uniform(-0.7, 0.7)) ** rng.uniform(0.8, 1.6))
    return pd.DataFrame({"dose": dose}), mean, np.full(len(dose), 3.0)


def michaelis_menten(rng: np.random.Generator, replicates: int) -> Truth:
    conc = SUBSTRATES.repeat(replicates)
    mean = 100 * conc / (rng.uniform(3, 12) + conc)
    return pd.DataFrame({"substrate": conc}), mean, np.full(len(conc), 2.5)


def decay(rng: np.random.Generator, replicates: int) -> Truth:
    time = TIMES.repeat(replicates)
    mean = 15 + 85 * 0.5 ** (time / rng.uniform(4, 12))
    return pd.DataFrame({"time": time}), mean, np.full(len(time), 2.5)


def compounds(rng: np.random.Generator, replicates: int) -> Truth:
    frames, means, levels = zip(*(logistic(rng, replicates) for _ in "ABC"), strict=True)
    named = [frame.assign(compound=name) for frame, name in zip(frames, "ABC", strict=True)]
    return pd.concat(named, ignore_index=True), np.concatenate(means), np.concatenate(levels)


def growing_noise(rng: np.random.Generator, replicates: int) -> Truth:
    X, mean, _ = logistic(rng, replicates)
    return X, mean, 0.05 * mean


ASSAYS: dict[str, Maker] = {
    "logistic": logistic,
    "Michaelis-Menten": michaelis_menten,
    "exponential decay": decay,
    "three compounds": compounds,
    "logistic, noise 5% of the mean": growing_noise,
}


def _rout(result: plhsi.Analysis) -> list[int]:
    lines = result.second_opinions()
    return list(lines["row"][lines["test"].str.startswith("ROUT") & lines["outlier"]])


def _trial(make: Maker, replicates: int, rng: np.random.Generator) -> list[bool]:
    """Whether a clean assay is recognised; then our verdicts and ROUT's, clean and spoilt."""
    X, mean, levels = make(rng, replicates)
    y = mean + levels * rng.normal(size=len(mean))
    clean, well = plhsi.screen(X, y.round(2)), int(rng.integers(len(y)))
    y[well] += SHIFT * levels[well] * rng.choice([-1, 1])
    spoilt = plhsi.screen(X, y.round(2))
    ours = [len(clean.confirmed) > 0, well in spoilt.confirmed]
    return [bool(clean.model.assay), *ours, len(_rout(clean)) > 0, well in _rout(spoilt)]


def assays() -> Iterator[Row]:
    """Shares of 150 assays of 10 doses: clean, and with one well shifted by 6σ"""
    titles = "recognised", "false verdict", "well found", "ROUT: false", "ROUT: found"
    for name, make in ASSAYS.items():
        for replicates in 2, 3:
            rng = np.random.default_rng(SEED)
            shares = np.mean([_trial(make, replicates, rng) for _ in range(TABLES)], axis=0)
            figures = {title: f"{share:.2f}" for title, share in zip(titles, shares, strict=True)}
            yield {"assay": name, "replicates": str(replicates)} | figures


def _plain_tables(rng: np.random.Generator) -> dict[str, tuple[pd.DataFrame, Floats]]:
    x, steps, noise = rng.uniform(0, 10, 30), np.arange(1.0, 11).repeat(3), rng.normal(size=30)
    groups = pd.DataFrame({"x": steps, "group": np.tile(list("abc"), 10)})
    standards = np.repeat(2.0 ** np.arange(10), 3)
    return {
        "straight": (pd.DataFrame({"x": x}), 2 * x + noise),
        "straight, with replicates": (pd.DataFrame({"dose": steps}), 2 * steps + noise),
        "a straight calibration": (pd.DataFrame({"conc": standards}), standards / 5 + noise),
        "lognormal": (pd.DataFrame({"x": steps}), np.exp(0.3 * (steps + noise))),
        "a power law": (pd.DataFrame({"x": steps}), np.sqrt(steps) * np.exp(0.1 * noise)),
        "grouped": (groups, steps + np.tile([0, 3, 8], 10) + noise),
    }


def no_assays() -> Iterator[Row]:
    """Share of 150 tables of 30 rows that are taken for an assay, though they are none"""
    rng = np.random.default_rng(SEED)
    tables = [_plain_tables(rng) for _ in range(TABLES)]
    for name in tables[0]:
        taken = [bool(plhsi.screen(*each[name]).model.assay) for each in tables]
        yield {"table": name, "taken for an assay": f"{np.mean(taken):.2f}"}


SECTIONS = [assays, no_assays]
