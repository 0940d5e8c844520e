"""The `plhsi` command."""

import argparse
import gc
import sys
from collections.abc import Sequence
from importlib import import_module
from types import ModuleType
from typing import NoReturn

from .. import __version__
from ..common.errors import InputError
from .endings import exit_status, held_output, starting_up
from .importing import collector_paused

# Each is a module here with add_arguments(parser) and run(args), which may return a status.
_COMMANDS = {
    "proofread": "find the suspect cells of a whole table, with nothing to choose",
    "screen": "find the outliers of one column, with nothing to choose",
    "analyze": "test the flagged rows of a table",
    "simulate": "measure false and true positive rates on simulated data",
    "paper": "rerun the simulation experiments of the paper",
}


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}. See {self.prog} --help.")


def main(argv: Sequence[str] | None = None) -> int:
    return exit_status(lambda: _run(list(sys.argv[1:] if argv is None else argv)))


def _run(words: list[str]) -> int | None:
    if words and words[0] in _COMMANDS:
        name = words.pop(0)
        parser = _Parser(f"plhsi {name}", description=_COMMANDS[name], allow_abbrev=False)
    else:
        name, parser = "dashboard", _first_parser()
    with starting_up():
        command = _load(name)
    command.add_arguments(parser)
    with held_output():
        args = parser.parse_args(words)
    with held_output() if name in _COMMANDS else starting_up():
        return command.run(args)


def _load(name: str) -> ModuleType:
    """The collector is kept off what the import makes, for good."""
    if (module := f"{__name__}.{name}") not in sys.modules and gc.isenabled():
        with collector_paused():
            import_module(module)
            gc.freeze()
    return import_module(module)


def _first_parser() -> _Parser:
    parser = _Parser(
        "plhsi",
        description="Finds the wrong cells of a table. With no command, starts the dashboard.",
        epilog="commands:\n" + "\n".join(f"  {name:11}{job}" for name, job in _COMMANDS.items()),
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"plhsi {__version__}")
    return parser
