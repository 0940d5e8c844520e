"""A model's terms as learnt from one table, ready to be replayed on new rows."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..common.arrays import Floats, Mask
from ..common.errors import InputError
from ..common.limits import MAX_COLUMNS
from ..common.row_names import RowNames
from .predictors import Predictor, find_predictor, places_of
from .recipe import Model, taken_over, term_entries
from .terms.base import Block, Learnt


class _Made(NamedTuple):
    """A learnt term, with the positions among the predictors of those that it is built on."""

    learnt: Learnt
    inputs: list[int]


class Terms:
    """Turns the predictors' columns into the model's: some change in place, and others follow.

    `names` has the title of each of the model's columns, without the intercept.
    """

    def __init__(
        self, model: Model, predictors: Sequence[Predictor], values: Floats, rows: RowNames
    ) -> None:
        """`values` holds the predictors' columns side by side, of shape (n, columns)."""
        _require_ordinary(model)
        self.predictors = predictors
        self._places = places_of(predictors)
        self._in_place: list[_Made] = []
        self._added: list[_Made] = []
        blocks = [
            Block(predictor, predictor.columns, values[:, place])
            for predictor, place in zip(predictors, self._places, strict=True)
        ]
        for term, entry in term_entries(model):
            inputs = [find_predictor(predictors, name) for name in term.inputs(entry)]
            learnt = term.learn([blocks[k] for k in inputs], len(values))
            if term.in_place:
                block = blocks[inputs[0]]
                changed = learnt.columns([block.values], rows)
                blocks[inputs[0]] = Block(block.predictor, learnt.titles, changed)
                self._in_place.append(_Made(learnt, inputs))
            else:
                self._added.append(_Made(learnt, inputs))
        self.names = [title for block in blocks for title in block.titles]
        self.names += [title for made in self._added for title in made.learnt.titles]
        if len(self.names) > MAX_COLUMNS:
            raise InputError(
                f"With its curves and interactions the model has {len(self.names):,} columns, and "
                f"the limit is {MAX_COLUMNS}. Choose fewer."
            )

    def place(self, name: str) -> slice:
        """Where a predictor's columns are, both among the predictors' and among the model's."""
        return self._places[find_predictor(self.predictors, name)]

    def title(self, name: str) -> str:
        """What a predictor of numbers is called in the model, such as log(weight)."""
        return self.names[self.place(name).start]

    @property
    def predictor_titles(self) -> list[str]:
        """One for each predictor: its title if it holds numbers, and else its name."""
        pairs = zip(self.predictors, self._places, strict=True)
        return [self.names[at.start] if p.levels is None else p.name for p, at in pairs]

    def affected(self, absent: Mask) -> Mask:
        """Which of the model's columns lack a value, from which of the predictors' columns do."""
        added = [
            absent[:, [self._places[k].start for k in inputs]]
            .any(axis=1, keepdims=True)
            .repeat(len(learnt.titles), axis=1)
            for learnt, inputs in self._added
        ]
        return np.hstack([absent, *added])

    def rescaled(self, values: Floats, rows: RowNames) -> Floats:
        """The predictors' columns after the terms that work in place, in the same shape."""
        if self._in_place:
            values = values.copy()
        for learnt, inputs in self._in_place:
            place = self._places[inputs[0]]
            values[:, place] = learnt.columns([values[:, place]], rows)
        return values

    def columns(self, values: Floats, rows: RowNames) -> Floats:
        """The model's columns, of shape (n, len(names)), from the predictors' columns."""
        values = self.rescaled(values, rows)
        added = [
            learnt.columns([values[:, self._places[k]] for k in inputs], rows)
            for learnt, inputs in self._added
        ]
        return np.hstack([values, *added]) if added else values


def _require_ordinary(model: Model) -> None:
    """Refuses a term or a spread that is built on a predictor which a structure takes over."""
    built_on = [name for term, entry in term_entries(model) for name in term.inputs(entry)]
    for name in taken_over(model):
        if name in (*built_on, model.spread_by):
            raise InputError(
                f"The model gives {name} a role of its own, so it can have no log, curve, "
                "interaction, groups or noise levels. Remove those, or that role."
            )
