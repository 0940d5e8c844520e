"""`plhsi screen`: `plhsi analyze` with the columns, the model and the rule chosen for the table."""

import argparse

from ..method.rules import Scan
from ..study import Workbench
from ..study.settings import options
from . import analyze, analyze_flags
from .outputs import check_outputs

_ROWS = "leave_out", "keep", "corrections", "foreknown", "by", "each", "alpha_each"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    analyze_flags.add_arguments(parser, ["response", "predictors", "label", "alpha", *_ROWS])
    parser.set_defaults(**dict.fromkeys(["covariance", *options()]))


def run(args: argparse.Namespace) -> None:
    check_outputs(args)
    source, settings = analyze.inputs(args, bench := Workbench())
    settings = settings.changed(rule=Scan.key, noise="estimated", conditioning="flagged")
    analyze.answer(args, bench.study(source, settings.changed(screening="pending")))
