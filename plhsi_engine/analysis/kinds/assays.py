"""Recognises an assay: a response that follows a curve along doses that someone has set."""

import math
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from pandas.api import types

from ...common.arrays import Floats
from ...common.errors import InputError
from ...method.problem import Problem
from ...model.assay_curves import FittedAssay, assay_of
from ...model.equations import Exponential, Logistic, MichaelisMenten, Sigmoid
from ...model.heavy_fit import heavy_fit, start_weights
from ...model.recipe import PLAIN, Model
from ...model.scales import SCALES, Logarithm
from ...model.scales.square_root import SquareRoot
from ...model.spreads import SPREADS
from ...model.spreads.by_fitted_value import ByFittedValue
from ...tables.identifiers import is_quantity, name_words
from .base import ColumnPlan, Subject, TableKind, deviance_per_row, rank_correlation

_DOSE_WORDS = {"dose", "doses", "dosis", "conc", "concentration", "substrate", "dilution"}
_DOSE_WORDS |= {"logdose", "logconc", "agonist", "inhibitor", "ligand"}
_LOG_WORDS = {"log", "log10", "log2", "ln", "logdose", "logconc"}
_TIME_WORDS = {"time", "t", "hours", "hour", "h", "hr", "minutes", "min", "seconds", "sec"}
_TIME_WORDS |= {"day", "days"}
_ENZYME_WORDS = {"substrate", "rate", "velocity", "v", "v0", "bound"}

# An assay has at least so many rows and doses. Replicates of more doses than the most are a survey.
_FEWEST_ROWS, _FEWEST_DOSES, _MOST_DOSES = 8, 5, 24

# Doses are replicated if the distinct ones are at most this share of the rows.
_REPLICATED = 0.6

# The first test looks at so many rows, and at unnamed doses only among so many columns.
_GLANCE, _MOST_COLUMNS = 1000, 8

# The least rank correlation of dose and response. Inactive compounds lower it.
_LEAST_CORRELATION, _LEAST_IF_EVIDENT = 0.8, 0.3

# Values that span less than this factor, in uneven steps, were measured and not set.
_NARROW = 2.0

# Doses are a dilution series if they span this factor, in steps of about equal ratio.
_DILUTED = 30.0

# Doses that span this factor were chosen to show both plateaus of a logistic.
_BOTH_PLATEAUS = 300.0

# Curves fit well if this share of them level off, and they leave at most this share of the spread.
_LEVELLING_OFF = 0.8
_MOST_NOISE = 0.35

# Residuals of neighbouring doses that agree by this many standard errors show a wrong curve.
_LACK_OF_FIT = 3.0

# A row that is so many noise levels out may be taken for an outlier.
_FAR = 3.0

# At most so many columns are tried for telling curves apart.
_MOST_SPLITS = 4

# In deviance: what a column costs, and what a curve that did not converge costs beside that.
_COLUMN_PRICE = 2.5
_HELD_PRICE = 6.0

# In deviance: what uneven noise costs beyond its usual price. A few close wells near 0 suggest it
# by chance, and any other well there then looks like an outlier.
_UNEVEN_PRICE = 4.0

# In deviance: the head start of the equation that names or doses suggest over the others, of a
# curve over the usual model where they suggest an assay, and of the usual model where they do not.
_HEAD_START = 10.0


class _Dose(NamedTuple):
    """A column that may hold doses, with the keys of the equations to try.

    is_evident: its name or its spacing says so. `expected` is the equation that they suggest.
    """

    name: str
    is_evident: bool
    keys: list[str]
    expected: str | None


class _Scored(NamedTuple):
    """A fitted plan. A lower `score` is better."""

    plan: ColumnPlan
    problem: Problem
    score: float


class Assays(TableKind):
    """It proposes curves where they fit at least as well as the usual model, for their size."""

    def propose(self, subject: Subject) -> ColumnPlan | None:
        dose = _likeliest_dose(subject)
        if dose is None or (best := _best_curves(subject, dose)) is None:
            return None
        lead = _scored(subject, subject.usual).score - best.score
        fits_well = _fits_well(best.problem)
        if not _is_curved(subject.usual.model, dose.name):
            is_assay = lead > _HEAD_START and (dose.is_evident or fits_well)
        elif dose.is_evident:
            # Such a table's owner wants the curves, even where a smaller model would do.
            is_assay = fits_well or lead > -_HEAD_START
        else:
            is_assay = fits_well and lead > (-_HEAD_START if dose.expected else _HEAD_START)
        return best.plan if is_assay else None


def _likeliest_dose(subject: Subject) -> _Dose | None:
    """The cheap first test: a column of set values that the response rises or falls along."""
    if len(subject.y) < _FEWEST_ROWS:
        return None
    some = slice(None, None, len(subject.y) // _GLANCE + 1)
    found, y, usual = [], subject.y.to_numpy(dtype=float)[some], subject.usual.model
    for label, dtype in subject.others.dtypes.items():
        words = set(name_words(str(label)))
        is_named = bool(words & _DOSE_WORDS)
        if dtype.kind not in "iuf" or not (is_named or subject.others.shape[1] <= _MOST_COLUMNS):
            continue
        x = subject.others[label].to_numpy(dtype=float, na_value=np.nan)[some]
        present = np.isfinite(x)
        doses = np.unique(x[present])
        is_evident = _is_evident(doses, len(x), words)
        if not (is_evident or _is_possible(doses, len(x), words, usual, str(label))):
            continue
        if doses[-1] < _NARROW * doses[0] and not (words & _LOG_WORDS or _is_even(doses)):
            continue
        correlation = rank_correlation(x[present], y[present])
        if abs(correlation) < (_LEAST_IF_EVIDENT if is_evident else _LEAST_CORRELATION):
            continue
        if _is_curved(usual, str(label)) or _bends(x[present], y[present]):
            keys, expected = _equations(doses, words, str(subject.y.name), correlation > 0)
            dose = _Dose(str(label), is_evident, keys, expected)
            found.append(((is_named, abs(correlation)), dose))
    return max(found, key=lambda each: each[0])[1] if found else None


def _is_evident(doses: Floats, row_count: int, words: set[str]) -> bool:
    """Whether these distinct values are doses by their spacing, or by their name and design."""
    if len(doses) < _FEWEST_DOSES:
        return False
    if words & _DOSE_WORDS:
        return len(doses) <= _MOST_DOSES or _is_even(doses)
    return _is_set(doses, row_count) if words & _LOG_WORDS else _is_dilution_series(doses)


def _is_possible(doses: Floats, row_count: int, words: set[str], usual: Model, name: str) -> bool:
    """Whether the usual model bends along these distinct values, and they look set or are times."""
    if len(doses) < _FEWEST_DOSES:
        return False
    if words & (_TIME_WORDS | _DOSE_WORDS):
        return _is_curved(usual, name)
    if (np.diff(doses) == 1).all() and doses[0] == 1 and not is_quantity(name):
        return False  # 1, 2, 3 more often number firms or subjects, which may be sorted by size.
    # Where a change of scale is enough, nothing speaks for an assay.
    return name in (*usual.curves, *usual.groups) and _is_set(doses, row_count)


def _bends(x: Floats, y: Floats) -> bool:
    """Whether a cubic in the doses' order adds much to a straight line."""
    order = np.unique(x, return_inverse=True)[1]
    cubic = np.vander(order / order.max(), 4, increasing=True)
    basis = np.linalg.qr(np.column_stack([cubic[:, 0], x, cubic[:, 1:]]))[0]
    y = y - np.median(y)
    line, wider = (heavy_fit(each, y, start_weights(y)) for each in (basis[:, :2], basis))
    return line.deviance - wider.deviance > _HEAD_START


def _is_set(doses: Floats, row_count: int) -> bool:
    """Whether the distinct values are replicated or evenly spaced, as measurements are not."""
    return len(doses) <= min(_MOST_DOSES, _REPLICATED * row_count) or _is_even(doses)


def _equations(
    doses: Floats, words: set[str], response: str, rises: bool
) -> tuple[list[str], str | None]:
    """The keys of the equations to try, and the one that the names and the doses suggest."""
    is_named = bool(words & _DOSE_WORDS)
    if doses[0] < 0 or words & _LOG_WORDS:
        return [Sigmoid.key], Sigmoid.key if is_named else None
    if words & _TIME_WORDS:
        return [Exponential.key, Sigmoid.key, Logistic.key], Exponential.key
    keys = [Logistic.key, MichaelisMenten.key, Exponential.key]
    if is_named and rises and words.union(name_words(response)) & _ENZYME_WORDS:
        return keys, MichaelisMenten.key
    is_wide = doses[-1] >= _BOTH_PLATEAUS * doses[doses > 0][0]
    return keys, Logistic.key if is_wide or (is_named and not rises) else None


def _is_dilution_series(doses: Floats) -> bool:
    """Whether the distinct doses above 0 rise by like factors, as 1, 3, 10 or 1, 2, 5, 10 do."""
    positive = doses[doses > 0]
    if doses[0] < 0 or len(doses) > _MOST_DOSES or positive[-1] < _DILUTED * positive[0]:
        return False
    steps = np.diff(np.log(positive))
    return bool(steps.max() <= 2 * steps.min())


def _is_even(doses: Floats) -> bool:
    """Whether the distinct doses rise in equal steps, but for rounding."""
    steps = np.diff(doses)
    return bool(np.ptp(steps) <= 0.05 * steps[0])


def _is_curved(usual: Model, dose: str) -> bool:
    """Whether the usual model found that a straight line along the dose will not do."""
    return dose in (*usual.curves, *usual.log, *usual.groups) or usual.response != PLAIN.response


def _best_curves(subject: Subject, dose: _Dose) -> _Scored | None:
    """Chooses what tells the curves apart, then the equation, and then the noise."""

    def best_of(now: _Scored | None, models: list[Model]) -> _Scored | None:
        found = [now] if now else []
        for model in models:
            with suppress(InputError):  # Such as too few doses, or values that have no log.
                found.append(_scored(subject, ColumnPlan(tuple(model.assay[1:]), model)))
        return min(found, key=lambda each: _with_head_start(each, dose), default=None)

    def assay(*words: str) -> Model:
        return replace(subject.start, assay=words)

    first, *other_keys = dose.keys
    best, splits = best_of(None, [assay(first, dose.name)]), _splits(subject, dose.name)
    for _ in range(2):
        before = best.plan.model.assay if best else (first, dose.name)
        best = best_of(best, [assay(*before, name) for name in splits if name not in before[2:]])
        if best is None or best.plan.model.assay == before:
            break
    columns = best.plan.predictors if best else (dose.name,)
    best = best_of(best, [assay(key, *columns) for key in other_keys])
    if best is None:
        return None
    model = best.plan.model
    root = best_of(None, [replace(model, response=SquareRoot.key)])
    log = best_of(None, [replace(model, response=Logarithm.key)])
    if log and root and _magnifies_noise(log.problem, root.problem):
        log = None
    best = min(filter(None, [best, root, log]), key=lambda each: _with_head_start(each, dose))
    return best_of(best, [replace(model, spread=ByFittedValue.key)])


def _magnifies_noise(log: Problem, root: Problem) -> bool:
    """Whether the log makes an outlier of a value whose root is within its noise of 0."""
    near_zero = np.sqrt(root.observed) < root.levels * root.core.noise.typical
    return bool((log.lad.residuals[near_zero] < -_FAR * log.core.noise.typical).any())


def _with_head_start(scored: _Scored, dose: _Dose) -> float:
    is_expected = scored.plan.model.assay[0] == dose.expected
    has_parameters = bool(_assay_of(scored.problem).converged)
    return scored.score - _HEAD_START if is_expected and has_parameters else scored.score


def _splits(subject: Subject, dose: str) -> list[str]:
    """The columns whose values mostly have doses enough for a curve each."""
    found, doses = [], subject.others[dose]
    for name, column in subject.others.items():
        if name == dose or column.hasnans or not 2 <= column.nunique() <= len(column) / 5:
            continue
        if doses.groupby(column, observed=True).nunique().median() >= _FEWEST_DOSES - 1:
            found.append(str(name))
    # Names before numbers, which may be counters or measurements.
    found.sort(key=lambda name: types.is_numeric_dtype(subject.others[name]))
    return found[:_MOST_SPLITS]


def _scored(subject: Subject, plan: ColumnPlan) -> _Scored:
    """A plan's deviance, plus a price that grows as its columns use up the rows, as in AICc."""
    problem, model = subject.problem(plan), plan.model
    n, d = problem.design.shape
    score = n * deviance_per_row(problem) + _COLUMN_PRICE * d * n / max(n - d - 1, 0.5)
    if model.response != PLAIN.response:
        score += SCALES[model.response].price
    if SPREADS[model.spread].is_fitted:
        score += SPREADS[model.spread].price + math.log(n)
    if model.assay and (model.response, model.spread) != (PLAIN.response, PLAIN.spread):
        score += _UNEVEN_PRICE
    if model.assay and not _assay_of(problem).converged:
        score += _HELD_PRICE
    return _Scored(plan, problem, score)


def _assay_of(problem: Problem) -> FittedAssay:
    assay = assay_of(problem.design.structure)
    assert assay is not None
    return assay


def _fits_well(problem: Problem) -> bool:
    """Whether most curves level off, explain most of the response, and leave no pattern."""
    assay, residuals = _assay_of(problem), problem.lad.residuals
    if sum(map(assay.is_traced, assay.converged)) < _LEVELLING_OFF * len(assay.curves):
        return False
    spread = np.abs(assay.wells.y - np.median(assay.wells.y)).mean()
    if np.median(np.abs(residuals * problem.levels)) > _MOST_NOISE * spread:
        return False
    ordered = residuals[np.lexsort([assay.wells.doses, assay.wells.curve])]
    return rank_correlation(ordered[1:], ordered[:-1]) * math.sqrt(len(ordered)) < _LACK_OF_FIT
