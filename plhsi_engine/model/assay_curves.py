"""An assay's robustly fitted curves, as the columns of a linear model.

The columns are each curve's derivatives by its parameters, so the linear model is the tangent to
the curve. With the offset, their coefficients are the parameters themselves, or their logs.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum, auto
from typing import NamedTuple

import numpy as np
import pandas as pd
from pandas.api import types

from ..common.arrays import Floats, Ints
from ..common.errors import InputError
from ..common.formatting import by_count, counted, format_number
from ..common.limits import MAX_COLUMNS
from ..common.memory import require_memory
from ..common.row_names import join_words
from .curve_fitting import HEAVY_TAILED, FittedCurves, Wells, at_limits, curve_at, robust_curves
from .equations import Equation, Parameter
from .equations.base import END, FIRST_BEND, START
from .predictors import require_finite
from .structure import Contribution, Ingredients

# The curves are fitted to about so many rows. The linear model then adjusts them to all.
_SAMPLE = 3000

# A curve must beat a level line by this much deviance for each further number that it fits.
_WORTH_A_NUMBER = 6.0

# Within this share of its span a curve is on a plateau. It is a step with fewer rows between them.
_PLATEAU, _ON_THE_WAY = 0.1, 0.1

# A sentence names at most so many curves.
_MOST_NAMED = 4


class Ending(Enum):
    """How the fit of one curve ended. All but the first give way to a simpler model."""

    CONVERGED = auto()
    HELD = auto()
    FLAT = auto()
    TOO_FEW_DOSES = auto()


class AssayCurve(NamedTuple):
    """One run's or compound's curve. The only curve of a table has no `name`.

    rows: the positions of its wells.
    held: the places in its vector of the bends that did not converge, and are held fixed.
    """

    name: str
    rows: Ints
    ending: Ending
    held: tuple[int, ...]


@dataclass(frozen=True, eq=False, kw_only=True)
class FittedAssay(Contribution):
    """The tangents, with the `curves` and the robust fit's `vectors` that they come from."""

    dose: str
    wells: Wells
    vectors: Floats
    curves: tuple[AssayCurve, ...]

    @property
    def converged(self) -> list[int]:
        """The numbers of the curves that have parameters to report."""
        return [k for k, curve in enumerate(self.curves) if curve.ending is Ending.CONVERGED]

    def parameters(self, number: int) -> list[Parameter]:
        """Those of one curve."""
        return _parameters(self.wells.equation, self.vectors[number])

    def is_traced(self, number: int) -> bool:
        """Whether one curve's doses pass its halfway point, with enough on the way for no step."""
        doses = self.wells.doses[self.curves[number].rows]
        share = self.wells.equation.share(doses, self.vectors[number, FIRST_BEND:])[0]
        on_the_way = np.mean((share > _PLATEAU) & (share < 1 - _PLATEAU))
        return bool(share.min() < 0.5 < share.max() and on_the_way >= _ON_THE_WAY)

    def heights(self, doses: Floats, numbers: Ints) -> Floats:
        """The response that the curves of these numbers give these doses, or NaN if none does."""
        heights = curve_at(self.wells.equation, doses, self.vectors[numbers].T)[0]
        for number, curve in enumerate(self.curves):
            if curve.ending is Ending.TOO_FEW_DOSES:
                heights[numbers == number] = np.nan
            elif curve.ending is Ending.FLAT:
                level = self.wells.scale.back(np.array(np.median(self.wells.y[curve.rows])))
                heights[(numbers == number) & ~np.isnan(doses)] = level
        return heights

    def remarks(self, response: str) -> list[str]:
        fitted = by_count(len(self.curves), "The curve is", "The curves are")
        return [*self.stand_ins(), f"{fitted} fitted to these data, so p-values are approximate."]

    def stand_ins(self) -> list[str]:
        """A sentence for each reason why curves gave way to another model."""
        names: dict[str, list[str]] = {}
        for curve in self.curves:
            if curve.ending is not Ending.CONVERGED:
                names.setdefault(self._what_happened(curve), []).append(curve.name)
        return [f"{_the_curve(each)} {what}." for what, each in names.items()]

    def _what_happened(self, curve: AssayCurve) -> str:
        if curve.ending is Ending.TOO_FEW_DOSES:
            return "had too few doses to be fitted, and gave way to a level for each dose"
        if curve.ending is Ending.FLAT:
            return f"followed {self.dose} no better than a level line, and gave way to one"
        bends = [self.wells.equation.bends[place - FIRST_BEND] for place in curve.held]
        return (
            f"did not converge, since the data do not settle the {join_words(bends)}, and gave way "
            f"to a simpler curve that holds {by_count(len(bends), 'it', 'them')} fixed"
        )


def assay_of(structure: Contribution | None) -> FittedAssay | None:
    """A design's structure, if it is an assay."""
    return structure if isinstance(structure, FittedAssay) else None


def fit_assay(equation: Equation, dose: str, by: Sequence[str], given: Ingredients) -> FittedAssay:
    """A curve of this equation for each combination of the values of the columns `by`."""
    doses = _checked_doses(equation, given.taken[dose], given)
    numbers, names = _curve_numbers(given.taken[list(by)], MAX_COLUMNS // equation.size)
    require_memory(len(doses), len(names) * equation.size)
    rows = [np.flatnonzero(numbers == k) for k in range(len(names))]
    distinct = [np.unique(doses[each]) for each in rows]
    has_enough = [len(each) >= max(equation.size, 3) for each in distinct]
    if not any(has_enough):
        raise InputError(
            f"{dose} has at most {counted(max(map(len, distinct)), 'value')} for a curve, which is "
            f"too few for {equation.phrase}. Take {dose} as groups instead."
        )
    widest = max(distinct, key=len)
    pairs = zip(distinct, has_enough, strict=True)
    limits = np.array([equation.limits(each if enough else widest) for each, enough in pairs])
    y = given.scale.forward(given.observed)
    wells = Wells(equation, given.scale, doses, numbers, y, np.ones(len(y)), limits)
    sample = wells.only(_sampled(rows, doses))
    fitted = robust_curves(sample)
    if len(lost := np.flatnonzero(np.isnan(wells.residuals(fitted.vectors)))):
        raise InputError(
            f"At {dose} = {format_number(doses[lost[0]])} the curve has no {given.scale.noun}. "
            "Use the plain scale, or another equation."
        )
    endings = _endings(sample, fitted, has_enough)
    curves = tuple(AssayCurve(names[k], rows[k], *endings[k]) for k in range(len(names)))
    columns, offset = _linear_model(wells, fitted.vectors, curves, dose)
    return FittedAssay(
        columns=columns,
        offset=offset,
        holds_intercept=True,
        dose=dose,
        wells=wells,
        vectors=fitted.vectors,
        curves=curves,
    )


def _checked_doses(equation: Equation, column: pd.Series, given: Ingredients) -> Floats:
    if not types.is_numeric_dtype(column) or types.is_complex_dtype(column):
        raise InputError(f"{column.name} holds no numbers, so it cannot be the dose. Name another.")
    doses = column.to_numpy(dtype=float)
    require_finite(str(column.name), doses, given.names)
    if not equation.takes_negative_doses and len(below := np.flatnonzero(doses < 0)):
        raise InputError(
            f"{column.name} is {doses[below[0]]:g} in {given.names.listed(below)}, and a dose "
            "cannot be below 0. If the column holds logs of doses, use the sigmoid equation."
        )
    return doses


def _curve_numbers(by: pd.DataFrame, most: int) -> tuple[Ints, list[str]]:
    """Each row's curve, and the curves' names, such as "run 2". They are sorted by value."""
    if not by.shape[1]:
        return np.zeros(len(by), dtype=np.intp), [""]
    codes = np.column_stack([pd.factorize(column, sort=True)[0] for _, column in by.items()])
    _, firsts, numbers = np.unique(codes, axis=0, return_index=True, return_inverse=True)
    if len(firsts) > most:
        raise InputError(
            f"There are {len(firsts):,} curves, and a model can hold {most} of these. Analyse each "
            f"value of {by.columns[0]} separately."
        )
    names = [
        ", ".join(f"{name} {_written(column.iloc[row])}" for name, column in by.items())
        for row in firsts.tolist()
    ]
    return numbers.ravel(), names


def _written(value: object) -> str:
    if isinstance(value, pd.Timestamp):
        return str(value).removesuffix(" 00:00:00")
    return f"{value:.15g}" if isinstance(value, float) else str(value)


def _sampled(rows: Sequence[Ints], doses: Floats) -> Ints:
    """Each curve's rows, thinned evenly along the doses if they are too many."""
    most = _SAMPLE // len(rows)
    ordered = [each[doses[each].argsort(kind="stable")] for each in rows]
    return np.concatenate([each[:: len(each) // most + 1] for each in ordered])


def _endings(
    wells: Wells, fitted: FittedCurves, has_enough: Sequence[bool]
) -> list[tuple[Ending, tuple[int, ...]]]:
    """For each curve, how its fit ended and which of its bends are held."""
    middles = np.array([np.median(wells.y[wells.curve == k]) for k in range(len(has_enough))])
    of_levels = HEAVY_TAILED.costs((wells.y - middles[wells.curve]) / fitted.noise)
    of_curves = HEAVY_TAILED.costs(wells.residuals(fitted.vectors) / fitted.noise)
    is_flat = wells.totals(of_levels - of_curves) < _WORTH_A_NUMBER * (wells.equation.size - 1)
    is_held = at_limits(wells, fitted.vectors) | ~fitted.settled[:, None]
    endings: list[tuple[Ending, tuple[int, ...]]] = []
    for k, enough in enumerate(has_enough):
        held = tuple((FIRST_BEND + np.flatnonzero(is_held[k])).tolist())
        if not enough:
            endings.append((Ending.TOO_FEW_DOSES, ()))
        elif is_flat[k]:
            endings.append((Ending.FLAT, ()))
        else:
            endings.append((Ending.HELD if held else Ending.CONVERGED, held))
    return endings


def _linear_model(
    wells: Wells, vectors: Floats, curves: Sequence[AssayCurve], dose: str
) -> tuple[dict[str, Floats], Floats]:
    """The columns by their titles, and the offset."""
    heights, slopes = wells.tangent(vectors)
    columns, offset = {}, np.zeros(len(heights))
    for curve, vector in zip(curves, vectors, strict=True):
        rows = curve.rows
        if curve.ending is Ending.TOO_FEW_DOSES:
            doses = wells.doses[rows]
            made = {f"level at {dose} {each:.15g}": doses == each for each in np.unique(doses)}
        elif curve.ending is Ending.FLAT:
            made = {"level": np.ones(len(rows))}
        else:
            titles = _titles(wells.equation, vector)
            places = [place for place in titles if place not in curve.held]
            made = {titles[place]: slopes[rows, place] for place in places}
            offset[rows] = heights[rows] - slopes[rows][:, places] @ vector[places]
        for title, values in made.items():
            column = np.zeros(len(heights))
            column[rows] = values
            columns[f"{title} ({curve.name})" if curve.name else title] = column
    return columns, offset


def _parameters(equation: Equation, vector: Floats) -> list[Parameter]:
    return equation.parameters(rises=bool(vector[END] >= vector[START]))


def _titles(equation: Equation, vector: Floats) -> dict[int, str]:
    """What the fitted entries of a curve's vector are called, by their places."""
    titles: dict[int, str] = {}
    for parameter in _parameters(equation, vector):
        name = parameter.name if parameter.factor > 0 else f"−{parameter.name}"
        titles.setdefault(parameter.place, name if parameter.power is None else f"ln({name})")
    return dict(sorted(titles.items()))


def _the_curve(names: Sequence[str]) -> str:
    """The subject of a sentence about these curves."""
    if not names[0]:
        return "The curve"
    shown = list(names[:_MOST_NAMED])
    if len(names) > _MOST_NAMED:
        shown.append(f"{len(names) - _MOST_NAMED} more")
    return f"The {by_count(len(names), 'curve', 'curves')} of {join_words(shown)}"
