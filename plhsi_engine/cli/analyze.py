"""`plhsi analyze`: the dashboard's results for a file."""

import argparse
import os
import sys
from collections.abc import Callable
from dataclasses import fields, replace
from pathlib import Path

from ..analysis.files import read_bytes
from ..common.errors import InputError
from ..datasets import example
from ..report import exports, spreadsheets
from ..report.terminal import printable, results_text
from ..study import Settings, Source, Workbench, saved
from ..study.flat import with_flat
from ..study.phases import first_phase, later_phases
from ..study.study import Study
from ..tables import MAX_FILE_BYTES, ReadOptions
from ..tables.roles import measured_columns
from ..views import records, whole
from ..views.answer import wording
from .analyze_flags import add_arguments, named_settings, refuse_idle, unused_flags
from .examples import CHOICE, about_example, example_roles, named_example
from .outputs import check_outputs, write_outputs
from .status_line import StatusLine

__all__ = ["add_arguments", "run"]


def run(args: argparse.Namespace) -> None:
    answer(args, lambda settings: settings)


def answer(args: argparse.Namespace, adapt: Callable[[Settings], Settings]) -> None:
    """`adapt` has the last word on the settings."""
    remarks = []
    if chosen := named_example(args.file):
        remarks.append(about_example(args.file, chosen))
        args.file = str(example(chosen.key))
    check_outputs(args)
    source, bench = Source(Path(args.file).name, _content(args.file), example=chosen), Workbench()
    with StatusLine() as line:
        line.phase("Reading the data")
        source, settings = _inputs(args, bench, source)
        bench.table(source)
        if (settings := adapt(settings)).screening == "pending":
            line.phase("Choosing a model")
            bench.settled(source, settings)
        study = bench.study(source, settings, line.phase(first_phase(settings)))
        study = replace(study, remarks=(*remarks, *unused_flags(args, study)))
        output = _output(args, study, line)
        notes = _notes(study) if args.format == "csv" else []
    write_outputs(args, study)
    for note in notes:
        print("note:", printable(note), file=sys.stderr)
    sys.stdout.write(output)


def _output(args: argparse.Namespace, study: Study, line: StatusLine) -> str:
    settings = study.settings
    cleaned = bool(args.coefficients or settings.mean_at or settings.contrast)
    if study.split and (cleaned or args.sensitivity or args.second_opinions):
        raise InputError(
            "The cleaned model, the sensitivity and second opinions are for one analysis. Leave "
            "out --by or --each, or open a group in the dashboard."
        )
    for doing, work in later_phases(study, every_interval=args.format != "table"):
        work(line.phase(doing))
    sweep = None
    if args.sensitivity:
        sweep = Workbench().sweep(study, line.phase("Repeating the analysis"))
    line.phase("Checking the model")
    if args.format == "csv":
        return spreadsheets.csv_text(records.results(study) if sweep is None else sweep)
    write = exports.results_json if args.format == "json" else results_text
    return write(study, cleaned, sweep, args.second_opinions) + "\n"


def _notes(study: Study) -> list[str]:
    """What CSV has no room for."""
    obstacles = [] if study.split else wording.obstacles(study)
    return [*obstacles, *whole.warnings(study), *study.notes]


def _content(file: str) -> bytes:
    if file == "-":
        return sys.stdin.buffer.read(MAX_FILE_BYTES + 1)
    try:
        return read_bytes(file)
    except InputError as error:
        raise (error if os.path.lexists(file) else InputError(f"{error} {CHOICE}")) from None


def _inputs(args: argparse.Namespace, bench: Workbench, source: Source) -> tuple[Source, Settings]:
    """A table, or a saved analysis, with the flags laid over it."""
    if reopened := saved.is_saved(source.content):
        source, settings = saved.reopen(source.content, bench)
    else:
        settings = Settings()
    reading = {field.name: getattr(args, field.name) for field in fields(ReadOptions)}
    reading = {name: value for name, value in reading.items() if value is not None}
    source = replace(source, options=replace(source.options, **reading))
    if args.covariance:
        source = replace(source, covariance=read_bytes(args.covariance))
    asked = named_settings(args)
    if asked.get("each") == () and not settings.each:  # The flag alone.
        asked["each"] = measured_columns(
            bench.table(source), asked.get("by"), asked.get("predictors")
        )
    if source.example and not reopened:
        settings = with_flat(settings, example_roles(source.example, asked))
    if reopened:
        before = _response(bench, source, settings)
        if _response(bench, source, with_flat(settings, asked)) != before:
            settings = settings.rescaled()
    settings = with_flat(settings, asked)
    if settings.screening == "pending" and not settings.each:  # Only `screen` chooses anew.
        settings = settings.changed(screening="off", straight_rows=())
    refuse_idle(settings, asked)
    return source, bench.insisting(source, settings) if "estimator" in asked else settings


def _response(bench: Workbench, source: Source, settings: Settings) -> tuple[str, str] | None:
    """The response's name, and the key of its scale."""
    try:
        return bench.roles(source, settings).response, bench.model(source, settings).response
    except InputError:  # Saved columns that another sheet lacks, say, and that flags replace.
        return None
