"""Seeded simulations with a known Σ, where p-values must be uniform and intervals must cover.

The truth is worked out here by plain least squares, not by the engine's contrasts.
"""

import zlib
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

import plhsi_engine as plhsi
from plhsi_engine.common.arrays import Floats
from plhsi_engine.method.estimators import Estimator
from plhsi_engine.method.rules.base import Rule

ROWS = 20
CORRELATION = 0.8

# Two rows are shifted by this much where coverage is measured: flagged often, but not always.
SHIFT = 2.5


@dataclass(frozen=True)
class Case:
    """`grouped` has groups of 8, 4, 4 and 4 rows, so that most robust fits are not unique."""

    estimator: Estimator
    rule: Rule
    noise: Literal["equal", "per row", "correlated", "correlated, ignored"] = "equal"
    design: Literal["Gaussian", "grouped"] = "Gaussian"
    two_sided: Literal["equal-tailed", "absolute"] = "equal-tailed"
    conditioning: Literal["flagged", "signs"] = "flagged"

    def __str__(self) -> str:
        usual = ("equal", "Gaussian", "equal-tailed", "flagged")
        options = (self.noise, self.design, self.two_sided, self.conditioning)
        unusual = [option for option in options if option not in usual]
        return ", ".join([str(self.estimator), str(self.rule), *unusual])

    def draw(self, rng: np.random.Generator) -> tuple[Floats, Floats, dict[str, Any]]:
        """X, the noise, and what `analyze` is told about the noise."""
        if self.design == "grouped":
            X = np.eye(4)[np.arange(ROWS) // 4 % 4, 1:]
        else:
            X = rng.normal(size=(ROWS, 2))
            X[:, 1].sort()  # A trend, as with time, which correlated noise can imitate.
        noise = rng.normal(size=ROWS)
        if self.noise == "equal":
            return X, noise, {"sigma": 1.0}
        if self.noise == "per row":
            sigma = np.exp(rng.uniform(-0.8, 0.8, ROWS))
            return X, noise * sigma, {"sigma": sigma}
        covariance = CORRELATION ** np.abs(np.arange(ROWS) - np.arange(ROWS)[:, None])
        told = {"covariance": covariance} if self.noise == "correlated" else {"sigma": 1.0}
        return X, np.linalg.cholesky(covariance) @ noise, told

    def analyze(self, X: Floats, y: Floats, told: dict[str, Any]) -> plhsi.Analysis:
        return plhsi.analyze(
            X,
            y,
            estimator=self.estimator,
            rule=self.rule,
            two_sided=self.two_sided,
            conditioning=self.conditioning,
            **told,
        )

    def stream(self, seed: int) -> np.random.Generator:
        return np.random.default_rng([seed, zlib.crc32(str(self).encode())])


_LAD, _HUBER, _SQUARES = plhsi.LAD(), plhsi.Huber(1.0), plhsi.LeastSquares()
_XI, _TOP = plhsi.Threshold(1.5), plhsi.TopK(2)

PAPER = [Case(estimator, rule) for estimator in (_LAD, _HUBER) for rule in (_XI, _TOP)]
GROUPED = [Case(_LAD, _XI, design="grouped"), Case(plhsi.Huber(0.2), _TOP, design="grouped")]
FURTHER = [
    Case(plhsi.Quantile(0.3), _XI),
    Case(_SQUARES, _XI),
    Case(_SQUARES, _TOP),
    Case(_SQUARES, plhsi.CooksDistance(3.0)),
    Case(_SQUARES, plhsi.DFFITS(3.0)),
    Case(_HUBER, _XI, two_sided="absolute"),
    Case(plhsi.Huber(1.5), _XI, conditioning="signs"),
    Case(_LAD, _TOP, noise="per row"),
    Case(_HUBER, _TOP, noise="correlated"),
]
IGNORED = Case(_HUBER, _TOP, noise="correlated, ignored")


def null_pvalues(case: Case, trials: int, seed: int, *, clean: bool = True) -> dict[str, Floats]:
    """One p-value of each kind per table of pure noise. NaN marks a test without one."""
    rng = case.stream(seed)
    found: dict[str, list[float]] = {"row": []}
    while len(found["row"]) < trials:
        result = case.analyze(*case.draw(rng))
        if not result.tests:
            continue
        tests: dict[str, plhsi.SelectiveTest | plhsi.GroupTest]
        tests = {"row": result.tests[rng.integers(len(result.tests))]}
        if clean:
            tests |= {"coefficient": result.contrast({"x2": 1.0}), "group": result.group_test()}
        for kind, test in tests.items():
            found.setdefault(kind, []).append(test.pvalue)
    return {kind: np.array(values) for kind, values in found.items()}


def coverage(case: Case, trials: int, seed: int) -> dict[str, Floats]:
    """1 where a 95% interval holds its target, 0 where it misses, NaN where there is none."""
    rng = case.stream(seed)
    found: dict[str, list[float]] = {"row": [], "coefficient": [], "mean": [], "prediction": []}
    while len(found["row"]) < trials:
        X, noise, told = case.draw(rng)
        mu = 1 + X.sum(axis=1)
        mu[rng.choice(ROWS, 2, replace=False)] += SHIFT
        result = case.analyze(X, mu + noise, told)
        if not result.tests:
            continue
        design = np.column_stack([np.ones(ROWS), X])
        beta = np.linalg.lstsq(np.delete(design, result.flagged, 0), np.delete(mu, result.flagged))[
            0
        ]
        k = int(rng.integers(len(result.tests)))
        row, new = result.flagged[k], X[-1].tolist()
        mean = design[-1] @ beta
        targets = {
            "row": (result.tests[k].confidence_interval(), mu[row] - design[row] @ beta),
            "coefficient": (result.contrast({"x2": 1.0}).confidence_interval(), beta[2]),
            "mean": (result.mean_at(new).confidence_interval(), mean),
            "prediction": (result.prediction_interval(new, sigma=1.0), mean + rng.normal()),
        }
        for kind, ((low, high), truth) in targets.items():
            found[kind].append(np.nan if np.isnan(low) else float(low <= truth <= high))
    return {kind: np.array(values) for kind, values in found.items()}
