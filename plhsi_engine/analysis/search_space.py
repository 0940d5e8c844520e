"""The rows and columns that a search for a model draws on. Each block of columns is made once."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..common.arrays import Floats, Ints
from ..common.errors import InputError
from ..common.row_names import RowNames
from ..model.distance import DISTINCT, even_sample
from ..model.heavy_fit import HeavyFit, start_weights
from ..model.predictors import Predictor, places_of
from ..model.prepared import roughly_filled
from ..model.recipe import PLAIN, TERMS, Model, term_entries
from ..model.rounding import STEP_DEVIATION, grid_of
from ..model.scales import SCALES, Plain, Scale
from ..model.terms.base import Block, Term, Traits

# Larger tables are judged by a sample of so many rows.
SAMPLE = 1500

_IN_PLACE = [keyword for keyword, term in TERMS.items() if term.in_place]


class ScaledResponse(NamedTuple):
    """The response on one scale, less its median. Arrays have shape (rows,).

    `start` weights a first fit, and `floor` is the least noise that its rounding allows.
    """

    values: Floats
    log_slopes: Floats
    start: Floats
    floor: float


class Sampled(NamedTuple):
    """A predictor in the rows of a `Space`, with the least and the greatest of all its values.

    Those say whether it has a log, which must exist for every row whether or not that has a say.
    """

    block: Block
    low: float
    high: float


class Space:
    """A sample of the rows that have a say, with the predictors under the names a model uses."""

    @staticmethod
    def of(predictors: Sequence[Predictor], values: Floats, y: Floats, rows: Ints) -> "Space":
        """From the predictors' columns and the response in all rows. Only `rows` have a say."""
        values = roughly_filled(values)[0]
        rows = rows[even_sample(np.column_stack([values[rows], y[rows]]), SAMPLE)]
        sampled = []
        for predictor, place in zip(predictors, places_of(predictors), strict=True):
            columns = values[:, place]
            ends = columns.min(initial=np.inf), columns.max(initial=-np.inf)
            sampled.append(Sampled(Block(predictor, predictor.columns, columns[rows]), *ends))
        return Space(sampled, y, rows)

    def __init__(self, predictors: Sequence[Sampled], y: Floats, rows: Ints) -> None:
        """`y` is the response in all rows, and `rows` are those of the sample."""
        self._sampled = {each.block.predictor.table_name: each for each in predictors}
        self.names = list(self._sampled)
        if len(self.names) < len(predictors):
            raise InputError(
                "Two predictors have the same name, and a model goes by names. Rename one."
            )
        self.scales, self._row_count = usable_scales(y), len(y)
        self.y, self._rows = y[rows], RowNames(pd.RangeIndex(len(rows)))
        self._steps = grid_of(y).steps(self.y)
        self._made: dict[object, Any] = {}

    def response(self, key: str) -> ScaledResponse:
        """The response on the scale of this key."""
        if ("response", key) not in self._made:
            scale = self.scales[key]
            values = scale.forward(self.y)
            values = values - np.median(values)
            # Rounding is noise too. Without a floor, ties would let the noise shrink to nothing.
            log_slopes = scale.log_slope(self.y)
            floor = STEP_DEVIATION * float(np.median(self._steps * np.exp(log_slopes)))
            made = ScaledResponse(values, log_slopes, start_weights(values), floor)
            self._made["response", key] = made
        return self._made["response", key]

    def traits(self, model: Model, name: str) -> Traits:
        """What a term or a spread needs to know of a predictor, as this model holds it."""
        if (key := ("traits", _form(model, name))) not in self._made:
            predictor, _, values = self._block(model, name)
            distinct, (_, low, high) = np.unique(values), self._sampled[name]
            self._made[key] = Traits(
                name=name,
                width=values.shape[1],
                is_category=predictor.levels is not None,
                is_whole=bool((distinct == distinct.round()).all()) and predictor.name == name,
                rows=len(values),
                distinct=len(distinct),
                low=low,
                high=high,
            )
        return self._made[key]

    def standard(self, model: Model, name: str) -> Floats:
        """A predictor's columns as this model holds them, centred and of size 1."""
        if (key := ("standard", _form(model, name))) not in self._made:
            self._made[key] = _standardised(self._block(model, name).values)
        return self._made[key]

    def term_columns(self, model: Model, term: Term, entry: Any) -> Floats:
        """The columns that this entry would make, centred and of size 1. None if it cannot be."""
        names = term.inputs(entry)
        if (key := (term, *(_form(model, name) for name in names))) not in self._made:
            blocks = [self._block(model, name) for name in names]
            if not term.in_place:  # So that a product is not nearly a copy of its factors.
                blocks = [block._replace(values=_standardised(block.values)) for block in blocks]
            try:
                self._made[key] = _standardised(self._built(term, blocks).values)
            except InputError:
                self._made[key] = np.empty((len(self.y), 0))
        return self._made[key]

    def forms(self, name: str) -> dict[str, Floats]:
        """A predictor's columns as it is, under "", and after each term that changes it."""
        if (key := ("forms", name, None)) not in self._made:
            found = {"": self.standard(PLAIN, name)}
            for keyword in _IN_PLACE:
                if any(TERMS[keyword].offers(PLAIN, [self.traits(PLAIN, name)])):
                    found[keyword] = self.term_columns(PLAIN, TERMS[keyword], name)
            self._made[key] = found
        return self._made[key]

    def basis(self, model: Model, used: Sequence[str]) -> Floats:
        """All columns of a model with these predictors, the intercept first."""
        blocks = [self.standard(model, name) for name in used]
        blocks += [self.term_columns(model, t, e) for t, e in term_entries(model) if not t.in_place]
        return np.hstack([np.ones((len(self.y), 1)), *blocks])

    def dummies(self, model: Model) -> Floats:
        """The columns of the category that the model's spread goes by, if there is one."""
        if model.spread_by is None:
            return np.empty((len(self.y), 0))
        return self._block(model, model.spread_by).values

    def _block(self, model: Model, name: str) -> Block:
        """A predictor after the model's terms that work in place."""
        if (key := ("block", _form(model, name))) not in self._made:
            block = self._sampled[name].block
            for keyword in _form(model, name)[1:]:
                block = self._built(TERMS[keyword], [block])
            self._made[key] = block
        return self._made[key]

    def _built(self, term: Term, inputs: Sequence[Block]) -> Block:
        learnt = term.learn(inputs, self._row_count)
        columns = learnt.columns([block.values for block in inputs], self._rows)
        return Block(learnt.predictor or inputs[0].predictor, learnt.titles, columns)


def _form(model: Model, name: str) -> tuple[str, ...]:
    """A predictor's name, then the keywords of the terms that change it in place."""
    return (name, *(keyword for keyword in _IN_PLACE if name in getattr(model, keyword)))


def usable_scales(y: Floats) -> dict[str, Scale]:
    """The scales that allow every value. A handful of values says nothing about a scale."""
    if len(np.unique(y[:: len(y) // SAMPLE + 1])) < DISTINCT:
        return {Plain.key: SCALES[Plain.key]}
    searched = [scale for scale in SCALES.values() if scale.is_searched]
    return {scale.key: scale.fitted_to(y) for scale in searched if scale.allows(y).all()}


def _standardised(block: Floats) -> Floats:
    block = block - block.mean(axis=0)
    size = np.abs(block).max(axis=0, initial=0.0)
    return block / np.where(size > 0, size, 1.0)


def expected_gains(basis: Floats, fit: HeavyFit, blocks: Sequence[Floats]) -> Floats:
    """About the deviance that each block of columns would gain, from one weighted projection."""
    if not blocks:
        return np.empty(0)
    root = np.sqrt(fit.weights) / fit.scale
    root /= root.max()
    q, residuals = np.linalg.qr(basis * root[:, None])[0], fit.residuals * root
    residuals = residuals - q @ (q.T @ residuals)
    new = np.hstack(blocks) * root[:, None]
    shared, pull = q.T @ new, residuals @ new
    size = np.einsum("ij,ij->j", new, new)
    # A column that the basis all but holds already gains nothing, whatever rounding is left of it.
    ridge = 1e-10 * size + 1e-300
    left = np.maximum(size - np.einsum("ij,ij->j", shared, shared), 0.0) + ridge
    ends = np.cumsum([block.shape[1] for block in blocks])
    gains = (pull**2 / left)[ends - 1]
    for k, block in enumerate(blocks):
        if block.shape[1] > 1:
            at = slice(ends[k] - block.shape[1], ends[k])
            gram = new[:, at].T @ new[:, at] - shared[:, at].T @ shared[:, at] + np.diag(ridge[at])
            gains[k] = pull[at] @ np.linalg.solve(gram, pull[at])
    share = np.clip(gains / max(float(residuals @ residuals), 1e-300), 0.0, 0.999)
    return -len(residuals) * np.log1p(-share)
