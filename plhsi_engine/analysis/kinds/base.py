"""What a kind of table is asked, and what it answers."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
import pandas as pd
from pandas.api import types

from ...common.arrays import Floats
from ...method.problem import Problem
from ...model.heavy_fit import heavy_fit, start_weights
from ...model.recipe import Model
from ...tables import Table


class ColumnPlan(NamedTuple):
    """How one column is tested. These are ordinary settings, which `analyze` repeats."""

    predictors: tuple[str, ...]
    model: Model


@dataclass(frozen=True, eq=False)
class Subject:
    """A response whose model is being chosen.

    y: its values under its name, in the table's order and without the rows that lack one.
    others: the other columns in those rows, with any gaps. Dates are datetimes.
    usual: what the ordinary search chose.
    start: the parts that every chosen model has, with the response's piles.
    is_fixed: the caller named the predictors, so all of `others` stay, whatever is proposed.
    next_column: the one to the response's right in a table, if it has one.
    """

    y: pd.Series
    others: pd.DataFrame
    usual: ColumnPlan
    start: Model
    is_fixed: bool
    next_column: str | None = None

    def completed(self, plan: ColumnPlan) -> ColumnPlan:
        """The plan with every predictor that must stay, in the table's order, and with its gaps."""
        names = [name for name in self.others if self.is_fixed or name in plan.predictors]
        has_gaps = plan.model.gaps or bool(self.others[names].isna().to_numpy().any())
        return ColumnPlan(tuple(names), replace(plan.model, gaps=has_gaps))

    def problem(self, plan: ColumnPlan) -> Problem:
        """The data under a plan. Raises `InputError` if it cannot be fitted."""
        predictors, model = self.completed(plan)
        return Problem(self.others[list(predictors)], self.y, model=model)


def deviance_per_row(problem: Problem) -> float:
    """The misfit of a heavy-tailed regression, in the response's own units, to compare plans by."""
    fit = heavy_fit(
        problem.design.q,
        problem.y,
        start_weights(problem.lad.residuals),
        None,
        problem.rounding.floor,
    )
    stretch = problem.scale.log_slope(problem.observed) - np.log(problem.levels)
    return fit.deviance / len(problem.y) - 2 * float(stretch.mean())


def is_number(kind: object) -> bool:
    """Whether a column or its dtype holds numbers, which true and false are not."""
    return types.is_float_dtype(kind) or types.is_integer_dtype(kind)


def rank_correlation(x: Floats, y: Floats) -> float:
    """Spearman's, or 0 if either is constant."""
    if not (np.ptp(x) and np.ptp(y)):
        return 0.0
    return float(np.corrcoef(pd.Series(x).rank(), pd.Series(y).rank())[0, 1])


class TableKind(ABC):
    """A kind of table that has a `Structure` of its own. Every table is shown to every kind."""

    @abstractmethod
    def propose(self, subject: Subject) -> ColumnPlan | None:
        """A plan if the table is of this kind. It must say no to a plain table at little cost."""

    def response_of(self, table: Table) -> str | None:
        """The column to test, where a table of this kind has another than its last measured one."""
        return None
