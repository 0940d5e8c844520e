"""A file analysed in subsets: group by group, column by column, or both."""

from collections import Counter
from dataclasses import dataclass
from functools import cached_property
from itertools import chain
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..analysis.choosing import Chosen
from ..analysis.verdicts import Verdict
from ..common.arrays import Mask
from ..common.errors import InputError
from ..model.recipe import PARTS, PLAIN, STRUCTURES, changed_model, limited_to
from ..model.spreads import SPREADS
from ..tables import Table
from .settings import Settings
from .study import Study

MAX_SUBSETS = 2000

# The model's shape is put to so many of the largest groups.
VOTERS = 7

# Groups with no more spare rows than this can hardly estimate their own noise.
TINY = 4

UNNAMED_GROUP = "(empty)"


class Subset(NamedTuple):
    """The rows of one group, of one column, or of one column within one group."""

    group: str | None
    column: str | None
    rows: Mask

    @property
    def name(self) -> str:
        return " in ".join(name for name in (self.column, self.group) if name is not None)

    @property
    def fields(self) -> dict[str, str]:
        """What tells its tests from those of other subsets in the results."""
        fields = {"group": self.group, "response": self.column}
        return {field: name for field, name in fields.items() if name is not None}


@dataclass(frozen=True, eq=False)
class Split:
    """`settings` are the whole file's. Each of `subsets` has one of so many `shares` of its α.

    `skipped` says why each other subset could not be analysed. `places` holds both kinds.
    """

    settings: Settings
    subsets: dict[str, Study]
    skipped: dict[str, str]
    shares: int
    places: dict[str, Subset]

    @property
    def noun(self) -> str:
        if self.settings.by and self.settings.each:
            return "subset"
        return "group" if self.settings.by else "column"

    @cached_property
    def confirmed(self) -> dict[str, int]:
        """The count in each subset that has any."""
        counts = {
            name: subset.verdicts.count(Verdict.CONFIRMED) for name, subset in self.subsets.items()
        }
        return {name: count for name, count in counts.items() if count}

    @property
    def is_tiny(self) -> bool:
        """Whether the groups would do better to pool their noise."""
        spare = [np.subtract(*subset.result.design.shape) for subset in self.subsets.values()]
        return bool(self.settings.by and np.median(spare + [0] * len(self.skipped)) <= TINY)


def subsets_of(table: Table, settings: Settings) -> dict[str, Subset]:
    """Each column to test within each group, by name."""
    everything: dict[Any, Mask] = {None: np.ones(len(table.frame), dtype=bool)}
    groups = rows_by_group(table, settings.by) if settings.by else everything
    columns = _rows_by_column(table, settings.each) if settings.each else everything
    if settings.by and len(groups) * len(columns) > MAX_SUBSETS:
        raise InputError(
            f"{len(columns):,} columns in {len(groups):,} groups are more than {MAX_SUBSETS:,} "
            "analyses. Test fewer columns at a time."
        )
    subsets = [
        Subset(group, column, filled & members)
        for column, filled in columns.items()
        for group, members in groups.items()
    ]
    return {subset.name: subset for subset in subsets}


def _rows_by_column(table: Table, columns: tuple[str, ...]) -> dict[str, Mask]:
    """A column's empty cells are no rows of it, so columns may differ in length."""
    names = dict.fromkeys(map(table.find, columns))
    if wrong := [name for name in names if table.kinds[name] != "number"]:
        raise InputError(f"{wrong[0]} does not hold numbers. Choose columns that do.")
    return {name: (table.text(name) != "").to_numpy() for name in names}


def rows_by_group(table: Table, column: str) -> dict[str, Mask]:
    """The rows that hold each value of this column."""
    by = table.find(column)
    codes, levels = pd.factorize(table.frame[by], use_na_sentinel=False)
    if len(levels) > MAX_SUBSETS or 3 * len(levels) > 2 * len(codes):
        raise InputError(
            f"{by} has {len(levels):,} different values in {len(codes):,} rows: too many for "
            f"groups, which need 3 rows each and are limited to {MAX_SUBSETS:,}. Choose another."
        )
    written = table.text(by).to_numpy()[np.unique(codes, return_index=True)[1]]
    names_of = [UNNAMED_GROUP if pd.isna(v) else w for v, w in zip(levels, written, strict=True)]
    return {name: codes == k for k, name in enumerate(names_of)}


def agreed(votes: list[Chosen]) -> Chosen:
    """What most groups chose: of a list, each entry on its own."""
    predictors = _majority([vote.predictors for vote in votes], ())
    changes = {
        keyword: _majority([getattr(vote.model, keyword) for vote in votes], part.option.default)
        for keyword, part in PARTS.items()
    }
    for keyword in STRUCTURES:
        changes[keyword] = _commonest_structure(votes, keyword)
    changes["gaps"] = True  # Any group may have some, whether or not it had a vote.
    if SPREADS[changes["spread"]].needs_category and not changes["spread_by"]:
        changes["spread"] = PLAIN.spread
    return Chosen(predictors, limited_to(changed_model(PLAIN, **changes), predictors))


def _commonest_structure(votes: list[Chosen], keyword: str) -> Any:
    """If most groups have this structure in some form, its commonest form as a whole."""
    default = PARTS[keyword].option.default
    forms = [form for vote in votes if (form := getattr(vote.model, keyword)) != default]
    return Counter(forms).most_common(1)[0][0] if 2 * len(forms) > len(votes) else default


def _majority(values: list[Any], default: Any) -> Any:
    """The value that over half of these are or, of tuples, the entries that over half hold."""
    many = isinstance(default, tuple)
    counts = Counter(chain.from_iterable(values) if many else values)
    most = tuple(entry for entry, count in counts.items() if 2 * count > len(values))
    if many:
        return most
    return most[0] if most else default
