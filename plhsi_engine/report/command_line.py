"""Settings and reading options spelled as the arguments of `plhsi analyze`."""

import re
from collections.abc import Sequence
from typing import Any

from ..common.options import Option
from ..study import Settings
from ..study.flat import flat_options, to_flat
from ..tables import ReadOptions

# The only words with a leading minus that the parser of arguments does not take for a flag.
_NEGATIVE = re.compile(r"-\d*\.?\d+")


def flag_of(option: Option[Any]) -> str:
    """A setting's flag, such as --alpha."""
    return option.flag or f"--{option.name.replace('_', '-')}"


def scan_arguments(settings: Settings, options: ReadOptions, names: Sequence[str]) -> list[str]:
    """The arguments after the file's name that run the scan with the settings of these `names`."""
    values, defaults, words = to_flat(settings), to_flat(Settings()), [f"--{settings.rule}"]
    for name, option in flat_options().items():
        if name not in names or option.flag is None or values[name] == defaults[name]:
            continue
        if isinstance(option.default, bool):
            words.append(flag_of(option))
        else:
            texts = option.written(values[name])
            words += _with_values(
                flag_of(option), list(filter(None, texts)) if option.many else texts
            )
    return words + _reading_arguments(options)


def _reading_arguments(options: ReadOptions) -> list[str]:
    words = []
    for name in "sheet", "header_row", "encoding", "separator", "decimal":
        if (value := getattr(options, name)) is not None:
            words.append(f"--{name.replace('_', '-')}={value}")
    if options.day_first is not None:
        words.append("--day-first" if options.day_first else "--month-first")
    words += [f"--missing={code}" for code in options.missing]
    words += [f"--type={name}={kind}" for name, kind in options.column_types]
    if options.keep_na is not None:
        words += _with_values("--keep-na", options.keep_na)
    if options.keep_totals:
        words.append("--keep-totals")
    if options.transpose:
        words.append("--transpose")
    return words


def _with_values(flag: str, values: Sequence[str]) -> list[str]:
    """A flag and its values. A space, which names and numbers ignore, guards a leading minus."""
    words = [flag]
    for value in values:
        looks_like_flag = value.startswith("-") and not _NEGATIVE.fullmatch(value)
        words.append(f" {value}" if looks_like_flag else value)
    return words
