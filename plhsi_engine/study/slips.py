"""Common slips that would explain a far row. They are suggested, never applied.

A slip is named only if it makes the recorded value several times likelier than it would be as an
outlier of no particular size. That keeps coincidences out.
"""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ..analysis.questions import design_row
from ..method.distributions.student import quantile
from .study import Study

# How much likelier. Digits can be swapped in several places, and some swap often lands in range.
ODDS = {"factor": 3.0, "sign": 12.0, "digits": 25.0, "cells": 1.0}

# An outlier's distance is taken to be spread evenly, in its log, over e³ on either side.
_LOG_RANGE = 6.0

# A nearer row needs no explanation.
NEAREST = 3.0


class Expectation(NamedTuple):
    """What the clean fit says of a row, on the model's scale."""

    centre: float
    error: float
    reach: float  # 95% of ordinary rows lie within this.


class Slip(NamedTuple):
    """`values` would undo it, by column."""

    kind: str
    story: str
    values: dict[str, float]


def expectation(study: Study, position: int) -> Expectation | None:
    result = study.result
    if test := study.row_tests.get(study.row_key(position)):
        centre = result.fits.response[position] - test.statistic
        error, df = test.std_error, test.spare_df
    else:
        centre, df = result.fits.clean[position], result.spare_df
        error = float(np.broadcast_to(result.sigma, len(result.observed))[position])
    return Expectation(centre, error, quantile(0.95, df) * error) if error > 0 else None


def slips(study: Study, position: int) -> list[Slip]:
    """The likeliest first."""
    expected, scale = expectation(study, position), study.scale
    y = np.array([study.result.observed[position]])
    if (
        not expected
        or (distance := abs(scale.forward(y)[0] - expected.centre)) < NEAREST * expected.error
    ):
        return []
    found = []
    for slip, stretch, centre in _candidates(study, position, float(y[0]), expected.centre):
        value = np.array([slip.values[study.recorded]])
        if (
            not scale.allows(value)[0]
            or abs(miss := scale.forward(value)[0] - centre) > expected.reach
        ):
            continue
        density = np.exp(-((miss / expected.error) ** 2) / 2) / (
            expected.error * np.sqrt(2 * np.pi)
        )
        if study.model.response != "plain" and value[0] and y[0]:
            stretch *= float(np.exp(scale.log_slope(value) - scale.log_slope(y))[0])
        found.append((density * stretch * _LOG_RANGE * distance / ODDS[slip.kind], slip))
    return [slip for odds, slip in sorted(found, key=lambda pair: -pair[0]) if odds >= 1]


def _candidates(
    study: Study, position: int, y: float, centre: float
) -> Iterator[tuple[Slip, float, float]]:
    """Each slip, how it stretches the value, and the centre that the mended row should be near."""
    name = study.recorded
    for factor in 10, 1000:
        for mended, word in (y / factor, "large"), (y * factor, "small"):
            story = f"a value {factor:,} times too {word}, as from a slipped decimal or other units"
            yield (
                Slip("factor", story, {name: float(f"{mended:.12g}")}),
                mended / y if y else 0.0,
                centre,
            )
    yield Slip("sign", "a lost or added minus sign", {name: -y}), 1.0, centre
    text = np.format_float_positional(y, precision=12, fractional=False, trim="-")
    places = [k for k, letter in enumerate(text) if letter.isdigit()]
    for a, b in pairwise(places):
        swapped = f"{text[:a]}{text[b]}{text[a + 1 : b]}{text[a]}{text[b + 1 :]}"
        yield Slip("digits", "two neighbouring digits swapped", {name: float(swapped)}), 1.0, centre
    yield from _swapped_cells(study, position, y, centre)


def _swapped_cells(
    study: Study, position: int, y: float, centre: float
) -> Iterator[tuple[Slip, float, float]]:
    """Only where the other cell is odd for its column too, and the response would not be."""
    row, frame = study.rows[position], study.table.frame
    for other in (
        n for n, kind in study.table.kinds.items() if kind == "number" and n != study.recorded
    ):
        x, rest = float(frame.at[row, other]), frame[other].drop(row).dropna().to_numpy(float)
        if len(rest) < 5 or np.isnan(x):
            continue
        low, high = np.quantile(rest, [0.01, 0.99])
        if low <= x <= high or not low <= y <= high or (other in study.model.log and y <= 0):
            continue
        mended = centre
        if other in study.sample.X:
            values = study.sample.X.iloc[position].to_dict() | {other: y}
            result = study.result
            mended = float(design_row(result.design, values) @ result.fits.clean_coefficients)
        story = f"the cells of {study.recorded} and {other} swapped"
        yield Slip("cells", story, {study.recorded: x, other: y}), 1.0, mended
