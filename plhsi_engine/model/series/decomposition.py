"""A robust fit of a series as known columns, plus a level, plus noise.

Far rows have no say in the level, so a spike does not make its neighbours look odd. A step breaks
the level in two, so the rows on either side are compared only with their own side.
"""

import math
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.lib.stride_tricks import sliding_window_view

from ...common.arrays import Floats, Ints, Mask
from ..heavy_fit import heavy_fit, start_weights
from .clock import Clock
from .local_level import BothWays, OneWay
from .local_noise import local_variances

# The variance of the level's move in one interval, over that of the noise: for a level that stands
# still, and the values that are tried for one that wanders.
_STILL = 1e-9
_PACES = (0.003, 0.01, 0.03, 0.1, 0.3, 1.0, 3.0, 10.0, 100.0)

# The first search for steps looks only a few rows to each side, as it does at this pace.
_FIRST_PACE = 0.1

# A row so many noise levels from what the others say has no say itself.
_FAR = 3.5

# A new level must last so many rows to be a step. A shorter run is one of outliers.
SHORTEST_LEVEL = 4

# The two sides of a row disagree once they differ by so many times the usual amount.
_DISAGREE = 2.5

# The fit nearly always settles in fewer rounds. Each search for steps can double their number.
_ROUNDS = 6
_STEP_SEARCHES = 4

# The start is fitted to at most so many rows.
_SAMPLE = 5000


class LevelStep(NamedTuple):
    """A step: the first sorted row after it, and the fit at that row on the old and new level."""

    row: int
    before: float
    after: float


def step_price(rows: int) -> float:
    """The deviance that a step must gain. Chance gives 1 steady series in 200 as much."""
    return 3 * math.log(rows) + 4


class Decomposition:
    """The fit of y (n,) to `columns` (n, k) and a level, all in the clock's order.

    coefficients: (k,) those of the columns.
    far: (n,) the rows that have no say, and `breaks` (n − 1,) the moves that are steps.
    pace: the variance of the level's move in one interval, over that of the noise.
    variances: (n,) that of each row about what the other rows predict.
    """

    def __init__(
        self, clock: Clock, y: Floats, columns: Floats, floor: float, wanders: bool, steps: bool
    ) -> None:
        """`floor` is the least that the noise level can be."""
        self._clock, self._y, self._columns, self._wanders = clock, y, columns, wanders
        self._allows_steps = steps
        self._floor = max(floor, 1e-9 * float(np.median(np.abs(y))), 1e-100)
        self.breaks: Mask = np.zeros(len(y) - 1, dtype=bool)
        if wanders or steps:
            self._start_from_changes()
        else:
            self._start_from_values()
        if steps:
            self.pace = _FIRST_PACE
            self._find_steps()
        for done in range(_ROUNDS):
            before = self.far, self.breaks
            self._fit()
            if steps:
                self._find_steps()
            self._find_far_rows()
            if done and all(map(np.array_equal, before, (self.far, self.breaks))):
                break
        else:
            self._fit()
            self._judge()

    @property
    def _rest(self) -> Floats:
        """(n,) what the columns leave of y: the level and the noise."""
        return self._y - self._columns @ self.coefficients

    def _moves(self, pace: float) -> Floats:
        return np.where(self._clock.ends | self.breaks, np.inf, pace * self._clock.gaps)

    @property
    def neighbours(self) -> BothWays:
        """The filter that predicts each row from the others."""
        return BothWays(self._moves(self.pace), ~self.far)

    def _start_from_values(self) -> None:
        """A first fit for a level that cannot move, under which a long run of rows may be far."""
        series = self._clock.series
        values = pd.DataFrame(np.column_stack([self._y, self._columns]))
        centred = (values - values.groupby(series).transform("median")).to_numpy()
        y, basis = centred[:, 0], np.column_stack([np.ones(len(series)), centred[:, 1:]])
        rows = np.linspace(0, len(y) - 1, min(len(y), _SAMPLE)).astype(np.intp)
        fit = heavy_fit(basis[rows], y[rows], start_weights(y[rows]), floor=self._floor)
        coefficients = _solved(basis[rows], y[rows] - fit.residuals)
        self.coefficients, residuals = coefficients[1:], y - basis @ coefficients
        typical, self._noise = local_variances(residuals, series, self._floor)
        self.far: Mask = residuals**2 > _FAR**2 * typical * self._noise

    def _start_from_changes(self) -> None:
        """A first fit to the changes from row to row, in which a step is only one far value."""
        rows = np.flatnonzero(~self._clock.ends)[-_SAMPLE:]
        changes = self._y[rows + 1] - self._y[rows]
        self.coefficients = np.zeros(self._columns.shape[1])
        if len(self.coefficients) and len(rows):
            basis = self._columns[rows + 1] - self._columns[rows]
            fit = heavy_fit(basis, changes, start_weights(changes), floor=self._floor)
            self.coefficients = _solved(basis, changes - fit.residuals)
        rest, series = self._rest, self._clock.series
        jumps = np.append(0.0, np.where(self._clock.ends, 0.0, np.diff(rest)))
        typical, self._noise = local_variances(jumps, series, self._floor)
        # The median of this many rows ignores every run that is too short to be a step.
        width = 2 * SHORTEST_LEVEL - 1
        first, last = series.searchsorted(series), series.searchsorted(series, side="right")
        low = np.clip(np.arange(len(rest)) - width // 2, first, np.maximum(last - width, first))
        medians = np.median(sliding_window_view(np.pad(rest, (0, width)), width)[low], axis=1)
        is_far = (rest - medians) ** 2 > _FAR**2 * typical * self._noise
        self.far = is_far & (last - first >= width)

    def _innovations(self, pace: float, values: Floats) -> tuple[Floats, Floats]:
        """Each usable row's standardised surprise given the rows before it, and its variance."""
        forward = OneWay(self._moves(pace), ~self.far)
        used = (forward.precision > 0) & ~self.far
        variances = (1 + 1 / forward.precision[used]) * self._noise[used]
        surprises = (values - forward.predictions(values))[used]
        return surprises / np.sqrt(variances)[:, None], variances

    def _misfit(self, pace: float) -> tuple[float, float]:
        """The deviance per row at this pace, and the variance of the noise."""
        surprises, variances = self._innovations(pace, self._rest[:, None])
        spare = len(surprises) - len(self.coefficients)
        if spare < 1:
            return math.inf, math.inf
        size = float(np.log(variances).mean())
        noise = max(float((surprises**2).sum()) / spare, self._floor**2 / math.exp(size))
        return math.log(noise) + size, noise

    def _fit(self) -> None:
        """Chooses the pace, and then the coefficients by generalised least squares."""
        self.pace = min(_PACES, key=self._misfit) if self._wanders else _STILL
        if len(self.coefficients):
            surprises = self._innovations(self.pace, np.column_stack([self._y, self._columns]))[0]
            self.coefficients = _solved(surprises[:, 1:], surprises[:, 0])

    def _find_steps(self) -> None:
        """Drops the steps that the others make needless, and adds the best in each stretch."""
        price = step_price(len(self._y))
        for search in range(_STEP_SEARCHES):
            before, after, variances = self.neighbours.across(self._rest)
            variances = (variances + self.pace * self._clock.gaps) * self._noise[1:]
            gains = (after - before) ** 2 / variances / self._misfit(self.pace)[1]
            # The noise was measured with the step still in it, which understates a large gain.
            n = len(self._y)
            gains = np.where(self.breaks, gains, -n * np.log1p(-np.minimum(gains / n, 0.999)))
            breaks = self.breaks & ((gains > price) | (search > 0))
            if np.array_equal(breaks, self.breaks):
                best = _best_in_each(gains, breaks | self._clock.ends, ~self.far)
                breaks[best[gains[best] > price]] = True
                if np.array_equal(breaks, self.breaks):
                    return
            self.breaks = breaks

    def _judge(self) -> Floats:
        """Sets `variances`, and returns (n,) each row's squared distance from the others."""
        both, rest = self.neighbours, self._rest[:, None]
        before, after = (side[:, 0] for side in both.sides(rest))
        residuals = (rest - both.predictions(rest))[:, 0]
        variances = both.variances
        if self._wanders:
            variances = variances * self._one_sided(both, residuals, rest[:, 0] - before)
        floor = self._floor / math.sqrt(np.median(variances))
        typical, self._noise = local_variances(
            residuals / np.sqrt(variances), self._clock.series, floor
        )
        typical *= len(rest) / max(len(rest) - len(self.coefficients), 1)
        self.variances: Floats = variances * self._noise * typical
        if self._wanders:
            self.variances += self._disagreement(both, after - before)
        return residuals**2 / self.variances

    def _one_sided(self, both: BothWays, residuals: Floats, surprises: Floats) -> Floats:
        """(n,) a factor for the rows that are predicted more from one side, as at an end or a gap.

        Two sides cancel a slope and one does not, which matters in a series that is smooth.
        """
        used = (both.from_before > 0) & ~self.far
        if not used.any():
            return np.ones(len(used))
        one = np.mean(surprises[used] ** 2 / (1 + 1 / both.from_before[used]) / self._noise[used])
        two = np.mean(residuals[used] ** 2 / both.variances[used] / self._noise[used])
        excess = max(one / two - 1, 0.0) if two else 0.0
        return 1 + excess * (2 * both.share_before - 1) ** 2

    def _disagreement(self, both: BothWays, differences: Floats) -> Floats:
        """(n,) the variance that a row gains where the level moves fast, as on a ramp.

        The row may then lie anywhere between its two sides, up to half their difference away.
        """
        used = (both.from_before > 0) & (both.from_after > 0)
        added = np.zeros(len(used))
        if used.any():
            shape = (1 / both.from_before[used] + 1 / both.from_after[used]) * self._noise[used]
            squares = differences[used] ** 2
            usual = shape * np.quantile(squares / shape, 0.68)  # One standard deviation.
            added[used] = np.maximum(squares - _DISAGREE**2 * usual, 0.0) / 4
        return added

    def _find_far_rows(self) -> None:
        """Keeps the far rows that still are, and adds those that are farther than both beside."""
        squares = self._judge()
        rivals = np.pad(np.where(self.far, 0.0, squares), 1)
        is_peak = (squares >= rivals[:-2]) & (squares >= rivals[2:])
        self.far = (squares > _FAR**2) & (self.far | is_peak)
        if self._allows_steps:  # So long a run is a level, and needs its say to be found as one.
            self.far &= ~_in_long_runs(self.far)

    @property
    def deviance(self) -> float:
        """The misfit of all rows, with the price of the far rows and of the steps."""
        n = len(self._y)
        prices = _FAR**2 * self.far.sum() + step_price(n) * self.breaks.sum()
        return n * self._misfit(self.pace)[0] + float(prices)

    @property
    def steps(self) -> list[LevelStep]:
        """The steps, in the clock's order."""
        before, after, _ = self.neighbours.across(self._rest)
        known = self._y - self._rest
        return [
            LevelStep(move + 1, before[move] + known[move + 1], after[move] + known[move + 1])
            for move in np.flatnonzero(self.breaks).tolist()
        ]


def _solved(basis: Floats, y: Floats) -> Floats:
    """Least squares, with 0 for what the columns do not determine."""
    gram = basis.T @ basis
    size = np.sqrt(gram.diagonal())
    size[size == 0] = 1.0
    ridge = 1e-10 * np.eye(len(size))
    return np.linalg.solve(gram / np.outer(size, size) + ridge, basis.T @ y / size) / size


def _in_long_runs(marks: Mask) -> Mask:
    """Which marks lie in a run of at least `SHORTEST_LEVEL`."""
    runs = np.cumsum(~marks)
    return marks & (np.bincount(runs, marks)[runs] >= SHORTEST_LEVEL)


def _best_in_each(gains: Floats, breaks: Mask, has_say: Mask) -> Ints:
    """In each stretch between `breaks`, the best move that leaves rows enough on each side."""
    stretch = np.append(0, breaks.cumsum())
    counts = np.append(0, has_say.cumsum())
    first, last = stretch.searchsorted(stretch[:-1]), stretch.searchsorted(stretch[:-1], "right")
    fewest = np.minimum(counts[1:-1] - counts[first], counts[last] - counts[1:-1])
    moves = np.flatnonzero(fewest >= SHORTEST_LEVEL)
    moves = moves[np.argsort(-gains[moves], kind="stable")]
    return moves[np.unique(stretch[moves], return_index=True)[1]]
