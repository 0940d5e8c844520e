"""The flags of the commands that read a table. Most come from their declarations."""

import argparse
from collections.abc import Callable, Iterable, Sequence
from typing import Any

import numpy as np

from ..common.errors import InputError
from ..common.options import Option
from ..method.rules import RULES
from ..report.command_line import flag_of
from ..study import Settings, Study
from ..study.flat import flat_options
from ..study.settings import users

_SEPARATORS = {"tab": "\t", "\\t": "\t", "comma": ",", "semicolon": ";", "space": " "}


def add_arguments(parser: argparse.ArgumentParser, command: str = "analyze") -> None:
    """The flags of a command that tests one column at a time."""
    if command == "analyze":
        _settings(parser)
    else:
        add_settings(parser, command)
    add = add_input_and_format(parser)
    add("--coefficients", action="store_true", help="test the cleaned model's coefficients")
    add("--second-opinions", action="store_true", help="add the Grubbs, ESD, Tukey and ROUT tests")
    if command == "analyze":
        add("--sensitivity", action="store_true", help="repeat the tests over a range of XI or K")
    add_files(add, cleaned="write the table as decided, or less its confirmed rows")


def add_settings(parser: argparse.ArgumentParser, command: str, first: Sequence[str] = ()) -> None:
    """The settings named `first`, and those whose declarations name this command."""
    names = [name for name, option in _flagged().items() if command in option.commands]
    _flags(parser.add_argument_group("settings"), [*first, *names])
    parser.set_defaults(covariance=None, sensitivity=False)


def add_input_and_format(parser: argparse.ArgumentParser) -> Callable[..., Any]:
    """The file, how to read it, and --format. Returns what adds further flags for the output."""
    parser.add_argument(
        "file",
        metavar="FILE",
        help="a table, a saved analysis, or an example such as hills; - is stdin",
    )
    _reading(parser.add_argument_group("reading the file (guessed by default)").add_argument)
    add = parser.add_argument_group("output").add_argument
    add("--format", choices=["table", "csv", "json"], default="table")
    return add


def add_files(add: Callable[..., Any], cleaned: str) -> None:
    """The flags that write files. `cleaned` is the help of --cleaned."""
    add("--report", metavar="FILE.html", help="write a self-contained report")
    add("--annotated", metavar="FILE", help="write the table with its results, as .xlsx or .csv")
    add("--cleaned", metavar="FILE", help=cleaned)
    add("--save", metavar="FILE.json", help="write a saved analysis")


def _settings(parser: argparse.ArgumentParser) -> None:
    """A rule's flag is its key, and takes its first parameter. Other flags are the settings'."""
    general = parser.add_argument_group("settings")
    rules = parser.add_argument_group("the rule, one of").add_mutually_exclusive_group()
    noise = parser.add_argument_group("the noise level, one of").add_mutually_exclusive_group()
    for key, rule in RULES.items():
        takes: dict[str, Any] = {"action": "store_const", "const": ()}
        about = rule.about
        if rule.parameters:
            first = rule.parameters[0]
            takes = {"metavar": first.metavar or first.name.upper()}
            about = _about(first, rule.about)
            if first.default is not None:
                takes |= {"nargs": "?", "const": str(first.default)}
        rules.add_argument(f"--{key}", dest=f"rule {key}", help=about.replace("%", "%%"), **takes)
    _flags(general, [name for name in _flagged() if not users(name, "noise")])
    _flags(noise, [name for name in _flagged() if users(name, "noise")])
    noise.add_argument("--covariance", metavar="FILE", help="A full covariance matrix.")


def _flags(group: Any, names: Sequence[str]) -> None:
    for name in names:
        option = flat_options()[name]
        takes: dict[str, Any] = {
            "nargs": "*" if option.many else 1,
            "choices": option.choices and list(option.choices),
            "metavar": option.metavar,
        }
        about = _about(option, option.flag_help or f"{option.label}.")
        if isinstance(option.default, bool):
            takes, about = (
                {"action": "store_const", "const": [str(not option.default)]},
                option.flag_help or option.help,
            )
        group.add_argument(flag_of(option), dest=name, help=about.replace("%", "%%"), **takes)


def _flagged() -> dict[str, Option[Any]]:
    firsts = [option for rule in RULES.values() for option in rule.parameters[:1]]
    return {name: o for name, o in flat_options().items() if o.flag is not None and o not in firsts}


def _about(option: Option[Any], start: str) -> str:
    default = option.unset or option.default
    return f"{start} Default: {default}." if default else start


def named_settings(args: argparse.Namespace) -> dict[str, Any]:
    """The settings that the flags name."""
    given = {name: (option, getattr(args, name, None)) for name, option in _flagged().items()}
    found = {name: o.read(texts) for name, (o, texts) in given.items() if texts is not None}
    for key, rule in RULES.items():
        if (text := getattr(args, f"rule {key}", None)) is not None:
            found |= {"rule": key} | {o.name: o.read([text]) for o in rule.parameters[:1]}
    return found if args.covariance is None else found | {"noise": "covariance"}


def refuse_idle(settings: Settings, names: Iterable[str]) -> None:
    for name in names:
        if owner := settings.idle(name):
            raise InputError(
                f"{flag_of(flat_options()[name])} belongs to {owner}. Leave one of them out."
            )


def unused_flags(args: argparse.Namespace, study: Study) -> list[str]:
    """Warnings, because released command lines must not be refused."""
    if getattr(args, "new_sigma", None) is None:
        return []
    if not study.settings.mean_at:
        return ["--new-sigma was not used: it belongs to a prediction. Add --mean-at."]
    if not np.ptp(study.result.sigma):
        return ["--new-sigma was not used: all rows have one noise level, and so has the new one."]
    return []


def _reading(add: Any) -> None:
    add("--sheet", metavar="NAME")
    add("--header-row", type=int, metavar="LINE", help="from 1; 0 if there is no header")
    add("--encoding", metavar="NAME", help="such as utf-8 or cp1252")
    add(
        "--separator",
        type=lambda text: _SEPARATORS.get(text, text),
        metavar="CHAR",
        help="a character, or tab, comma, semicolon or space",
    )
    add("--decimal", choices=[".", ","], metavar="MARK", help="a point or a comma")
    add("--day-first", action="store_const", const=True, help="01/02 is the first of February")
    add("--month-first", dest="day_first", action="store_const", const=False)
    add(
        "--missing",
        nargs="+",
        action="extend",
        metavar="CODE",
        help="more codes for missing, as -999 or COL=0",
    )
    add(
        "--type",
        dest="column_types",
        nargs="+",
        action="extend",
        type=_pair,
        metavar="COL=KIND",
        help="number, text, date or boolean",
    )
    add("--keep-totals", action="store_const", const=True, help="keep rows that look like totals")
    add("--keep-na", nargs="*", action="extend", metavar="COL", help="NA is a label in these")
    add("--transpose", action="store_const", const=True, help="each row holds a variable")


def _pair(text: str) -> tuple[str, str]:
    name, _, value = text.rpartition("=")
    if not name:
        raise argparse.ArgumentTypeError(f"{text!r} must be a name, then =, then a value")
    return name, value
