"""Runs a command on a table that a test has made."""

import contextlib
import io
import json
import shlex

from plhsi_engine.cli import main


def answer(command, file, flags=""):
    with contextlib.redirect_stdout(io.StringIO()) as printed:
        status = main([command, str(file), *shlex.split(flags), "--format", "json"])
    assert status == 0
    return json.loads(printed.getvalue())


def written(frame, folder, **options):
    frame.to_csv(folder / "table.csv", index=False, **options)
    return folder / "table.csv"
