"""A search for the plainest model that the rows allow.

A model's score is the deviance of a heavy-tailed fit, in the response's own units, plus the price
of each change. On each scale the best change is made until none is worth its price. The scales,
terms and spreads say for themselves what they offer and what they cost.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ..common.arrays import Floats
from ..common.limits import MAX_COLUMNS
from ..model.heavy_fit import HeavyFit, heavy_fit
from ..model.part import USUAL_PRICE
from ..model.recipe import PLAIN, TERMS, Model, changed_model
from ..model.scales import Plain
from ..model.spreads import SPREADS
from ..model.terms.logs import is_worth_a_log
from .search_space import Space, expected_gains

# Under this many rows, nothing but the plain model is tried.
FEWEST = 8

# In a large table a change must also gain this much for each row: about 1% of the variance.
PRICE_PER_ROW = 0.01

# A category's levels are wanted together or not at all, so each after the first costs only this.
PRICE_PER_LEVEL = 2.0

# The rows that are set aside have this much say in all, and only on the response's scale. With
# none, a skewed column would look symmetric once its largest values were gone.
ASIDE_SAY = 6.0

# A model keeps at least so many rows for each of its columns, once terms are added.
ROWS_EACH = 4

# Each round fits only so many of the changes that promise most.
_FITTED = 3


class _Change(NamedTuple):
    """A model to try. `columns` are those that it adds to the basis, or None for a spread."""

    model: Model
    used: tuple[str, ...]
    paid: float
    columns: Floats | None = None


@dataclass(frozen=True, eq=False)
class Candidate:
    """A fitted model, the predictors that it uses, and the prices that it has paid."""

    model: Model
    used: tuple[str, ...]
    paid: float
    basis: Floats
    fit: HeavyFit
    deviance: float


class Search:
    """The search for one response, over the rows and predictors of a `Space`."""

    def __init__(self, space: Space) -> None:
        self._space, self._n = space, len(space.y)

    def best(
        self, fixed: Sequence[str], optional: Sequence[str] = (), whole: "Search | None" = None
    ) -> Candidate:
        """The best model with the `fixed` predictors and any of the `optional` ones.

        `whole` is the same search with the rows that were set aside too.
        """
        keys = list(self._space.scales) if self._n >= FEWEST else [Plain.key]
        found = [self._improved(self._start(key, tuple(fixed)), optional) for key in keys]
        if whole:
            extra = np.array([whole._refitted(each).deviance - each.deviance for each in found])
            relief = np.clip(extra[0] - extra, 0.0, ASIDE_SAY)
            found = [replace(c, paid=c.paid - less) for c, less in zip(found, relief, strict=True)]
        return self._least(found)

    def _start(self, key: str, fixed: tuple[str, ...]) -> Candidate:
        """The model from which the search on one scale sets out."""
        scale, model = self._space.scales[key], replace(PLAIN, response=key)
        price = scale.price if self._space.names else scale.price_alone()
        if key != Plain.key:
            price += PRICE_PER_ROW * self._n
        starts = [self._fitted(_Change(model, fixed, price), None)]
        logs = [name for name in fixed if is_worth_a_log(self._space.traits(model, name))]
        # A power law shows only when every log is taken at once.
        if scale.makes_ratios and len(logs) > 1:
            price += self._price(TERMS["log"].price, 0, 1)
            starts.append(self._fitted(_Change(replace(model, log=logs), fixed, price), None))
        return self._least(starts)

    def _improved(self, now: Candidate, optional: Sequence[str]) -> Candidate:
        """Makes the best change, again and again, until none is worth its price."""
        while self._n >= FEWEST:
            changes = [*self._new_predictors(now, optional), *self._new_terms(now)]
            tried = [
                self._fitted(change, now)
                for change in [*self._most_promising(now, changes), *self._new_spreads(now)]
            ]
            gains = [self._gain(now, each) for each in tried]
            if max(gains, default=0.0) <= 0:
                break
            now = tried[int(np.argmax(gains))]
        return now

    def _most_promising(self, now: Candidate, changes: list[_Change]) -> list[_Change]:
        """The few whose rough gain covers at least half of their price."""
        blocks = [change.columns for change in changes if change.columns is not None]
        worth = expected_gains(now.basis, now.fit, blocks)
        worth -= [(change.paid - now.paid) / 2 for change in changes]
        return [changes[k] for k in np.argsort(-worth)[:_FITTED] if worth[k] > 0]

    def _new_predictors(self, now: Candidate, optional: Sequence[str]) -> Iterator[_Change]:
        room = min(self._n // 2, MAX_COLUMNS) - now.basis.shape[1]
        price = self._price(USUAL_PRICE, 1, max(len(optional), 1))
        for name in optional:
            columns = self._space.standard(now.model, name)
            if name not in now.used and 0 < columns.shape[1] <= room:
                paid = now.paid + price + PRICE_PER_LEVEL * (columns.shape[1] - 1)
                yield _Change(now.model, (*now.used, name), paid, columns)

    def _new_terms(self, now: Candidate) -> Iterator[_Change]:
        model, room = now.model, self._room(now)
        all_traits = [self._space.traits(model, name) for name in now.used]
        for keyword, term in TERMS.items():
            for entry, rivals in term.offers(model, all_traits):
                columns = self._space.term_columns(model, term, entry)
                added = columns.shape[1] - term.in_place
                if columns.shape[1] and added <= max(room, 0):
                    wider = changed_model(model, **{keyword: (*getattr(model, keyword), entry)})
                    paid = now.paid + self._price(term.price, added, rivals)
                    yield _Change(wider, now.used, paid, columns)

    def _new_spreads(self, now: Candidate) -> Iterator[_Change]:
        model = now.model
        if model.spread != PLAIN.spread or now.basis.shape[1] == 1 or self._room(now) <= 0:
            return
        all_traits = [self._space.traits(model, name) for name in now.used]
        for key, spread in SPREADS.items():
            for by, parameters, rivals in spread.offers(all_traits, self._n):
                paid = now.paid + self._price(spread.price, parameters, rivals)
                yield _Change(replace(model, spread=key, spread_by=by), now.used, paid)

    def _room(self, now: Candidate) -> int:
        """How many more columns the terms may add."""
        return min(self._n // ROWS_EACH, MAX_COLUMNS) - now.basis.shape[1]

    def _price(self, base: float, columns: int, rivals: int) -> float:
        """As in the extended BIC: ln n for each column, and 2·ln of the number that were tried."""
        return base + columns * math.log(self._n) + 2 * math.log(rivals) + PRICE_PER_ROW * self._n

    def _trust(self, among: Sequence[Candidate]) -> float:
        """The share of the deviance that counts. It overstates a gain where rows are few."""
        columns = max(candidate.basis.shape[1] for candidate in among)
        return max(self._n - columns - 1, 0) / self._n

    def _gain(self, now: Candidate, other: Candidate) -> float:
        return self._trust([now, other]) * (now.deviance - other.deviance) + now.paid - other.paid

    def _least(self, among: Sequence[Candidate]) -> Candidate:
        trust = self._trust(among)
        return min(among, key=lambda candidate: trust * candidate.deviance + candidate.paid)

    def _refitted(self, other: Candidate) -> Candidate:
        """Another search's model on these rows. A spread needs a first fit to follow."""
        change = _Change(other.model, other.used, other.paid)
        first = self._fitted(change, None)
        return self._fitted(change, first) if SPREADS[other.model.spread].is_fitted else first

    def _fitted(self, change: _Change, parent: Candidate | None) -> Candidate:
        model, space = change.model, self._space
        basis, response = space.basis(model, change.used), space.response(model.response)
        y, weights, follows = response.values, response.start, None
        if parent:
            weights = parent.fit.weights + 1e-12  # A row with no say there may earn some here.
            fitted = y - parent.fit.residuals
            follows = SPREADS[model.spread].follows(fitted, y, space.dummies(model))
        fit = heavy_fit(basis, y, weights, follows, response.floor)
        deviance = fit.deviance - 2 * float(response.log_slopes.sum())
        return Candidate(model, change.used, change.paid, basis, fit, deviance)
