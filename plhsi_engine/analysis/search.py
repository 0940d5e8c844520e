"""A search for the plainest model that the rows allow.

Models are scored by the deviance of a heavy-tailed fit, on the response's own scale, plus a price
for each change. On each scale the best change is made until none is worth its price.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import combinations
from typing import Any, NamedTuple

import numpy as np

from ..common.arrays import Floats, Ints
from ..common.limits import MAX_COLUMNS
from ..model.distance import DISTINCT, even_sample
from ..model.heavy_fit import HeavyFit, along_fit, category_codes, heavy_fit, start_weights
from ..model.recipe import PLAIN, Model, ResponseScale
from ..model.terms import TRANSFORMS, Terms, bends, place_knots, products

# Larger tables are judged by a sample of so many rows.
SAMPLE = 1500

# Under this many rows, nothing but the plain model is tried.
FEWEST = 8

# The prices, in deviance. A term also pays ln n for each column, and 2·ln of the number of its kind
# that were tried. In a large table a change must gain this much for each row, too.
SCALE_PRICES: dict[ResponseScale, float] = {"plain": 0.0, "log": 4.0, "sqrt": 6.0}
TERM_PRICE = 4.0
# Without predictors nothing but its skew can tell for a log, and no other change is tried.
LONE_LOG_PRICE = 2.0
PRICE_PER_ROW = 0.01

# The rows that are set aside have this much say in all, and only on the response's scale. With
# none, a skewed column would look symmetric once its largest values were gone.
ASIDE_SAY = 6.0

# A model keeps at least so many rows for each of its columns, once terms are added.
ROWS_EACH = 4

# Interactions are tried among up to so many predictors.
MOST_PAIRED = 12

# Each round fits only the changes that promise most.
_FITTED = 3


class _Change(NamedTuple):
    """`columns` are those that it adds to the basis, or puts in place of a predictor's."""

    model: Model
    used: tuple[str, ...]
    price: float
    columns: Floats | None


@dataclass(frozen=True, eq=False)
class Candidate:
    """A model, the predictors that it uses, and its score: the less, the better."""

    model: Model
    used: tuple[str, ...]
    paid: float
    basis: Floats
    fit: HeavyFit
    deviance: float


class Search:
    """`own` holds the predictors' own columns, as `terms` places them. Only `rows` have a say."""

    def __init__(self, terms: Terms, own: Floats, y: Floats, rows: Ints) -> None:
        self._total, self.scales = len(y), usable_scales(y)
        # A log has to exist for every row, whether or not that has a say.
        self._positive = {
            p.name for p in terms.predictors if (own[:, terms.place(p.name)] > 0).all()
        }
        rows = rows[even_sample(np.column_stack([own[rows], y[rows]]), SAMPLE)]
        self._made: dict[object, Floats] = {}
        self._y, self._n = y[rows], len(rows)
        self._blocks = {p.name: own[rows, terms.place(p.name)] for p in terms.predictors}
        self._categories = [p.name for p in terms.predictors if p.levels is not None]
        self._distinct = {name: len(np.unique(block)) for name, block in self._blocks.items()}

    def best(
        self, fixed: Sequence[str], optional: Sequence[str] = (), whole: "Search | None" = None
    ) -> Candidate:
        """It may also add `optional` predictors. `whole` has the rows that were set aside too."""
        found = []
        for scale in self.scales[: None if self._n >= FEWEST else 1]:
            model = replace(PLAIN, response=scale)
            price = LONE_LOG_PRICE if scale == "log" and not self._blocks else SCALE_PRICES[scale]
            price += PRICE_PER_ROW * self._n * (scale != "plain")
            starts = [self._fitted(_Change(model, tuple(fixed), price, None), None)]
            # A power law shows only when every log is taken at once.
            if scale == "log" and len(logs := self._loggable(fixed)) > 1:
                cost = price + self._price(0, 1)
                starts.append(
                    self._fitted(_Change(replace(model, log=logs), tuple(fixed), cost, None), None)
                )
            found.append(self._improved(min(starts, key=self._ranking(starts)), optional))
        if whole:
            theirs = [whole._refitted(each).deviance - each.deviance for each in found]
            relief = np.clip(theirs[0] - np.array(theirs), 0.0, ASIDE_SAY)
            found = [replace(c, paid=c.paid - less) for c, less in zip(found, relief, strict=True)]
        return min(found, key=self._ranking(found))

    def _refitted(self, other: Candidate) -> Candidate:
        change = _Change(other.model, other.used, other.paid, None)
        first = self._fitted(change, None)
        return self._fitted(change, first) if other.model.spread == "fitted" else first

    def _ranking(self, among: Sequence[Candidate]) -> Callable[[Candidate], float]:
        """Deviance overstates a gain where rows are few for the columns."""
        columns = max(candidate.basis.shape[1] for candidate in among)
        trust = max(self._n - columns - 1, 0) / self._n
        return lambda candidate: trust * candidate.deviance + candidate.paid

    def _improved(self, now: Candidate, optional: Sequence[str]) -> Candidate:
        while self._n >= FEWEST:
            changes = list(self._changes(now, optional))
            spreads = [change for change in changes if change.columns is None]
            terms = [change for change in changes if change.columns is not None]
            worth = _promise(now, [change.columns for change in terms])
            worth -= [(change.price - now.paid) / 2 for change in terms]
            chosen = [terms[k] for k in np.argsort(-worth)[:_FITTED] if worth[k] > 0]
            tried = [self._fitted(change, now) for change in chosen + spreads]
            scores = [self._ranking([now, each]) for each in tried]
            gains = [score(now) - score(each) for score, each in zip(scores, tried, strict=True)]
            if max(gains, default=0.0) <= 0:
                break
            now = tried[int(np.argmax(gains))]
        return now

    def _price(self, columns: int, rivals: int) -> float:
        price = TERM_PRICE + columns * np.log(self._n) + 2 * np.log(rivals)
        return float(price + PRICE_PER_ROW * self._n)

    def _numbers(self, names: Sequence[str], distinct: int) -> list[str]:
        return [n for n in names if n not in self._categories and self._distinct[n] >= distinct]

    def _loggable(self, names: Sequence[str]) -> list[str]:
        """Over a range of less than a factor of two, a log is all but straight."""
        names = [name for name in self._numbers(names, 4) if name in self._positive]
        return [name for name in names if self._blocks[name].max() >= 2 * self._blocks[name].min()]

    def _changes(self, now: Candidate, optional: Sequence[str]) -> Iterator[_Change]:
        model, used, d = now.model, now.used, now.basis.shape[1]
        room = min(self._n // ROWS_EACH, MAX_COLUMNS) - d

        def change(columns: Floats | None, count: int, rivals: int, **new: Any) -> _Change:
            return _Change(
                replace(model, **new), used, now.paid + self._price(count, rivals), columns
            )

        for name in optional:
            # A group's levels are wanted together or not at all, so each costs less.
            count = self._blocks[name].shape[1]
            if name not in used and count <= min(self._n // 2, MAX_COLUMNS) - d:
                price = now.paid + self._price(1, len(optional)) + 2 * (count - 1)
                yield _Change(model, (*used, name), price, self._blocks[name])
        for name in (logs := self._loggable(used)):
            if name not in (*model.log, *model.curves):
                yield change(np.log(self._blocks[name]), 0, 2 * len(logs), log=(*model.log, name))
        for name in (curved := self._numbers(used, 3)):
            if (
                name not in model.curves
                and 0 < (block := self._bends(model, name)).shape[1] <= room
            ):
                yield change(block, block.shape[1], len(curved), curves=(*model.curves, name))
        for pair in (pairs := list(combinations(used, 2)) if len(used) <= MOST_PAIRED else []):
            count = math.prod(self._blocks[name].shape[1] for name in pair)
            if pair not in model.interactions and 0 < count <= room:
                more = *model.interactions, pair
                yield change(self._product(model, pair), count, 2 * len(pairs), interactions=more)
        if model.spread == "constant" and d > 1 and room > 0:
            yield change(None, 1, 2, spread="fitted")
            for name in (groups := [name for name in used if name in self._categories]):
                if (count := self._blocks[name].shape[1]) * 2 * ROWS_EACH <= self._n:
                    yield change(None, count, len(groups), spread="category", spread_by=name)

    def _own(self, model: Model, name: str) -> Floats:
        return np.log(self._blocks[name]) if name in model.log else self._blocks[name]

    def _bends(self, model: Model, name: str) -> Floats:
        if (key := (name, name in model.log)) not in self._made:
            x = self._own(model, name)[:, 0]
            knots = place_knots(x, self._total)
            self._made[key] = bends(x, knots) if len(knots) else np.empty((len(x), 0))
        return self._made[key]

    def _product(self, model: Model, pair: tuple[str, str]) -> Floats:
        if (key := (pair, *(name in model.log for name in pair))) not in self._made:
            self._made[key] = products(*(_standard(self._own(model, name)) for name in pair))
        return self._made[key]

    def _fitted(self, change: _Change, parent: Candidate | None) -> Candidate:
        model, transform = change.model, TRANSFORMS[change.model.response]
        blocks = [self._own(model, name) for name in change.used]
        blocks += [self._bends(model, name) for name in model.curves]
        blocks += [self._product(model, pair) for pair in model.interactions]
        basis = np.hstack([np.ones((self._n, 1)), *map(_standard, blocks)])
        y = transform.forward(self._y)
        y = y - np.median(y)
        weights = parent.fit.weights + 1e-12 if parent else start_weights(y)
        by: Floats | Ints | None = None
        if model.spread_by:
            by = category_codes(self._blocks[model.spread_by])
        elif model.spread == "fitted" and parent:
            by = along_fit(y - parent.fit.residuals, y)
        # Rounding is noise too. Without this floor, ties would let the scale shrink to nothing.
        steps = np.diff(np.unique(y))
        fit = heavy_fit(basis, y, weights, by, steps.min() / 4 if len(steps) else 0.0)
        deviance = fit.deviance - 2 * float(transform.log_slope(self._y).sum())
        return Candidate(model, change.used, change.price, basis, fit, deviance)


def usable_scales(y: Floats) -> list[ResponseScale]:
    """A handful of values, such as marks from 1 to 5, says nothing about a scale."""
    if len(np.unique(y[:: len(y) // SAMPLE + 1])) < DISTINCT:
        return ["plain"]
    return [scale for scale in SCALE_PRICES if TRANSFORMS[scale].allows(y).all()]


def _standard(block: Floats) -> Floats:
    block = block - block.mean(axis=0)
    size = np.abs(block).max(axis=0, initial=0.0)
    return block / np.where(size > 0, size, 1.0)


def _promise(now: Candidate, blocks: Sequence[Any]) -> Floats:
    """About the deviance that each block of columns would gain, from one weighted projection."""
    if not blocks:
        return np.empty(0)
    root = np.sqrt(now.fit.weights) / now.fit.scale
    q, r = np.linalg.qr(now.basis * root[:, None])[0], now.fit.residuals * root
    new = _standard(np.hstack(blocks)) * root[:, None]
    before = np.einsum("ij,ij->j", new, new)
    new -= q @ (q.T @ new)
    gains, ends = [], np.cumsum([block.shape[1] for block in blocks])
    for block, size in zip(np.split(new, ends[:-1], 1), np.split(before, ends[:-1]), strict=True):
        pull = block.T @ r
        gains.append(pull @ np.linalg.solve(block.T @ block + np.diag(1e-10 * size + 1e-300), pull))
    share = np.minimum(np.array(gains) / max(float(r @ r), 1e-300), 0.999)
    return -len(r) * np.log1p(-share)
