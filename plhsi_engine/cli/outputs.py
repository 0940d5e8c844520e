"""The files that a study is written to: checked before the work, and written after it."""

import argparse
import os
import stat
import sys
from collections.abc import Callable, Hashable
from contextlib import suppress
from pathlib import Path
from typing import TextIO

from ..common.errors import InputError
from ..report import user_table
from ..report.every_column.marked import marked_table, marked_workbook
from ..report.terminal import printable
from ..report.xlsx import check_height
from ..study import Source, saved
from ..study.every_column import AnyStudy, TableStudy
from ..views.annotated import annotated
from ..views.cleaned_table import cleaned_table
from .writing import check_writable, write_files

Maker = Callable[[AnyStudy], bytes]


def _report(study: AnyStudy) -> bytes:
    # Plotly is slow to import.
    from ..report import document
    from ..report.every_column import table_document

    if isinstance(study, TableStudy):
        return table_document.html_report(study).encode()
    return document.html_report(study).encode()


def _annotated_csv(study: AnyStudy) -> bytes:
    frame = marked_table(study) if isinstance(study, TableStudy) else annotated(study)
    return user_table.table_csv(study, frame)


def _annotated_workbook(study: AnyStudy) -> bytes:
    if isinstance(study, TableStudy):
        return marked_workbook(study)
    return user_table.table_workbook(study, annotated(study))


def _table_makers(make_workbook: Maker, make_csv: Maker) -> dict[str, Maker]:
    """The makers of the user's table by ending, each telling what its format has to change."""

    def table(study: AnyStudy) -> bytes:
        tell(user_table.csv_changes(study.table))
        return make_csv(study)

    def workbook(study: AnyStudy) -> bytes:
        check_height(len(study.table.frame))
        tell(user_table.workbook_changes(study.table))
        return make_workbook(study)

    return {".xlsx": workbook, ".csv": table}


def tell(notes: list[str]) -> None:
    """Prints notes on standard error, where they do not spoil the results."""
    for note in notes:
        print("note:", printable(note), file=sys.stderr)


# By flag and then by ending. A name with no ending, or with .txt, gets the last format.
_OUTPUTS: dict[str, dict[str, Maker]] = {
    "report": {".html": _report, ".htm": _report},
    "annotated": _table_makers(_annotated_workbook, _annotated_csv),
    "cleaned": _table_makers(
        lambda study: user_table.table_workbook(study, cleaned_table(study)),
        lambda study: user_table.table_csv(study, cleaned_table(study)),
    ),
    "save": {".json": saved.save},
}
# A saved analysis is known by its content, so it may have any ending that promises nothing else.
_DOCUMENTS = (".csv", ".tsv", ".xlsx", ".xls", ".ods", ".html", ".htm", ".pdf", ".docx", ".zip")


def check_outputs(args: argparse.Namespace) -> None:
    more = "coefficients", "mean_at", "contrast", "second_opinions"
    if args.format == "csv" and any(getattr(args, flag, None) for flag in more):
        raise InputError("CSV holds only the rows' tests. Use --format table or json.")
    named = _named(args)
    for flag, name in named.items():
        _maker(flag, name)
    _refuse_overwriting(args)
    for name in named.values():
        check_writable(name)


def write_outputs(args: argparse.Namespace, study: AnyStudy) -> None:
    named = _named(args)
    # The table came through a pipe, or inside a saved analysis.
    if args.file == "-" or not _holds(args.file, study.source.content):
        for name in named.values():
            _refuse_origin(name, study.source, Path(args.file).parent)
    write_files({name: _maker(flag, name)(study) for flag, name in named.items()})


def _refuse_origin(name: str, source: Source, folder: Path) -> None:
    """The file that the data once came from is known by its content, or by its name and folder."""
    origin = folder / Path(source.name).name
    is_namesake = os.path.isfile(origin) and _identity(name) == _identity(str(origin))
    contents = filter(None, [source.content, source.covariance])
    if (is_namesake and not source.example) or any(_holds(name, content) for content in contents):
        raise _overwrites(name, "the input")


def _named(args: argparse.Namespace) -> dict[str, str]:
    return {flag: name for flag in _OUTPUTS if (name := getattr(args, flag)) is not None}


def _maker(flag: str, name: str) -> Maker:
    makers, ending = _OUTPUTS[flag], Path(name).suffix.lower()
    if ending in makers:
        return makers[ending]
    if ending in ("", ".txt") or (flag == "save" and ending not in _DOCUMENTS):
        return list(makers.values())[-1]
    raise InputError(f"Cannot write {name} in that format. Use {' or '.join(makers)}.")


def _refuse_overwriting(args: argparse.Namespace) -> None:
    inputs = [_stream(sys.stdin) if args.file == "-" else args.file, args.covariance]
    taken = {_identity(file): "the input" for file in inputs if file is not None}
    outputs = [(name, _identity(name)) for name in _named(args).values() if name]
    if (screen := _stream(sys.__stdout__)) is not None:
        outputs.insert(0, ("standard output", _identity(screen)))
    for name, identity in outputs:
        if identity is not None and identity in taken:
            raise _overwrites(name, taken[identity])
        taken[identity] = "another output"


def _overwrites(name: str, what: str) -> InputError:
    return InputError(f"Writing {name} would overwrite {what}. Choose another name.")


def _stream(stream: TextIO | None) -> int | None:
    with suppress(OSError, ValueError):
        return stream.fileno() if stream else None
    return None


def _identity(file: str | int) -> Hashable:
    """The same for every name of one file, links included. None for a device or a pipe."""
    with suppress(OSError):
        if not stat.S_ISREG((found := os.stat(file)).st_mode):
            return None
        if found.st_ino:  # Some of Windows' network and cloud drives number every file 0.
            return found.st_dev, found.st_ino
    with suppress(OSError):  # Windows may refuse, as for a device or a locked drive.
        return os.path.normcase(os.path.realpath(str(file)))
    return None


def _holds(name: str, content: bytes) -> bool:
    path = Path(name)
    with suppress(OSError):
        return path.stat().st_size == len(content) and path.read_bytes() == content
    return False
