"""The log of a predictor."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from ...common.arrays import Floats
from ...common.errors import InputError
from ...common.options import Option
from ...common.row_names import RowNames, join_words
from ..part import NameList
from ..scales import Logarithm
from .base import Block, Learnt, Offer, Term, Traits

if TYPE_CHECKING:
    from ..recipe import Model

# With fewer values, a log is hard to tell from any other bend.
_FEWEST_VALUES = 4

# Over a range of less than this factor, a log is all but straight.
_LEAST_RATIO = 2.0


class Logs(NameList, Term):
    """The predictors whose natural log is taken."""

    option = Option[tuple[str, ...]](
        "A logged column",
        "Use the natural log of",
        name="logged",
        help="A log often helps when the spread grows with the value. Rows with a value of 0 or "
        "less are then left out.",
        default=(),
        many=True,
        flag="--log",
        metavar="COL",
        flag_help="Take the natural log of these columns. Rows with 0 or less are left out.",
    )
    in_place = True

    def words(self, value: Any, response: str) -> list[str]:
        scales = "a log scale" if len(value) == 1 else "log scales"
        return [f"{scales} for {join_words(value)}"]

    def among(self, value: Any, predictors: Collection[str]) -> Any:
        """A log belongs to its column, and waits for it to come back into the model."""
        return value

    def learn(self, inputs: Sequence[Block], row_count: int) -> Learnt:
        predictor = inputs[0].predictor
        if predictor.levels is not None:
            raise InputError(f"{predictor.name} holds categories, so it has no log. Use it as is.")
        return _Log([Logarithm().title(predictor.name)], predictor.name)

    def offers(self, model: "Model", used: Sequence[Traits]) -> Iterator[Offer]:
        names = [traits.name for traits in used if is_worth_a_log(traits)]
        for name in names:
            if name not in (*model.log, *model.curves, *model.groups):
                yield Offer(name, 2 * len(names))


def is_worth_a_log(traits: Traits) -> bool:
    """Whether a predictor has a log that differs enough from a straight line."""
    if traits.is_category or traits.distinct < _FEWEST_VALUES:
        return False
    return 0 < _LEAST_RATIO * traits.low <= traits.high


@dataclass
class _Log(Learnt):
    titles: list[str]
    name: str

    def columns(self, inputs: Sequence[Floats], rows: RowNames) -> Floats:
        return Logarithm().applied(self.name, inputs[0][:, 0], rows)[:, None]
