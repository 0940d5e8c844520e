"""Rerun every experiment of the paper."""

import argparse

from ..paper import experiments
from ..paper.comparison import paper_text
from ..paper.real_data import paper_tables
from ..paper.shipped import PaperRun
from ..simulation.display.listings import rates_frame
from .simulate import add_run_arguments, run_cells
from .writing import check_writable, write_files


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_run_arguments(parser)
    parser.add_argument("--output", metavar="FILE", help="write here, not to the screen")


def run(args: argparse.Namespace) -> None:
    cells = list(experiments.cells(args.trials, args.seed).values())
    if args.output is not None:
        check_writable(args.output)
    result = PaperRun.of(args.trials, args.seed, run_cells(cells, args))
    if args.format == "json":
        text = result.to_json()
    elif args.format == "csv":
        text = rates_frame(result.summaries.values()).to_csv(index=False, lineterminator="\n")
    else:
        text = paper_text(result, paper_tables()) + "\n"
    if args.output:
        write_files({args.output: text.encode()})
    else:
        print(text, end="")
