"""What the engine and the search ask of a way for the noise level to vary."""

from collections.abc import Iterator, Sequence
from typing import ClassVar, NamedTuple

from ...common.arrays import Floats, Ints
from ..part import USUAL_PRICE
from ..terms.base import Traits


class SpreadOffer(NamedTuple):
    """A spread that the search may try: its category if it needs one, and what sets its price."""

    by: str | None
    parameters: int
    rivals: int


class Spread:
    """A way for the noise level to vary from row to row.

    key: its name in `Model(spread=…)`, after `--spread`, and in links and saved files.
    title: stands on its control, and `phrase` completes "The model has …".
    is_fitted: its levels come from the data, so the p-values are approximate.
    price: the deviance that it must gain before the search takes it.
    """

    key: ClassVar[str]
    title: ClassVar[str]
    phrase: ClassVar[str] = ""
    is_fitted: ClassVar[bool] = False
    needs_category: ClassVar[bool] = False
    price: ClassVar[float] = USUAL_PRICE

    def follows(self, fitted: Floats, y: Floats, dummies: Floats) -> Floats | Ints | None:
        """What `heavy_fit` should let the level follow: a number or a code for each row.

        `fitted` and `y` have shape (n,), and `dummies` are the columns of its category, if any.
        """
        return None

    def offers(self, used: Sequence[Traits], row_count: int) -> Iterator[SpreadOffer]:
        """The forms of it that the search should try with these predictors."""
        return iter(())
