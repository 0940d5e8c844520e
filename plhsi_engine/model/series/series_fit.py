"""What a series adds to the linear model, and what it has to tell."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from ...common.arrays import Floats
from ...common.errors import InputError
from ...common.formatting import by_count, counted, digits_to_tell, format_number
from ...common.row_names import RowNames
from ..rounding import STEP_DEVIATION, grid_of
from ..scales import Scale
from ..structure import Contribution, Ingredients
from .clock import Clock, read_clock
from .decomposition import SHORTEST_LEVEL, Decomposition, LevelStep
from .seasons import season_columns

if TYPE_CHECKING:
    from ..recipe import Model

STEADY, TREND, WANDERING = "steady", "trend", "wandering"

# Up to so many series each have a trend of their own. More of them share one.
_MOST_TRENDS = 50

# It takes so many rows in a month or a weekday to tell which of them is wrong.
_ENOUGH_CYCLES = 3

# So many steps are described, the largest.
_NAMED_STEPS = 3


@dataclass(frozen=True, eq=False, kw_only=True)
class SeriesFit(Contribution):
    """The offset is the level that the other rows give each row.

    unjudged: how many rows have no other row in their series to be compared with.
    thinnest: the fewest rows that any one place in a season has.
    shares_level: other predictors compete with a moving level to explain the response.
    """

    scale: Scale
    clock: Clock
    steps: list[LevelStep]
    unjudged: int
    thinnest: float
    shares_level: bool
    names: RowNames

    def remarks(self, response: str) -> list[str]:
        said = self.notes(response)
        if self.shares_level:
            said.append(
                "The level is held fixed, so the other predictors' coefficients are less certain "
                "than their standard errors say."
            )
        return said

    def notes(self, response: str) -> list[str]:
        largest = sorted(self.steps, key=lambda step: -abs(step.after - step.before))
        said = [self._about(step, response) for step in sorted(largest[:_NAMED_STEPS])]
        if more := len(largest[_NAMED_STEPS:]):
            said.append(f"It has {counted(more, 'smaller step')} too.")
        if said:
            said.append("A step is no outlier, but may have a cause worth knowing.")
        if self.unjudged:
            has = by_count(self.unjudged, "has", "have")
            said.append(
                f"{counted(self.unjudged, 'row')} {has} no other in the same series, and could "
                "not be judged."
            )
        if self.thinnest < _ENOUGH_CYCLES:
            said.append(
                "Part of the pattern was seen at most twice. A value cannot be judged there, or if "
                "two disagree, either may be the wrong one."
            )
        return said

    def _about(self, step: LevelStep, response: str) -> str:
        position = int(self.clock.order[step.row])
        ends = self.scale.at(position).back(np.array([step.before, step.after])).tolist()
        before, after = (format_number(end, digits_to_tell(*ends)) for end in ends)
        title = self.clock.titles[self.clock.series[step.row]]
        subject = f"In {title}, {response}" if title else response
        way = "up" if step.after > step.before else "down"
        when, row = self.clock.when(step.row), self.names(position)
        place = row if when == self.names.label(position) else f"{when}, in {row}"
        return f"{subject} steps {way} at {place}, from about {before} to {after}."


def decomposed(
    clock: Clock, model: "Model", scale: Scale, observed: Floats, ordinary: Floats
) -> tuple[Decomposition, dict[str, Floats], Floats]:
    """The fit of a model to the clock's rows, its seasons' columns, and (n, k) its trend's.

    `observed` and the `ordinary` columns are in the table's order. The fit's columns are the
    ordinary ones, then the seasons', then the trend's.
    """
    observed, scale = observed[clock.order], scale.at(clock.order)
    seasons, trends = season_columns(clock, [*map(str, model.seasons)]), _trends(clock, model.level)
    known = ordinary[clock.order]
    columns = np.column_stack([known - known.mean(axis=0), *seasons.values(), trends])
    _require_rows(len(observed), columns.shape[1] + len(np.unique(clock.series)) + SHORTEST_LEVEL)
    steps = grid_of(observed).steps(observed) * np.exp(scale.log_slope(observed))
    floor = STEP_DEVIATION * float(np.median(steps))
    y = scale.forward(observed)
    fit = Decomposition(clock, y, columns, floor, model.level == WANDERING, model.steps)
    return fit, seasons, trends


def _require_rows(count: int, needed: int) -> None:
    if count < needed:
        raise InputError(
            f"Too few rows: there are {count:,}, and this series needs at least {needed:,}. Add "
            "rows, or choose fewer seasons, predictors or groups."
        )


def _trends(clock: Clock, level: str) -> Floats:
    """(n, k) the columns of a straight rise or fall. A level that wanders may drift as well."""
    if level == STEADY:
        return np.empty((len(clock.times), 0))
    time = (clock.times - clock.times.mean()) / (np.ptp(clock.times) or 1.0)
    present = np.unique(clock.series)
    if len(present) > _MOST_TRENDS:
        return time[:, None]
    return time[:, None] * (clock.series[:, None] == present)


def fit_series(given: Ingredients) -> SeriesFit:
    """The level as an offset, and the seasons as columns.

    A neighbour's season is no part of the level. So each season's column is taken less what the
    neighbours predict of it, just as the response is, and the engine fits its size.
    """
    model, observed = given.model, given.observed
    _require_rows(len(observed), SHORTEST_LEVEL + 1)
    clock = read_clock(given.taken, model.series, model.series_by)
    scale = given.scale.along(observed, clock.order)
    fit, seasons, trends = decomposed(clock, model, scale, observed, given.ordinary)
    count, neighbours = given.ordinary.shape[1], fit.neighbours
    explained = (given.ordinary - given.ordinary.mean(axis=0)) @ fit.coefficients[:count]
    trend = trends @ fit.coefficients[count + len(seasons) :]
    rest = (scale.forward(observed) - explained)[clock.order] - trend
    predicted = neighbours.predictions(np.column_stack([rest, *seasons.values()]))
    in_table = clock.order.argsort()
    columns = {
        title: (column - predicted[:, k])[in_table]
        for k, (title, column) in enumerate(seasons.items(), start=1)
    }
    return SeriesFit(
        columns=columns,
        offset=(predicted[:, 0] + trend)[in_table],
        variances=fit.variances[in_table],
        scale=scale,
        clock=clock,
        steps=fit.steps,
        unjudged=int(neighbours.is_alone.sum()),
        thinnest=float(min(map(np.count_nonzero, seasons.values()), default=np.inf)),
        shares_level=bool(count) and model.level != STEADY,
        names=given.names,
    )
