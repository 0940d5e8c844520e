"""`plhsi screen`: `plhsi analyze` with the columns, the model and the rule chosen for the table."""

import argparse

from ..method.rules import Scan
from ..study import Settings
from . import analyze, analyze_flags


def add_arguments(parser: argparse.ArgumentParser) -> None:
    analyze_flags.add_arguments(parser, "screen")


def run(args: argparse.Namespace) -> None:
    analyze.answer(args, _screened, brief=True)


def _screened(settings: Settings) -> Settings:
    """A σ that was given stays, and every other choice is made anew."""
    noise = "given" if settings.noise == "given" else "estimated"
    settings = settings.changed(rule=Scan.key, noise=noise, conditioning="flagged", among=1)
    return settings.changed(screening="pending")
