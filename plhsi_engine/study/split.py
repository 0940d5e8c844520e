"""A file analysed in parts: group by group, or column by column."""

from collections import Counter
from dataclasses import dataclass
from functools import cached_property
from itertools import chain
from typing import Any

import numpy as np
import pandas as pd

from ..analysis.choosing import Chosen
from ..analysis.verdicts import Verdict
from ..common.arrays import Mask
from ..common.errors import InputError
from ..model.recipe import PARTS, PLAIN, changed_model, limited_to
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


@dataclass(frozen=True, eq=False)
class Split:
    """`settings` are the whole file's. Each of `subsets` has one of so many `shares` of its α.

    `skipped` says why each other part could not be analysed.
    """

    settings: Settings
    subsets: dict[str, Study]
    skipped: dict[str, str]
    shares: int

    @property
    def noun(self) -> str:
        return "group" if self.settings.by else "column"

    @property
    def field(self) -> str:
        """What a test's part is called in the results."""
        return "group" if self.settings.by else "response"

    @cached_property
    def confirmed(self) -> dict[str, int]:
        """The count in each part that has any."""
        counts = {
            name: subset.verdicts.count(Verdict.CONFIRMED) for name, subset in self.subsets.items()
        }
        return {name: count for name, count in counts.items() if count}

    @property
    def is_tiny(self) -> bool:
        """Whether the groups would do better to pool their noise."""
        spare = [np.subtract(*subset.result.design.shape) for subset in self.subsets.values()]
        return bool(self.settings.by and np.median(spare + [0] * len(self.skipped)) <= TINY)


def rows_by_subset(table: Table, settings: Settings) -> dict[str, Mask]:
    """A column's empty cells are no rows of it, so columns may differ in length."""
    if settings.by and settings.each:
        raise InputError("A file is analysed by group or by column, not both. Choose one.")
    if not settings.by:
        names = dict.fromkeys(map(table.find, settings.each))
        if wrong := [name for name in names if table.kinds[name] != "number"]:
            raise InputError(f"{wrong[0]} does not hold numbers. Choose columns that do.")
        return {name: (table.text(name) != "").to_numpy() for name in names}
    by = table.find(settings.by)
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
    if SPREADS[changes["spread"]].needs_category and not changes["spread_by"]:
        changes["spread"] = PLAIN.spread
    return Chosen(predictors, limited_to(changed_model(PLAIN, **changes), predictors))


def _majority(values: list[Any], default: Any) -> Any:
    """The value that over half of these are or, of tuples, the entries that over half hold."""
    many = isinstance(default, tuple)
    counts = Counter(chain.from_iterable(values) if many else values)
    most = tuple(entry for entry, count in counts.items() if 2 * count > len(values))
    if many:
        return most
    return most[0] if most else default
