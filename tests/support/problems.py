"""Data and random problems shared by the tests."""

from pathlib import Path

import numpy as np
import pandas as pd

import plhsi_engine as plhsi

ROOT = Path(__file__).parents[2]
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


def disagreements(result, test, X, rng, intercept=True):
    """The z at which the region and detection from scratch differ."""
    wrong, settings = [], {"estimator": result.estimator, "rule": result.rule}
    for z in probes(test, rng):
        if isinstance(test, plhsi.GroupTest) and z < 0:
            continue
        again = plhsi.detect(X, test.path.response(z), intercept=intercept, **settings)
        if np.array_equal(again.flagged, result.flagged) != (z in test.region):
            wrong.append(z)
    return wrong


HARD_KINDS = [
    "binary",
    "two factors",
    "gross",
    "nearly collinear",
    "polynomial",
    "leverage",
    "no predictors",
    "decimals",
    "wide",
    "mostly exact",
]


def hard_problem(rng, kind):
    """X and y of a kind on which pivoting is likely to cycle, stall or lose digits."""
    n = int(rng.integers(14, 40))
    X, y = rng.normal(size=(n, 2)), rng.normal(size=n)
    y[:2] += [5, -6]
    match kind:
        case "binary":
            X, y = rng.integers(0, 2, (n, 4)).astype(float), (y / 2).round() * 2
        case "two factors":
            X, y = (
                np.c_[np.eye(4)[np.arange(n) % 4, 1:], np.eye(3)[np.arange(n) % 3, 1:]],
                y.round(),
            )
        case "gross":
            y[2:4] = 1e10, -1e5
        case "nearly collinear":
            X[:, 1] = X[:, 0] + 1e-5 * X[:, 1]
        case "polynomial":
            X = np.vander(np.linspace(1, 10, n), 6)[:, :-1]
        case "leverage":
            X[2] *= 1e4
        case "no predictors":
            X, y = X[:, :0], y.round()
        case "decimals":
            X = (3 * X).round() / 10
            y = (y + 10 * X[:, 0] + 100).round(1)
        case "wide":
            X = rng.normal(size=(n, min(n - 8, 15)))
        case "mostly exact":
            X = X.round(1)
            y = X @ [2, 0.3] + np.where(np.arange(n) < 3, y, 0.0)
    return X, y


def noise_model(name, n, rng):
    """The keyword that tells `analyze` about equal, per-row or correlated noise."""
    if name == "correlated":
        return {"covariance": 0.6 ** np.abs(np.arange(n) - np.arange(n)[:, None])}
    return {"sigma": 1.0 if name == "equal" else rng.uniform(0.5, 2.0, n)}


def planted(n, predictors, shifted, seed=0):
    """Gaussian predictors and noise, with the first rows shifted by 6σ."""
    rng = np.random.default_rng(seed)
    X = rng.normal(size=(n, predictors))
    y = X.sum(axis=1) + rng.normal(size=n)
    y[:shifted] += 6
    return X, y
