"""A model applied to a table: the design, the response on its scale, and each row's noise level."""

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd

from ..common.arrays import Floats, Ints, Mask
from ..common.errors import InputError
from ..common.normal_noise import NORMAL_MEDIAN_SQUARE
from ..common.row_names import RowNames
from .design import build_design
from .distance import even_sample
from .gaps import Filling, usual_range
from .heavy_fit import HeavyFit, heavy_fit, start_weights
from .learnt_terms import Terms
from .outside_noise import NO_OUTSIDE_NOISE
from .predictors import Predictor, find_predictor, places_of
from .recipe import STRUCTURES, Model, structure_keyword
from .rounding import STEP_DEVIATION, Rounding, grid_of, odd_rows
from .scales import SCALES
from .spreads import SPREADS
from .structure import Contribution, Ingredients

# The pilot fit looks at so many rows, and needs so many more than it has columns.
_SAMPLE = 1500
_SPARE_ROWS = 3

# The effect of a predictor's far-out stretch is doubted by this share of itself. A slip in the
# predictor then moves the row by no more than two noise levels.
_DOUBT = 0.5

# With so many rows that have gaps, their own scatter shows whether the allowance is enough.
_FEWEST_GAPS = 8

# A predictor is taken to be exact if the noise is under this share of what its rounding would add.
_EXACT = 0.5

# The standard deviation of normal noise, in the scales that `heavy_fit` finds for it.
_SCALES_PER_DEVIATION = 1.2


# Levels that differ by less than this share are taken to be equal.
_EQUAL = 1e-3


class Pilot(NamedTuple):
    """A first robust fit. `coefficients` follow the terms' columns, and `residuals` all rows."""

    coefficients: Floats
    residuals: Floats
    noise: float


class Prepared:
    """Everything that a `Model` makes of checked data, before any row is tested.

    y: (n,) the response on the model's `scale`, less the `offset` that a structure may give.
    design: the model's columns, with any gaps filled.
    numbers: the predictors that are no categories, on the model's scales, by name.
    """

    def __init__(
        self,
        model: Model,
        predictors: Sequence[Predictor],
        values: Floats,
        observed: Floats,
        names: RowNames,
        intercept: bool,
        taken: pd.DataFrame,
    ) -> None:
        """`values` holds the predictors' columns side by side, with NaN at their gaps.

        `taken` has the further predictors that the model's structure takes over.
        """
        self._model, self._observed, self._names = model, observed, names
        self.scale = SCALES[model.response].fitted_to(observed)
        self.y = self.scale.applied("The response", observed, names)
        self._predictors, self._places = predictors, places_of(predictors)
        self._values, absent = roughly_filled(values)
        self._terms = terms = Terms(model, predictors, self._values, names)
        columns = terms.columns(self._values, names)
        self._filling = None
        if absent is not None:
            columns = np.array(columns)
            self._filling = Filling(columns, terms.affected(absent))
        self.offset: float | Floats = 0.0
        self._known_levels = np.ones(len(observed))
        self.outside_noise = NO_OUTSIDE_NOISE
        structure = None
        if keyword := structure_keyword(model):
            given = Ingredients(model, taken, observed, self.scale, columns, names)
            structure = STRUCTURES[keyword].fit(getattr(model, keyword), given)
            self._adopt(structure)
        self.design = build_design(columns, terms, intercept, structure)

    def _adopt(self, structure: Contribution) -> None:
        """Takes on a structure's scale, offset and variances."""
        self.scale, self.offset = structure.scale or self.scale, structure.offset
        self.y = self.scale.applied("The response", self._observed, self._names) - self.offset
        self.outside_noise = structure.outside_noise
        if structure.variances is not None:
            typical = float(np.median(np.sqrt(structure.variances)))
            self._known_levels = np.sqrt(structure.variances) / typical
            self.outside_noise = structure.outside_noise.times(typical)

    @cached_property
    def numbers(self) -> dict[str, Floats]:
        values = self._terms.rescaled(self._values, self._names)
        pairs = zip(self._predictors, self._places, strict=True)
        return {p.name: values[:, place.start] for p, place in pairs if p.levels is None}

    @property
    def needs_pilot(self) -> bool:
        """Whether the rows' noise levels depend on more than the spread."""
        model = self._model
        asked = model.extrapolation or model.rounding or model.even_ties
        return bool(asked or self._filling or self.design.structure)

    @cached_property
    def pilot(self) -> Pilot:
        """The heavy-tailed fit to the rows that have no gap and no far-out predictor."""
        design, q = self.design, self.design.q
        doubtful = np.union1d(self._far_out[0], self._filling.rows if self._filling else [])
        rows = np.delete(np.arange(len(q)), doubtful.astype(np.intp))
        if len(rows) < q.shape[1] + _SPARE_ROWS:
            rows = np.arange(len(q))
        if len(rows) > _SAMPLE:
            rows = rows[even_sample(np.column_stack([q[rows], self.y[rows]]), _SAMPLE)]
        centre = float(np.median(self.y)) if design.intercept else 0.0
        known = self._known_levels[rows]
        basis, y = q[rows] / known[:, None], (self.y[rows] - centre) / known
        fit = heavy_fit(basis, y, start_weights(y))
        theta = np.linalg.lstsq(basis, y - fit.residuals, rcond=1e-8)[0]
        coefficients = np.zeros(len(design.names) + len(design.left_out))
        coefficients[design.kept] = design.to_beta @ theta
        spare = np.sqrt(len(rows) / max(len(rows) - q.shape[1], 1))
        noise = float(fit.scale[0]) * _SCALES_PER_DEVIATION * spare
        of_terms = coefficients[design.intercept :][: len(self._terms.names)]
        return Pilot(of_terms, self.y - centre - q @ theta, noise)

    def fitted_spread(self, residuals: Floats, unequal: float | Floats = 1.0) -> HeavyFit:
        """The fit of the model's spread, from first residuals with known `unequal` levels."""
        dummies = np.empty((len(self.y), 0))
        if by := self._model.spread_by:
            if self._predictors[find_predictor(self._predictors, by)].levels is None:
                raise InputError(
                    f"The noise level cannot go by {by}: that is no predictor with categories. Add "
                    "it to the predictors, as text."
                )
            dummies = self._values[:, self._terms.place(by)]
        y = self.y + self.offset
        follows = SPREADS[self._model.spread].follows(y - residuals, y, dummies)
        basis, residuals = self.design.q / np.reshape(unequal, (-1, 1)), residuals / unequal
        return heavy_fit(basis, residuals, start_weights(residuals), follows)

    def levels(self) -> tuple[float | Floats, float, Rounding]:
        """Each row's noise level as a multiple of a typical row's, that level, and the rounding.

        A row's variance is the noise's own, plus what its gaps and far-out predictors leave
        unknown, plus the part of its rounding that exceeds a typical row's.
        """
        pilot, unknown = self.pilot, self._unknown_variances()
        rounded = self._rounding_variances()
        known = self._known_levels
        noise = (pilot.noise * known) ** 2
        if SPREADS[self._model.spread].is_fitted:
            spread = self.fitted_spread(
                pilot.residuals, np.sqrt(known**2 + unknown / pilot.noise**2)
            )
            noise = (spread.scale * known * _SCALES_PER_DEVIATION) ** 2
        usual = np.median(rounded)
        deviations = np.sqrt(np.maximum(noise, usual) + np.maximum(rounded - usual, 0.0) + unknown)
        typical = float(np.median(deviations))
        levels = deviations / typical if np.ptp(deviations) > _EQUAL * typical else 1.0
        if not self._model.rounding:
            return levels, typical, Rounding()
        errors = np.sqrt(rounded) / levels
        steps = errors / STEP_DEVIATION
        # Noise that is large beside the step smooths the rounding out.
        margins = steps * np.minimum(steps / typical, 1.0)
        odd = odd_rows(self._observed, grid_of(self._observed))
        # Beside a pile the other rows may crowd on its next step, and so seem to have no noise.
        floor = float(np.median(steps if self._model.piles else errors))
        return levels, typical, Rounding(floor, margins, odd)

    @cached_property
    def _far_out(self) -> tuple[Ints, Floats]:
        """The rows with a predictor far beyond the others', and their predictors pulled back in."""
        at = [place.start for place in self._places if place.stop - place.start == 1]
        if not self._model.extrapolation or not at:
            return np.empty(0, dtype=np.intp), self._values[:0]
        values = self._terms.rescaled(self._values, self._names)[:, at]
        low, high = usual_range(values)
        beyond = (values < low) | (values > high)
        rows = np.flatnonzero(beyond.any(axis=1))
        pulled = self._values[rows]
        for k in np.flatnonzero(beyond.any(axis=0)).tolist():
            usual = self._values[~beyond[:, k], at[k]]
            pulled[:, at[k]] = pulled[:, at[k]].clip(usual.min(), usual.max())
        return rows, pulled

    def _unknown_variances(self) -> Floats:
        """(n,) what gaps and far-out predictors add to each row's variance."""
        pilot, variances = self.pilot, np.zeros(len(self.y))
        if self._filling:
            rows, added = self._filling.rows, self._filling.variances(pilot.coefficients)
            if len(rows) >= _FEWEST_GAPS:  # A value is often missing for a reason.
                expected = pilot.noise**2 + added
                ratio = np.median(pilot.residuals[rows] ** 2 / expected) / NORMAL_MEDIAN_SQUARE
                added = expected * max(ratio, 1.0) - pilot.noise**2
            variances[rows] = added
        rows, pulled = self._far_out
        if len(rows):
            columns = [self._terms.columns(v, self._names) for v in (self._values[rows], pulled)]
            stretch = (columns[0] - columns[1]) * pilot.coefficients
            variances[rows] += (_DOUBT * np.abs(stretch).sum(axis=1)) ** 2
        return variances

    def _rounding_variances(self) -> Floats:
        """(n,) the variance that the rounding of the response and the predictors gives each row."""
        if not self._model.rounding:
            return np.zeros(len(self.y))
        observed, pilot = self._observed, self.pilot
        steps = grid_of(observed).steps(observed) * np.exp(self.scale.log_slope(observed))
        variances = (steps * STEP_DEVIATION) ** 2
        if self.design.added:  # A curve is never so close that its predictor's rounding matters.
            return variances
        for predictor, place in zip(self._predictors, self._places, strict=True):
            if predictor.levels is None and predictor.table_name in self._logs:
                x = self._values[:, place.start]
                added = (pilot.coefficients[place.start] * STEP_DEVIATION / x) ** 2
                added *= grid_of(x).steps(x) ** 2
                if _EXACT**2 * np.median(added) <= pilot.noise**2:
                    variances = variances + added
        return variances

    @property
    def _logs(self) -> set[str]:
        """The logged predictors. Only their rounding differs from row to row."""
        places = (find_predictor(self._predictors, name) for name in self._model.log)
        return {self._predictors[k].table_name for k in places}


def roughly_filled(values: Floats) -> tuple[Floats, Mask | None]:
    """The values with each gap holding a middle value of its column, and where the gaps were."""
    absent = np.isnan(values)
    if not absent.any():
        return values, None
    values = values.copy()
    for k in np.flatnonzero(absent.any(axis=0)).tolist():
        present = np.sort(values[~absent[:, k], k])
        values[absent[:, k], k] = present[(len(present) - 1) // 2] if len(present) else 1.0
    return values, absent
