"""A search for the plainest model that the rows allow.

A model's score is the deviance of a heavy-tailed fit, in the response's own units, plus the price
of each change. On each scale the best change is made until none is worth its price. The scales,
terms and spreads say for themselves what they offer and what they cost.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from ..common.limits import MAX_COLUMNS
from ..model.heavy_fit import heavy_fit
from ..model.part import PRICE_PER_LEVEL, USUAL_PRICE
from ..model.recipe import PLAIN, TERMS, limited_to
from ..model.scales import Logarithm, Plain
from ..model.spreads import SPREADS
from ..model.terms.logs import is_worth_a_log
from .candidates import SPREAD, Addition, Candidate, Proposal, built_on
from .search_space import Space, expected_gains

# Under this many rows, nothing but the plain model is tried.
FEWEST = 8

# In a large table a change must also gain this much for each row: about 1% of the variance.
PRICE_PER_ROW = 0.01

# A model keeps at least so many rows for each of its columns, once terms are added.
ROWS_EACH = 4

# A term of more columns, such as a slope for each of many groups, is slow and explains anything.
_WIDEST_TERM = 20

# Each round fits only so many changes, and only those that promise this share of the best.
_FITTED = 3
_NEAR_THE_BEST = 0.7

# After so many optional predictors, another must explain about a tenth of the variance left. The
# parts of a total still do.
_USUAL_PREDICTORS = 5
_SURCHARGE_PER_ROW = 0.1

# What a new predictor pays for coming as a log or as groups, and not as it is.
_FORM_PRICE = 2.0

# In a table of up to so many rows, up to so many optional groupings are also tried at once.
_SMALL_TRIAL = 150
_MOST_FACTORS = 3

# Two models whose scores are this close suit the rows about equally.
_HARD_TO_TELL = 6.0

# A further scale is dropped if it starts this far behind the best.
_FAR_BEHIND = 8.0


class Search:
    """The search for one response, over the rows and predictors of a `Space`."""

    def __init__(self, space: Space, scale_prices: Mapping[str, float] | None = None) -> None:
        """`scale_prices` take the place of the scales' own, where more is known of the column."""
        self._space, self._n, self._scale_prices = space, len(space.y), scale_prices or {}

    def best(self, fixed: Sequence[str], optional: Sequence[str] = ()) -> Candidate:
        """The best model with the `fixed` predictors and any of the `optional` ones."""
        return self.least(list(self.on_each_scale(fixed, optional).values()))

    def on_each_scale(
        self, fixed: Sequence[str], optional: Sequence[str] = (), whole: "Search | None" = None
    ) -> dict[str, Candidate]:
        """The best model on each scale, by its key.

        `whole` is the same search with the rows that were set aside too.

        The plain scale and the log are searched in full. Any other starts from the predictors of
        the better of those, and is searched on only if it then is the best so far.
        """
        keys = list(self._space.scales) if self._n >= FEWEST else [Plain.key]
        found: dict[str, Candidate] = {}
        for key in keys:
            start = self._start(key, tuple(fixed), optional)
            if key not in (Plain.key, Logarithm.key):
                leader = self.least(list(found.values()))
                start = self.least([start, self._moved(leader, key)])
                if self._gain(leader, start) < -_FAR_BEHIND:
                    continue
            found[key] = self._pruned(self._improved(start, optional), optional)
        if whole:
            extra = {key: whole._refitted(c).deviance - c.deviance for key, c in found.items()}
            for key, candidate in found.items():
                relief = min(
                    max(extra[Plain.key] - extra[key], 0.0), self._space.scales[key].aside_say
                )
                found[key] = replace(candidate, paid=candidate.paid - relief)
        return found

    def _scale_price(self, key: str) -> float:
        if key in self._scale_prices:
            return self._scale_prices[key]
        scale = self._space.scales[key]
        price = scale.price if self._space.names else scale.price_alone()
        return price if key == Plain.key else price + PRICE_PER_ROW * self._n

    def _moved(self, other: Candidate, key: str) -> Candidate:
        """The same predictors and terms on another scale, with one noise level."""
        model = replace(other.model, response=key, spread=PLAIN.spread, spread_by=None)
        paid = self._scale_price(key) + sum(other.prices.values()) - other.prices.get(SPREAD, 0.0)
        prices = {item: price for item, price in other.prices.items() if item != SPREAD}
        return self._fitted(Proposal(model, other.used, paid, prices), None)

    def _start(self, key: str, fixed: tuple[str, ...], optional: Sequence[str]) -> Candidate:
        """The model from which the search on one scale sets out."""
        space, model = self._space, replace(PLAIN, response=key)
        bare = Proposal(model, fixed, self._scale_price(key), {})
        starts = [bare]
        logs = [name for name in fixed if is_worth_a_log(space.traits(model, name))]
        # A power law shows only when every log is taken at once.
        if space.scales[key].makes_ratios and len(logs) > 1:
            price = self._price(TERMS["log"].price, 1)
            starts.append(bare.plus("logs", price, model=replace(model, log=logs)))
        if len(optional) > 1 and FEWEST <= self._n <= _SMALL_TRIAL:
            starts += self._with_factors(self._fitted(bare, None), optional)
        return self.least([self._fitted(start, None) for start in starts])

    def _with_factors(self, now: Candidate, optional: Sequence[str]) -> list[Proposal]:
        """Starts with the two, and the three, most promising groupings at once.

        In a small trial, each factor may show only once the others are allowed for.
        """
        space = self._space
        offers = [
            offer
            for offer in self._new_predictors(now, optional)
            if offer.keyword == "groups" or space.traits(now.model, offer.entry).is_category
        ]
        worth = expected_gains(now.basis, now.fit, [offer.columns for offer in offers])
        worth -= [offer.columns.shape[1] for offer in offers]  # What chance alone would gain.
        proposal, starts = now.proposal, []
        for k in np.argsort(-worth)[:_MOST_FACTORS]:
            proposal = offers[k].added_to(proposal)
            if space.basis(proposal.model, proposal.used).shape[1] <= self._n // 2:
                starts.append(proposal)
        return starts[1:]

    def _improved(self, now: Candidate, optional: Sequence[str]) -> Candidate:
        """Makes the best change, again and again, until none is worth its price."""
        stalled = False
        while self._n >= FEWEST:
            offers = [*self._new_predictors(now, optional), *self._new_terms(now)]
            changes = self._most_promising(now, offers)
            # A spread is slow to fit, and waits until no new predictor is in sight.
            if all(change.used == now.used for change in changes) or stalled:
                changes += self._new_spreads(now)
                stalled = True
            tried = [self._fitted(change, now) for change in changes]
            gains = [self._gain(now, each) for each in tried]
            if max(gains, default=0.0) > 0:
                now = tried[int(np.argmax(gains))]
            elif stalled:
                break
            else:
                stalled = True
        return now

    def _pruned(self, now: Candidate, optional: Sequence[str]) -> Candidate:
        """Without the optional predictors that later ones have made needless."""
        for name in [name for name in now.used[:-1] if name in optional]:
            used = tuple(other for other in now.used if other != name)
            model = limited_to(now.model, used)
            model = replace(model, log=[other for other in model.log if other != name])
            gone = {item for item in now.prices if item == name or name in built_on(item)}
            prices = {item: price for item, price in now.prices.items() if item not in gone}
            paid = now.paid - sum(now.prices[item] for item in gone)
            smaller = self._fitted(Proposal(model, used, paid, prices), now)
            if self._gain(now, smaller) >= 0:
                now = smaller
        return now

    def _most_promising(self, now: Candidate, offers: list[Addition]) -> list[Proposal]:
        """The few whose rough gain covers at least half of their price, and is near the best."""
        worth = expected_gains(now.basis, now.fit, [offer.columns for offer in offers])
        worth -= [offer.price / 2 for offer in offers]
        enough = worth.max(initial=0.0) * _NEAR_THE_BEST
        chosen = [offers[k] for k in np.argsort(-worth)[:_FITTED] if worth[k] > enough]
        return [offer.added_to(now.proposal) for offer in chosen]

    def _new_predictors(self, now: Candidate, optional: Sequence[str]) -> Iterator[Addition]:
        """Each predictor that is not yet used, as it is and under each term that works in place."""
        room = min(self._n // 2, MAX_COLUMNS) - now.basis.shape[1]
        chosen = sum(name in optional for name in now.used)
        surcharge = _SURCHARGE_PER_ROW * self._n if chosen >= _USUAL_PREDICTORS else 0.0
        for name in optional:
            if name in now.used:
                continue
            for keyword, columns in self._space.forms(name).items():
                if 0 < columns.shape[1] <= room:
                    price = self._predictor_price(columns.shape[1], len(optional)) + surcharge
                    # Beside a logged response, a log is the natural form.
                    if keyword and not (keyword == "log" and now.model.response == Logarithm.key):
                        price += _FORM_PRICE
                    yield Addition(columns, price, keyword, name, is_new=True)

    def _new_terms(self, now: Candidate) -> Iterator[Addition]:
        model, room = now.model, self._room(now)
        used = [self._space.traits(model, name) for name in now.used]
        for keyword, term in TERMS.items():
            most = min(self._n // 2, MAX_COLUMNS) - now.basis.shape[1] if term.in_place else room
            for entry, rivals in term.offers(model, used):
                columns = self._space.term_columns(model, term, entry)
                added = columns.shape[1] - term.in_place
                if columns.shape[1] and added <= max(most, 0):
                    price = self._price(term.price + term.price_of_columns(added, self._n), rivals)
                    yield Addition(columns, price, keyword, entry, is_new=False)

    def _new_spreads(self, now: Candidate) -> Iterator[Proposal]:
        model = now.model
        if model.spread != PLAIN.spread or now.basis.shape[1] == 1 or self._room(now) <= 0:
            return
        used = [self._space.traits(model, name) for name in now.used]
        for key, spread in SPREADS.items():
            for by, parameters, rivals in spread.offers(used, self._n):
                price = self._price(spread.price + parameters * math.log(self._n), rivals)
                yield now.proposal.plus(
                    SPREAD, price, model=replace(model, spread=key, spread_by=by)
                )

    def _predictor_price(self, columns: int, rivals: int) -> float:
        return self._price(
            USUAL_PRICE + math.log(self._n) + PRICE_PER_LEVEL * (columns - 1), rivals
        )

    def _room(self, now: Candidate) -> int:
        """How many columns the next term may add."""
        return min(min(self._n // ROWS_EACH, MAX_COLUMNS) - now.basis.shape[1], _WIDEST_TERM)

    def _price(self, base: float, rivals: int) -> float:
        """As in the extended BIC, a change also pays 2·ln of the number that were tried."""
        return base + 2 * math.log(rivals) + PRICE_PER_ROW * self._n

    def _trust(self, among: Sequence[Candidate]) -> float:
        """The share of the deviance that counts. It overstates a gain where rows are few."""
        columns = max(candidate.basis.shape[1] for candidate in among)
        return max(self._n - columns - 1, 0) / self._n

    def runners_up(self, among: Sequence[Candidate]) -> list[Candidate]:
        """The others that the rows can hardly tell from the best, in order."""
        best = self.least(among)
        close = [c for c in among if c is not best and self._gain(best, c) > -_HARD_TO_TELL]
        return sorted(close, key=lambda candidate: -self._gain(best, candidate))

    def _gain(self, now: Candidate, other: Candidate) -> float:
        return self._trust([now, other]) * (now.deviance - other.deviance) + now.paid - other.paid

    def least(self, among: Sequence[Candidate]) -> Candidate:
        """The one with the best score."""
        trust = self._trust(among)
        return min(among, key=lambda candidate: trust * candidate.deviance + candidate.paid)

    def _refitted(self, other: Candidate) -> Candidate:
        """Another search's model on these rows. A spread needs a first fit to follow."""
        change = other.proposal
        first = self._fitted(change, None)
        return self._fitted(change, first) if SPREADS[other.model.spread].is_fitted else first

    def _fitted(self, change: Proposal, parent: Candidate | None) -> Candidate:
        model, space = change.model, self._space
        basis, response = space.basis(model, change.used), space.response(model.response)
        y, weights, follows = response.values, response.start, None
        if parent:
            weights = parent.fit.weights + 1e-12  # A row with no say there may earn some here.
            fitted = y - parent.fit.residuals
            follows = SPREADS[model.spread].follows(fitted, y, space.dummies(model))
        fit = heavy_fit(basis, y, weights, follows, response.floor)
        deviance = fit.deviance - 2 * float(response.log_slopes.sum())
        return Candidate(model, change.used, change.paid, change.prices, basis, fit, deviance)
