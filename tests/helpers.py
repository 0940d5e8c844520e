"""Data and random problems shared by the tests."""

from pathlib import Path

import numpy as np
import pandas as pd

import plhsi_engine as plhsi

ROOT = Path(__file__).parent.parent
INPUTS = ROOT / "tests" / "data" / "inputs"
REFERENCE = ROOT / "tests" / "data" / "reference"
DATASETS = ROOT / "plhsi_engine" / "datasets"

KINDS = ["gaussian", "rounded", "grouped", "duplicated"]


def dataset(name):
    frame = pd.read_csv(DATASETS / f"{name}.csv").select_dtypes("number")
    return frame.iloc[:, :-1], frame.iloc[:, -1]


def random_problem(rng, kind, n=None, shifted=2):
    """X and y with noise of about 1. All kinds but the first are full of ties."""
    n = n or int(rng.integers(10, 36))
    p = int(rng.integers(1, 4))
    if kind == "gaussian":
        X = rng.normal(size=(n, p))
    elif kind == "grouped":
        X = np.eye(p + 1)[np.arange(n) % (p + 1), 1:]
    else:
        X = rng.integers(-2, 3, size=(n, p)).astype(float)
    y = X @ rng.integers(-2, 3, size=p) + rng.normal(size=n)
    y[:shifted] += rng.choice([-4, 4], size=shifted)
    if kind == "rounded" or (kind == "grouped" and rng.random() < 0.5):
        y = y.round()
    if kind == "duplicated":
        X[n // 2 :], y[n // 2 :] = X[: n - n // 2], y[: n - n // 2]
    return X, y


def combinations(xi=1.7, k=2, delta=1.0):
    estimators = [plhsi.LAD(), plhsi.Huber(delta)]
    return [(e, r) for e in estimators for r in (plhsi.Threshold(xi), plhsi.TopK(k))]


def probes(test, rng, count=6):
    """Values of z inside and between the intervals of the region, clear of its ends."""
    ends = np.array([end.z for end in test.region_ends])
    error = getattr(test, "std_error", 1.0)
    step = 1e-5 * (error + np.abs(ends))
    z = [ends - step, ends + step, (ends[1:] + ends[:-1]) / 2, rng.normal(size=count) * 6 * error]
    z = np.concatenate(z)
    clear = (np.abs(z[:, None] - ends) > step / 2).all(axis=1)
    return z[clear & (np.abs(z) < 1e5 * error)]


def disagreements(result, test, X, rng):
    """The z at which the region and detection from scratch differ."""
    wrong = []
    for z in probes(test, rng):
        if isinstance(test, plhsi.GroupTest) and z < 0:
            continue
        again = plhsi.detect(X, test.path.response(z), estimator=result.estimator, rule=result.rule)
        if np.array_equal(again.flagged, result.flagged) != (z in test.region):
            wrong.append(z)
    return wrong
