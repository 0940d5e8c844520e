"""Recognises estimates with their standard errors, and rates with their denominators."""

from contextlib import suppress
from dataclasses import replace
from itertools import pairwise

import numpy as np

from ...common.errors import InputError
from ...common.row_names import RowNames
from ...method.problem import Problem
from ...model.precision import KnownPrecision, scale_and_variances
from ...model.predictors import is_category, read_predictors
from ...model.recipe import PLAIN, limited_to, with_shape
from ...model.scales import SCALES, Logarithm, Plain
from ...tables import Table
from ...tables import precision_names as called
from ...tables.identifiers import is_counter_name
from ...tables.measures import measured
from ..search import Search
from ..search_space import Space
from .base import ColumnPlan, Subject, TableKind, deviance_per_row, rank_correlation
from .precision_readings import Backing, Reading, is_rate_of, number_columns, readings

# Rows that scatter under this share of what their sampling alone would give are no samples of it.
# It goes by whether the reading has full backing.
_LEAST_SCATTER = {True: 0.3, False: 0.8}

# Without full backing, the precision must matter: some rows vary this many times as much as others.
_LEAST_UNEVENNESS = 1.5

# With it, the extra spread may be up to so many times the variance of the least precise rows.
_MOST_EXTRA = 30.0

# Without it, only so many times a typical row's. A response that merely grows with a size has more.
_MOST_EXTRA_UNBACKED = 2.5

# What a reading must gain over the ordinary model, in deviance and again for each row, by its
# backing. Each further column of a model costs as much as the third number.
_NEEDED_GAIN = {Backing.NONE: (2.0, 0.0), Backing.SOME: (-3.0, 0.0), Backing.FULL: (-15.0, -0.3)}
_PRICE_PER_COLUMN = 3.0

# Where little else speaks for a rate, counts must follow their n with this rank correlation.
_LEAST_CORRELATION = 0.5

# Without full backing, more events than n count as a slip only if the usual rate is under this.
_LOW_RATE = 0.3

# So many other columns may help to explain a rate, and a category may have so many levels.
_MOST_COLUMNS = 25
_MOST_LEVELS = 12


class StudiesAndRates(TableKind):
    """A column beside the response that says how precise each row is."""

    def propose(self, subject: Subject) -> ColumnPlan | None:
        name, others = str(subject.y.name or ""), number_columns(subject.others)
        partners = list(others) if subject.is_fixed else [subject.next_column or ""]
        found = []
        for reading in readings(name, subject.y.to_numpy(float), others, partners):
            with suppress(InputError):
                causes = _possible_causes(subject, reading)
                plan = _plan(subject, reading, causes)
                problem = subject.problem(plan)
                if _suits(reading, problem, _ordinary(subject, [reading.column, *causes])):
                    found.append((-reading.backing, _score(problem), plan))
        return min(found, key=lambda each: each[:2])[2] if found else None

    def response_of(self, table: Table) -> str | None:
        """The estimate or the count, where the last measured column only goes with it."""
        estimates = [name for name in table.kinds if called.names_estimate(name)]
        counts = [name for name in table.kinds if called.names_events(name)]
        # A column just before a bare n may be called anything.
        before_n = [name for name, after in pairwise(table.kinds) if after.lower() == "n"]
        if not (estimates or counts or before_n):
            return None
        tested, columns = measured(table), number_columns(table.frame)
        for name in (each for each in (*estimates, *counts, *before_n) if each in tested):
            others, last = {n: values for n, values in columns.items() if n != name}, tested[-1]
            for reading in readings(name, columns[name], others, []):
                goes_with_it = last == reading.column or is_rate_of(
                    columns[last], columns[name], columns[reading.column]
                )
                needed = Backing.SOME if name in before_n else Backing.FULL
                if reading.backing >= needed and (reading.is_estimate or goes_with_it):
                    return name
        return None


def _possible_causes(subject: Subject, reading: Reading) -> list[str]:
    """The columns that could explain why rows differ, and are not worked out from the response."""
    others, usual = subject.others.drop(columns=reading.column), subject.usual
    if subject.is_fixed:
        return list(map(str, others))
    numbers, y, names = number_columns(subject.others), subject.y.to_numpy(float), []
    sizes = numbers[reading.column]
    for name in map(str, others):
        if name in numbers and name not in usual.model.groups:
            values = numbers[name]
            is_worked_out = (
                np.mean(values == sizes - y) > 0.5
                or is_rate_of(values, y, sizes)
                or is_rate_of(y, values, sizes)
            )
            is_cause = not (is_worked_out or called.names_working(name) or is_counter_name(name))
        elif name in numbers or is_category(others[name]):
            counts = others[name].value_counts()
            is_cause = 2 <= len(counts) <= _MOST_LEVELS and counts.min() >= 3
        else:
            is_cause = name in usual.predictors
        if is_cause and others[name].notna().mean() > 0.8:
            names.append(name)
    return sorted(names, key=lambda name: name not in usual.predictors)[:_MOST_COLUMNS]


def _plan(subject: Subject, reading: Reading, causes: list[str]) -> ColumnPlan:
    """The plan for one reading, with those of the `causes` that explain the estimate or rate."""
    # Small counts and zeros are what the reading expects, and need no other allowance.
    value = f"{reading.column}:{reading.role}"
    model = replace(subject.start, piles=(), rounding=False, precision=value)
    is_of_a_log = called.names_log(reading.column) and not called.names_log(str(subject.y.name))
    if reading.is_estimate and is_of_a_log and subject.y.min() > 0:
        model = replace(model, response=Logarithm.key)
    sizes = subject.others[reading.column].to_numpy(float, na_value=np.nan)
    known = (sizes > 0) & np.isfinite(sizes)
    model = replace(model, gaps=not known.all())
    if not causes:
        return ColumnPlan((reading.column,), model)
    scale = scale_and_variances(reading.role, sizes[known], SCALES[model.response])[0]
    y, names = subject.y.to_numpy(float)[known], RowNames(subject.y.index[known])
    tested = scale.applied("The response", y, names)
    coded = [name for name in subject.usual.model.groups if name in causes]
    values, predictors = read_predictors(subject.others[causes][known], names, True, coded, True)
    space = Space.of(predictors, values, tested, np.flatnonzero(scale.allows(y)))
    space.scales = {Plain.key: SCALES[Plain.key]}
    best = Search(space).best(causes) if subject.is_fixed else Search(space).best([], causes)
    shape = replace(best.model, spread=PLAIN.spread, spread_by=None)
    model = replace(model, groups=[name for name in coded if name in best.used])
    return ColumnPlan((reading.column, *best.used), with_shape(model, shape))


def _ordinary(subject: Subject, allowed: list[str]) -> Problem | None:
    """The ordinary model with only these predictors, or None if it cannot be compared.

    One that sets piles aside, such as the zeros, fits other rows.
    """
    if subject.usual.model.piles:
        return None
    predictors = tuple(name for name in subject.usual.predictors if name in allowed)
    model = limited_to(subject.usual.model, predictors)
    with suppress(InputError):
        return subject.problem(ColumnPlan(predictors, model))
    return None


def _score(problem: Problem) -> float:
    """The deviance for each row, with the price of the model's columns."""
    rows, columns = problem.design.shape
    return deviance_per_row(problem) + _PRICE_PER_COLUMN * columns / rows


def _suits(reading: Reading, problem: Problem, ordinary: Problem | None) -> bool:
    """Whether the rows bear a reading out."""
    known, (n, d) = problem.design.structure, problem.design.shape
    assert isinstance(known, KnownPrecision)
    is_backed = reading.backing == Backing.FULL
    if is_backed and known.impossible.any():
        return True
    sizes = np.abs(problem.lad.residuals * problem.levels) / np.sqrt(known.sampling)
    # Few rows can scatter little by chance.
    least = _LEAST_SCATTER[is_backed] * (1 - 2 / np.sqrt(n + 2))
    if np.quantile(np.sort(sizes)[d:], 0.68) < least:
        return False
    if is_backed and known.extra > _MOST_EXTRA * np.quantile(known.sampling, 0.95):
        return False
    if not (is_backed or _is_like_a_rate(known)):
        return False
    if (reading.backing == Backing.NONE or not (ordinary or is_backed)) and not _grows(known):
        return False
    if ordinary is None:
        return is_backed or bool(known.extra <= np.median(known.sampling))
    gain, per_row = _NEEDED_GAIN[reading.backing]
    return n * (_score(ordinary) - _score(problem)) > gain + per_row * n


def _is_like_a_rate(known: KnownPrecision) -> bool:
    """Whether the rows' precision matters, and any count beyond its n can pass for a slip."""
    low, high = np.quantile(known.sampling, [0.05, 0.95]) + known.extra
    is_swamped = known.extra > _MOST_EXTRA_UNBACKED * np.median(known.sampling)
    if high < _LEAST_UNEVENNESS * low or is_swamped:
        return False
    is_low = np.median(known.observed - _LOW_RATE * known.sizes) <= 0
    return bool(is_low or not known.role.is_count or not known.impossible.any())


def _grows(known: KnownPrecision) -> bool:
    """Whether the response rises with its n."""
    return rank_correlation(known.observed, known.sizes) > _LEAST_CORRELATION
