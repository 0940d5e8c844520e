"""`plhsi proofread`: the suspect cells of a whole table."""

import argparse
import sys
from dataclasses import replace

from ..report.every_column.table_exports import results_json
from ..report.every_column.table_records import results
from ..report.every_column.table_terminal import results_text
from ..report.spreadsheets import csv_text
from ..study import Settings, Source, Workbench, saved
from ..study.every_column import TableStudy, table_study
from ..study.flat import with_flat
from ..views import whole
from ..views.cleaned_table import about_cleaned
from . import analyze_flags
from .inputs import given_file, unpacked
from .outputs import tell, write_outputs
from .status_line import StatusLine

# The exit status under --strict if a cell is firm.
_FIRM_CELL = 1

_FROM_ANALYSIS = (
    "This file is a saved analysis of single columns. Its table, α and decisions were used, and "
    "its other settings were not."
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    analyze_flags.add_settings(parser, "proofread", first=[Settings.columns.name])
    add = analyze_flags.add_input_and_format(parser)
    add("--strict", action="store_true", help=f"exit with {_FIRM_CELL} if a cell is firm")
    analyze_flags.add_files(add, cleaned="write the table as decided, and otherwise unchanged")


def run(args: argparse.Namespace) -> int:
    """Prints the answer and writes the files. Returns the exit status."""
    given, remarks = given_file(args)
    bench = Workbench()
    with StatusLine() as line:
        line.phase("Reading the data")
        source, settings = unpacked(args, bench, given)
        if saved.is_saved(given.content) and not settings.every_column:
            remarks.append(_FROM_ANALYSIS)
        settings = _with_flags(args, source, settings)
        bench.table(source)
        study = table_study(bench, source, settings, line.phase("Proofreading"))
        study = replace(study, remarks=tuple(remarks))
        line.phase("Writing the results")
        output = _output(args, study)
    write_outputs(args, study)
    if args.format == "csv":
        tell([whole.headline(study), *whole.warnings(study), *whole.notes(study)])
    if args.cleaned is not None and not study.decisions:
        tell([f"{args.cleaned}: {about_cleaned(study)}"])
    sys.stdout.write(output)
    return _FIRM_CELL if args.strict and any(cell.firm for cell in study.found.cells) else 0


def _with_flags(args: argparse.Namespace, source: Source, settings: Settings) -> Settings:
    """What bears on proofreading among these settings, with the flags laid over it."""
    if not settings.every_column:
        label = settings.label
        if label is None and source.example:
            label = source.example.preset.get("label")
        settings = Settings(label=label, alpha=settings.alpha, decisions=settings.decisions)
    asked = analyze_flags.named_settings(args)
    if args.columns is not None:
        asked["columns"] = Settings.columns.read(args.columns)
    return with_flat(settings, asked)


def _output(args: argparse.Namespace, study: TableStudy) -> str:
    if args.format == "csv":
        return csv_text(results(study))
    return (results_json(study) if args.format == "json" else results_text(study)) + "\n"
