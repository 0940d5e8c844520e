"""The row at which the user asks for a prediction, in the table's units and in the model's."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from ..analysis.analyze import Analysis
from ..analysis.questions import design_row, require_predictions
from ..common.arrays import Floats
from ..common.errors import InputError
from ..model.predictors import Predictor
from ..model.scales import Logarithm
from ..tables.table import find_column
from .noise_choices import Given
from .typed_values import read_number, read_value, write_value

# A value is far outside the data once it passes their range by this share of its width, on the
# model's scale.
_MARGIN = 0.1

# Values that each are in range make a strange row if its leverage is this many times the largest.
_STRANGE_LEVERAGE = 2.0


class Outside(NamedTuple):
    """A column whose new value lies far outside the data, which run from `low` to `high`."""

    column: str
    low: str
    high: str


class NewRow:
    """New values of the predictors. `values` has them as `Analysis.mean_at` takes them.

    A value is given under its column's name, as the table has it. It may also be given under the
    model's name, such as log(dose) or day (days since 1970), and is then on that scale.
    `written` has each value as text in the table's units, under its column's name.
    """

    def __init__(
        self, result: Analysis, given: Given, asked: Iterable[tuple[str, float | str]]
    ) -> None:
        self._result, self._table, self._sample = result, given.table, given.sample
        self._predictors = result.design.predictors
        self.values: dict[str, float | str] = {}
        self.written: dict[str, str] = {}
        for name, value in asked:
            require_predictions(result.design)
            self._add(name, str(value))

    def _column(self, predictor: Predictor) -> str:
        return self._sample.days.get(predictor.name, predictor.name)

    def _add(self, name: str, typed: str) -> None:
        terms = self._result.design.terms
        titles = zip(terms.predictor_titles, self._predictors, strict=True)
        known = dict(titles) | {self._column(p): p for p in self._predictors}
        name = find_column(name, known)
        predictor, noun = known[name], f"The new value of {name}"
        column = self._column(predictor)
        if predictor.levels:
            self.values[predictor.name] = self.written[column] = typed
            return
        is_logged = predictor.name in self._result.model.log
        if name == column:
            value = read_value(noun, typed, self._table, column)
        else:
            value = read_number(noun, typed, self._table)
            if is_logged:
                with np.errstate(over="ignore"):
                    value = float(Logarithm().back(np.array(value)))
        if is_logged and value <= 0:
            raise InputError(f"{noun} is {typed}, but the model takes its log. Give one above 0.")
        self.values[predictor.name] = value
        # Digits and times stay as they were typed. A date is spelt out, to show how it was read.
        as_typed = name == column and self._table.kinds[column] != "date"
        text = typed.strip().removesuffix(".0")
        self.written[column] = text if as_typed else write_value(value, self._table, column)

    @property
    def typical(self) -> dict[str, str]:
        """As `written`: each predictor's middle value, or its commonest category."""
        typical = {}
        for predictor in self._predictors:
            column, values = self._column(predictor), self._sample.X[predictor.name]
            if predictor.levels:
                typical[column] = str(values.mode().iloc[0])
            else:
                middle = float(values.quantile(0.5, interpolation="lower"))
                typical[column] = write_value(middle, self._table, column)
        return typical

    @property
    def categories(self) -> dict[str, list[str]]:
        """The values that each column of categories can take."""
        X = self._sample.X
        return {
            p.name: sorted(X[p.name].astype(str).unique()) for p in self._predictors if p.levels
        }

    def require_all(self) -> None:
        """Raises `InputError` unless every predictor has a value."""
        if missing := [self._column(p) for p in self._predictors if p.name not in self.values]:
            raise InputError(f"Give one new value for each predictor. Add {', '.join(missing)}.")

    @property
    def design_row(self) -> Floats:
        """The model's columns at these values, shape (d,)."""
        return design_row(self._result.design, self.values)

    @property
    def outside(self) -> list[Outside]:
        """The columns whose new value lies far outside the rows of the cleaned model."""
        found = []
        for predictor in self._predictors:
            kept = np.delete(self._sample.X[predictor.name].to_numpy(), self._result.removed)
            if predictor.levels or not len(kept):
                continue
            ends = float(kept.min()), float(kept.max())
            points = np.array([*ends, self.values[predictor.name]])
            is_logged = predictor.name in self._result.model.log
            low, high, new = Logarithm().forward(points) if is_logged else points
            if max(low - new, new - high) > _MARGIN * (high - low):
                column = self._column(predictor)
                found.append(Outside(column, *(write_value(v, self._table, column) for v in ends)))
        return found

    @property
    def is_strange(self) -> bool:
        """Whether the values, taken together, are unlike every row of the cleaned model."""
        return self._result.fits.relative_leverage(self.design_row) > _STRANGE_LEVERAGE
