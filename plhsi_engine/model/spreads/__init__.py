"""The ways in which the noise level can vary from row to row. Each file holds one."""

from collections.abc import Callable, Collection, Sequence
from typing import Any

from ...common.options import Option
from ..part import Part
from .base import Spread
from .by_category import ByCategory
from .by_fitted_value import ByFittedValue
from .constant import Constant
from .given import AsGiven

__all__ = ["SPREADS", "AsGiven", "ByCategory", "Constant", "NoiseSpread", "Spread", "SpreadBy"]

SPREADS: dict[str, Spread] = {
    Constant.key: Constant(),
    ByFittedValue.key: ByFittedValue(),
    ByCategory.key: ByCategory(),
    AsGiven.key: AsGiven(),
}


class NoiseSpread(Part):
    """The key of one of `SPREADS`."""

    option = Option[str](
        "The spread",
        "The noise level is",
        name="spread",
        help="Where it varies, each row is judged against its own level, and weighted by it.",
        default=Constant.key,
        choices=SPREADS,
        flag_help="How the noise level varies from row to row.",
    )

    def words(self, value: Any, response: str) -> list[str]:
        phrase = SPREADS[value].phrase
        return [phrase] if phrase else []

    def offered(self, numbers: Sequence[str], categories: Sequence[str]) -> list[Any]:
        return [key for key, spread in SPREADS.items() if categories or not spread.needs_category]

    def title(self, entry: Any) -> str:
        return SPREADS[entry].title


class SpreadBy(Part):
    """The predictor whose categories differ in their noise level, or None."""

    option = Option[str | None](
        "The category of the spread",
        "A noise level for each",
        name="spread_by",
        metavar="COL",
        flag_help="Estimate a noise level for each value of this column.",
    )

    def tidy(self, value: Any) -> Any:
        return None if value is None else str(value)

    def words(self, value: Any, response: str) -> list[str]:
        return [f"a noise level for each {value}"]

    def renamed(self, value: Any, rename: Callable[[str], str]) -> Any:
        return None if value is None else rename(value)

    def among(self, value: Any, predictors: Collection[str]) -> Any:
        return value if value in predictors else None

    def offered(self, numbers: Sequence[str], categories: Sequence[str]) -> list[Any]:
        return list(categories)
