"""Times the engine against one robust fit: python -m benchmarks.engine [SECTION ...]

Times are process CPU time with one BLAS thread, the best of several interleaved runs.
"""

import os

os.environ.update(OPENBLAS_NUM_THREADS="1", MKL_NUM_THREADS="1")  # Before NumPy is loaded.

import time
import tracemalloc
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import product
from typing import Any

import numpy as np
import statsmodels.api as sm

import plhsi_engine as plhsi
from benchmarks.deciding import groups
from benchmarks.sections import Row, main
from plhsi_engine.common.arrays import Floats

Job = Callable[[], object]

# Rows, predictors, planted shifts and ξ. Top-K flags as many rows as were planted.
SIZES = [(1_000, 5, 20, 3.0), (10_000, 10, 50, 4.0), (100_000, 10, 100, 4.0)]
LOSSES = {"LAD": plhsi.LAD(), "Huber": plhsi.Huber(1.345)}

# The grid baseline refits at this many points, over ±20 standard errors.
GRID = 401


def table(n: int, predictors: int, planted: int) -> tuple[Floats, Floats]:
    rng = np.random.default_rng(0)
    X = rng.normal(size=(n, predictors))
    y = 1 + X.sum(axis=1) + rng.normal(size=n)
    y[:planted] += 6
    return X, y


def whole_job(X: Floats, y: Floats, sigma: float | Floats = 1.0, **settings: Any) -> None:
    """The fit, and every flagged row's p-value and 95% interval."""
    for test in plhsi.analyze(X, y, sigma=sigma, **settings).tests:
        if not np.isfinite([test.log_pvalue, *test.confidence_interval()]).all():
            raise RuntimeError(f"{test.name} has no answer: {test.status}")


def robust_fit(X: Floats, y: Floats) -> Job:
    design = sm.add_constant(X)
    return lambda: sm.RLM(y, design).fit()


def seconds(jobs: Sequence[Job], repeats: int) -> list[float]:
    best = [np.inf] * len(jobs)
    for _ in range(repeats):
        for k, job in enumerate(jobs):
            start = time.process_time()
            job()
            best[k] = min(best[k], time.process_time() - start)
    return best


def megabytes(job: Job) -> float:
    """The most that the job has allocated at one time."""
    tracemalloc.start()
    job()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def ratios() -> Iterator[Row]:
    """The whole job, as a multiple of one statsmodels RLM fit"""
    for n, predictors, planted, xi in SIZES:
        X, y = table(n, predictors, planted)
        jobs = {
            f"{loss}, {name}": partial(whole_job, X, y, estimator=estimator, rule=rule)
            for loss, estimator in LOSSES.items()
            for name, rule in (("threshold", plhsi.Threshold(xi)), ("top-K", plhsi.TopK(planted)))
        }
        floor, *times = seconds([robust_fit(X, y), *jobs.values()], 40 if n < 5000 else 5)
        found = {name: f"{t / floor:.2f}" for name, t in zip(jobs, times, strict=True)}
        yield {"rows": f"{n:,}", "RLM fit, ms": f"{1e3 * floor:.1f}", **found}


def scan() -> Iterator[Row]:
    """The scan with σ unknown, and then its table too, as a multiple of one statsmodels RLM fit"""
    for n, predictors, planted in [
        (10_000, 3, 0),
        (10_000, 3, 100),
        (10_000, 10, 50),
        (100_000, 3, 1000),
        (100_000, 10, 100),
    ]:
        X, y = table(n, predictors, planted)
        y[:planted] += 4  # So many shifts of 6σ leave no gap.
        alone = partial(plhsi.analyze, X, y, rule=plhsi.Scan())
        whole = partial(lambda job: job().to_frame(), alone)
        floor, *times = seconds([robust_fit(X, y), alone, whole], 5)
        row = {"rows": f"{n:,}", "predictors": str(predictors), "planted": f"{planted:,}"}
        row |= {"flagged": f"{len(alone().flagged):,}", "RLM fit, ms": f"{1e3 * floor:.0f}"}
        yield row | {k: f"{t / floor:.2f}" for k, t in zip(("scan", "table"), times, strict=True)}


def screening() -> Iterator[Row]:
    """`screen` with 10 predictors, as a multiple of one statsmodels RLM fit"""
    for n in 1_000, 10_000, 100_000:
        X, y = table(n, 10, 20)
        y[:20] += 4
        bent = np.exp((y + X[:, 0] ** 2 + X[:, 1] * X[:, 2]) / 3)
        jobs = {
            "straight": partial(plhsi.screen, X, y),
            "skewed and curved": partial(plhsi.screen, X, bent),
        }
        floor, *times = seconds([robust_fit(X, y), *jobs.values()], 3)
        found = {name: f"{t / floor:.1f}" for name, t in zip(jobs, times, strict=True)}
        yield {"rows": f"{n:,}", "RLM fit, ms": f"{1e3 * floor:.0f}", **found}


def scaling() -> Iterator[Row]:
    """Time and peak memory with 10 predictors and the top 100 rows flagged"""
    for n in (10_000, 100_000, 1_000_000):
        X, y = table(n, 10, 100)
        row = {"rows": f"{n:,}"}
        for loss, estimator in LOSSES.items():
            job = partial(whole_job, X, y, estimator=estimator, rule=plhsi.TopK(100))
            row[f"{loss}, ms"] = f"{1e3 * seconds([job], 3)[0]:,.0f}"
            row[f"{loss}, MB"] = f"{megabytes(job):,.0f}"
        yield row


def many_flagged() -> Iterator[Row]:
    """250 and 2,500 flagged of 20,000 rows, with 5 predictors"""
    for kind, (loss, estimator) in product(("planted", "plain"), LOSSES.items()):
        jobs: dict[str, list[Job]] = {"threshold": [], "top-K": []}
        for count in 250, 2_500:
            X, y = table(20_000, 5, count * (kind == "planted"))
            top = plhsi.TopK(count)
            sizes = np.sort(np.abs(plhsi.detect(X, y, estimator=estimator, rule=top).residuals))
            between = plhsi.Threshold(float(sizes[-count - 1 : 1 - count].mean()))
            for name, rule in ("threshold", between), ("top-K", top):
                jobs[name].append(partial(whole_job, X, y, estimator=estimator, rule=rule))
        for name, pair in jobs.items():
            few, many = seconds(pair, 3)
            row = {"outliers": kind, "loss": loss, "rule": name, "250, ms": f"{1e3 * few:,.0f}"}
            yield row | {"2,500, ms": f"{1e3 * many:,.0f}", "ratio": f"{many / few:.1f}"}


def baselines() -> Iterator[Row]:
    """Other ways to test outliers, in ms, with Huber and a threshold"""
    for n, predictors, planted, xi in [(100, 5, 2, 3.0), SIZES[0]]:
        X, y = table(n, predictors, planted)
        settings: dict[str, Any] = {"estimator": LOSSES["Huber"], "rule": plhsi.Threshold(xi)}
        jobs = {
            "this engine": partial(whole_job, X, y, **settings),
            "`outlier_test`": sm.OLS(y, sm.add_constant(X)).fit().outlier_test,
            "refits on a grid": partial(_grid, X, plhsi.analyze(X, y, sigma=1.0, **settings)),
        }
        times = seconds(list(jobs.values()), 2)
        yield {"rows": f"{n:,}", **{k: f"{1e3 * t:,.1f}" for k, t in zip(jobs, times, strict=True)}}


def _grid(X: Floats, result: plhsi.Analysis) -> None:
    for test in result.tests:
        for y in test.path.response(np.linspace(-20, 20, GRID) * test.std_error):
            plhsi.detect(X, y, estimator=result.estimator, rule=result.rule)


def other_jobs() -> Iterator[Row]:
    """Small, large and unusual jobs, in seconds"""
    for name, n, predictors, flagged, per_row in [
        ("a small table", 20, 5, 2, False),
        ("a standard error per row", 100_000, 10, 100, True),
        ("wide, with many flagged", 200_000, 100, 2_000, False),
    ]:
        X, y = table(n, predictors, flagged)
        sigma = np.random.default_rng(1).uniform(0.8, 1.2, n) if per_row else 1.0
        row = {"job": name, "rows": f"{n:,}", "predictors": str(predictors), "K": f"{flagged:,}"}
        for loss, estimator in LOSSES.items():
            job = partial(whole_job, X, y, sigma, estimator=estimator, rule=plhsi.TopK(flagged))
            row[loss] = f"{seconds([job], 20 if n < 100 else 1)[0]:.2g}"
        yield row


if __name__ == "__main__":
    main(__doc__, [ratios, scan, screening, groups, scaling, many_flagged, baselines, other_jobs])
