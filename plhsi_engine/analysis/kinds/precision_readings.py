"""The ways in which another column could give a response's precision, at a first glance."""

from collections.abc import Iterator, Mapping
from enum import IntEnum
from typing import NamedTuple

import numpy as np
import pandas as pd

from ...common.arrays import Floats
from ...model.rate_scales import OutOf, PerExposure, RateScale
from ...model.rounding import grid_of
from ...tables import precision_names as called
from .base import is_number

# A glance takes in about so many rows.
_GLANCE = 300

# Up to this share of the rows, and always one, may break a pattern: those are the slips.
_SLIP_SHARE = 0.1

# Unless both names speak for a rate, its denominator spans this factor, in at least so many rows.
_LEAST_SPAN = 3.0
_FEWEST_UNNAMED = 8

# If neither does, the rows scatter at most so many times as much as counts would by chance.
_MOST_SCATTER = 3.0

# Among more other columns than this, some pair would look like a rate by chance.
_MOST_COLUMNS_UNNAMED = 3

# A percent of n gives whole counts. That is telling if chance would do so this rarely.
_WHOLE_BY_CHANCE = 1e-4

# A rate that was worked out from a count and its n matches them within this, in ln.
_ROUNDED_RATE = 0.03

# At most so many readings are fitted.
_MOST_READINGS = 3


class Backing(IntEnum):
    """How much the columns' names, or their digits, speak for a reading."""

    NONE = 0
    SOME = 1
    FULL = 2


class Reading(NamedTuple):
    """A column, and its role in `Model.precision`."""

    column: str
    role: str
    backing: Backing

    @property
    def is_estimate(self) -> bool:
        return self.role in ("se", "variance")


def number_columns(frame: pd.DataFrame) -> dict[str, Floats]:
    """The columns of numbers by name, with NaN at their gaps."""
    return {
        str(name): column.to_numpy(float, na_value=np.nan)
        for name, column in frame.items()
        if is_number(column)
    }


def readings(
    name: str, y: Floats, others: Mapping[str, Floats], partners: list[str]
) -> list[Reading]:
    """The likeliest few for this response.

    A column that is just called "se" belongs to it if it is one of its `partners`, or if the
    response is called an estimate.
    """
    if called.error_role(name) and not called.names_events(name):
        return []
    found, step = list(_errors(name, others, partners)), len(y) // _GLANCE + 1
    values = y[::step]
    if not _mostly(values[~np.isnan(values)] >= 0):
        return found[:_MOST_READINGS]
    for other, column in others.items():
        sizes = column[::step]
        both = np.isfinite(values) & np.isfinite(sizes) & (sizes > 0)
        if both.sum() > max(0.7 * len(values), 3) and (np.diff(sizes[both]) != 1).any():
            found += _parts_of_n(name, values[both], other, sizes[both])
            found += _counts(name, values[both], other, sizes[both])
    if len(others) > _MOST_COLUMNS_UNNAMED:
        found = [reading for reading in found if reading.backing]
    return sorted(found, key=lambda reading: -reading.backing)[:_MOST_READINGS]


def is_rate_of(values: Floats, counts: Floats, sizes: Floats) -> bool:
    """Whether these values are the counts over their sizes, in any unit."""
    rows = (values > 0) & (counts > 0) & (sizes > 0) & np.isfinite(values + counts + sizes)
    logs = np.log(values[rows]) - np.log(counts[rows]) + np.log(sizes[rows])
    return len(logs) > 2 and bool(np.median(np.abs(logs - np.median(logs))) < _ROUNDED_RATE)


def _mostly(holds: np.ndarray) -> bool:
    return int(np.count_nonzero(~holds)) <= max(_SLIP_SHARE * len(holds), 1)


def _are_whole(values: Floats) -> bool:
    return _mostly(values == values.round())


def _errors(name: str, others: Mapping[str, Floats], partners: list[str]) -> Iterator[Reading]:
    """The columns of standard errors, or of variances, that belong to this response."""
    for other, column in others.items():
        if not (role := called.error_role(other)) or not _mostly(column[~np.isnan(column)] > 0):
            continue
        if words := called.bare_words(other):
            belongs = words <= called.bare_words(name)
        elif called.names_estimate(name):
            belongs = True
        else:
            belongs = other in partners and not any(map(called.names_estimate, others))
        if belongs or (called.names_log(other) and other in partners):
            yield Reading(other, role, Backing.FULL)


def _parts_of_n(name: str, y: Floats, other: str, sizes: Floats) -> Iterator[Reading]:
    """The response as a percent or a share of these sizes."""
    is_share = _mostly(y <= 1) and not _are_whole(y)
    if not (_mostly(y <= 100) and _are_whole(sizes)):
        return
    is_named = called.names_percent(name) or called.names_share(name)
    if not (is_named or called.names_denominator(other)):
        return
    readings = [("share", 1), ("percent", 100)] if is_share else [("percent", 100)]
    for role, whole in readings:
        if _gives_whole_counts(y, sizes / whole):
            yield Reading(other, role, Backing.FULL)
            return
    if is_named and called.names_denominator(other):
        role = "percent" if called.names_percent(name) else readings[0][0]
        # A "rate" may be per thousand, and a percent may be of anything.
        yield Reading(other, role, Backing.SOME)


def _gives_whole_counts(y: Floats, per_value: Floats) -> bool:
    """Whether the values, up to their rounding, are whole counts more often than by chance."""
    chances = grid_of(y).steps(y) * per_value
    counts = y * per_value
    telling = (chances < 0.5) & (y > 0)
    fits = np.abs(counts - counts.round())[telling] <= 0.51 * chances[telling]
    log_chance = np.log(np.maximum(chances[telling][fits], 1e-3)).sum()
    return _mostly(fits) and bool(log_chance < np.log(_WHOLE_BY_CHANCE))


def _counts(name: str, y: Floats, other: str, sizes: Floats) -> Iterator[Reading]:
    """The response as events out of these sizes, or else in them as an exposure."""
    if not _are_whole(y) or called.names_percent(name):
        return
    is_exposure, is_events = called.names_exposure(other), called.names_events(name)
    ones = np.ones(len(y))
    scale: RateScale
    if not is_exposure and _are_whole(sizes) and _mostly(y <= sizes):
        role, scale, is_named = "events", OutOf(sizes, ones), called.names_denominator(other)
    elif is_exposure or is_events:
        role, scale, is_named = "exposure", PerExposure(sizes, ones), is_exposure
    else:
        return
    backing = Backing(is_named + is_events)
    if role == "events" and called.names_count_of(name, other):
        backing = Backing.FULL
    low, high = np.quantile(sizes, [0.05, 0.95])
    if backing < Backing.FULL and (len(y) < _FEWEST_UNNAMED or high < _LEAST_SPAN * low):
        return
    if not backing:
        if role == "events" and np.count_nonzero(y > sizes) > 1:
            return  # With no name to go by, this more likely refutes the reading than the rows.
        tested = scale.forward(y)
        scatter = np.abs(tested - np.median(tested)) / np.sqrt(scale.variances)
        if np.quantile(scatter, 0.68) > _MOST_SCATTER:
            return
    yield Reading(other, role, backing)
