"""The `plhsi` command."""

import argparse
import io
import os
import sys
from collections.abc import Sequence
from importlib import import_module
from typing import NoReturn

from .. import __version__
from ..common.errors import InputError

# Each is a module here with add_arguments(parser) and run(args).
_COMMANDS = {
    "analyze": "test the flagged rows of a table",
    "simulate": "measure false and true positive rates on simulated data",
    "paper": "rerun the simulation experiments of the paper",
}


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}. See {self.prog} --help.")


def main(argv: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if argv is None else argv)
    for stream in sys.stdout, sys.stderr:
        if isinstance(stream, io.TextIOWrapper):  # A Windows pipe has no Greek letters otherwise.
            stream.reconfigure(encoding="utf-8", errors="replace")
    try:
        if words and words[0] in _COMMANDS:
            name = words.pop(0)
            parser = _Parser(f"plhsi {name}", description=_COMMANDS[name], allow_abbrev=False)
        else:
            name, parser = "dashboard", _first_parser()
        command = import_module(f".{name}", __name__)
        command.add_arguments(parser)
        command.run(parser.parse_args(words))
        sys.stdout.flush()
    except InputError as error:
        print("plhsi:", *str(error).split(), file=sys.stderr)
        return 2
    except BrokenPipeError:  # The reader, such as `head`, has seen enough.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except KeyboardInterrupt:
        return 130
    return 0


def _first_parser() -> _Parser:
    parser = _Parser(
        "plhsi",
        description="Is this row really an outlier? With no command, starts the dashboard.",
        epilog="commands:\n" + "\n".join(f"  {name:10}{job}" for name, job in _COMMANDS.items()),
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"plhsi {__version__}")
    return parser
