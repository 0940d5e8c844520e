"""The one picture of why a cell is suspect, in the table's own units."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from ...common.arrays import Floats, Ints, Mask
from ...common.normal_noise import NORMAL_MAD
from ...model.scales import Logarithm
from ...proofreading.column_checks import SuspectCell
from ...proofreading.outcome import Proofreading
from ...proofreading.proof_sheet import SheetColumn
from ..answer.scatter import MOST_POINTS
from ..answer.selection import Picture
from ..theme import (
    CLICKABLE,
    LINES,
    MARKERS,
    SELECTIVE,
    UNFADED,
    Spec,
    axis,
    curve,
    figure,
    log_axis,
    plain,
    points,
)
from .marks import cell_marks, row_axis

# A plainer picture is preferred if the cell stands out in it by this share of what the model sees,
# or by so many robust standard deviations.
_SHARE_SHOWN = 0.6
_PLAIN_TO_SEE = 8.0

_EXPECTED: Spec = {"color": SELECTIVE, "symbol": "square-open", "size": 11, "line": {"width": 2.5}}


class _Across(NamedTuple):
    """What the column is drawn against. `values` has shape (n,), with NaN where a row has none."""

    values: Floats
    title: str
    phrase: str
    log: bool = False
    is_date: bool = False
    is_expected: bool = False


def why_picture(found: Proofreading, cell: SuspectCell, most: int = MOST_POINTS) -> Picture:
    """The cell among at most `most` other values of its column, and where it was expected.

    They are drawn against the strongest predictor, the expected values or the rows' numbers:
    whichever shows the cell best. A click on a mark gives that cell's key.
    """
    y, check = found.sheet.columns[cell.column].values, found.checks[cell.column]
    log = check.plan.model.response == Logarithm.key
    across = _across(found, cell, log)
    x = pd.to_datetime(across.values, unit="D").to_numpy() if across.is_date else across.values
    drawable = _drawable(across.values, across.log) & _drawable(y, log)
    listed = [each for each in check.cells.values() if drawable[each.position]]
    drawable[list(check.cells)] = False
    others = _some(drawable, most)

    at = x[[cell.position, cell.position]]
    marker = MARKERS["not flagged"] | ({"size": 4} if len(others) > 500 else {})
    traces = [
        points(x[others], y[others], "Other rows", marker, legendrank=4, **UNFADED),
        curve(at, [cell.expected, cell.observed], "", LINES["guide"], showlegend=False),
        points(at[:1], [cell.expected], "Expected", _EXPECTED, legendrank=3, **UNFADED),
        *cell_marks(found, listed, lambda each: (x[each.position], each.observed), cell),
    ]
    if across.is_expected and len(others):
        ends = np.array([x[others].min(), x[others].max()])
        traces.insert(0, curve(ends, ends, "", LINES["guide"], showlegend=False))
    x_axis = axis(plain(across.title, 48), **log_axis(x[drawable]) if across.log else {})
    y_axis = axis(plain(cell.column, 36), **log_axis(y[~np.isnan(y)]) if log else {})
    caption = f"{cell.column} {across.phrase}. The square marks what was expected in this row."
    if len(others) < drawable.sum():
        caption += f" {len(others):,} of the {drawable.sum():,} other rows are drawn."
    drawn = figure(traces, x_axis, y_axis, 290, margin={"t": 44, "b": 58}, **CLICKABLE)
    return Picture(drawn, "why", "Why the cell is suspect", caption)


def _across(found: Proofreading, cell: SuspectCell, log: bool) -> _Across:
    """The plainest view in which the cell stands out nearly as it does in its model."""
    title, rows = row_axis(found)
    in_order = _Across(rows.astype(float), title, "from the top of the table to the bottom")
    plan = found.plans[cell.column]
    if cell.by_digits or not plan.predictors:
        return in_order
    values = found.sheet.columns[cell.column].values
    y = _scaled(np.where(np.isin(values, plan.model.piles), np.nan, values), log)
    enough = min(_SHARE_SHOWN * cell.size, _PLAIN_TO_SEE)
    alone = _standing_out(y, cell.position)
    if predictor := _strongest_predictor(found, cell, y):
        beside = _standing_out(y, cell.position, _scaled(predictor.values, predictor.log))
        if beside >= max(enough, alone):
            return predictor
    if alone >= enough:
        return in_order
    result = found[cell.column]
    expected = np.full(len(values), np.nan)
    tested = np.flatnonzero(~np.isnan(values))[result.problem.positions]
    expected[tested] = result.scale.back(result.fits.clean)
    expected[cell.position] = cell.expected
    phrase = "against what the other columns lead one to expect"
    return _Across(expected, f"Expected {cell.column}", phrase, log, is_expected=True)


def _strongest_predictor(found: Proofreading, cell: SuspectCell, y: Floats) -> _Across | None:
    """The one most correlated with the column, of those that have a trusted cell in this row."""
    plan = found.plans[cell.column]
    candidates = []
    for column in filter(None, map(found.sheet.columns.get, plan.predictors)):
        x, log = _trusted(found, column), column.name in plan.model.log
        if column.is_category or not _drawable(x, log)[cell.position]:
            continue
        rows = _some(~np.isnan(x) & ~np.isnan(y), MOST_POINTS)
        ranks = pd.DataFrame({"x": x[rows], "y": y[rows]}).corr("spearman")
        across = _Across(x, column.name, f"against {column.name}", log, column.is_date)
        candidates.append((np.nan_to_num(abs(ranks.to_numpy()[0, 1])), across))
    return max(candidates, key=lambda candidate: candidate[0])[1] if candidates else None


def _trusted(found: Proofreading, column: SheetColumn) -> Floats:
    """A column's values without its firm cells, which would stretch the axis."""
    values = column.values.copy()
    if column.name in found:
        values[list(found.checks[column.name].firm)] = np.nan
    return values


def _standing_out(y: Floats, position: int, x: Floats | None = None) -> float:
    """About how many robust standard deviations a row lies from the rest, or from their line."""
    if x is not None:
        rows = _some(~np.isnan(x) & ~np.isnan(y), MOST_POINTS)
        rows = rows[np.argsort(x[rows])]
        # The median slope between rows half the range apart, which a few slips cannot turn.
        left, right = rows[: len(rows) // 2], rows[len(rows) - len(rows) // 2 :]
        run, rise = x[right] - x[left], y[right] - y[left]
        y = y - x * (np.median(rise[run > 0] / run[run > 0]) if run.any() else 0.0)
    distances = np.abs(y - np.nanmedian(y))
    spread = np.nanmedian(distances) / NORMAL_MAD or np.nanmean(distances)
    return float(distances[position] / spread) if spread else 0.0


def _drawable(values: Floats, log: bool) -> Mask:
    return values > 0 if log else np.isfinite(values)


def _scaled(values: Floats, log: bool) -> Floats:
    return np.log(np.where(values > 0, values, np.nan)) if log else values


def _some(among: Mask, most: int) -> Ints:
    """These rows, or a fixed sample of `most` of them."""
    rows = np.flatnonzero(among)
    if len(rows) <= most:
        return rows
    return np.sort(np.random.default_rng(0).choice(rows, most, replace=False))
