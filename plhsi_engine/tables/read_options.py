"""What the user may decide in place of the reader's guesses."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal, get_args

from ..common.errors import InputError

Kind = Literal["number", "text", "date", "boolean"]
Mark = Literal[".", ","]


@dataclass(frozen=True)
class ReadOptions:
    """How to read a file. None leaves the choice to the reader.

    `header_row` is a line of the file or sheet, from 1; 0 says that there is no header.
    `separator` is one character; one space means any run of blanks, two spaces a run of two or
    more. `decimal` and `day_first` settle the cells that can be read both ways. `missing` adds
    codes to the usual spellings of missing; "bmi=0" adds a number for one column. `keep_na` names
    the columns of text in which NA is a label; by default, those that `column_types` declares.
    `transpose` reads each row as a column.
    """

    sheet: str | None = None
    header_row: int | None = None
    encoding: str | None = None
    separator: str | None = None
    decimal: Mark | None = None
    day_first: bool | None = None
    missing: tuple[str, ...] = ()
    column_types: tuple[tuple[str, Kind], ...] = ()
    keep_totals: bool = False
    keep_na: tuple[str, ...] | None = None
    transpose: bool = False

    def __post_init__(self) -> None:
        for name, is_valid, expected in _CHECKS:
            value = getattr(self, name)
            if not is_valid(value):
                raise InputError(f"The option {name} is {value!r}, but must be {expected}.")
        # Options that come back from JSON hold lists, which cannot be hashed.
        object.__setattr__(self, "missing", tuple(self.missing))
        object.__setattr__(self, "column_types", tuple(map(tuple, self.column_types)))
        if self.keep_na is not None:
            object.__setattr__(self, "keep_na", tuple(self.keep_na))


def _is_encoding(value: object) -> bool:
    try:
        return isinstance(value, str) and "a".encode(value).decode(value) == "a"
    except (LookupError, ValueError):
        return False


def _is_separator(value: object) -> bool:
    if not isinstance(value, str):
        return False
    return value == "  " or (len(value) == 1 and not value.isalnum() and value not in '"\r\n\0')


def _are_codes(value: object) -> bool:
    return isinstance(value, tuple | list) and all(isinstance(code, str) for code in value)


def _are_column_types(value: object) -> bool:
    return isinstance(value, tuple | list) and all(
        _are_codes(pair) and len(pair) == 2 and pair[1] in get_args(Kind) for pair in value
    )


_CHECKS: tuple[tuple[str, Callable[[object], bool], str], ...] = (
    ("sheet", lambda v: v is None or isinstance(v, str), "the name of a sheet"),
    (
        "header_row",
        lambda v: v is None or (type(v) is int and v >= 0),
        "a line number from 1, or 0 for no header",
    ),
    ("encoding", lambda v: v is None or _is_encoding(v), "an encoding such as utf-8 or cp1252"),
    (
        "separator",
        lambda v: v is None or _is_separator(v),
        "one character such as a comma, a semicolon, a tab or a space",
    ),
    ("decimal", lambda v: v in (None, ".", ","), "a point or a comma"),
    ("day_first", lambda v: v is None or isinstance(v, bool), "true or false"),
    ("missing", _are_codes, 'a list of codes as text, such as ("-999",)'),
    ("column_types", _are_column_types, "pairs of a column and number, text, date or boolean"),
    ("keep_totals", lambda v: isinstance(v, bool), "true or false"),
    ("keep_na", lambda v: v is None or _are_codes(v), "a list of columns"),
    ("transpose", lambda v: isinstance(v, bool), "true or false"),
)
