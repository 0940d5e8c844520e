"""Common slips that would explain a far row. They are suggested, never applied.

A slip is named only if undoing it gives a value that the column could hold, and if it makes the
recorded value several times likelier than it would be as an outlier of no particular size.
"""

from collections.abc import Iterator
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import pandas as pd

from ..common.arrays import Floats
from ..method.distributions.student import quantile
from ..model.recipe import taken_over
from ..model.rounding import Precision, grid_of
from .analyze import Analysis

# How much likelier. Digits can be swapped in several places, and some swap often lands in range.
ODDS = {"factor": 3.0, "sign": 12.0, "digits": 25.0, "cells": 1.0}

# An outlier's distance is taken to be spread evenly, in its log, over e³ on either side.
_LOG_RANGE = 6.0

# A row within so many standard errors needs no explanation.
NEAREST = 3.0

# Two cells look swapped only in columns with so many values, and outside this share of each end.
_FEWEST_FOR_SWAP = 5
_OUTER_SHARE = 0.01


class Expectation(NamedTuple):
    """What the clean fit says of a row, on the model's scale."""

    centre: float
    error: float
    reach: float  # 95% of ordinary rows lie within this.


class Slip(NamedTuple):
    """`values` would undo it, by column. `odds` says how well it explains the row: 1 is enough."""

    kind: str
    story: str
    values: dict[str, float]
    odds: float = 1.0


class _Guess(NamedTuple):
    """A slip, how undoing it stretches the value, and how it moves the row's expected value."""

    slip: Slip
    stretch: float = 1.0
    shift: float = 0.0


def expectation(result: Analysis, position: int) -> Expectation | None:
    """That of the row at this position among those in use; None if the others say nothing of it."""
    if test := next((test for test in result.tests if test.position == position), None):
        centre = result.fits.response[position] - test.statistic
        error, df = test.std_error, test.spare_df
    else:
        centre, df = result.fits.clean[position], result.spare_df
        error = result.noise.typical * result.problem.unit(position)
        if isinstance(result.noise.sigma, np.ndarray):
            error = float(result.noise.sigma[position])
    return Expectation(centre, error, quantile(0.95, df) * error) if error > 0 else None


def factor_slips(name: str, y: float) -> Iterator[Slip]:
    """The slips that would have made this column's value too large or too small by a factor."""
    for factor in 10, 100, 1000:
        for mended, word in (y / factor, "large"), (y * factor, "small"):
            story = f"a value {factor:,} times too {word}, as from a slipped decimal or other units"
            yield Slip("factor", story, {name: float(f"{mended:.12g}")})


class SlipFinder:
    """The slips of one analysis. `frame` holds the table's numbers, and `response` names one."""

    def __init__(self, result: Analysis, frame: pd.DataFrame, response: str) -> None:
        self._result, self._frame, self._response = result, frame, response
        self._ranges: dict[str, tuple[float, float] | None] = {}

    @cached_property
    def _grid(self) -> Precision:
        return grid_of(self._result.observed)

    def at(self, position: int, line: int) -> list[Slip]:
        """The likeliest first, for the row at `position` in the analysis, `line` in the frame."""
        result, scale = self._result, self._result.scale.at(position)
        expected, y = expectation(result, position), result.observed[position : position + 1]
        if not expected:
            return []
        distance = abs(scale.forward(y)[0] - expected.centre)
        if distance < NEAREST * expected.error:
            return []
        found = []
        for slip, stretch, shift in [*self._retyped(float(y[0])), *self._swapped(line)]:
            value = np.array([slip.values[self._response]])
            if not self._is_possible(value, position):
                continue
            miss = scale.forward(value)[0] - expected.centre - shift
            if abs(miss) > expected.reach:
                continue
            density = np.exp(-((miss / expected.error) ** 2) / 2) / expected.error
            if value[0] and y[0]:
                slopes = scale.log_slope(np.append(value, y))
                stretch *= float(np.exp(slopes[0] - slopes[1]))
            odds = density / np.sqrt(2 * np.pi) * stretch * _LOG_RANGE * distance / ODDS[slip.kind]
            found.append(slip._replace(odds=float(odds)))
        return sorted((slip for slip in found if slip.odds >= 1), key=lambda slip: -slip.odds)

    def _is_possible(self, value: Floats, position: int) -> bool:
        """Whether it has the column's precision, and a sign that some other value has too."""
        others = np.delete(self._result.observed, position)
        has_sign = not value[0] or bool((others * value[0] > 0).any())
        return has_sign and bool(
            self._result.scale.at(position).allows(value)[0] & self._grid.holds(value)[0]
        )

    def _retyped(self, y: float) -> Iterator[_Guess]:
        """The slips within one cell."""
        name = self._response
        for slip in factor_slips(name, y) if y else ():
            yield _Guess(slip, stretch=slip.values[name] / y)
        yield _Guess(Slip("sign", "a lost or added minus sign", {name: -y}))
        text = np.format_float_positional(y, precision=12, fractional=False, trim="-")
        places = [k for k, letter in enumerate(text) if letter.isdigit()]
        for a, b in pairwise(places):
            swapped = f"{text[:a]}{text[b]}{text[a + 1 : b]}{text[a]}{text[b + 1 :]}"
            if swapped.lstrip("-")[0] == "0" != text.lstrip("-")[0]:
                continue  # Nobody meant to write 050.
            yield _Guess(Slip("digits", "two neighbouring digits swapped", {name: float(swapped)}))

    def _swapped(self, line: int) -> Iterator[_Guess]:
        """Only where the other cell is odd for its column too, and the response would not be."""
        row, name = self._frame.iloc[line], self._response
        y = float(row[name])
        for other, x in row.items():
            if other == name or np.isnan(x) or not (ends := self._range(other)):
                continue
            if ends[0] <= y <= ends[1] and not ends[0] <= x <= ends[1]:
                story = f"the cells of {name} and {other} swapped"
                slip = Slip("cells", story, {name: float(x), other: y})
                if np.isfinite(shift := self._effect(other, line, float(x), y)):
                    yield _Guess(slip, shift=shift)

    def _range(self, name: str) -> tuple[float, float] | None:
        """A column's usual values: all but the outermost share, and at least one, at each end."""
        if name not in self._ranges:
            values = np.sort(self._frame[name].dropna().to_numpy(float))
            outer = max(int(_OUTER_SHARE * len(values)), 1)
            enough = len(values) > _FEWEST_FOR_SWAP
            self._ranges[name] = (values[outer], values[-1 - outer]) if enough else None
        return self._ranges[name]

    def _effect(self, predictor: str, line: int, before: float, after: float) -> float:
        """How far the row's expected value moves when this cell changes; 0 if it is unused."""
        result, model = self._result, self._result.model
        is_doubted = (self._frame.index[line], predictor) in model.doubted
        if predictor not in result.predictors or is_doubted or predictor in model.groups:
            return 0.0
        if predictor in taken_over(model):  # Its effect is no slope.
            return np.nan
        if predictor in model.log and after <= 0:
            return np.nan
        title = result.design.terms.title(predictor)
        if title not in result.design.names:
            return 0.0
        slope = result.fits.clean_coefficients[result.design.names.index(title)]
        return float(slope * (np.log(after / before) if predictor in model.log else after - before))
