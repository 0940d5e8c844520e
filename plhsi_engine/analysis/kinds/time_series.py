"""A column that runs in time, and the choice of its seasons, level and steps."""

import math
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import scipy  # Its slow parts load on first use.

from ...common.arrays import Floats, Ints, Mask
from ...common.errors import InputError
from ...common.normal_noise import NORMAL_MAD
from ...method.problem import Problem
from ...model.recipe import PLAIN, Model, changed_model, limited_to
from ...model.scales import SCALES, Compass, Logarithm, Plain
from ...model.scales.square_root import SquareRoot
from ...model.series.clock import Clock
from ...model.series.seasons import SEASONS, ticks
from ...model.series.series_fit import STEADY, TREND, WANDERING, decomposed
from ..search import PRICE_PER_ROW
from ..search_space import usable_scales
from .base import ColumnPlan, Subject, TableKind
from .directions import are_directions
from .time_columns import Timing, find_timing

# The rows must show a pattern in time at this level before a series is fitted at all.
_EVIDENCE = 0.005

# The prices in deviance. Each is reached by chance in about 1 series in 300. A season also pays for
# each of its columns, and more if it is a period that was searched for.
_LEVEL_PRICES = {STEADY: 0.0, TREND: 8.0, WANDERING: 16.0}
_SEASON_PRICE = 8.0
_COLUMN_PRICE = 1.0
_PERIOD_COLUMN_PRICE = 3.0

# A pattern must be seen nearly twice to be one, and a period that was searched for three times.
_CYCLES = 1.9
_CYCLES_OF_A_PERIOD = 3
_PERIODS = (*range(2, 25), 48, 52)

# A residual beyond so many noise levels is an outlier of the usual model.
_FAR = 4.0

# Up to so many far rows that leave a quiet series and come back are outliers, and no two steps.
_LONGEST_EXCURSION = 10

# The choice is made on the last so many rows of a longer table.
_SAMPLE = 3000


class TimeSeries(TableKind):
    """Proposes a series where the usual model leaves a pattern in time."""

    def propose(self, subject: Subject) -> ColumnPlan | None:
        if not (timing := find_timing(subject.others)):
            return None
        used = timing.rows & ~subject.y.isin(subject.start.piles).to_numpy()
        if not used.all():
            subject = replace(subject, y=subject.y[used], others=subject.others[used])
            if not (timing := find_timing(subject.others)):
                return None
        clock, is_compass = timing.clock, are_directions(subject.y)
        predictors, start = _without_time(subject, timing)
        if is_compass:
            start = replace(start, response=Compass.key)
        ordinary = Problem(subject.others[list(predictors)], subject.y, model=start)
        residuals = ordinary.lad.residuals[clock.order]
        if not (_has_runs(clock, residuals) or _has_season(clock, residuals)):
            return None
        scales = [Compass.key] if is_compass else _scales(ordinary.observed)
        series = replace(start, series=timing.time, series_by=timing.by)
        model, steps = _SeriesSearch(clock, ordinary).best(series, scales)
        if not (model.seasons or is_compass or _beats_usual(subject, clock, model, steps)):
            return None
        return ColumnPlan((*predictors, *timing.time, *timing.by), model)


def _beats_usual(subject: Subject, clock: Clock, model: Model, steps: Ints) -> bool:
    """Whether a series without seasons explains what the usual model, such as a curve, does not."""
    if not len(steps) and model.level != WANDERING:
        return False
    residuals = subject.problem(subject.usual).lad.residuals[clock.order]
    is_far = np.abs(residuals) > _FAR * np.median(np.abs(residuals)) / NORMAL_MAD
    if model.level == WANDERING and _has_runs(clock, residuals, ~is_far):
        return True
    if len(steps) == 2 and steps[1] - steps[0] <= _LONGEST_EXCURSION:
        return bool(is_far[steps[0] : steps[1]].mean() < 0.5)
    return len(steps) > 0


def _without_time(subject: Subject, timing: Timing) -> ColumnPlan:
    """The usual plan, less all that it makes of the time, its scale and its spread."""
    predictors, usual = subject.completed(subject.usual)
    kept = tuple(name for name in predictors if name not in (*timing.time, *timing.by))
    model = limited_to(replace(usual, resist_leverage=False), kept)
    return ColumnPlan(kept, changed_model(model, response=Plain.key, spread=PLAIN.spread))


def _scales(y: Floats) -> list[str]:
    usable = usable_scales(y)
    return [key for key in (Plain.key, Logarithm.key, SquareRoot.key) if key in usable]


def _ranks(values: Floats) -> Floats:
    """Ranks about 0, in which no outlier counts for much. Equal values share theirs."""
    ordered = np.sort(values)
    ranks = ordered.searchsorted(values) + ordered.searchsorted(values, side="right")
    return ranks - ranks.mean()


def _has_runs(clock: Clock, residuals: Floats, rows: Mask | slice = slice(None)) -> bool:
    """Whether the residuals of these rows resemble their neighbours', by rank and by size.

    A few rows on a new level at the end show only in the sizes, and an outlier swamps those.
    """
    residuals, is_joined = residuals[rows], np.diff(clock.series[rows]) == 0
    least = -scipy.special.ndtri(_EVIDENCE) * math.sqrt(is_joined.sum())
    return any(
        (centred[1:] * centred[:-1])[is_joined].sum() > least * np.mean(centred**2)
        for centred in (_ranks(residuals), residuals - residuals.mean())
    )


def _cycles(clock: Clock) -> dict[str, Floats]:
    """The seasons that suit the clock, each with every row's place in it."""
    if clock.dates is None:
        count, longest = ticks(clock).round(), np.bincount(clock.series).max()
        return {str(k): count % k for k in _PERIODS if _CYCLES_OF_A_PERIOD * k <= longest}
    span = np.ptp(clock.times) + clock.interval
    return {
        key: np.asarray(season.place(clock.dates))
        for key, season in SEASONS.items()
        if season.intervals[0] < clock.interval <= season.intervals[1]
        and span >= _CYCLES * season.days
    }


def _season_chances(clock: Clock, values: Floats) -> dict[str, float]:
    """For each season, the p-value that the changes from row to row do not differ by it.

    Ranks are not swayed by an outlier, and the changes themselves show a lone peak better.
    """
    rows = np.flatnonzero(~clock.ends)[-_SAMPLE:]
    changes = values[rows + 1] - values[rows]
    both = _ranks(changes), changes - changes.mean()
    return {
        season: min(_chance(each, places[rows].astype(np.intp)) for each in both)
        for season, places in _cycles(clock).items()
    }


def _has_season(clock: Clock, values: Floats) -> bool:
    chances = _season_chances(clock, values)
    return any(chance * len(chances) < _EVIDENCE for chance in chances.values())


def _seasons_to_try(clock: Clock, values: Floats) -> list[str]:
    """Every season of the calendar that suits the clock, or else the two likeliest periods."""
    chances = _season_chances(clock, values)
    if clock.dates is not None:
        return list(chances)
    likeliest = sorted(chances, key=chances.__getitem__)[:2]
    return sorted((k for k in likeliest if chances[k] * len(chances) < _EVIDENCE), key=int)


def _chance(centred: Floats, places: Ints) -> float:
    """The p-value of the F test that values do not differ by their place in a cycle."""
    counts, sums = np.bincount(places), np.bincount(places, centred)
    between, total = (sums**2 / np.maximum(counts, 1)).sum(), centred @ centred
    if not total or not 1 < (count := np.count_nonzero(counts)) < len(centred):
        return 1.0
    shapes = (len(centred) - count) / 2, (count - 1) / 2
    return float(scipy.special.betainc(*shapes, max(1 - between / total, 0.0)))


class _ScoredModel(NamedTuple):
    model: Model
    score: float


class _SeriesSearch:
    """The search for the seasons, scale and level of one series, or of several in a table."""

    def __init__(self, clock: Clock, ordinary: Problem) -> None:
        """`ordinary` has the response and the predictors that are not taken over."""
        self._whole, self._clock = clock, clock.part(slice(-_SAMPLE, None))
        self._observed, self._columns = ordinary.observed, ordinary.design.q[:, 1:]

    def best(self, start: Model, scales: list[str]) -> tuple[Model, Ints]:
        """The best model, and the first row after each of its steps.

        Seasons come first, under a level that wanders, since that suits any series fairly well.
        """
        now = self._scored(replace(start, response=scales[0], level=WANDERING, steps=True))
        for season in _seasons_to_try(self._clock, self._observed[self._clock.order]):
            # The calendar's seasons add up. Periods that were searched for are rivals.
            kept = [each for each in now.model.seasons if each in SEASONS]
            now = self._better(now, [replace(now.model, seasons=[*kept, season])])
        now = self._better(now, [replace(now.model, response=key) for key in scales[1:]])
        now = self._better(now, [replace(now.model, level=level) for level in (STEADY, TREND)])
        scale = SCALES[now.model.response].fitted_to(self._observed)
        scale = scale.along(self._observed, self._whole.order)
        fit = decomposed(self._whole, now.model, scale, self._observed, self._columns)[0]
        return replace(now.model, steps=bool(fit.breaks.any())), np.flatnonzero(fit.breaks) + 1

    def _better(self, now: _ScoredModel, models: list[Model]) -> _ScoredModel:
        for model in models:
            with suppress(InputError):  # Too few rows for it.
                now = min(now, self._scored(model), key=lambda scored: scored.score)
        return now

    def _scored(self, model: Model) -> _ScoredModel:
        clock, observed = self._clock, self._observed
        scale = SCALES[model.response].fitted_to(observed).along(observed, self._whole.order)
        fit, seasons, _ = decomposed(clock, model, scale, observed, self._columns)
        # A far row's size has no say in the deviance, so it must have none in the scale either.
        stretch = 2 * len(fit.far) * scale.log_slope(observed[clock.order][~fit.far]).mean()
        per_column = _PERIOD_COLUMN_PRICE if clock.dates is None else _COLUMN_PRICE
        price = _LEVEL_PRICES[model.level] + scale.price + per_column * len(seasons)
        changes = len(model.seasons) + (model.response != Plain.key)
        price += _SEASON_PRICE * len(model.seasons) + PRICE_PER_ROW * len(fit.far) * changes
        return _ScoredModel(model, fit.deviance - stretch + price)
