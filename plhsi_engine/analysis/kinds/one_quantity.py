"""Recognises one quantity in several columns: replicates, or a two-way grid."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from ...common.arrays import Floats
from ...model import two_way
from ...model.replicates import ScaledBlock
from ...model.scales import SCALES, Logarithm, Plain, SquareRoot
from ...tables import Table
from ...tables.identifiers import REPEAT_WORDS, is_counter_name, name_words
from ...tables.measures import FEWEST_VALUES, measured
from .base import ColumnPlan, Subject, TableKind, is_number

# A wider block is left to the ordinary search, and a longer one is judged by so many rows.
_MOST_COLUMNS = 48
_SAMPLE = 300

# A column's number or letter among its like, as in Rep1, OD 2 (nm) or rep_b.
_COUNTER = re.compile(r"\d+(?=\D*$)|(?<=[\s_.-])[A-Za-z]$|(?<=[a-z]{3})[A-H]$")

# Columns that are worked out from the others.
_SUMMARY_WORDS = {
    *("mean", "average", "avg", "median", "total", "sum", "min", "max", "range", "n", "count"),
    *("sd", "stdev", "std", "se", "sem", "cv", "rsd", "mittelwert", "summe"),
}

# Where only their values say that columns hold one quantity, their medians are within this factor.
_LEVEL_RATIO = 5.0

# In a grid the noise is at most this share of the spread between rows. It must be less in a small
# one, where chance could make it so: by this much in ln, over the root of the number of rows.
_NOISE_SHARE = 0.5
_NOISE_SHARE_DOUBT = 1.0

# In a grid every two columns differ about as much as any other two: within this in ln, plus the
# second number over the root of the number of rows. Replicates by name are allowed thrice that.
_EVEN = 0.1
_EVEN_DOUBT = 3.5

# In so few rows, values that agree within this share are replicates though the rows do not differ.
_FEW_ROWS = 30
_AGREEMENT = 0.1

# What each scale costs, in deviance. Repeats mostly differ by a share of their level, so a few rows
# must not overturn the log. The square root is only for counts.
_PRICES = {Logarithm.key: 0.0, Plain.key: 4.0, SquareRoot.key: 4.0}


class _Group(NamedTuple):
    """Columns that hold one quantity, the key of the scale that suits them, and their block."""

    names: list[str]
    key: str
    block: ScaledBlock


class OneQuantity(TableKind):
    """Columns named as repeats, or whose cells are plainly a row's level plus a column's."""

    def propose(self, subject: Subject) -> ColumnPlan | None:
        name = str(subject.y.name)
        numbers = [n for n, kind in subject.others.dtypes.items() if is_number(kind)]
        if not numbers or name in numbers:
            return None
        columns = {str(n): subject.others[n] for n in numbers} | {name: subject.y}
        if not (group := _group_of(name, columns)):
            return None
        others = tuple(each for each in group.names if each != name)
        return ColumnPlan(others, replace(subject.start, response=group.key, replicates=others))

    def response_of(self, table: Table) -> str | None:
        """The column of the cell that lies farthest from its row."""
        names = [name for name in measured(table) if not _is_summary(name)]
        if len(names) < 2:
            return None
        columns = {n: table.frame[n] for n, kind in table.kinds.items() if kind == "number"}
        repeats = [name for name in names if _is_repeat(name)]
        if not (group := _group_of((repeats or names)[-1], columns)):
            return None
        cells = table.frame[group.names].to_numpy(float)
        cells[table.frame.index.isin(list(table.broken))] = np.nan
        return group.names[_farthest_column(ScaledBlock.of(cells, SCALES[group.key]))]


def _is_summary(name: str) -> bool:
    return not _COUNTER.search(name) and bool(_SUMMARY_WORDS.intersection(name_words(name)))


def _stem(name: str) -> str | None:
    """The name without its counter; None if it has none."""
    stem, count = _COUNTER.subn("#", name, count=1)
    return stem if count else None


def _is_repeat(name: str) -> bool:
    return bool(REPEAT_WORDS.intersection(name_words(_stem(name) or "")))


def _group_of(name: str, columns: dict[str, pd.Series]) -> _Group | None:
    """The columns that hold the same quantity as this one, if any do."""
    step = len(columns[name]) // _SAMPLE + 1

    def sampled(each: str) -> Floats:
        return columns[each].to_numpy(float, na_value=np.nan)[::step]

    for names, by_name in _candidates(name, list(columns)):
        cells = np.column_stack([sampled(each) for each in names])
        cells[~np.isfinite(cells)] = np.nan
        is_filled = (~np.isnan(cells)).sum(axis=0) >= FEWEST_VALUES
        if not by_name:
            # A grid is the whole table, but its first column may hold the rows' keys.
            is_alike = _is_about_as_large(cells, names.index(name))
            if not is_alike[1:].all():
                continue
            is_filled &= is_alike
        names = [each for each, kept in zip(names, is_filled, strict=True) if kept]
        is_repeat, cells = by_name and _is_repeat(name), cells[:, is_filled]
        if name not in names or not (2 if is_repeat else 3) <= len(names) <= _MOST_COLUMNS:
            continue
        if not is_repeat and not _may_be_grid(cells):
            continue
        group = _on_best_scale(names, cells)
        if _is_even(group.block, is_repeat) and (
            is_repeat or _rows_differ(group.block) or _agree(cells)
        ):
            return group
    return None


def _candidates(name: str, names: Sequence[str]) -> Iterator[tuple[list[str], bool]]:
    """The sets of columns to try, each with whether their names tie them together."""
    stem = _stem(name)
    alike = [each for each in names if stem is not None and _stem(each) == stem]
    if len(alike) > 1:
        yield alike, True
    elif len(names) <= _MOST_COLUMNS and not _is_summary(name):
        plain = [each for each in names if not (_is_summary(each) or is_counter_name(each))]
        if name in plain:
            yield plain, False


def _is_about_as_large(cells: Floats, place: int) -> np.ndarray:
    sizes = two_way.medians(np.abs(cells), 0)
    return (
        (sizes > 0)
        & (sizes <= _LEVEL_RATIO * sizes[place])
        & (sizes[place] <= _LEVEL_RATIO * sizes)
    )


def _may_be_grid(cells: Floats) -> bool:
    """A quick first test: the columns mostly rise and fall together, or their values agree."""
    signs = np.nan_to_num(np.sign(cells - two_way.medians(cells, 0)))
    together = (signs[:, 1:] * signs[:, :-1]).sum() / max(np.abs(signs[:, 1:]).sum(), 1)
    return bool(together > 0.3) or _agree(cells)


def _on_best_scale(names: list[str], cells: Floats) -> _Group:
    levels, scored = two_way.medians(cells, 1), []
    known = cells[~np.isnan(cells)]
    are_counts = bool((known == known.round()).all())
    for key, price in _PRICES.items():
        scale = SCALES[key]
        if scale.allows(known).all() and (are_counts or key != SquareRoot.key):
            block = ScaledBlock.of(cells, scale)
            stretch = scale.log_slope(levels[~np.isnan(cells).all(axis=1)]).mean()
            score = (block.scatter.deviance - 2 * stretch) * block.scatter.df + price
            scored.append((score, _Group(names, key, block)))
    return min(scored, key=lambda pair: pair[0])[1]


def _is_even(block: ScaledBlock, is_repeat: bool) -> bool:
    """Whether all pairs of columns differ alike. Measures over time, or of other things, do not."""
    differences = two_way.pair_differences(block.values, reach=_MOST_COLUMNS)
    sizes = np.abs(differences) / block.scatter.shape[:, None]
    spreads = two_way.medians(sizes, 0) + float(np.median(block.steps)) / 2
    spreads = spreads[(~np.isnan(sizes)).sum(axis=0) >= FEWEST_VALUES]
    if not len(spreads):
        return False
    allowed = np.exp((_EVEN + _EVEN_DOUBT / np.sqrt(len(sizes))) * (3 if is_repeat else 1))
    low, high = np.quantile(spreads, [0.1, 0.9])
    is_too_short_to_tell = len(sizes) <= FEWEST_VALUES + 1
    return is_too_short_to_tell or bool(high <= allowed * low)


def _rows_differ(block: ScaledBlock) -> bool:
    """Whether the noise is small beside the spread of every column."""
    values, scatter = block.values, block.scatter
    spread = np.nanmean(np.abs(values - two_way.medians(values, 0)), axis=0) * np.sqrt(np.pi / 2)
    share = _NOISE_SHARE * np.exp(-_NOISE_SHARE_DOUBT / np.sqrt(len(values)))
    return bool(scatter.sigma * np.median(scatter.shape) <= share * np.median(spread))


def _agree(cells: Floats) -> bool:
    """Whether a small block's columns hold nearly the same values."""
    if len(cells) > _FEW_ROWS:
        return False
    levels = two_way.medians(cells, 1)[:, None]
    misses = two_way.medians(np.abs(cells - levels), 0)
    return bool((misses <= _AGREEMENT / 2 * np.median(np.abs(levels))).all())


def _farthest_column(block: ScaledBlock) -> int:
    """Of cells equally far from their row, as two always are, the odder in its own column."""
    distances = two_way.departures(block.values, block.scatter, np.zeros(block.steps.shape))
    row = int(distances.max(axis=1).argmax())
    tied = np.isclose(distances[row], distances[row].max()) & ~np.isnan(block.values[row])
    oddness = np.abs(block.values[row] - two_way.medians(block.values, 0))
    return int(np.where(tied, oddness, -1.0).argmax())
