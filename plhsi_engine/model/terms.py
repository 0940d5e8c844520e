"""Logs, curves and interactions. They remember their knots, so new rows get the same columns."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import product
from typing import NamedTuple

import numpy as np

from ..common.arrays import Floats
from ..common.errors import InputError
from ..common.limits import MAX_COLUMNS
from ..common.row_names import RowNames
from .predictors import Predictor, require_finite
from .recipe import Model

# The share of the rows beyond each outer knot, by the number of knots, as Harrell advises.
_OUTER = {3: 0.1, 4: 0.05, 5: 0.05}


class Transform(NamedTuple):
    """A scale for the response. `log_slope` is ln of `forward`'s derivative."""

    title: str
    forward: Callable[[Floats], Floats]
    back: Callable[[Floats], Floats]
    log_slope: Callable[[Floats], Floats]
    allows: Callable[[Floats], np.ndarray]


def _root_slope(y: Floats) -> Floats:
    # At 0 it is infinite. A recorded 0 stands for anything up to half the next value.
    return -np.log(2 * np.sqrt(np.maximum(y, y[y > 0].min(initial=np.inf) / 8)))


TRANSFORMS = {
    "plain": Transform("plain", lambda y: y, lambda y: y, np.zeros_like, np.isfinite),
    "log": Transform(
        "log", np.log, lambda y: np.exp(np.minimum(y, 700)), lambda y: -np.log(y), lambda y: y > 0
    ),
    "sqrt": Transform(
        "square root", np.sqrt, lambda y: np.maximum(y, 0) ** 2, _root_slope, lambda y: y >= 0
    ),
}


def transformed(scale: str, name: str, values: Floats, rows: RowNames) -> Floats:
    transform = TRANSFORMS[scale]
    if len(bad := np.flatnonzero(~transform.allows(values))):
        raise InputError(
            f"{name} is {values[bad[0]]:g} in {rows.listed(bad)}, which has no {transform.title}. "
            "Leave such rows out, or use the plain scale."
        )
    return transform.forward(values)


@dataclass(frozen=True, eq=False)
class Terms:
    """Turns the predictors' own columns into the model's: logs in place, and the rest after."""

    predictors: Sequence[Predictor]
    logged: Sequence[str] = ()
    knots: Mapping[str, Floats] = field(default_factory=dict)
    pairs: Sequence[tuple[str, str]] = ()

    @staticmethod
    def of(model: Model, predictors: Sequence[Predictor], own: Floats, rows: RowNames) -> "Terms":
        kinds = {predictor.name: predictor.levels for predictor in predictors}
        paired = [name for pair in model.interactions for name in pair]
        for name in [*model.log, *model.curves, *paired]:
            if name not in kinds:
                known = f"Choose from {', '.join(kinds)}" if kinds else "There are none"
                raise InputError(f"{name} is not a predictor, so it can have no term. {known}.")
            if kinds[name] is not None and name in (*model.log, *model.curves):
                raise InputError(
                    f"{name} holds categories, so it has no log or curve. Use it as is."
                )
        plain = Terms(predictors, model.log)
        values, knots = plain.columns(own, rows), {}
        for name in model.curves:
            knots[name] = place_knots(values[:, plain.place(name)][:, 0], len(own))
            if not len(knots[name]):
                raise InputError(f"{name} has too few distinct values for a curve. Use it as is.")
        terms = Terms(predictors, model.log, knots, model.interactions)
        if (count := len(terms.names)) > MAX_COLUMNS:
            raise InputError(
                f"With its curves and interactions the model has {count:,} columns, and the limit "
                f"is {MAX_COLUMNS}. Choose fewer."
            )
        return terms

    def place(self, name: str) -> slice:
        """Where a predictor's own columns are."""
        k = [predictor.name for predictor in self.predictors].index(name)
        start = sum(len(predictor.columns) for predictor in self.predictors[:k])
        return slice(start, start + len(self.predictors[k].columns))

    @property
    def names(self) -> list[str]:
        own = [name for predictor in self.predictors for name in predictor.columns]
        for name in self.logged:
            own[self.place(name)] = [f"log({name})"]
        curves = [
            f"{own[self.place(name)][0]} (curve {k})"
            for name, knots in self.knots.items()
            for k in range(1, len(knots) - 1)
        ]
        pairs = (product(own[self.place(a)], own[self.place(b)]) for a, b in self.pairs)
        return own + curves + [f"{a} × {b}" for both in pairs for a, b in both]

    def columns(self, own: Floats, rows: RowNames) -> Floats:
        if not (self.logged or self.knots or self.pairs):
            return own
        own = own.copy()
        for name in self.logged:
            at = self.place(name).start
            own[:, at] = transformed("log", name, own[:, at], rows)
        curves = [bends(own[:, self.place(name).start], at) for name, at in self.knots.items()]
        pairs = [products(own[:, self.place(a)], own[:, self.place(b)]) for a, b in self.pairs]
        for (a, b), block in zip(self.pairs, pairs, strict=True):
            require_finite(f"{a} × {b}", np.abs(block).max(axis=1, initial=0.0), rows)
        return np.hstack([own, *curves, *pairs])


def place_knots(x: Floats, n: int) -> Floats:
    """More for a table of more rows; none where x has under three values."""
    distinct = np.unique(x)
    count = min(3 if n < 25 else 4 if n < 100 else 5, len(distinct))
    if count < 3:
        return np.empty(0)
    shares = np.linspace(_OUTER[count], 1 - _OUTER[count], count)
    knots = np.quantile(x, shares)
    return knots if np.diff(knots).min() > 1e-3 * np.ptp(knots) else np.quantile(distinct, shares)


def bends(x: Floats, knots: Floats) -> Floats:
    """What a natural cubic spline adds to a line. Beyond the outer knots it is straight."""
    x, knots = ((values - knots[0]) / (knots[-1] - knots[0]) for values in (x, knots))
    # Written out past the last knot, where the cubes would cancel each other's digits.
    room, past = 1 - knots[:-1], np.maximum(x - 1, 0.0)[:, None]
    cubes = np.maximum(np.minimum(x, 1.0)[:, None] - knots[:-1], 0.0) ** 3 / room + 3 * room * past
    return cubes[:, :-1] - cubes[:, -1:]


def products(first: Floats, second: Floats) -> Floats:
    return (first[:, :, None] * second[:, None, :]).reshape(len(first), -1)
