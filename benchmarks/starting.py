"""Times how long a command takes to start: python -m benchmarks.starting

Times are the CPU time of a new process with one BLAS thread, the best of several interleaved runs,
with bytecode cached as after an install. Windows does not report a child's CPU time.
"""

import os
import subprocess
import sys
from collections.abc import Iterator
from tempfile import TemporaryDirectory

from benchmarks.sections import Row, main

# The strict floor is all that an analysis needs of others. Most programs import the usual one.
FLOORS = {
    "strict floor": "import pandas, scipy.special, scipy.linalg",
    "usual floor": "import pandas, scipy.stats",
}
ENGINE = "import plhsi_engine.public, plhsi_engine.study"
REPEATS = 9


def _seconds(words: list[str], cache: str) -> float:
    kept = {k: value for k, value in os.environ.items() if k != "PYTHONDONTWRITEBYTECODE"}
    env = kept | {"PYTHONPYCACHEPREFIX": cache, "OPENBLAS_NUM_THREADS": "1", "MKL_NUM_THREADS": "1"}
    before = os.times()
    subprocess.run([sys.executable, *words], env=env, check=True, stdout=subprocess.DEVNULL)
    after = os.times()
    spent = after.children_user - before.children_user
    return spent + after.children_system - before.children_system


def starting() -> Iterator[Row]:
    """A whole run, as a multiple of importing pandas and SciPy"""
    jobs = {f"`{code}`": ["-c", code] for code in (*FLOORS.values(), ENGINE)}
    for command in "analyze hills", "screen hills":
        jobs[f"`plhsi {command}`"] = ["-m", "plhsi_engine", *command.split()]
    with TemporaryDirectory() as cache:
        runs = [[_seconds(words, cache) for words in jobs.values()] for _ in range(1 + REPEATS)]
    best = [min(times) for times in zip(*runs[1:], strict=True)]
    for name, time in zip(jobs, best, strict=True):
        ratios = {f"× {floor}": f"{time / best[k]:.2f}" for k, floor in enumerate(FLOORS)}
        yield {"run": name, "seconds": f"{time:.2f}", **ratios}


if __name__ == "__main__":
    main(__doc__, [starting])
