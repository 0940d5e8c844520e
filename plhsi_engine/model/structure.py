"""The parts that say what kind of table this is, such as a series or an assay."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, NamedTuple

import pandas as pd
from pandas.api import types

from ..common.arrays import Floats, Mask
from ..common.errors import InputError
from ..common.row_names import RowNames, join_words
from .outside_noise import NO_OUTSIDE_NOISE, OutsideNoise
from .part import Part
from .predictors import DAYS
from .scales import Scale

if TYPE_CHECKING:
    from .recipe import Model


class Ingredients(NamedTuple):
    """What a structure is fitted to. Everything runs over the same n rows.

    taken: the predictors that it took over, under their names in the table. Dates are datetimes.
        They have no gaps, unless its `unusable` lets those pass.
    observed: (n,) the response in its own units, and `scale` the one that the model names.
    ordinary: (n, k) the columns that the other predictors make, without the intercept.
    """

    model: "Model"
    taken: pd.DataFrame
    observed: Floats
    scale: Scale
    ordinary: Floats
    names: RowNames


@dataclass(frozen=True, eq=False, kw_only=True)
class Contribution:
    """What a structure adds to the linear model. A subclass may keep more, for its picture.

    columns: further columns of shape (n,), by their titles. They may depend on the response.
    holds_intercept: whether those columns take the intercept's place.
    offset: (n,) the part of each expected value, on the tested scale, that needs no coefficient.
    variances: (n,) each row's variance on that scale, up to a common factor.
    scale: the tested scale, if it is not the model's. It may differ by row: see `Scale.at`.
    outside_noise: what else is known of the noise level of a row whose variance is 1.
    """

    columns: dict[str, Floats] = field(default_factory=dict)
    holds_intercept: bool = False
    offset: float | Floats = 0.0
    variances: Floats | None = None
    scale: Scale | None = None
    outside_noise: OutsideNoise = NO_OUTSIDE_NOISE

    def hint(self, position: int, response: str) -> str:
        """What it has to say of the row at this position, should that stand out."""
        return ""

    def remarks(self, response: str) -> list[str]:
        """Sentences on what the fit came across, such as a step in a series."""
        return []

    def notes(self, response: str) -> list[str]:
        """Those of the `remarks` that a proofreading passes on, since no cell shows them."""
        return []


class Structure(Part, ABC):
    """A part that takes some predictors over, and makes columns, an offset or variances of them.

    A model has at most one. It is fitted to the response, so the p-values are approximate.
    """

    @abstractmethod
    def takes(self, model: "Model") -> Sequence[str]:
        """The names of the predictors that are no ordinary columns under this model."""

    @abstractmethod
    def fit(self, value: Any, given: Ingredients) -> Contribution:
        """What it adds for these rows. Raises `InputError` if it cannot be fitted to them."""

    def assumption(self, value: Any, response: str) -> str:
        """What it takes the table to be, in a sentence that several columns may share."""
        return f"The model of {response} has {join_words(self.words(value, response))}."

    def unusable(self, value: Any, column: pd.Series) -> Mask:
        """The rows that cannot be tested, given their cells in a predictor that it takes over."""
        return column.isna().to_numpy()

    def peers(self, value: Any) -> tuple[str, ...]:
        """The predictors that hold the response's quantity too. They share α with it."""
        return ()

    def outranks_rules(self, value: Any) -> bool:
        """Whether it checks the response even where an exact rule, such as a mean, uses that."""
        return False


def with_dates(X: pd.DataFrame) -> pd.DataFrame:
    """X under its columns' names in the table, with days since 1970 turned back into dates."""
    columns = []
    for place, label in enumerate(map(str, X.columns)):
        column = X.iloc[:, place]
        if label.endswith(DAYS) and types.is_numeric_dtype(column):
            # Days in double precision are good to a few microseconds.
            column = (column * 86_400e3).round().astype("datetime64[ms]")
        columns.append(column.rename(label.removesuffix(DAYS)))
    return pd.concat(columns, axis=1) if columns else X


def split_off(X: pd.DataFrame, taken: Sequence[str]) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The ordinary predictors, and those that are `taken`, as `with_dates` gives them."""
    names = [str(label).removesuffix(DAYS) for label in X.columns]
    for name in taken:
        if names.count(name) != 1:
            remedy = f"Choose from {', '.join(names)}" if names else "Add it to them"
            raise InputError(
                f"The model builds on {name}, which must be exactly one of the predictors. "
                f"{remedy}."
            )
    others = [place for place, name in enumerate(names) if name not in taken]
    return X.iloc[:, others], with_dates(X.iloc[:, [names.index(name) for name in taken]])
