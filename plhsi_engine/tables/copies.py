"""Tells the columns that were computed from the response. As predictors they hide every outlier."""

import re
from collections.abc import Iterator

import numpy as np
import pandas as pd

from ..common.arrays import Floats
from .identifiers import is_quantity, name_words
from .table import Table

RANK, ROUNDED = "the rank", "a rounded copy"

_EXPORTED = re.compile(r"(plhsi_)*((selective|holm|adjusted)_pvalue)|(plhsi_)+\w+")
_EXPORTED_TOO = ("row", "residual", "flagged", "verdict", "firm")
_RESIDUAL = re.compile(
    r"\.?((std|stud|standardi[sz]ed|studenti[sz]ed)[._ ]?)?resid(ual|uum)?s?([._ ]?\d)?"
    r"|[SZD]?RES?_\d",
    re.IGNORECASE,
)
_RANK_WORDS = {"rank", "ranking", "rang", "place", "platz", "position", "pos", "percentile"}
_DERIVED_WORDS = {"log", "ln", "log10", "log2", "sqrt", "z", "zscore", "rounded", "pct", "percent"}
_FEWEST_VALUES = 6  # fewer lie on a curve too often by chance
_FEWEST_UNNAMED = 12  # for a match that no name supports
_GLANCE = 200
_EXACT = 1e-4  # of a standard deviation: closer than two measurements ever agree
_MOST_DIGITS = 12  # beyond these, a program's own arithmetic shows


def copy_of(table: Table, name: str, response: str) -> str | None:
    """How a column repeats the response, as in "it is {…} of the response"; None if it does not.

    A copy follows the response in every row, outliers included, to within the rounding of the
    two. So does a flawless calibration, which is why set values such as 1, 2, 5, 10 do not count.
    """
    if name == response or table.kinds[name] != "number" or table.kinds[response] != "number":
        return None
    x, y = (table.frame[column].to_numpy() for column in (name, response))
    if _RESIDUAL.fullmatch(name) and (x < 0).any() and (x > 0).any():
        return "the residual"
    glance = np.s_[:: len(x) // _GLANCE + 1]
    with np.errstate(all="ignore"):  # what overflows matches nothing
        if len(x) > _GLANCE and abs(_rank_correlation(*_paired(x[glance], y[glance]))) < 0.9:
            return None
        x, y = _paired(x, y)
        if min(len(np.unique(x)), len(np.unique(y))) < _FEWEST_VALUES:
            return None
        return _relation(x, y, name, response) if abs(_rank_correlation(x, y)) > 0.9 else None


def exported_columns(table: Table) -> list[str]:
    """The columns that plhsi itself added to the table, in an earlier analysis."""
    exported = [name for name in table.kinds if _EXPORTED.fullmatch(name)]
    if not exported and not {"flagged", "verdict"} <= table.kinds.keys():
        return []
    # Ours takes the prefix where the user had a column of that name.
    is_twice = "plhsi_selective_pvalue" in exported
    plain = [name for name in _EXPORTED_TOO if f"plhsi_{name}" not in exported or is_twice]
    return [name for name in table.kinds if name in exported or name in plain]


def _paired(x: Floats, y: Floats) -> tuple[Floats, Floats]:
    both = ~(np.isnan(x) | np.isnan(y))
    return x[both], y[both]


def _doubled_ranks(values: Floats) -> Floats:
    """Ties share theirs. Several times as fast as pandas on a glance at each of many columns."""
    ordered = np.sort(values)
    return np.add(ordered.searchsorted(values), ordered.searchsorted(values, "right"), dtype=float)


def _rank_correlation(x: Floats, y: Floats) -> float:
    """NaN if there is none."""
    a, b = (_doubled_ranks(values) - float(len(values)) for values in (x, y))
    return float(a @ b / np.sqrt((a @ a) * (b @ b)))


def _relation(x: Floats, y: Floats, name: str, response: str) -> str | None:
    words, response_words = set(name_words(name)), set(name_words(response))
    if (x == y).all():
        return "a copy"
    if _is_rank(x, y, bool(words & _RANK_WORDS), is_quantity(name)):
        return RANK
    dx, dy = _steps(x), _steps(y)
    if _is_rounded(x, dx, y, dy):
        return ROUNDED
    if _is_rounded(y, dy, x, dx):
        return "an unrounded copy"
    is_named = (
        any(len(word) > 2 for word in words & response_words)
        or response_words <= words
        or words <= response_words
    )
    is_named = is_named or bool((words | response_words) & _DERIVED_WORDS)
    if not (is_named or (_is_measured(x, dx) and _is_measured(y, dy))):
        return None
    for what, a, da, b, db in _scales(x, dx, y, dy):
        if _on_a_line(a, da, b, db, is_named):
            return what
    return None


def _steps(values: Floats) -> Floats:
    """The place of each value's last digit, be they cut to decimals or to significant digits."""
    sizes = np.abs(values)
    first = 10 ** np.floor(np.log10(np.where(sizes > 0, sizes, sizes[sizes > 0].min())))
    places = 10.0 ** -np.arange(_MOST_DIGITS)

    def coarsest(unit: Floats | float) -> Floats | float:
        for place in places:
            counts = values / (unit * place)
            if (np.abs(counts - np.round(counts)) <= 1e-14 * np.abs(counts)).all():
                return unit * place
        return unit * places[-1]

    return np.maximum(coarsest(first), coarsest(float(first.max())))


def _is_measured(values: Floats, steps: Floats) -> bool:
    """Not so the round or evenly spaced values that an experimenter sets."""
    distinct = np.unique(values)
    if len(distinct) < _FEWEST_UNNAMED:
        return False
    gaps = np.diff(distinct)
    is_even = np.allclose(gaps, gaps[0], rtol=0.01, atol=0)
    return not is_even and bool(np.median(steps) < values.std() / 8)


def _is_rank(x: Floats, y: Floats, is_named: bool, is_set: bool) -> bool:
    order = np.lexsort((y, x))
    steps = np.diff(y[order])[np.diff(x[order]) > 0]
    if not ((steps >= 0).all() or (steps <= 0).all()):
        return False
    if is_named:
        return True
    # Any steady rise is ranked by its own row numbers, days or doses.
    if is_set or len(x) < _FEWEST_UNNAMED or (np.diff(x) >= 0).all() or (np.diff(x) <= 0).all():
        return False
    ways = ("average", "min", "dense", "first")
    return any(
        (x == pd.Series(sign * y).rank(method=ties)).all() for sign in (1, -1) for ties in ways
    )


def _is_rounded(x: Floats, dx: Floats, y: Floats, dy: Floats) -> bool:
    """Rounding fills the whole step evenly. Readings of set values stay near the middle."""
    errors = (x - y) / dx
    if np.median(dx / dy) < 2 or np.abs(errors).max() > 0.5 + 1e-6:
        return False
    return len(x) >= _FEWEST_UNNAMED and bool(errors.std() > 0.2)


def _scales(
    x: Floats, dx: Floats, y: Floats, dy: Floats
) -> Iterator[tuple[str, Floats, Floats, Floats, Floats]]:
    """Each way to straighten the relation: both columns on that scale, and their steps there."""
    yield "a rescaled copy", x, dx, y, dy
    for shift in (0, 1):
        if y.min() + shift > 0:
            yield "the log", x, dx, np.log(y + shift), dy / (y + shift)
        if x.min() + shift > 0:
            yield "the antilog", np.log(x + shift), dx / (x + shift), y, dy
    if min(x.min(), y.min()) > 0:
        yield "a power", np.log(x), dx / x, np.log(y), dy / y


def _on_a_line(x: Floats, dx: Floats, y: Floats, dy: Floats, is_named: bool) -> bool:
    """Whether rounding alone accounts for every row's distance from a line."""
    slope = x.std() / y.std()
    if np.allclose(dx, dy) and abs(slope - 1) < 0.02:  # two readings that differ in the last digit
        return bool(min(np.ptp(x - y), np.ptp(x + y)) < dx.min() / 2)
    variances = (dx**2 + (slope * dy) ** 2) / 12
    weights = variances.min() / variances
    if not (np.isfinite(weights).all() and np.median(variances) < (x.std() / 20) ** 2):
        return False
    a, b = (values - np.average(values, weights=weights) for values in (x, y))
    misses = np.abs(a - b * (weights * b @ a) / (weights * b @ b))
    # The line itself is a little off, hence more than half a step.
    is_near = (misses <= 0.8 * (dx + slope * dy)).all()
    slack = 3 / np.sqrt(len(x))
    if is_named or misses.max() < _EXACT * x.std():
        return bool(is_near and np.mean(misses**2 / variances) < 1 + slack)
    # Unnamed, the misses must be just those of rounding one column or both. Slight noise differs.
    ratios = (np.mean(misses**2 / v) for v in (dx**2 / 12, (slope * dy) ** 2 / 12, variances))
    return bool(is_near and any(abs(ratio - 1) < slack for ratio in ratios))
