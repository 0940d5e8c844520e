"""Times proofreading beside statsmodels, and its memory: python -m benchmarks.proofreading_cost"""

import os

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # Before NumPy is loaded.

import time
import tracemalloc
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np
import pandas as pd
import statsmodels.api as sm

import plhsi_engine as plhsi
from benchmarks.sections import Row, main
from benchmarks.whole_tables import related

_SLIPS = 10


def _table(rows: int, columns: int) -> pd.DataFrame:
    """Related normal columns, with a few values ten times too large."""
    rng = np.random.default_rng(0)
    table = related(rng, rows, columns)
    for _ in range(_SLIPS):
        table.iloc[rng.integers(rows), rng.integers(columns)] *= 10
    return table


def _seconds(work: Callable[[], object], runs: int) -> float:
    """The best processor time of so many runs."""
    times = []
    for _ in range(runs):
        start = time.process_time()
        work()
        times.append(time.process_time() - start)
    return min(times)


def _robust_fit(values: np.ndarray) -> None:
    sm.RLM(values[:, 0], sm.add_constant(values[:, 1:])).fit()


def long_tables() -> Iterator[Row]:
    """Proofreading 20 columns, in RLM fits of one column on the others, and its peak memory"""
    for rows in 10_000, 100_000, 300_000:
        table, runs = _table(rows, 20), 3 if rows < 100_000 else 1
        fit = _seconds(partial(_robust_fit, table.to_numpy()), runs)
        ours = _seconds(partial(plhsi.proofread, table), runs)
        tracemalloc.start()
        found = plhsi.proofread(table)
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        yield {
            "rows": f"{rows:,}",
            "seconds": f"{ours:.1f}",
            "RLM fits per column": f"{ours / 20 / fit:.2f}",
            "memory, in tables": f"{peak / (table.size * 8):.1f}",
            "slips found": f"{sum(cell.firm for cell in found.cells)} of {_SLIPS}",
        }


def wide_tables() -> Iterator[Row]:
    """Seconds to proofread 300 rows"""
    tables = {columns: _table(300, columns) for columns in (100, 1000)}
    yield {
        f"{columns:,} columns": f"{_seconds(partial(plhsi.proofread, table), 1):.0f}"
        for columns, table in tables.items()
    }


if __name__ == "__main__":
    main(__doc__, [long_tables, wide_tables])
