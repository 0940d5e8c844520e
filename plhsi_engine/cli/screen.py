"""`plhsi screen`: `plhsi analyze` with the columns, the model and the rule chosen for the table."""

import argparse

from ..method.rules import Scan
from ..study import Settings
from ..study.settings import options
from . import analyze, analyze_flags

_ROWS = "leave_out", "keep", "corrections", "foreknown", "by", "each", "alpha_each"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    analyze_flags.add_arguments(parser, ["response", "predictors", "label", "alpha", *_ROWS])
    parser.set_defaults(**dict.fromkeys(["covariance", *options()]))


def run(args: argparse.Namespace) -> None:
    analyze.answer(args, _screened)


def _screened(settings: Settings) -> Settings:
    settings = settings.changed(rule=Scan.key, noise="estimated", conditioning="flagged")
    return settings.changed(screening="pending")
