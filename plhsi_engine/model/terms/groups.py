"""Whole numbers that stand for groups, such as a subject's or a run's number."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from ...common.arrays import Floats
from ...common.options import Option
from ...common.row_names import RowNames, join_words
from ..part import PRICE_PER_LEVEL, NameList
from ..predictors import Predictor
from .base import Block, Learnt, Offer, Term, Traits

if TYPE_CHECKING:
    from ..recipe import Model

# The search tries groups only up to so many, and with so many rows in each on average.
MOST_LEVELS = 60
ROWS_PER_LEVEL = 3


class Groups(NameList, Term):
    """The predictors of numbers that count as categories. `read_predictors` takes them so."""

    option = Option[tuple[str, ...]](
        "A predictor of groups",
        "Take these numbers as groups",
        name="groups",
        help="Each value gets a level of its own, as for a subject's or a run's number.",
        default=(),
        many=True,
        flag="--groups",
        metavar="COL",
        flag_help="Take these predictors of numbers as categories.",
    )
    in_place = True

    def words(self, value: Any, response: str) -> list[str]:
        return [f"a level for each value of {join_words(value)}"]

    def price_of_columns(self, count: int, row_count: int) -> float:
        return PRICE_PER_LEVEL * count

    def learn(self, inputs: Sequence[Block], row_count: int) -> Learnt:
        predictor, titles, values = inputs[0]
        if predictor.levels is not None:
            return _Levels(titles, None)
        baseline, *levels = np.unique(values).tolist()
        category = Predictor(predictor.name, tuple(map(str, levels)), str(baseline))
        return _Levels(category.columns, np.array(levels), category)

    def offers(self, model: "Model", used: Sequence[Traits]) -> Iterator[Offer]:
        names = [traits.name for traits in used if may_be_groups(traits)]
        for name in names:
            if name not in (*model.groups, *model.log, *model.curves):
                yield Offer(name, len(names))


def may_be_groups(traits: Traits) -> bool:
    """Whether a predictor holds whole numbers that repeat. Two values are groups as they are."""
    most = min(MOST_LEVELS, traits.rows / ROWS_PER_LEVEL)
    return traits.is_whole and not traits.is_category and 2 < traits.distinct <= most


@dataclass(eq=False)
class _Levels(Learnt):
    """A dummy column for each of `values`, or the columns as they are if that is None."""

    titles: list[str]
    values: Floats | None
    predictor: Predictor | None = None

    def columns(self, inputs: Sequence[Floats], rows: RowNames) -> Floats:
        return inputs[0] if self.values is None else (inputs[0] == self.values).astype(float)
