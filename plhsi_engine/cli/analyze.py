"""`plhsi analyze`: the dashboard's results for a file."""

import argparse
import sys
from dataclasses import fields, replace
from pathlib import Path

from ..analysis.files import read_bytes
from ..analysis.sensitivity import sensitivity
from ..common.errors import InputError
from ..report import exports, spreadsheets
from ..report.terminal import printable, results_text
from ..study import Settings, Source, Workbench, saved
from ..study.study import Study
from ..tables import MAX_FILE_BYTES, ReadOptions
from ..views import records, whole
from ..views.answer import wording
from .analyze_flags import add_arguments, named_settings, refuse_idle
from .outputs import check_outputs, write_outputs

__all__ = ["add_arguments", "run"]


def run(args: argparse.Namespace) -> None:
    check_outputs(args)
    bench = Workbench()
    answer(args, bench.study(*inputs(args, bench)))


def answer(args: argparse.Namespace, study: Study) -> None:
    settings = study.settings
    cleaned = bool(args.coefficients or settings.mean_at or settings.contrast)
    if study.split and (cleaned or args.sensitivity or args.second_opinions):
        raise InputError(
            "The cleaned model, the sensitivity and second opinions are for one analysis. Leave "
            "out --by or --each, or open a group in the dashboard."
        )
    sweep = None
    if args.sensitivity:
        sweep = sensitivity(study.result, alpha=settings.alpha, adjust=settings.adjust)
    if args.format == "csv":
        output = spreadsheets.csv_text(records.results(study) if sweep is None else sweep)
    else:
        write = exports.results_json if args.format == "json" else results_text
        output = write(study, cleaned, sweep, args.second_opinions) + "\n"
    write_outputs(args, study)
    if args.format == "csv":
        obstacles = [] if study.split else wording.obstacles(study)
        for note in [*obstacles, *whole.warnings(study), *study.notes]:
            print("note:", printable(note), file=sys.stderr)
    sys.stdout.write(output)


def inputs(args: argparse.Namespace, bench: Workbench) -> tuple[Source, Settings]:
    """A table, or a saved analysis, with the flags laid over it."""
    content = (
        sys.stdin.buffer.read(MAX_FILE_BYTES + 1) if args.file == "-" else read_bytes(args.file)
    )
    if reopened := saved.is_saved(content):
        source, settings = saved.reopen(content, bench)
    else:
        source, settings = Source(Path(args.file).name, content), Settings()
    reading = {field.name: getattr(args, field.name) for field in fields(ReadOptions)}
    reading = {name: value for name, value in reading.items() if value is not None}
    source = replace(source, options=replace(source.options, **reading))
    if args.covariance:
        source = replace(source, covariance=read_bytes(args.covariance))
    asked = named_settings(args)
    if reopened:
        before = _response(bench, source, settings)
        if _response(bench, source, settings.changed(**asked)) != before:
            settings = settings.rescaled()
    settings = settings.changed(**asked)
    if settings.screening == "pending" and not settings.each:  # Only `screen` chooses anew.
        settings = settings.changed(screening="off", straight_rows=())
    refuse_idle(settings, asked)
    return source, bench.insisting(source, settings) if args.estimator else settings


def _response(
    bench: Workbench, source: Source, settings: Settings
) -> tuple[str, bool, bool] | None:
    """Its name, and its scale."""
    try:
        roles = bench.roles(source, settings)
    except InputError:  # Saved columns that another sheet lacks, say, and that flags replace.
        return None
    return roles.response, roles.response in roles.logged, settings.square_root
