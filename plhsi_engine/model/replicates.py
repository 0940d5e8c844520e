"""One quantity in several columns: replicates, or the columns of a two-way grid.

The response is compared with the mean of its row's other cells, and their scatter is pooled with
its own. A cell's test is then that of the long table with a level for each row and each column.
"""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
import pandas as pd
from pandas.api import types

from ..common.arrays import Floats, Mask
from ..common.errors import InputError
from ..common.formatting import by_count, format_value
from ..common.limits import LARGEST
from ..common.options import Option
from ..common.row_names import RowNames, join_some, join_words
from . import two_way
from .outside_noise import OutsideNoise
from .part import NameList
from .rounding import STEP_DEVIATION, grid_of
from .scales import Plain, Scale
from .structure import Contribution, Ingredients, Structure

if TYPE_CHECKING:
    from .recipe import Model

# A sentence names so many columns or cells.
_NAMED = 4


class ScaledBlock(NamedTuple):
    """Cells on one scale, their recording steps on it, both (n, k), and their scatter."""

    values: Floats
    steps: Floats
    scatter: two_way.RowScatter

    @staticmethod
    def of(cells: Floats, scale: Scale) -> "ScaledBlock":
        """A cell that has no place on the scale becomes a gap."""
        present = scale.allows(cells) & (np.abs(cells) <= LARGEST)
        values, steps, known = np.full(cells.shape, np.nan), np.zeros(cells.shape), cells[present]
        values[present] = scale.forward(known)
        steps[present] = grid_of(known).steps(known) * np.exp(scale.log_slope(known))
        floor = STEP_DEVIATION * float(np.median(steps[present]))
        return ScaledBlock(values, steps, two_way.scatter_of(values, floor, scale.key == Plain.key))


@dataclass(frozen=True, eq=False, kw_only=True)
class AmongReplicates(Contribution):
    """The comparison with a row's other cells.

    others: those cells as recorded. `used` marks the ones that were relied on, and `wild` the ones
        that lie far from their row; both are (n, k − 1).
    """

    others: pd.DataFrame
    used: Mask
    wild: Mask
    names: RowNames

    def hint(self, position: int, response: str) -> str:
        if self.used[position].sum() != 1:
            return ""
        column = int(self.used[position].argmax())
        value = format_value(self.others.iloc[position].tolist()[column])
        return f"Its only partner, {value} in {self.others.columns[column]}, may be wrong instead."

    def remarks(self, response: str) -> list[str]:
        count = self.others.shape[1] + 1
        said = [
            f"The {count} columns were taken to hold one quantity, so each value of {response} was "
            "judged by the rest of its row, with the noise pooled over them all."
        ]
        if count == 2:
            said.append("Of two values that disagree, either may be the wrong one.")
        if len(cells := np.argwhere(self.wild)):
            named = [self._cell(row, column) for row, column in cells[:_NAMED].tolist()]
            if len(cells) > _NAMED:
                named.append(f"{len(cells) - _NAMED:,} more")
            lie = by_count(len(cells), "lies far from its row", "lie far from their rows")
            said.append(f"Untested here, {join_words(named)} {lie}: proofread the whole table.")
        return said

    def _cell(self, row: int, column: int) -> str:
        value = format_value(self.others.iloc[row].tolist()[column])
        return f"{value} in {self.others.columns[column]} of {self.names(row)}"


class Replicates(NameList, Structure):
    """The predictors that hold the same quantity as the response."""

    option = Option[tuple[str, ...]](
        "A replicate",
        "The same quantity is in",
        name="replicates",
        help="Replicates of the response, or the other columns of a grid. Each value is compared "
        "with the rest of its row, and the noise is pooled over all these columns.",
        default=(),
        many=True,
        metavar="COL",
        flag_help="These predictors are replicates of the response, or its grid's other columns.",
    )

    def words(self, value: Any, response: str) -> list[str]:
        names = join_words(value) if len(value) <= _NAMED else f"{len(value)} other columns"
        return [f"a comparison with {names} in the same row"]

    def assumption(self, value: Any, response: str) -> str:
        names = join_some(sorted([response, *value]), _NAMED)
        return (
            f"{names} were taken to hold one quantity, so each cell was judged by the "
            "rest of its row."
        )

    def takes(self, model: "Model") -> tuple[str, ...]:
        return tuple(model.replicates)

    def unusable(self, value: Any, column: pd.Series) -> Mask:
        return np.zeros(len(column), dtype=bool)

    def peers(self, value: Any) -> tuple[str, ...]:
        return tuple(value)

    def outranks_rules(self, value: Any) -> bool:
        return True

    def fit(self, value: Any, given: Ingredients) -> AmongReplicates:
        others = _numbers(given.taken)
        block = ScaledBlock.of(np.column_stack([given.observed, others]), given.scale)
        # The response has a vote, since two other cells alone cannot tell which of them is off.
        wild = two_way.wild_cells(block.values, block.scatter, block.steps)[:, 1:]
        used = ~np.isnan(block.values[:, 1:]) & ~wild
        for column, name in enumerate(others):
            rows = [row for row, other in given.model.doubted if other == name]
            used[:, column] &= ~given.names.index.isin(rows)
        if not used.any():
            raise InputError(
                f"No row has a value in {join_words(value)} to compare with. Choose other columns."
            )
        noise, counts = block.scatter.shape**2, used.sum(axis=1)
        levels, squares, df = two_way.row_levels(
            np.where(used, block.values[:, 1:], np.nan), 1 / noise
        )
        variances = noise * (1 + 1 / np.maximum(counts, 1))
        if (alone := counts == 0).any():  # Such a value can only be compared with all rows' levels.
            centre = float(levels[~alone].mean())
            reach = max(np.abs(levels[~alone] - centre).max(), block.scatter.sigma)
            variances[alone] += (reach / block.scatter.sigma) ** 2
            levels[alone] = centre
        return AmongReplicates(
            offset=levels,
            variances=variances,
            outside_noise=OutsideNoise(squares=squares, df=df),
            others=others,
            used=used,
            wild=wild,
            names=given.names,
        )


def _numbers(taken: pd.DataFrame) -> pd.DataFrame:
    for name, column in taken.items():
        if not types.is_numeric_dtype(column):
            raise InputError(f"{name} does not hold numbers, so it is no replicate. Leave it out.")
    return taken.astype(float)
