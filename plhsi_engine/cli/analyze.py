"""`plhsi analyze`: the dashboard's results for a file."""

import argparse
import sys
from collections.abc import Callable
from dataclasses import replace
from functools import partial

from ..common.errors import InputError
from ..report import exports, spreadsheets
from ..report.terminal import results_text
from ..study import Settings, Source, Workbench, saved
from ..study.every_column import TableStudy, table_study
from ..study.flat import with_flat
from ..study.phases import first_phase, later_phases
from ..study.study import Study
from ..tables.roles import measured_columns
from ..views import records, whole
from ..views.answer import wording
from .analyze_flags import add_arguments, named_settings, refuse_idle, unused_flags
from .examples import example_roles
from .inputs import given_file, unpacked
from .outputs import tell, write_outputs
from .status_line import StatusLine

__all__ = ["add_arguments", "run"]

_FROM_PROOFREADING = (
    "This file is a saved proofreading of every column, of which this command shows a part. "
    "Choose the column with --response, or see the whole table with plhsi proofread."
)


def run(args: argparse.Namespace) -> None:
    answer(args, lambda settings: settings)


def answer(
    args: argparse.Namespace, adapt: Callable[[Settings], Settings], *, brief: bool = False
) -> None:
    """Prints and writes the results. `adapt` has the last word on the settings.

    A `brief` text gives one p-value for each row.
    """
    given, remarks = given_file(args)
    bench = Workbench()
    with StatusLine() as line:
        line.phase("Reading the data")
        source, settings = unpacked(args, bench, given)
        if settings.every_column:
            proofread = table_study(bench, source, settings, line.phase("Proofreading"))
            settings = _one_column(args, proofread)
            remarks.append(_FROM_PROOFREADING)
        settings = _with_flags(args, bench, source, settings, saved.is_saved(given.content))
        bench.table(source)
        if (settings := adapt(settings)).screening == "pending":
            line.phase("Choosing a model")
            bench.settled(source, settings)
        study = bench.study(source, settings, line.phase(first_phase(settings)))
        study = replace(study, remarks=(*remarks, *unused_flags(args, study)))
        output = _output(args, study, line, brief)
        notes = _notes(study) if args.format == "csv" else []
    write_outputs(args, study)
    tell(notes)
    sys.stdout.write(output)


def _output(args: argparse.Namespace, study: Study, line: StatusLine, brief: bool) -> str:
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
    write = exports.results_json if args.format == "json" else partial(results_text, brief=brief)
    return write(study, cleaned, sweep, args.second_opinions) + "\n"


def _notes(study: Study) -> list[str]:
    """What CSV has no room for."""
    obstacles = [] if study.split else wording.obstacles(study)
    return [*obstacles, *whole.warnings(study), *study.notes]


def _one_column(args: argparse.Namespace, study: TableStudy) -> Settings:
    """Out of a saved proofreading, the column that is asked for or else that of its first cell."""
    found, asked = study.found, named_settings(args)
    name = found.cells[0].column if found.cells else found.checked[0]
    if asked.get("response"):
        name = study.table.find(asked["response"])
    if name in found and not {"predictors", "by", "each"} & set(asked):
        return study.opened(name)
    label, alpha = study.settings.label, study.settings.alpha
    return Settings(response=name, label=label, alpha=alpha, decisions=study.decisions)


def _with_flags(
    args: argparse.Namespace, bench: Workbench, source: Source, settings: Settings, reopened: bool
) -> Settings:
    """The settings with the flags laid over them. `reopened` says that they were saved."""
    asked = named_settings(args)
    if asked.get("response"):  # In another spelling it would count as a change of column.
        asked["response"] = bench.table(source).find(asked["response"])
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
    return bench.insisting(source, settings) if "estimator" in asked else settings


def _response(bench: Workbench, source: Source, settings: Settings) -> tuple[str, str] | None:
    """The response's name, and the key of its scale."""
    try:
        return bench.roles(source, settings).response, bench.model(source, settings).response
    except InputError:  # Saved columns that another sheet lacks, say, and that flags replace.
        return None
