"""Where the noise level can come from: each choice's words, its Σ, and its line of Python."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from ..common.arrays import Floats
from ..common.errors import InputError
from ..method.noise import CORE_MADS, SigmaWithout
from ..model.sample import Sample
from ..tables import Table
from ..tables.covariance import read_covariance

COVARIANCE_FILE = "covariance.csv"

_NORMAL = "independent and normal"
_ESTIMATED = f"{_NORMAL}; σ = {{sigma}} was estimated by least squares"


class Given(NamedTuple):
    """What a choice may draw on. `value` is that of its setting."""

    value: Any
    table: Table
    sample: Sample
    response: str
    covariance: bytes | None


class NoiseChoice(NamedTuple):
    """`phrase` completes "The noise was taken to be …".

    `arguments` gives the keywords of `analyze`, and `code` writes them.
    """

    title: str
    phrase: str
    setting: str | None = None
    arguments: Callable[[Given], dict[str, Any]] = lambda given: {}
    code: Callable[[Given], str] = lambda given: ""


def _without(given: Given) -> SigmaWithout:
    every = given.table.frame.index
    if absent := [row for row in given.value if row not in every]:
        raise InputError(
            f"σ cannot leave out row {absent[0]}: the table's rows run from 1 to "
            f"{every[-1]:,}. Name only those."
        )
    return SigmaWithout(np.flatnonzero(given.sample.y.index.isin(given.value)).tolist())


def _column(given: Given) -> str:
    if not given.value:
        raise InputError("Choose the column that holds each row's standard error.")
    name = given.table.find(given.value)
    if name == given.response:
        raise InputError(f"{name} is the response. Choose another column of standard errors.")
    if given.table.kinds[name] != "number":
        raise InputError(f"{name} does not hold numbers. Choose a column of standard errors.")
    return name


def _matrix(given: Given) -> Floats:
    if given.covariance is None:
        raise InputError("Upload the covariance matrix, or choose another noise level.")
    used = given.table.frame.index.isin(given.sample.y.index)
    return read_covariance(given.covariance, used, given.table.frame[used])


NOISE_CHOICES = {
    "estimated": NoiseChoice(
        "Estimate it from the data",
        f"{_ESTIMATED} on the rows within {CORE_MADS:g} robust standard deviations of a "
        "least-absolute-deviations fit and then treated as known",
    ),
    "given": NoiseChoice(
        "I know it",
        f"{_NORMAL} with known σ = {{sigma}}",
        "sigma",
        lambda given: {"sigma": given.value},
        lambda given: f"sigma={given.value!r}",
    ),
    "without": NoiseChoice(
        "Estimate it without named rows",
        f"{_ESTIMATED} without {{rows}} accepted as outliers and then treated as known",
        "without_rows",
        lambda given: {"sigma": _without(given)},
        lambda given: f"sigma=plhsi.SigmaWithout({list(_without(given).rows)})",
    ),
    "column": NoiseChoice(
        "A column has each row's",
        f"{_NORMAL} with a known standard error for each row",
        "sigma_column",
        lambda given: {"sigma": given.table.frame.loc[given.sample.y.index, _column(given)]},
        lambda given: f"sigma=data.table[{_column(given)!r}]",
    ),
    "covariance": NoiseChoice(
        "A full covariance matrix (Σ)",
        "normal with a known covariance matrix",
        None,
        lambda given: {"covariance": _matrix(given)},
        lambda given: f"covariance=data.covariance({COVARIANCE_FILE!r})",
    ),
}
