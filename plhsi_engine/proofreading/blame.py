"""Which cell of a row is at fault. A wrong cell shows in every column that uses it."""

import math
from collections import defaultdict
from collections.abc import Hashable, Mapping

import numpy as np

from ..common.normal_noise import NORMAL_MAD
from ..model.recipe import peers_of, taken_over
from ..model.scales import SCALES, Logarithm, Plain
from .column_checks import ColumnCheck, SuspectCell
from .proof_sheet import ProofSheet, SheetColumn

# Surprise is measured by Student's t with so many degrees of freedom, so no one measure dominates.
_DF = 4.0

# The most that a fitting slip counts. Under an exact rule, a factor fits each of its cells alike.
_SLIP = 3.0

# What counts against the last column of several: it is more often the one that was worked out.
_LATER = 1.0

# One value is clearly stranger than another if it is this much more surprising.
_STRANGER = 2.5

# The surprise of a value that has more decimals than its column: about one in a few hundred do.
_ODD_DIGITS = 5.0


def cells_to_doubt(
    sheet: ProofSheet, checks: Mapping[str, ColumnCheck]
) -> dict[str, list[tuple[Hashable, str]]]:
    """For each column, the suspect cells of its predictors that may be why its row stands out.

    In a row, the likeliest cell is at fault, and so is any that rests on no other suspect.
    """
    by_row: dict[int, list[SuspectCell]] = defaultdict(list)
    for check in checks.values():
        for position, cell in check.cells.items():
            by_row[position].append(cell)
    doubts: dict[str, list[tuple[Hashable, str]]] = defaultdict(list)
    for cells in by_row.values():
        rests_on = {
            cell.column: [other for other in cells if _relies(checks[cell.column], other)]
            for cell in cells
        }
        entangled = [cell for cell in cells if rests_on[cell.column]]
        if not entangled:
            for cell in cells:
                doubts[cell.column] += _misleading(sheet, checks[cell.column], cell)
            continue
        at_fault = {cell.column for cell in cells} - {cell.column for cell in entangled}
        if not any(o.column in at_fault for cell in entangled for o in rests_on[cell.column]):
            guilts = {cell.column: guilt(sheet, cell) for cell in entangled}
            guilts[max(guilts, key=list(sheet.columns).index)] += _LATER
            at_fault.add(max(guilts, key=guilts.__getitem__))
        for cell in entangled:
            if cell.column not in at_fault:
                doubts[cell.column] += [
                    (cell.row, o.column) for o in rests_on[cell.column] if o.column in at_fault
                ]
    return {name: cells for name, cells in doubts.items() if cells}


def _misleading(
    sheet: ProofSheet, check: ColumnCheck, cell: SuspectCell
) -> list[tuple[Hashable, str]]:
    """The row's oddest predictor, if the value that it leads one to expect is the strange one."""
    if peers_of(check.plan.model):  # Replicates that agree with each other mislead nobody.
        return []
    column = sheet.columns[cell.column]
    if _oddness(column, cell.expected) < _oddness(column, cell.observed) + _STRANGER:
        return []
    names = [name for name in _doubtable(check, cell.row) if name in sheet.columns]
    values = {name: sheet.columns[name].values[cell.position] for name in names}
    oddness = {
        name: _oddness(sheet.columns[name], value)
        for name, value in values.items()
        if not (sheet.columns[name].is_category or np.isnan(value))
    }
    oddest = max(oddness, key=oddness.__getitem__, default=None)
    is_odd = oddest is not None and oddness[oddest] > _oddness(column, cell.observed) + _STRANGER
    return [(cell.row, oddest)] if is_odd and oddest else []


def _relies(check: ColumnCheck, cell: SuspectCell) -> bool:
    return cell.column in _doubtable(check, cell.row)


def _doubtable(check: ColumnCheck, row: Hashable) -> list[str]:
    """The predictors that this row still rests on, and could be judged without."""
    predictors, model = check.plan
    taken = set(taken_over(model)) - set(peers_of(model))
    return [name for name in predictors if name not in taken and (row, name) not in model.doubted]


def guilt(sheet: ProofSheet, cell: SuspectCell) -> float:
    """About ln of how much likelier the row becomes if this cell is the wrong one.

    That is so if it is far from its expected value, if that value would be more ordinary within its
    own column, and if a common slip or its decimals explain it.
    """
    column = sheet.columns[cell.column]
    gain = _oddness(column, cell.observed) - _oddness(column, cell.expected)
    slip = min(math.log(cell.slips[0].odds), _SLIP) if cell.slips else 0.0
    has_odd_digits = not column.grid.holds(np.array([cell.observed]))[0]
    return _surprise(cell.size) + gain + slip + (_ODD_DIGITS if has_odd_digits else 0.0)


def _oddness(column: SheetColumn, value: float) -> float:
    """How surprising a value would be in this column, taken on its own."""
    values = column.values[:: len(column.values) // 2000 + 1]
    values = values[~np.isnan(values)]
    if not len(values):
        return 0.0
    scale = SCALES[Logarithm.key if min(values.min(), value) > 0 else Plain.key]
    values, place = scale.forward(values), scale.forward(np.array(value))
    centre = np.median(values)
    spread = np.median(np.abs(values - centre)) / NORMAL_MAD or values.std() or 1.0
    return _surprise(float(abs(place - centre) / spread))


def _surprise(size: float) -> float:
    return (_DF + 1) / 2 * math.log1p(min(size, 1e100) ** 2 / _DF)
