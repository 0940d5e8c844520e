"""Checks on the values that users pass in."""

import math
from collections.abc import Collection
from numbers import Integral, Real
from typing import Any

import numpy as np
import pandas as pd

from .arrays import Floats
from .errors import InputError
from .limits import LARGEST


def positive(name: str, value: object) -> float:
    number = _real(value)
    if not 0 < number < math.inf:
        raise InputError(f"{name} is {_quote(value)}, but must be a number above 0.")
    if not 1 / LARGEST <= number <= LARGEST:
        raise InputError(f"{name} is {number:g}, too extreme to compute with. Change the units.")
    return number


def significance(name: str, value: object) -> float:
    """An α whose confidence level, 1 − α, can be told from 0 and from 1."""
    if not 1e-12 <= (number := fraction(name, value)) <= 1 - 1e-12:
        raise InputError(f"{name} is {number!r}, too extreme to compute with. Try 0.05 or 0.001.")
    return number


def fraction(name: str, value: object) -> float:
    if not 0 < (number := _real(value)) < 1:
        raise InputError(f"{name} is {_quote(value)}, but must be a number between 0 and 1.")
    return number


def numbers(name: str, values: Any, remedy: str = "") -> Floats:
    """An array of floats, with NaN for what is missing or masked. It may share `values`' memory."""
    try:
        if isinstance(values, pd.Series | pd.DataFrame) and not np.iscomplexobj(values):
            values = values.to_numpy(dtype=float, na_value=np.nan)
        if np.iscomplexobj(values):
            raise TypeError("these are complex")
        if isinstance(values, np.ma.MaskedArray):
            values = np.ma.filled(values.astype(float), np.nan)
        return np.asarray(values, dtype=float)
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"{name} must hold only real numbers: {error}.{remedy}") from None


def large_enough(name: str, magnitude: float) -> None:
    if 0 < magnitude < 1 / LARGEST:
        raise InputError(
            f"{name} is at most {magnitude:g}, too small to compute with. Change its units."
        )


def whole(name: str, value: object, least: int = 1) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least:
        raise InputError(f"{name} is {_quote(value)}, but must be a whole number from {least} up.")
    return int(value)


def one_of(name: str, value: object, choices: Collection[str]) -> str:
    if not isinstance(value, str) or value not in choices:
        listed = ", ".join(map(repr, choices))
        raise InputError(f"{name} is {_quote(value)}, but must be one of {listed}.")
    return value


def finite(name: str, value: object) -> float:
    if not math.isfinite(number := _real(value)):
        raise InputError(f"{name} is {_quote(value)}, but must be a number.")
    return number


def text(name: str, value: object) -> str:
    if not isinstance(value, str):
        raise InputError(f"{name} is {_quote(value)}, but must be text.")
    return value


def _real(value: object) -> float:
    """NaN for anything but a real number that a float can hold."""
    if type(value) is float:  # Asking an abstract class takes longer than most answers do.
        return value
    if isinstance(value, bool) or not isinstance(value, Real):
        return math.nan
    try:
        return float(value)
    except OverflowError:
        return math.nan


def _quote(value: object) -> str:
    return (str(value) if isinstance(value, Real) else repr(value))[:60]
