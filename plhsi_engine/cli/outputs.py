"""The files that a study is written to: checked before the work, and written after it."""

import argparse
from collections.abc import Callable
from pathlib import Path

from ..common.errors import InputError
from ..report import exports, spreadsheets
from ..study import Study, saved
from ..views.annotated import annotated


def write_outputs(args: argparse.Namespace, study: Study) -> None:
    def report() -> bytes:
        from ..report.document import html_report  # Plotly is slow to import.

        return html_report(study).encode()

    def table() -> bytes:
        if args.annotated.lower().endswith(".xlsx"):
            return exports.annotated_workbook(study)
        return spreadsheets.csv_bytes(annotated(study))

    outputs: list[tuple[str | None, Callable[[], bytes]]] = [
        (args.report, report),
        (args.annotated, table),
        (args.save, lambda: saved.save(study)),
    ]
    for name, make in outputs:
        if name is None:
            continue
        try:
            Path(name).write_bytes(make())
        except OSError as error:
            raise InputError(f"Cannot write {name}: {error.strerror}. Check the path.") from None


def check_outputs(args: argparse.Namespace) -> None:
    more = args.coefficients or args.mean_at or args.contrast or args.second_opinions
    if args.format == "csv" and more:
        raise InputError("CSV holds only the rows' tests. Use --format table or json.")
    if args.annotated and Path(args.annotated).suffix.lower() in (".xls", ".xlsb", ".ods"):
        raise InputError(f"Cannot write {args.annotated} in that format. Use .xlsx or .csv.")
    taken = {Path(name).resolve(): "the input" for name in (args.file, args.covariance) if name}
    for name in filter(None, (args.report, args.annotated, args.save)):
        if (path := Path(name).resolve()) in taken:
            raise InputError(f"Writing {name} would overwrite {taken[path]}. Choose another name.")
        taken[path] = "another output"
