"""What the design and the search ask of a kind of term."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any, ClassVar, NamedTuple

from ...common.arrays import Floats
from ...common.row_names import RowNames
from ..part import USUAL_PRICE, Part
from ..predictors import Predictor

if TYPE_CHECKING:
    from ..recipe import Model


class Block(NamedTuple):
    """One predictor's k columns so far: their titles, and their values of shape (n, k)."""

    predictor: Predictor
    titles: list[str]
    values: Floats


class Learnt(ABC):
    """A term with what it learnt from the data, such as knots, so new rows get the same columns."""

    titles: list[str]
    predictor: Predictor | None = None  # What its predictor has become, if it is of another kind.

    @abstractmethod
    def columns(self, inputs: Sequence[Floats], rows: RowNames) -> Floats:
        """Its columns, of shape (n, len(titles)), from the values of its predictors' blocks."""


class Traits(NamedTuple):
    """What the search knows of a predictor. `width` counts its columns."""

    name: str
    width: int
    is_category: bool
    is_whole: bool
    rows: int
    distinct: int
    low: float
    high: float


class Offer(NamedTuple):
    """An entry that the search may add, one of so many `rivals`. More rivals raise the price."""

    entry: Any
    rivals: int


class Term(Part, ABC):
    """A part whose value lists entries, each of which makes columns from some predictors.

    A term that works `in_place` replaces its predictor's column. Any other adds columns at the end.
    """

    in_place: ClassVar[bool] = False
    price: ClassVar[float] = USUAL_PRICE

    def price_of_columns(self, count: int, row_count: int) -> float:
        """What the search charges for so many added columns: ln n each, as in the BIC."""
        return count * math.log(row_count)

    def inputs(self, entry: Any) -> tuple[str, ...]:
        """The names of the predictors that an entry is built on."""
        return (entry,)

    @abstractmethod
    def learn(self, inputs: Sequence[Block], row_count: int) -> Learnt:
        """The term on these blocks, which may be a sample of a table with `row_count` rows."""

    @abstractmethod
    def offers(self, model: "Model", used: Sequence[Traits]) -> Iterator[Offer]:
        """The entries that the search should try adding to this model."""
