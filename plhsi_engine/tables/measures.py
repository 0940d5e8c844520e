"""Tells the columns that measure something from those that name, date, weight or lay out the rows.

Most tests ask that every value fit. A slip then makes a column look measured, and so be checked.
"""

import re
from weakref import WeakKeyDictionary

import numpy as np

from ..common.arrays import Floats
from ..common.limits import YEARS
from .copies import exported_columns
from .identifiers import is_identifier, is_time_of_day, may_count_rows, name_words, numbers_groups
from .table import Table

# A column needs so many values before one can stand out from the others.
FEWEST_VALUES = 3

EXPORTED = "plhsi added it in an earlier analysis"
WEIGHT = "it weights the rows"
IDENTIFIER = "it names or counts the rows"
NOMINAL = "the file declares it to hold codes"

_TOO_FEW, _EMPTY = "it has too few values", "it is empty"
_CONSTANT, _TWO_CODES = "all its values are the same", "it holds only two codes"

# The reasons of columns that may well be measurements, but leave little to test.
MEAGRE = _TOO_FEW, _EMPTY, _CONSTANT, _TWO_CODES

_KINDS = {
    "text": "it holds text",
    "date": "it holds dates",
    "boolean": "it holds true or false",
}

# "Weight" alone is more often that of a body.
_WEIGHT_NAME = re.compile(
    r"weights|wts|wgts?|fnlwgt|[pfa]weight|(sampl(e|ing)|survey|svy|case|design|final|freq\w*|prob\w*"
    r"|person|household|hh)(weight|wt|wgt)s?"
)
_CODE_NAME = re.compile(r"(code|fips|zip|phone|isbn)$")
_ERROR_WORDS = {"se", "sei", "sem", "stderr", "vi"}
_ERROR_NAME = re.compile(r"(std|standard)err(or)?")
_YEAR_WORDS = {"year", "yr", "years", "jahr", "año", "année", "anno", "date", "season"}

# The levels of a design are all about equally common: no count is under this share of another.
_BALANCE = 0.75

# Telling them takes a pass over every cell, so it is done once for as long as a table lives.
_MEASURED: WeakKeyDictionary[Table, tuple[str, ...]] = WeakKeyDictionary()


def measured(table: Table) -> tuple[str, ...]:
    """The columns whose values should be tested, in the table's order."""
    if table not in _MEASURED:
        reasons = unmeasured(table)
        _MEASURED[table] = tuple(name for name in table.kinds if name not in reasons)
    return _MEASURED[table]


def unmeasured(table: Table) -> dict[str, str]:
    """The columns whose values should not be tested, each with the reason."""
    exported, reasons = set(exported_columns(table)), {}
    for name, kind in table.kinds.items():
        if name in exported:
            reasons[name] = EXPORTED
        elif reason := _KINDS.get(kind) or _why_not_measured(table, name):
            reasons[name] = reason
    return reasons


def is_standard_error(table: Table, name: str) -> bool:
    """Whether a column's name and values say that it holds the precision of another."""
    is_named = is_error_name(name)
    return bool(is_named and table.kinds[name] == "number" and table.frame[name].min() >= 0)


def is_error_name(name: str) -> bool:
    """Whether people call a standard error so, or its square."""
    words = name_words(name) or [""]
    return bool({words[0], words[-1]} & _ERROR_WORDS or _ERROR_NAME.search("".join(words)))


def _why_not_measured(table: Table, name: str) -> str | None:
    """The reason for a column of numbers, or None if it is measured."""
    values = table.frame[name].to_numpy(dtype=float)
    values = values[np.isfinite(values)]
    words = name_words(name)
    if len(values) < FEWEST_VALUES:
        return _TOO_FEW if len(values) else _EMPTY
    if table.declared.get(name) == "weight" or _WEIGHT_NAME.fullmatch("".join(words)):
        return WEIGHT
    if table.declared.get(name) == "nominal":
        return NOMINAL
    if values.min() == values.max():
        return _CONSTANT
    if is_identifier(table, name) or may_count_rows(table, name):
        return IDENTIFIER
    if _CODE_NAME.search("".join(words)) and (values == values.round()).all():
        return IDENTIFIER
    if is_time_of_day(table, name):
        return "it holds times of day"
    if _are_years(values, words):
        return "it holds years"
    return _why_laid_out(values) or (IDENTIFIER if numbers_groups(table, name) else None)


def _are_years(values: Floats, words: list[str]) -> bool:
    is_named = bool(_YEAR_WORDS.intersection(words)) or "".join(words).startswith(("year", "yr"))
    in_range = YEARS[0] <= values.min() and values.max() <= YEARS[1]
    return is_named and in_range and bool((values == values.round()).all())


def _why_laid_out(values: Floats) -> str | None:
    """Why these values were set by the table's design, or None if they were not."""
    levels, counts = np.unique(values, return_counts=True)
    if len(levels) == 2 and counts.min() > 1 and (np.abs(levels) <= 2).all():
        return _TWO_CODES
    if counts.min() > 1 and counts.min() >= _BALANCE * counts.max():
        return "it holds the levels of a design"
    steps = np.diff(values)
    if len(values) > FEWEST_VALUES + 1 and np.ptp(steps) <= 1e-6 * abs(steps[0]):
        return "it runs in equal steps"
    return None
