"""Rerun every experiment of the paper."""

import argparse
from pathlib import Path

from ..common.errors import InputError
from ..paper import experiments
from ..paper.comparison import paper_text
from ..paper.real_data import paper_tables
from ..paper.shipped import PaperRun
from ..simulation.display.listings import rates_frame
from .simulate import add_run_arguments, run_cells


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_run_arguments(parser)
    parser.add_argument("--output", type=Path, metavar="FILE", help="write here, not to the screen")


def run(args: argparse.Namespace) -> None:
    cells = list(experiments.cells(args.trials, args.seed).values())
    if args.output:  # Find out now, not after minutes of work, and leave the old content alone.
        _write(args.output, "", "a")
    result = PaperRun.of(args.trials, args.seed, run_cells(cells, args))
    if args.format == "json":
        text = result.to_json()
    elif args.format == "csv":
        text = rates_frame(result.summaries.values()).to_csv(index=False, lineterminator="\n")
    else:
        text = paper_text(result, paper_tables()) + "\n"
    if args.output:
        _write(args.output, text, "w")
    else:
        print(text, end="")


def _write(path: Path, text: str, mode: str) -> None:
    try:
        with path.open(mode, encoding="utf-8", newline="\n") as file:
            file.write(text)
    except OSError as error:
        raise InputError(
            f"{path} cannot be written: {error.strerror}. Give --output another path."
        ) from None
