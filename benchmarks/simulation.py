"""How long 1,000 trials take at the paper's defaults: `python -m benchmarks.simulation`."""

import platform
import statistics
import time

from plhsi_engine import LAD, Huber, Threshold, TopK
from plhsi_engine.analysis.summary import aligned
from plhsi_engine.simulation import LocalProcesses, Scenario, simulate
from plhsi_engine.simulation.executors import available_cores
from plhsi_engine.simulation.run import Run
from plhsi_engine.simulation.scenario import Cell

REPEATS = 3


def processor_seconds(scenario: Scenario, worker: LocalProcesses) -> float:
    """The worker's own time, which other programs disturb less than they do the clock's."""
    run = Run([Cell(scenario)])
    for _ in run.steps(worker):
        pass
    return run.seconds


def main() -> None:
    cores = available_cores()
    print(f"Python {platform.python_version()}, {platform.machine()}, {cores} cores")
    lines = [["1,000 trials, n = 20, p = 5", f"processor seconds, median of {REPEATS}"]]
    with LocalProcesses(1) as worker:
        for estimator in LAD(), Huber(1.0):
            for rule in Threshold(1.0), TopK(1):
                scenario = Scenario(estimator=estimator, rule=rule)
                times = [processor_seconds(scenario, worker) for _ in range(REPEATS)]
                lines.append([f"{estimator}, {rule}", f"{statistics.median(times):.1f}"])
    print(aligned(lines))

    start = time.perf_counter()
    with LocalProcesses(cores) as workers:
        simulate(Scenario(), executor=workers, at_once=2 * cores)
    elapsed = time.perf_counter() - start
    print(f"The first line on {cores} workers, with their start: {elapsed:.1f} s by the clock")


if __name__ == "__main__":
    main()
