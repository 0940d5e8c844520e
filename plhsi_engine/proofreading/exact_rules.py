"""Rules among columns that hold up to rounding: a total, a ratio, a copy in other units."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..common.arrays import Floats, Ints, Mask
from ..common.formatting import format_number
from ..model.heavy_fit import heavy_fit, start_weights
from ..model.recipe import Model
from ..model.scales import SCALES, Logarithm, Plain
from .proof_sheet import ProofSheet

# A rule must hold in this share of the rows, and in so many more rows than it has coefficients.
_HOLDS = 0.8
_SPARE_ROWS = 6

# A row that breaks a true rule does so clearly. If over this share of the rows miss by under so
# many times what rounding allows, the relation is only a close one.
_NEAR_MISSES = 0.015
_CLEARLY = 3.0

# A rule is often broken if that is in more than this share of the rows, and in more than so many.
_OFTEN = 0.1
_FEW = 3

# What rounding allows must be under this share of the column's spread, or anything would pass.
_TIGHT = 0.1

# The coefficients are estimates, which adds about this share to what rounding explains.
_SLACK = 0.2

# A rule is fitted to so many rows.
_SAMPLE = 400


@dataclass(frozen=True, eq=False)
class ExactRule:
    """`column`, on the scale of `model`, is `constant` plus each predictor times its coefficient.

    `rows` counts those that have all its cells, and `broken` holds the positions where it fails.
    """

    column: str
    predictors: tuple[str, ...]
    model: Model
    constant: float
    coefficients: tuple[float, ...]
    rows: int
    broken: Ints

    @property
    def members(self) -> frozenset[str]:
        return frozenset((self.column, *self.predictors))

    @property
    def is_often_broken(self) -> bool:
        """Whether so many rows break it that they are a kind of their own, and no slips."""
        return len(self.broken) > max(_OFTEN * self.rows, _FEW)

    @property
    def formula(self) -> str:
        """The rule as people write it, such as "total = 2.5 × qty"."""
        terms = list(zip(self.predictors, self.coefficients, strict=True))
        if self.model.response == Logarithm.key and len(self.model.log) == len(terms):
            return f"{self.column} = {_product(float(np.exp(self.constant)), terms)}"
        titles = [(Logarithm().title(n) if n in self.model.log else n, c) for n, c in terms]
        return f"{SCALES[self.model.response].title(self.column)} = {_sum(self.constant, titles)}"


def find_rule(
    sheet: ProofSheet, name: str, predictors: Sequence[str], model: Model, among: Mask
) -> ExactRule | None:
    """The rule that gives this column from these predictors on the model's scales, if one holds."""
    columns = [sheet.columns[each] for each in (name, *predictors)]
    if not predictors or any(column.is_category or column.is_date for column in columns):
        return None
    keys = [model.response, *(Logarithm.key if p in model.log else Plain.key for p in predictors)]
    whole = among & np.logical_and.reduce([~np.isnan(column.values) for column in columns])
    if not all(SCALES[k].allows(c.values[whole]).all() for k, c in zip(keys, columns, strict=True)):
        return None
    if whole.sum() < len(columns) + _SPARE_ROWS:
        return None

    def on_scales(rows: Ints) -> tuple[Floats, Floats]:
        """The columns in these rows, and half of their recording steps; each (rows, columns)."""
        values, halves = [], []
        for key, column in zip(keys, columns, strict=True):
            recorded, scale = column.values[rows], SCALES[key]
            values.append(scale.forward(recorded))
            halves.append(column.grid.steps(recorded) * np.exp(scale.log_slope(recorded)) / 2)
        return np.column_stack(values), np.column_stack(halves)

    sample = sheet.sample(whole, _SAMPLE)
    tame = ~np.isin(sample, np.concatenate([column.wild for column in columns]))
    values, halves = on_scales(sample[tame] if tame.sum() > len(columns) + 1 else sample)
    line = _fitted(values, halves)
    misses, allowed = _misses(values, halves, line)
    spread = np.subtract(*np.quantile(values[:, 0], [0.9, 0.1]))
    if np.mean(misses <= allowed) < _HOLDS or not np.median(allowed) < _TIGHT * spread:
        return None
    near = np.count_nonzero((allowed < misses) & (misses <= _CLEARLY * allowed))
    if near > _NEAR_MISSES * len(misses):
        return None
    idle = np.abs(line[1:]) * np.ptp(values[:, 1:], axis=0) <= np.median(allowed)
    if idle.any():
        needed = [each for each, is_idle in zip(predictors, idle, strict=True) if not is_idle]
        logs = [each for each in model.log if each in needed]
        return find_rule(sheet, name, needed, Model(response=model.response, log=logs), among)
    line = _tidied(values, halves, line)
    rows = np.flatnonzero(whole)
    misses, allowed = _misses(*on_scales(rows), line)
    plain = Model(response=model.response, log=[each for each in predictors if each in model.log])
    facts = float(line[0]), tuple(line[1:].tolist()), len(rows), rows[misses > allowed]
    return ExactRule(name, tuple(predictors), plain, *facts)


def _fitted(values: Floats, halves: Floats) -> Floats:
    """The constant and the coefficients that give the first column from the others."""
    y, centre = values[:, 0], np.median(values, axis=0)
    size = np.abs(values[:, 1:] - centre[1:]).max(axis=0)
    size[size == 0] = 1.0
    basis = np.column_stack([np.ones(len(y)), (values[:, 1:] - centre[1:]) / size])
    fit = heavy_fit(basis, y - centre[0], start_weights(y - centre[0]))
    # Rows that are rounded coarsely, or that break the rule, say little about it.
    root = np.sqrt(fit.weights) / np.maximum(halves[:, 0], fit.scale)
    theta = np.linalg.lstsq(basis * root[:, None], (y - centre[0]) * root, rcond=1e-8)[0]
    slopes = theta[1:] / size
    return np.append(centre[0] + theta[0] - slopes @ centre[1:], slopes)


def _misses(values: Floats, halves: Floats, line: Floats) -> tuple[Floats, Floats]:
    """How far each row is from the rule, and how far rounding could put it."""
    misses = np.abs(values[:, 0] - line[0] - values[:, 1:] @ line[1:])
    return misses, (halves[:, 0] + halves[:, 1:] @ np.abs(line[1:])) * (1 + _SLACK)


def _tidied(values: Floats, halves: Floats, line: Floats) -> Floats:
    """The line with the roundest numbers that suit the rows all but as well."""
    misses, allowed = _misses(values, halves, line)
    holds = misses <= allowed
    # Residuals that are exactly 0 must stay so; a rounded rule may lose a little.
    bound = 1.5 * misses[holds].mean() + 1e-3 * allowed[holds].mean()
    for digits in range(1, 7):
        slopes = np.array([float(f"{slope:.{digits}g}") for slope in line[1:]])
        centre = float(np.median(values[holds, 0] - values[holds, 1:] @ slopes))
        for constant in 0.0, float(f"{centre:.{digits}g}"), centre:
            rounder = np.append(constant, slopes)
            if _misses(values[holds], halves[holds], rounder)[0].mean() <= bound:
                return rounder
    return line


def _sum(constant: float, terms: Sequence[tuple[str, float]]) -> str:
    """Such as "a + 2.5 × b − 3"."""
    pieces = [(c, name if abs(c) == 1 else f"{_number(abs(c))} × {name}") for name, c in terms]
    if constant:
        pieces.append((constant, _number(abs(constant))))
    pieces.sort(key=lambda piece: piece[0] < 0)
    written = " ".join(f"{'−' if c < 0 else '+'} {text}" for c, text in pieces)
    return written.removeprefix("+ ")


def _product(factor: float, terms: Sequence[tuple[str, float]]) -> str:
    """Such as "703 × weight ÷ height²"."""
    powers = {1.0: "", 2.0: "²", 3.0: "³"}
    above = [] if _number(factor, 3) == "1" else [_number(factor, 3)]
    below: list[str] = []
    for name, power in terms:
        raised = name + powers.get(abs(power), f"^{_number(abs(power))}")
        (above if power > 0 else below).append(raised)
    return " ÷ ".join([" × ".join(above or ["1"]), *below])


def _number(value: float, digits: int = 6) -> str:
    return format_number(float(f"{value:.{digits}g}"), 6)
