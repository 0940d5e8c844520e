"""Rows of known precision: estimates with standard errors, and rates with their denominators.

A row's variance is its sampling variance plus an extra τ² that all rows share.
"""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
import pandas as pd
from pandas.api import types

from ..common.arrays import Floats, Mask
from ..common.errors import InputError
from ..common.formatting import format_number, format_value
from ..common.limits import LARGEST
from ..common.options import Option
from ..common.row_names import RowNames, join_words
from .extra_spread import extra_variance
from .outside_noise import OutsideNoise
from .rate_scales import OutOf, PerExposure, RateScale
from .scales import Plain, Scale
from .structure import Contribution, Ingredients, Structure

if TYPE_CHECKING:
    from .recipe import Model

# A sentence names so many impossible rows.
_NAMED = 4


class Role(NamedTuple):
    """What a column says of the response's precision.

    title: follows the column's name on the control.
    meaning: completes "… was taken as", with the column's name in place of {}.
    sampling: from the column's values, the rate's scale or else each row's variance.
    is_count: whether the response counts events, so that a picture divides it by the column.
    """

    title: str
    meaning: str
    sampling: Callable[[Floats], RateScale | Floats]
    is_count: bool = False


ROLES = {
    "se": Role("holds standard errors", "an estimate with the standard error {}", np.square),
    "variance": Role("holds variances", "an estimate with the variance {}", np.asarray),
    "events": Role(
        "is the n of a count", "a count out of {}", lambda n: OutOf(n, np.ones(len(n))), True
    ),
    "percent": Role("is the n of a percent", "a percent of {}", lambda n: OutOf(n, n / 100)),
    "share": Role("is the n of a share", "a share of {}", lambda n: OutOf(n, n)),
    "exposure": Role(
        "is the exposure of a count",
        "a count that grows with {}",
        lambda exposure: PerExposure(exposure, np.ones(len(exposure))),
        True,
    ),
}


def column_and_role(value: str) -> tuple[str, str]:
    """The two halves of a value such as "patients:percent"."""
    column, _, role = value.rpartition(":")
    return column, role


@dataclass(frozen=True, eq=False, kw_only=True)
class KnownPrecision(Contribution):
    """The rows' variances, and what they were made of.

    column: the name of the predictor that gave them, and `sizes` (n,) its values.
    sampling: (n,) the sampling variances, and `extra` the τ² that was added to each.
    impossible: (n,) true where there are more events than n, or fewer than none.
    """

    column: str
    role: Role
    sizes: Floats
    sampling: Floats
    extra: float
    impossible: Mask
    observed: Floats
    names: RowNames

    def hint(self, position: int, response: str) -> str:
        if not self.impossible[position]:
            return ""
        if self.observed[position] < 0:
            return "That is impossible: it cannot be below 0."
        if not self.role.is_count:
            return f"That is impossible: it would be more than all of {self.column}."
        size = format_value(self.sizes[position])
        return f"That is impossible, since {self.column} is only {size}. One of the two is wrong."

    def remarks(self, response: str) -> list[str]:
        said = [f"{response} was taken as {self.role.meaning.format(self.column)}."]
        if not self.extra:
            said.append("The ordinary rows differ no more than their precision explains.")
        else:
            times = format_number(np.sqrt(1 + self.extra / np.median(self.sampling)), 3)
            said.append(
                f"A typical row varies {times} times as much as its precision explains, and that "
                f"extra spread was allowed for (τ = {format_number(np.sqrt(self.extra), 3)})."
            )
        if len(rows := np.flatnonzero(self.impossible)):
            named = [self._impossible(row) for row in rows[:_NAMED].tolist()]
            if len(rows) > _NAMED:
                named.append(f"in {len(rows) - _NAMED:,} more")
            said.append(f"{response} is impossible {join_words(named)}.")
        return said

    def _impossible(self, row: int) -> str:
        value = format_value(self.observed[row])
        if self.role.is_count:
            value += f" out of {format_value(self.sizes[row])}"
        return f"in {self.names(row)}, where it is {value}"


class RowPrecision(Structure):
    """The predictor that says how precise each row is, and its role: "sei:se", "n:percent"."""

    option = Option[str](
        "The precision",
        "Each row's precision",
        name="precision",
        help="For studies and rates. A small study or a small unit may then lie farther out than a "
        "large one, and rows may differ by an extra spread as well.",
        default="",
        metavar="COL:ROLE",
        flag_help="This predictor gives each row's precision. ROLE is se or variance; events, "
        "percent or share if it is the response's n; or exposure.",
    )

    def tidy(self, value: Any) -> str:
        column, role = column_and_role(value) if isinstance(value, str) else ("", "")
        if value != "" and not (column and role in ROLES):
            raise InputError(
                f"The precision is {value!r}. Write a predictor's name, a colon and its role, as "
                f"in patients:percent. The roles are {join_words(list(ROLES))}."
            )
        return str(value)

    def words(self, value: Any, response: str) -> list[str]:
        return [f"a precision for each row from {column_and_role(value)[0]}"]

    def assumption(self, value: Any, response: str) -> str:
        column, role = column_and_role(value)
        return (
            f"{response} was taken as {ROLES[role].meaning.format(column)}, so a less precise row "
            "may lie farther out."
        )

    def renamed(self, value: Any, rename: Callable[[str], str]) -> str:
        column, role = column_and_role(value)
        return f"{rename(column)}:{role}"

    def among(self, value: Any, predictors: Collection[str]) -> str:
        return str(value) if column_and_role(value)[0] in predictors else ""

    def offered(self, numbers: Sequence[str], categories: Sequence[str]) -> list[Any]:
        return ["", *(f"{name}:{role}" for name in numbers for role in ROLES)]

    def title(self, entry: Any) -> str:
        column, role = column_and_role(entry)
        return f"{column} {ROLES[role].title}" if entry else "Not known"

    def takes(self, model: "Model") -> tuple[str, ...]:
        return column_and_role(model.precision)[:1]

    def unusable(self, value: Any, column: pd.Series) -> Mask:
        if not types.is_numeric_dtype(column):
            raise InputError(
                f"{column.name} does not hold numbers, so it gives no precision. Choose another."
            )
        sizes = column.to_numpy(float, na_value=np.nan)
        # An n of 0 stays, so that any event out of it is named as impossible.
        least = 0.0 if column_and_role(value)[1] == "events" else LARGEST**-0.5
        return ~((sizes >= least) & (sizes <= LARGEST**0.5))

    def outranks_rules(self, value: Any) -> bool:
        """A count is checked here, and a percent that was worked out from it by that rule."""
        return ROLES[column_and_role(value)[1]].is_count

    def fit(self, value: Any, given: Ingredients) -> KnownPrecision:
        column, key = column_and_role(value)
        sizes = given.taken[column].to_numpy(float)
        scale, sampling = scale_and_variances(key, sizes, given.scale)
        y = scale.applied("The response", given.observed, given.names)
        possible = scale.allows(given.observed)
        if 2 * possible.sum() <= len(y):
            raise InputError(
                f"In most rows the response cannot be {ROLES[key].meaning.format(column)}. Choose "
                "another column or role for the precision."
            )
        basis = _standardised(given.ordinary)
        extra = extra_variance(y[possible], sampling[possible], basis[possible])
        # The extra spread is only an estimate, so σ may fall below it, but not below the sampling.
        least = float(np.sqrt(np.median(sampling / (sampling + extra))))
        return KnownPrecision(
            variances=sampling + extra,
            scale=scale,
            outside_noise=OutsideNoise(least),
            column=column,
            role=ROLES[key],
            sizes=sizes,
            sampling=sampling,
            extra=extra,
            impossible=~possible,
            observed=given.observed,
            names=given.names,
        )


def scale_and_variances(role: str, sizes: Floats, named: Scale) -> tuple[Scale, Floats]:
    """The tested scale, and the sampling variances on it. Estimates keep the `named` scale."""
    sampling = ROLES[role].sampling(sizes)
    if not isinstance(sampling, RateScale):
        return named, sampling
    if named.key != Plain.key:
        raise InputError(f"A rate has its own scale, and cannot take a {named.noun} too. Drop one.")
    return sampling, sampling.variances


def _standardised(columns: Floats) -> Floats:
    """An intercept, and the columns that vary, centred and of size 1."""
    varying = columns[:, np.ptp(columns, axis=0) > 0]
    centred = varying - varying.mean(axis=0)
    return np.column_stack([np.ones(len(columns)), centred / np.abs(centred).max(axis=0)])
