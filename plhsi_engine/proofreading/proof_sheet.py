"""A table's columns as arrays, with what each says about its values on its own."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from ..analysis.choosing import may_be_predictor
from ..analysis.search_space import SAMPLE, Sampled
from ..common.arrays import Floats, Ints, Mask
from ..common.limits import LARGEST
from ..common.normal_noise import NORMAL_MAD
from ..model.gaps import FEWEST_IN_CATEGORY, usual_range
from ..model.predictors import DAYS, Predictor
from ..model.rounding import Precision, grid_of
from ..model.sample import row_labels
from ..model.scales import SCALES, Logarithm, Plain
from ..model.terms.base import Block
from ..tables import Table
from ..tables.measures import IDENTIFIER, NOMINAL

# A value stands apart if it is so many times as far from the median as the next one in, and at
# least so many robust standard deviations. A reader sees such a value at a glance.
_APART_RATIO = 1.7
_APART_DEVIATIONS = 3.5

# A log stretches the lowest value of any column that comes near 0. So to stand apart on that scale,
# it must also be smaller than the rest by this factor.
_APART_FACTOR = 2.5

# At each end, up to this share of the values may stand apart together, and always two.
_APART_SHARE = 0.02

# In a wide table, a column's predictors are sought among so many of its closest relatives.
_SHORTLIST = 25

# Its replicates, standard errors or n are sought among those, and so many columns to each side.
_NEARBY = 50


@dataclass(frozen=True, eq=False)
class SheetColumn:
    """One column. `values` has shape (n,) with NaN at the gaps; a category holds its codes.

    `is_coded` marks a column of numbers that can only be groups, such as a subject's number.
    """

    name: str
    values: Floats
    is_category: bool = False
    is_coded: bool = False
    is_date: bool = False

    @cached_property
    def grid(self) -> Precision:
        return grid_of(self.values[~np.isnan(self.values)])

    @cached_property
    def apart(self) -> dict[str, Ints]:
        """The rows that stand apart from the rest of the column, on the plain and the log scale.

        The commonest value counts once if it is most of the column, or all others would be apart.
        """
        rows = np.flatnonzero(~np.isnan(self.values))
        if self.is_category or not len(rows):
            return {}
        rows = rows[np.argsort(self.values[rows])]
        ordered = self.values[rows]
        tied = ordered == ordered[len(rows) // 2]
        if 2 * tied.sum() > len(rows) > tied.sum() + 2 or (ordered[0] == 0 and ordered[-1] > 0):
            kept = ~tied if 2 * tied.sum() > len(rows) else ordered > 0
            rows, ordered = rows[kept], ordered[kept]
        keys = [key for key in (Plain.key, Logarithm.key) if SCALES[key].allows(ordered).all()]
        found = {key: _apart(SCALES[key].forward(ordered)) for key in keys}
        if (on_log := found.get(Logarithm.key)) is not None and not on_log.all():
            least = ordered[~on_log][0]
            on_log &= (ordered > least) | (_APART_FACTOR * ordered < least)
        return {key: rows[marks] for key, marks in found.items()}

    @cached_property
    def apart_on_any_scale(self) -> frozenset[int]:
        """The rows that a reader of this column alone would stop at."""
        return frozenset(row for rows in self.apart.values() for row in rows.tolist())

    @cached_property
    def wild(self) -> Ints:
        """The rows that stand apart on every scale, or lie below all others by a large factor."""
        on_log = self.apart.get(Logarithm.key)
        return self.apart.get(Plain.key, np.empty(0, dtype=np.intp)) if on_log is None else on_log

    @cached_property
    def limits(self) -> tuple[float, float]:
        """The range beyond which a value is far out, on the log scale if there is one."""
        values = self.values[~np.isnan(self.values), None]
        scale = SCALES[Logarithm.key if values.min() > 0 else Plain.key]
        low, high = usual_range(scale.forward(values))
        return float(scale.back(low)[0]), float(scale.back(high)[0])

    def sampled(self, rows: Ints, used: Mask) -> Sampled | None:
        """It as a predictor in these `rows` out of those `used`; None if it says too little there.

        Its gaps and wild values get a middle value, so that no slip chooses a model.
        """
        values = self.values[rows]
        absent = np.isnan(values)
        if 2 * absent.sum() > len(rows):
            return None
        if self.is_category:
            return self._as_dummies(values, absent)
        absent |= np.isin(rows, self.wild)
        if absent.all():
            return None
        middle = np.sort(values[~absent])[(~absent).sum() // 2]
        values = np.where(absent, middle, values.clip(*self.limits))
        predictor = Predictor(self.name + DAYS if self.is_date else self.name)
        block = Block(predictor, [self.name], values[:, None])
        everywhere = self.values[used]
        return Sampled(block, np.fmin.reduce(everywhere), np.fmax.reduce(everywhere))

    def _as_dummies(self, codes: Floats, absent: Mask) -> Sampled | None:
        levels, counts = np.unique(codes[~absent], return_counts=True)
        common = counts >= FEWEST_IN_CATEGORY
        if common.sum() < 2 or 2 * counts[common].sum() < len(codes):
            return None
        levels = levels[common][1:]
        predictor = Predictor(self.name, tuple(map(str, levels)))
        dummies = (codes[:, None] == levels).astype(float)
        return Sampled(Block(predictor, predictor.columns, dummies), 0.0, 1.0)


def _apart(ordered: Floats) -> Mask:
    """Which of these sorted values stand apart at either end."""
    n, found = len(ordered), np.zeros(len(ordered), dtype=bool)
    most = min(max(int(_APART_SHARE * n), 2), (n - 1) // 3)
    if most < 1:
        return found
    distance = np.abs(ordered - np.median(ordered))
    least = _APART_DEVIATIONS * np.median(distance) / NORMAL_MAD
    for outer, marks in (distance, found), (distance[::-1], found[::-1]):
        jumps = (outer[:most] > _APART_RATIO * outer[1 : most + 1]) & (outer[:most] > least)
        if jumps.any():
            marks[: np.flatnonzero(jumps)[-1] + 1] = True
    return found


class ProofSheet:
    """The columns that can be tested or be predictors. Rows are positions in `table.frame`."""

    def __init__(
        self, table: Table, unmeasured: dict[str, str], label: str | None, among: Mask | None
    ) -> None:
        """`label` is the column that names the rows, and only the rows `among` are looked at."""
        self.labels = None if label is None else row_labels(table, label)
        self.table, self.frame = table, table.frame
        self.usable = ~table.frame.index.isin(list(table.broken))
        if among is not None:
            self.usable &= among
        self._unmeasured = set(unmeasured)
        self.columns: dict[str, SheetColumn] = {}
        for name in table.kinds:
            if name not in unmeasured or may_be_predictor(table, name, unmeasured[name]):
                self.columns[name] = self._column(name, unmeasured.get(name))

    @cached_property
    def numbers(self) -> pd.DataFrame:
        """The table's columns of numbers."""
        return self.frame[[name for name, kind in self.table.kinds.items() if kind == "number"]]

    def _column(self, name: str, reason: str | None) -> SheetColumn:
        kind, series = self.table.kinds[name], self.frame[name]
        if kind == "date":
            days = (series - pd.Timestamp(0, tz=series.dt.tz)) / pd.Timedelta(days=1)
            return SheetColumn(
                name, self._usable(days.to_numpy(float, na_value=np.nan)), is_date=True
            )
        is_coded = reason in (IDENTIFIER, NOMINAL)
        if kind == "number" and not is_coded:
            return SheetColumn(name, self._usable(series.to_numpy(float)))
        codes = pd.factorize(series, sort=True)[0].astype(float)
        codes[codes < 0] = np.nan
        return SheetColumn(name, self._usable(codes), is_category=True, is_coded=is_coded)

    def _usable(self, values: Floats) -> Floats:
        """With NaN in the rows that are left out, and for what is too large to compute with."""
        lost = ~self.usable | (np.abs(values) > LARGEST)
        return np.where(lost, np.nan, values) if lost.any() else values

    @cached_property
    def _order(self) -> Ints:
        """The rows in an order that depends on their values alone."""
        key = np.zeros(len(self.frame))
        for k, column in enumerate(self.columns.values()):
            if not column.is_category and (size := np.fmax.reduce(np.abs(column.values))) > 0:
                key += np.nan_to_num(column.values) / size * np.sqrt(k + 2)
        return np.argsort(key, kind="stable")

    def sample(self, among: Mask, most: int = SAMPLE) -> Ints:
        """At most so many of these rows, spread evenly."""
        rows = self._order[among[self._order]]
        if len(rows) <= most:
            return rows
        return rows[((np.arange(most) + 0.5) * len(rows) / most).astype(np.intp)]

    def relatives(self, name: str) -> list[SheetColumn]:
        """The columns among which this one's predictors are sought, in the table's order."""
        others = [column for column in self.columns.values() if column.name != name]
        if len(others) <= _SHORTLIST:
            return others
        closeness = self._closeness[name].drop(name)
        chosen = set(closeness.nlargest(_SHORTLIST).index)
        categories = [column.name for column in others if column.is_category][:_SHORTLIST]
        return [column for column in others if column.name in chosen or column.name in categories]

    def unrelated(self, name: str) -> set[str]:
        """The measured columns that are neither near this one nor among its relatives."""
        names = list(self.table.kinds)
        place = names.index(name)
        far = {*names[: max(place - _NEARBY, 0)], *names[place + _NEARBY + 1 :]}
        return far - self._unmeasured - {column.name for column in self.relatives(name)}

    @cached_property
    def _closeness(self) -> pd.DataFrame:
        """The size of the rank correlation of each pair of columns of numbers."""
        rows = self.sample(self.usable)
        numbers = {n: c.values[rows] for n, c in self.columns.items() if not c.is_category}
        ranks = pd.DataFrame(numbers).rank()
        centred = (ranks - ranks.mean()).fillna(0.0).to_numpy()
        centred = centred / np.maximum(np.linalg.norm(centred, axis=0), 1.0)
        return pd.DataFrame(np.abs(centred.T @ centred), list(numbers), list(numbers))
