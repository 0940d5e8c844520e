"""What a command is given: a table, an example or a saved analysis, and how to read it."""

import argparse
import os
import sys
from dataclasses import fields, replace
from pathlib import Path

from ..analysis.files import read_bytes
from ..common.errors import InputError
from ..datasets import example
from ..study import Settings, Source, Workbench, saved
from ..tables import MAX_FILE_BYTES, ReadOptions
from .examples import CHOICE, about_example, named_example
from .outputs import check_outputs


def given_file(args: argparse.Namespace) -> tuple[Source, list[str]]:
    """The file, and a remark if an example stands in for it. Bad outputs are refused first."""
    remarks = []
    if chosen := named_example(args.file):
        remarks.append(about_example(args.file, chosen))
        args.file = str(example(chosen.key))
    check_outputs(args)
    return Source(Path(args.file).name, _content(args.file), example=chosen), remarks


def unpacked(args: argparse.Namespace, bench: Workbench, given: Source) -> tuple[Source, Settings]:
    """The table with the flags for reading laid over it, and the saved or the default settings."""
    source, settings = given, Settings()
    if saved.is_saved(given.content):
        source, settings = saved.reopen(given.content, bench)
    reading = {field.name: getattr(args, field.name) for field in fields(ReadOptions)}
    reading = {name: value for name, value in reading.items() if value is not None}
    options = replace(source.options, **reading)
    if options != source.options and settings.plans:  # They were chosen for other cells.
        settings = settings.changed(plans=())
    source = replace(source, options=options)
    if args.covariance:
        source = replace(source, covariance=read_bytes(args.covariance))
    return source, settings


def _content(file: str) -> bytes:
    if file == "-":
        return sys.stdin.buffer.read(MAX_FILE_BYTES + 1)
    try:
        return read_bytes(file)
    except InputError as error:
        raise (error if os.path.lexists(file) else InputError(f"{error} {CHOICE}")) from None
