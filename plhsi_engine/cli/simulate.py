"""Measure the tests' error rates on simulated data."""

import argparse
import json
from collections.abc import Iterator, Sequence
from concurrent.futures import Executor
from contextlib import closing, contextmanager
from typing import get_args

from ..common.errors import InputError
from ..common.validation import whole
from ..method.estimators import LAD, Huber
from ..method.procedure import TwoSided
from ..simulation import LocalProcesses, Summary
from ..simulation.display.listings import rates_frame, rates_text
from ..simulation.executors import available_cores, dask_cluster
from ..simulation.run import Run
from ..simulation.scenario import PAPER, Cell, NoiseShape, SigmaSource, scenario_of
from ..simulation.sweeps import Setting, Sweep
from .status_line import StatusLine

# A worker takes about as long to start as this many trials take to run.
TRIALS_PER_WORKER = 100


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """A setting that is left out stays None, and `scenario_of` takes the paper's."""
    n, p, delta, xi = (f"(default: {PAPER[name]:g})" for name in ("n", "p", "delta", "threshold"))
    add = parser.add_argument_group("the data").add_argument
    add("--n", type=int, help=f"rows {n}")
    add("--p", type=int, help=f"predictors {p}")
    add("--shift", type=float, metavar="U", help="the outliers' size (default: none)")
    add("--shifted-rows", type=int, metavar="M", help="how many outliers (default: 1)")
    add("--noise", choices=get_args(NoiseShape), help="of variance 1")

    group = parser.add_argument_group("flagging and testing")
    add, rule = group.add_argument, group.add_mutually_exclusive_group().add_argument
    add("--estimator", choices=[LAD.key, Huber.key], help="the loss (default: lad)")
    add("--delta", type=float, metavar="D", help=f"Huber's δ {delta}")
    rule("--threshold", type=float, metavar="XI", help=f"flag residuals from ξ {xi}")
    rule("--top-k", type=int, metavar="K", help="flag the K largest residuals")
    rule(
        "--scan",
        action="store_const",
        const=True,
        help="count the verdicts of the scan and the classical tests, by table",
    )
    add(
        "--sigma-from",
        choices=get_args(SigmaSource),
        help="the true σ (default), the estimate that analyze makes, or least squares on the "
        "unflagged rows; estimated gives the scan no σ",
    )
    add("--two-sided", choices=get_args(TwoSided), help="which p-value")
    add("--alpha", type=float, metavar="A", help="level (default: 0.05)")
    add(
        "--sweep",
        nargs="+",
        metavar=("SETTING", "VALUE"),
        help=f"repeat for each value of one of: {', '.join(get_args(Setting))}",
    )
    add_run_arguments(parser)


def add_run_arguments(parser: argparse.ArgumentParser) -> None:
    """The flags that `plhsi paper` has too."""
    group = parser.add_argument_group("the run")
    add, where = group.add_argument, group.add_mutually_exclusive_group().add_argument
    add("--trials", type=int, default=1000, metavar="T", help="per setting (default: %(default)s)")
    add("--seed", type=int, default=0, metavar="S", help="fixes the result (default: %(default)s)")
    where("--workers", type=int, metavar="W", help="local processes (default: one per core)")
    where("--scheduler", metavar="ADDRESS", help="run on this Dask scheduler instead")
    add("--format", choices=["table", "csv", "json"], default="table", help="(default: table)")


def run(args: argparse.Namespace) -> None:
    if args.estimator != Huber.key and args.delta is not None:
        raise InputError("--delta belongs to Huber's loss. Add --estimator huber, or leave it out.")
    base, sweep = scenario_of(vars(args)), _sweep(args.sweep)
    scenarios = sweep.scenarios(base) if sweep else [base]
    summaries = run_cells([Cell(s, args.trials, args.seed) for s in scenarios], args)
    if all(summary.gave_up for summary in summaries):
        raise InputError(summaries[0].gave_up)
    if args.format == "table":
        print(rates_text(summaries))
    elif args.format == "csv":
        print(rates_frame(summaries).to_csv(index=False, lineterminator="\n"), end="")
    elif sweep:
        cells = [summary.to_dict() for summary in summaries]
        print(json.dumps({"sweep": sweep.setting, "cells": cells}, indent=2))
    else:
        print(json.dumps(summaries[0].to_dict(), indent=2))


def run_cells(cells: Sequence[Cell], args: argparse.Namespace) -> list[Summary]:
    """Runs the cells where the flags say, with progress if someone is watching."""
    running = Run(cells)
    with (
        _executor(args, sum(cell.trials for cell in cells)) as (executor, workers),
        closing(running.steps(executor, 2 * workers)) as steps,
        StatusLine() as line,
    ):
        for _ in steps:
            line.show(f"{running.progress:.0%} of the trials")
    return [result.summary for result in running.results().values()]


@contextmanager
def _executor(args: argparse.Namespace, trials: int) -> Iterator[tuple[Executor, int]]:
    if args.scheduler is not None:
        with dask_cluster(args.scheduler) as cluster:
            yield cluster
        return
    wanted = available_cores() if args.workers is None else whole("--workers", args.workers)
    workers = min(wanted, available_cores(), 1 + trials // TRIALS_PER_WORKER)
    with LocalProcesses(workers) as executor:
        yield executor, workers


def _sweep(words: Sequence[str] | None) -> Sweep | None:
    if words is None:
        return None
    try:
        values = [float(word) for word in words[1:]]
    except ValueError:
        raise InputError(
            f"--sweep {' '.join(words)} holds something that is no number. "
            "Give a setting and its values, without commas, as in: --sweep n 10 20 30"
        ) from None
    return Sweep(words[0], values)  # type: ignore[arg-type]  # Sweep checks the name.
