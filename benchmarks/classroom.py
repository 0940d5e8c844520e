"""A class on one server: `python -m benchmarks.classroom`.

Each visitor pastes a table of their own, chooses its response and moves the threshold, while one
more runs simulations. Every answer is checked against that visitor's own analysis.
"""

import argparse
import random
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from threading import Barrier, Event

import numpy as np
import pandas as pd

from pages.components.text import literal
from plhsi_engine.study import Settings, Source, Workbench
from plhsi_engine.views.answer import wording

from .serving import serving
from .visitor import Visitor, socket_of

ROWS = 60


@dataclass(frozen=True)
class Student:
    """`answers` holds the sentences that each threshold must give."""

    cells: str
    answers: dict[float, list[str]]


def student(seat: int, moves: int) -> Student:
    rng = np.random.default_rng(seat)
    x = rng.normal(size=ROWS)
    y = x + rng.normal(size=ROWS) + 12 * (np.arange(ROWS) == seat % ROWS)
    names = [f"seat {seat} case {k}" for k in range(ROWS)]
    cells = pd.DataFrame({"name": names, "x": x, "y": y}).to_csv(sep="\t", index=False)
    bench, answers = Workbench(), {}
    chosen = bench.settled(
        Source("", cells.encode()), Settings(estimator="lad", screening="pending")
    )
    for threshold in rng.choice(np.arange(20, 60) / 10, moves, replace=False).tolist():
        study = bench.study(Source("", cells.encode()), chosen.changed(threshold=threshold))
        answers[threshold] = [literal(say(study)) for say in (wording.headline, wording.details)]
    return Student(cells, answers)


def attend(url: str, attendee: Student, together: Barrier, pause: float) -> list[float]:
    """The wait after each move."""
    with socket_of(url) as socket:
        try:
            visitor = Visitor(socket)
            if visitor.screen.faults:
                raise RuntimeError(visitor.screen.faults)
            visitor.set(**{"cells": attendee.cells, "Use these cells": True})
            visitor.set(response="y")
            visitor.set(rule=("Threshold",))
        finally:
            together.wait()
        waits = []
        for threshold, answer in attendee.answers.items():
            time.sleep(random.uniform(0, 2 * pause))
            start = time.perf_counter()
            screen = visitor.set(threshold=[threshold])
            waits.append(time.perf_counter() - start)
            if screen.faults or not set(answer) <= set(screen.texts):
                raise RuntimeError(f"expected {answer}, but saw {screen}")
        return waits


def simulate(url: str, together: Barrier, done: Event) -> None:
    with socket_of(url) as socket:
        try:
            visitor = Visitor(socket, "simulate")
        finally:
            together.wait()
        while not done.is_set():
            idle = "simulate_run" in visitor.screen.controls
            if faults := visitor.set(**{"simulate_run": True} if idle else {}).faults:
                raise RuntimeError(faults)
            done.wait(1)


def lesson(url: str, students: list[Student], pause: float) -> list[float]:
    together, done = Barrier(len(students) + 1), Event()
    with ThreadPoolExecutor(len(students) + 1) as pool:
        simulating = pool.submit(simulate, url, together, done)
        try:
            waits = list(pool.map(lambda one: attend(url, one, together, pause), students))
        finally:
            done.set()
        simulating.result()
    return [wait for of_student in waits for wait in of_student]


def _megabytes(pid: int) -> str:
    status = Path(f"/proc/{pid}/status")
    lines = status.read_text().splitlines() if status.exists() else []
    return next((f"{int(n.split()[1]) / 1024:.0f} MB" for n in lines if "VmRSS" in n), "unknown")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--visitors", type=int, default=30)
    parser.add_argument("--classes", type=int, default=6, help="one after another, on one server")
    parser.add_argument("--moves", type=int, default=8)
    parser.add_argument("--pause", type=float, default=5.0, help="mean seconds between moves")
    args = parser.parse_args()
    students = [student(seat, args.moves) for seat in range(args.visitors)]
    with serving() as (url, server):
        for number in range(1, args.classes + 1):
            median, slow, worst = np.quantile(lesson(url, students, args.pause), [0.5, 0.95, 1])
            print(
                f"class {number}: median {median:.2f} s, 95% within {slow:.2f} s, worst "
                f"{worst:.2f} s; server {_megabytes(server.pid)}",
                flush=True,
            )


if __name__ == "__main__":
    main()
