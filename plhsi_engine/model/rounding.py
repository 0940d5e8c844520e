"""The precision that values were recorded with, and what it does to a residual.

A value rounded to a step h is off by up to h/2, with a variance of h²/12. So the noise level is
never less than that, and a gap of one step between two residuals may be no gap at all.
"""

from typing import NamedTuple

import numpy as np

from ..common.arrays import Floats, Ints, Mask
from ..common.options import Option, yes_or_no
from .part import Switch

# The standard deviation of a rounding error, in steps.
STEP_DEVIATION = 12**-0.5

# Single precision, in which statistics packages store numbers, keeps about this much of a value.
_STORED = 2e-7

# No step is taken to be finer than this share of a value, or else of the column's spread.
_FINEST_OF_VALUE = 2e-6
_FINEST_OF_SPREAD = 1e-4

# A column is on a grid if all values but this share, or but one, are on it.
_ODD_SHARE = 0.01

# With fewer values, one that is off the grid of the others may be so by chance.
_FEWEST_FOR_ODD = 12

# Steps above 1, or off the decimal grid, need so many distinct values to be believed.
_FEWEST_FOR_COARSE = 5

# The grid is judged by so many values.
_SAMPLE = 2000

# Single precision hides whether a value is on a grid that needs more digits than this.
_MOST_DIGITS = 6


class AllowForRounding(Switch):
    """Whether the noise and the scan's gaps allow for the precision of the recorded values."""

    option = Option[bool](
        "Allowing for rounding",
        "Allow for rounding",
        yes_or_no,
        name="rounding",
        help="For counts, ratings and rounded totals: one recording step is no gap. The scan also "
        "tests a value that has more decimals than the rest of its column.",
        default=False,
    )
    sentence = "The tests allowed for the precision that the values were recorded with."
    is_routine = True


class Rounding(NamedTuple):
    """What the method needs of the rounding, in its own units.

    floor: the least that the noise level can be.
    margins: (n,) how much of a gap beside each row may be due to rounding, or None.
    odd_rows: the rows whose response has more decimals than the others'.
    """

    floor: float = 0.0
    margins: Floats | None = None
    odd_rows: Ints = np.empty(0, dtype=np.intp)


UNROUNDED = Rounding()


class Precision(NamedTuple):
    """How a column was recorded: to a `step`, which may be 0, and to at most so many `digits`.

    `lattice` is the least distance between values that often repeat, as thirds do, or else 0.
    """

    step: float
    lattice: float
    digits: int | None
    spread: float

    def steps(self, values: Floats) -> Floats:
        """The recording step of each of these values. One with more decimals has a finer one."""
        sizes = np.abs(values)
        finest = np.minimum(_FINEST_OF_VALUE * sizes, _FINEST_OF_SPREAD * self.spread)
        usual = np.where(self.holds(values), max(self.step, self.lattice), self.step / 10)
        steps = np.maximum(finest, usual)
        if self.digits is None:
            return steps
        return np.maximum(steps, _unit_of_digit(sizes, self.digits))

    def holds(self, values: Floats) -> Mask:
        """Which of these values could have been recorded in this column."""
        return _is_multiple(values, self.step) if self.step else np.ones(len(values), dtype=bool)


def grid_of(values: Floats) -> Precision:
    """The grid of a column without gaps."""
    if len(values) > _SAMPLE:  # By order, so that the order of the rows has no say.
        values = np.sort(values)[np.linspace(0, len(values) - 1, _SAMPLE).astype(np.intp)]
    distinct, counts = np.unique(values, return_counts=True)
    sizes = np.abs(distinct[distinct != 0])
    if not len(sizes):
        return Precision(1.0, 0.0, None, 0.0)
    allowed = max(int(_ODD_SHARE * len(values)), 1) if len(values) >= _FEWEST_FOR_ODD else 0
    top = int(np.floor(np.log10(np.median(sizes))))
    step = 0.0
    for trial in _decimal_steps(top, coarse=len(distinct) >= _FEWEST_FOR_COARSE):
        off = counts[~_is_multiple(distinct, trial)].sum()
        # Beside a pile, one odd value may be all there is to go by.
        if off <= allowed and 2 * off < max(len(distinct), 3):
            step = trial
            break
    spread = float(np.median(np.abs(distinct - np.median(distinct))))
    return Precision(step, _lattice(distinct, counts), _digits(sizes, step), spread)


def _decimal_steps(top: int, coarse: bool) -> list[float]:
    """500, 100, 50, 10 and so on down, for values whose first digit is worth 10 to the `top`."""
    steps = [lead * 10.0**power for power in range(top, top - _MOST_DIGITS, -1) for lead in (5, 1)]
    if coarse:
        return [*steps, 1.0] if steps[-1] > 1 else steps
    return [step for step in (1.0, *steps) if step <= 1 and f"{step:e}"[0] == "1"]


def _is_multiple(values: Floats, step: float | Floats) -> Mask:
    ratio = values / step
    return np.abs(ratio - np.round(ratio)) <= np.minimum(_STORED * np.abs(ratio), 0.02)


def _unit_of_digit(sizes: Floats, digit: int) -> Floats:
    """What the digit in this place is worth in each of these sizes; 0 for a size of 0."""
    with np.errstate(divide="ignore"):
        return 10.0 ** (np.floor(np.log10(sizes * (1 + _STORED))) + 1 - digit)


def _digits(sizes: Floats, step: float) -> int | None:
    """The significant digits that the values were rounded to, if that is coarser than the step."""
    for digits in range(2, _MOST_DIGITS + 1):
        units = _unit_of_digit(sizes, digits)
        if np.count_nonzero(units > 2 * step) < _FEWEST_FOR_COARSE:
            return None
        if np.count_nonzero(~_is_multiple(sizes, units)) <= _ODD_SHARE * len(sizes):
            return digits
    return None


def _lattice(distinct: Floats, counts: Ints) -> float:
    """The least step between the values, if most of them repeat; otherwise 0."""
    repeated = distinct[counts > 1]
    if len(repeated) < _FEWEST_FOR_COARSE or 3 * len(distinct) > counts.sum():
        return 0.0
    return float(np.diff(repeated).min())


def odd_rows(y: Floats, grid: Precision) -> Ints:
    """The few rows whose value has more decimals than all others, as after a slipped point."""
    step = min(10.0 ** np.floor(np.log10(grid.step * (1 + _STORED))), 1.0) if grid.step else 0.0
    if not step or len(y) < _FEWEST_FOR_ODD:
        return np.empty(0, dtype=np.intp)
    odd = ~_is_multiple(y, step)
    others = np.abs(y[~odd & (y != 0)])
    if not len(others) or odd.sum() > max(_ODD_SHARE * len(y), 1):
        return np.empty(0, dtype=np.intp)
    # Rounding to three digits gives 9.87 more decimals than 10.2 or 98.3, which is no slip.
    has_all_digits = np.abs(y) * 10 >= _unit_of_digit(others.max(keepdims=True), 1)
    just_below = (np.abs(y) < others.min()) & (2 * np.abs(y) > others.min())
    return np.flatnonzero(odd & ~(just_below & has_all_digits))
