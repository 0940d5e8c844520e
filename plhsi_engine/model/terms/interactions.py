"""The product of two predictors, which lets the effect of one depend on the other."""

from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations, product
from typing import TYPE_CHECKING, Any

import numpy as np

from ...common.arrays import Floats
from ...common.errors import InputError
from ...common.options import Option
from ...common.row_names import RowNames
from ..part import as_list, distinct_names
from ..predictors import require_finite
from .base import Block, Learnt, Offer, Term, Traits

if TYPE_CHECKING:
    from ..recipe import Model

# The pairs grow as the square of the predictors, so both the search and the control have a limit.
_MOST_SEARCHED = 12
_MOST_LISTED = 40


class Interactions(Term):
    """The pairs of predictors whose product is added."""

    option = Option[tuple[tuple[str, str], ...]](
        "An interaction",
        "Let one predictor's effect depend on another",
        name="interactions",
        help="An interaction: the product of the two is added to the model.",
        default=(),
        many=True,
        paired=":",
        flag="--interaction",
        metavar="COL:COL",
    )

    def tidy(self, value: Any) -> Any:
        pairs = [distinct_names("An interaction", pair) for pair in as_list("interactions", value)]
        if any(len(pair) != 2 for pair in pairs):
            raise InputError("An interaction needs two different predictors. Pass a list of pairs.")
        return tuple(dict.fromkeys(pairs))

    def words(self, value: Any, response: str) -> list[str]:
        return [f"an interaction of {first} with {second}" for first, second in value]

    def renamed(self, value: Any, rename: Callable[[str], str]) -> Any:
        return [(rename(first), rename(second)) for first, second in value]

    def among(self, value: Any, predictors: Collection[str]) -> Any:
        return [pair for pair in value if set(pair) <= set(predictors)]

    def offered(self, numbers: Sequence[str], categories: Sequence[str]) -> list[Any]:
        return list(combinations([*numbers, *categories][:_MOST_LISTED], 2))

    def title(self, entry: Any) -> str:
        return " × ".join(entry)

    def inputs(self, entry: Any) -> tuple[str, ...]:
        return tuple(entry)

    def learn(self, inputs: Sequence[Block], row_count: int) -> Learnt:
        first, second = inputs
        titles = [f"{a} × {b}" for a, b in product(first.titles, second.titles)]
        return _Product(titles, f"{first.predictor.name} × {second.predictor.name}")

    def offers(self, model: "Model", used: Sequence[Traits]) -> Iterator[Offer]:
        if len(used) > _MOST_SEARCHED:
            return
        pairs = list(combinations([traits.name for traits in used], 2))
        for pair in pairs:
            if pair not in model.interactions:
                yield Offer(pair, 2 * len(pairs))


@dataclass
class _Product(Learnt):
    titles: list[str]
    name: str

    def columns(self, inputs: Sequence[Floats], rows: RowNames) -> Floats:
        first, second = inputs
        products = (first[:, :, None] * second[:, None, :]).reshape(len(first), -1)
        require_finite(self.name, np.abs(products).max(axis=1, initial=0.0), rows)
        return products
