"""Rows whose predictors are missing, doubted or far out, and which are tested all the same.

A missing predictor is replaced by what the row's other predictors say of it, which comes to using
the smaller model without it. The row's noise level grows by what that leaves unknown.
"""

from collections.abc import Callable, Collection, Hashable
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from ..common.arrays import Floats, Mask
from ..common.errors import InputError
from ..common.formatting import by_count, counted
from ..common.options import Option, yes_or_no
from .part import Part, Switch, as_list
from .predictors import DAYS, is_category

if TYPE_CHECKING:
    from .recipe import Model

# A category with fewer rows would fit them whatever they held, and so hide a slip.
FEWEST_IN_CATEGORY = 3

# The predictors' usual range leaves out this share at each end, and at least one row. A value is
# far out once it lies this share of the range beyond it.
_OUTER_SHARE = 0.005
_BEYOND = 0.25

# Rows are compared through the covariance of at most so many.
_SAMPLE = 2000


class Gaps(Switch):
    """Whether rows with a missing predictor are tested. Rows without a response are set aside."""

    option = Option[bool](
        "Testing rows with gaps",
        "Test rows that lack a predictor",
        yes_or_no,
        name="gaps",
        help="Such a row is judged by the predictors that it has, with more allowance. Otherwise "
        "it is left out.",
        default=False,
    )
    sentence = "Rows that lack a predictor were judged by their other ones."


class Doubted(Part):
    """The predictors' cells that count as missing, as pairs of a row's label and a predictor."""

    option = Option[tuple[tuple[str, str], ...]](
        "A doubted cell",
        "Do not rely on these cells",
        name="doubted",
        help="Cells of predictors that seem to be wrong. Their rows are judged without them.",
        default=(),
        many=True,
        paired=":",
        flag="--doubt",
        metavar="ROW:COL",
        flag_help="Judge these rows without these cells of their predictors.",
    )

    def tidy(self, value: Any) -> Any:
        cells = [as_list("A doubted cell", cell) for cell in as_list("doubted", value)]
        if any(len(cell) != 2 or not isinstance(cell[0], Hashable) for cell in cells):
            raise InputError("A doubted cell is a row's label and a predictor. Pass such pairs.")
        return tuple(dict.fromkeys((row, str(name)) for row, name in cells))

    def to_flat(self, value: Any) -> dict[str, Any]:
        return {Doubted.option.name: tuple((str(row), name) for row, name in value)}

    def from_flat(self, flat: Any) -> Any:
        for row, _ in flat[Doubted.option.name]:
            if not (row.isdecimal() and len(row) < 12):
                raise InputError(f'"{row[:40]}" is no row. Write a doubted cell as 12:weight.')
        return [(int(row), name) for row, name in flat[Doubted.option.name]]

    def remark(self, value: Any, response: str) -> str:
        cells, were = counted(len(value), "cell"), by_count(len(value), "was", "were")
        return f"{cells} of the predictors seemed wrong, and {were} not relied on."

    def renamed(self, value: Any, rename: Callable[[str], str]) -> Any:
        return [(row, rename(name)) for row, name in value]

    def among(self, value: Any, predictors: Collection[str]) -> Any:
        return tuple(cell for cell in value if cell[1] in predictors)

    def title(self, entry: Any) -> str:
        return f"{entry[1]} in row {entry[0]}"


class Extrapolation(Switch):
    """Whether a row gets more allowance where other rows say little about its predictors."""

    option = Option[bool](
        "Allowing for extrapolation",
        "Allow more where a predictor is far out",
        yes_or_no,
        name="extrapolation",
        help="A row is judged more loosely if a predictor lies far beyond the others' range, or in "
        "a category that few rows share. A slip there then makes no outlier of the response.",
        default=False,
    )
    sentence = "Rows with far-out predictors or in rare categories were given more allowance."
    is_routine = True


def with_gaps(X: pd.DataFrame, labels: pd.Index, model: "Model") -> pd.DataFrame:
    """X with the doubted cells emptied and, under extrapolation, those of rare categories too."""
    columns = {}
    for place, label in enumerate(X.columns):
        column, name = X.iloc[:, place], str(label).removesuffix(DAYS)
        empty = np.zeros(len(X), dtype=bool)
        if rows := [row for row, other in model.doubted if other in (name, str(label))]:
            empty = labels.isin(rows)
        if model.extrapolation and (name in model.groups or is_category(column)):
            codes = pd.factorize(column.mask(empty), use_na_sentinel=False)[0]
            empty |= np.bincount(codes)[codes] < FEWEST_IN_CATEGORY
        columns[place] = column.mask(empty) if empty.any() else column
    return pd.DataFrame(columns, copy=False).set_axis(X.columns, axis=1)


def usual_range(values: Floats) -> tuple[Floats, Floats]:
    """For each column of `values`, the limits beyond which a value is far out."""
    ordered = np.sort(values[:: len(values) // (10 * _SAMPLE) + 1], axis=0)
    outer = max(int(_OUTER_SHARE * len(ordered)), 1) if len(ordered) > 4 else 0
    low, high = ordered[outer], ordered[-1 - outer]
    margin = np.where(high > low, _BEYOND * (high - low), np.inf)
    return low - margin, high + margin


class Filling:
    """The model's columns with their gaps filled by the conditional mean given the rest of a row.

    `columns` has shape (n, k), and `absent` marks its gaps. The columns are changed in place.
    """

    def __init__(self, columns: Floats, absent: Mask) -> None:
        self.rows = np.flatnonzero(absent.any(axis=1))
        whole = np.flatnonzero(~absent.any(axis=1))
        enough = len(whole) >= 2 * columns.shape[1] + 2
        known = columns[whole] if enough else columns
        known = known[:: len(known) // _SAMPLE + 1]
        known = np.clip(known, *usual_range(known))
        centre, size = known.mean(axis=0), known.std(axis=0)
        self._size = size = np.where(size > 0, size, 1.0)
        standard = (known - centre) / size
        # The ridge is about the error of the correlations, so exact copies do not make it singular.
        ridge = np.eye(len(size)) * 0.1 / len(known)
        precision = np.linalg.inv(standard.T @ standard / len(known) + ridge)
        patterns, self._pattern = np.unique(absent[self.rows], axis=0, return_inverse=True)
        self._unknown: list[tuple[Mask, Floats]] = []
        order = self._pattern.argsort(kind="stable")
        groups = np.split(self.rows[order], np.cumsum(np.bincount(self._pattern))[:-1])
        for missing, rows in zip(patterns, groups, strict=True):
            covariance = np.linalg.inv(precision[np.ix_(missing, missing)])
            present = (columns[np.ix_(rows, ~missing)] - centre[~missing]) / size[~missing]
            guess = -present @ precision[np.ix_(~missing, missing)] @ covariance
            columns[np.ix_(rows, missing)] = centre[missing] + size[missing] * guess
            self._unknown.append((missing, covariance))

    def variances(self, coefficients: Floats) -> Floats:
        """What the gaps add to the variance of each of `rows`, under these coefficients (k,)."""
        effects = coefficients * self._size
        each = [effects[missing] @ cov @ effects[missing] for missing, cov in self._unknown]
        return np.array(each)[self._pattern]
