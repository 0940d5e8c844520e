"""Checks on the single values that users pass in, and the limits on a problem's size."""

import math
from collections.abc import Sequence
from numbers import Integral, Real

from .errors import InputError

MAX_ROWS = 1_000_000
MAX_COLUMNS = 200
MAX_FLAGGED = 5_000
MAX_COVARIANCE_ROWS = 3_000

# Rows that change state along one line. Only a standard error per row makes so many move.
MAX_CROSSINGS = 10_000

# Squares of the data must neither overflow nor vanish.
LARGEST = 1e100


def positive(name: str, value: object) -> float:
    if isinstance(value, bool) or not isinstance(value, Real) or not 0 < float(value) < math.inf:
        raise InputError(f"{name} is {_quote(value)}, but must be a number above 0.")
    if not 1 / LARGEST <= float(value) <= LARGEST:
        raise InputError(f"{name} is {value}, too extreme to compute with. Change the units.")
    return float(value)


def fraction(name: str, value: object) -> float:
    if not isinstance(value, Real) or not 0 < float(value) < 1:
        raise InputError(f"{name} is {_quote(value)}, but must be a number between 0 and 1.")
    return float(value)


def whole(name: str, value: object, least: int = 1) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least:
        raise InputError(f"{name} is {_quote(value)}, but must be a whole number from {least} up.")
    return int(value)


def one_of(name: str, value: object, choices: Sequence[str]) -> None:
    if not isinstance(value, str) or value not in choices:
        listed = ", ".join(map(repr, choices))
        raise InputError(f"{name} is {_quote(value)}, but must be one of {listed}.")


def _quote(value: object) -> str:
    return str(value) if isinstance(value, Real) else repr(value)[:60]
