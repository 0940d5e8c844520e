"""A smooth curve in a predictor: a natural cubic spline."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from ...common.arrays import Floats
from ...common.errors import InputError
from ...common.options import Option
from ...common.row_names import RowNames, join_words
from ..part import NameList
from .base import Block, Learnt, Offer, Term, Traits

if TYPE_CHECKING:
    from ..recipe import Model

# The share of the rows beyond each outer knot, by the number of knots, as Harrell advises.
_OUTER = {3: 0.1, 4: 0.05, 5: 0.05}
_FEWEST_KNOTS = min(_OUTER)


class Curves(NameList, Term):
    """The predictors that get a smooth curve."""

    option = Option[tuple[str, ...]](
        "A curved predictor",
        "Fit a smooth curve in",
        name="curves",
        help="A natural cubic spline with 3 to 5 knots, by the number of rows.",
        default=(),
        many=True,
        flag="--curve",
        metavar="COL",
        flag_help="Fit a smooth curve in each of these predictors.",
    )

    def words(self, value: Any, response: str) -> list[str]:
        return [f"a curve in {join_words(value)}"]

    def learn(self, inputs: Sequence[Block], row_count: int) -> Learnt:
        predictor, titles, values = inputs[0]
        if predictor.levels is not None:
            raise InputError(
                f"{predictor.name} holds categories, so it has no curve. Use it as is."
            )
        knots = place_knots(values[:, 0], row_count)
        if not len(knots):
            raise InputError(f"{titles[0]} has too few distinct values for a curve. Use it as is.")
        return _Spline([f"{titles[0]} (curve {k})" for k in range(1, len(knots) - 1)], knots)

    def offers(self, model: "Model", used: Sequence[Traits]) -> Iterator[Offer]:
        names = [p.name for p in used if not p.is_category and p.distinct >= _FEWEST_KNOTS]
        for name in names:
            if name not in model.curves:
                yield Offer(name, len(names))


@dataclass(eq=False)
class _Spline(Learnt):
    titles: list[str]
    knots: Floats

    def columns(self, inputs: Sequence[Floats], rows: RowNames) -> Floats:
        return bends(inputs[0][:, 0], self.knots)


def place_knots(x: Floats, n: int) -> Floats:
    """The knots for x in a table of n rows: more for more rows, and none for under three values."""
    distinct = np.unique(x)
    count = min(3 if n < 25 else 4 if n < 100 else 5, len(distinct))
    if count < _FEWEST_KNOTS:
        return np.empty(0)
    shares = np.linspace(_OUTER[count], 1 - _OUTER[count], count)
    knots = np.quantile(x, shares)
    return knots if np.diff(knots).min() > 1e-3 * np.ptp(knots) else np.quantile(distinct, shares)


def bends(x: Floats, knots: Floats) -> Floats:
    """What the spline adds to a line, of shape (n, knots − 2). Its two ends are straight."""
    x, knots = ((values - knots[0]) / (knots[-1] - knots[0]) for values in (x, knots))
    # Written out past the last knot, where the cubes would cancel each other's digits.
    room, past = 1 - knots[:-1], np.maximum(x - 1, 0.0)[:, None]
    cubes = np.maximum(np.minimum(x, 1.0)[:, None] - knots[:-1], 0.0) ** 3 / room + 3 * room * past
    return cubes[:, :-1] - cubes[:, -1:]
