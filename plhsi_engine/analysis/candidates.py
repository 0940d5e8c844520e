"""The records of a search for a model: what could be added, what is tried, and what was fitted."""

from dataclasses import dataclass
from typing import Any, NamedTuple

from ..common.arrays import Floats
from ..model.heavy_fit import HeavyFit
from ..model.recipe import TERMS, Model, changed_model

# The key of the spread among a candidate's prices. The others are a predictor's name, or a term's
# keyword and entry.
SPREAD = ("spread", None)


class Proposal(NamedTuple):
    """A model to try, with what it has `paid` in all, and the `prices` of its items."""

    model: Model
    used: tuple[str, ...]
    paid: float
    prices: dict[object, float]

    def plus(self, item: object, price: float, **changes: Any) -> "Proposal":
        """With one more item paid for."""
        return self._replace(paid=self.paid + price, prices=self.prices | {item: price}, **changes)


class Addition(NamedTuple):
    """Columns that could be added: an entry of the term `keyword`, a new predictor, or both."""

    columns: Floats
    price: float
    keyword: str
    entry: Any
    is_new: bool

    def added_to(self, now: Proposal) -> Proposal:
        """The proposal with these columns too."""
        model = now.model
        if self.keyword:
            entries = *getattr(model, self.keyword), self.entry
            model = changed_model(model, **{self.keyword: entries})
        if self.is_new:
            return now.plus(self.entry, self.price, model=model, used=(*now.used, self.entry))
        return now.plus((self.keyword, self.entry), self.price, model=model)


def built_on(item: object) -> tuple[str, ...]:
    """The predictors that a paid-for term is built on."""
    if isinstance(item, tuple) and item[0] in TERMS:
        return TERMS[item[0]].inputs(item[1])
    return ()


@dataclass(frozen=True, eq=False)
class Candidate:
    """A fitted model, the predictors that it uses, and the prices that it has paid."""

    model: Model
    used: tuple[str, ...]
    paid: float
    prices: dict[object, float]
    basis: Floats
    fit: HeavyFit
    deviance: float

    @property
    def proposal(self) -> Proposal:
        return Proposal(self.model, self.used, self.paid, self.prices)
