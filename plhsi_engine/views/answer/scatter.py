"""What the plots of the data need: the three fits, the cut-off, and which rows to draw."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ...common.arrays import Floats, Ints
from ...common.formatting import by_count, counted
from ...method.problem import Problem
from ...study.study import Study

MOST_POINTS = 2000


@dataclass(frozen=True, eq=False)
class Scatter:
    """Arrays run over all rows. `x` is None where the fitted value has to stand in for it.

    `drawn` holds the positions of the unflagged rows to draw.
    """

    x: Floats | None
    x_name: str
    y: Floats
    fits: dict[str, Floats]
    cutoff: Floats
    drawn: Ints


def scatter(study: Study, most: int = MOST_POINTS, *, marks: bool = False) -> Scatter:
    """The study's data and fits, with at `most` so many unflagged rows to draw.

    Against the fitted values the other fits are no lines, and are left out unless `marks` asks.
    """
    result, columns = study.result, _columns(study.result.problem)
    x, x_name = None, ""
    if not columns:
        x, x_name = study.rows.astype(float), "Row"
    elif not is_against_fit(result.problem):
        x, x_name = result.numbers[columns[0]], columns[0]
    fits = {"robust fit": result.fits.flagging}
    if x is not None or marks:
        if result.estimator.robust:
            fits["least squares"] = result.fits.least_squares
        if len(result.removed) and result.fits.clean_is_determined:
            fits["clean fit"] = result.fits.clean
    cutoff = result.cutoffs
    return Scatter(x, x_name, result.fits.response, fits, cutoff, _thinned(study, cutoff, most))


def is_against_fit(problem: Problem) -> bool:
    """Whether the data are drawn against their fitted values, as no one predictor would do."""
    columns = _columns(problem)
    numbers = [problem.design.terms.title(name) for name in problem.numbers]
    return len(columns) > 1 or any(column not in numbers for column in columns)


def _columns(problem: Problem) -> Sequence[str]:
    """The names of the design's columns that come from the predictors."""
    design = problem.design
    return design.names[design.intercept : len(design.names) - design.added]


def along(x: Floats, most: int = 150) -> Ints:
    """Rows in the order of x, enough to draw a curve through."""
    order = np.argsort(x)
    even = x[order].searchsorted(np.linspace(x.min(), x.max(), most))
    return order[np.unique(np.minimum(even, len(x) - 1))]


def as_dates(study: Study, view: Scatter) -> pd.Series | None:
    """x as the dates that it was made from, if it was."""
    name = study.sample.days.get(view.x_name)
    return None if name is None else study.table.frame.loc[study.rows, name]


def gaps_note(study: Study) -> str:
    """Where rows are drawn that lack the one predictor on the axis. Empty if there are none."""
    problem, table = study.result.problem, study.sample.X
    if is_against_fit(problem) or not _columns(problem) or problem.design.structure:
        return ""
    doubted = table.index.isin([row for row, _ in study.model.doubted])
    if not (count := int((table.iloc[:, 0].isna() | doubted).sum())):
        return ""
    have, are = by_count(count, "has", "have"), by_count(count, "is", "are")
    name = study.result.predictors[0]
    return f"{counted(count, 'row')} {have} no usable {name}, and {are} drawn at its middle value."


def _thinned(study: Study, cutoff: Floats, most: int) -> Ints:
    """Of too many unflagged rows, those nearest the cut-off and a fixed sample of the rest."""
    rows = np.delete(np.arange(len(study.rows)), study.result.flagged)
    if len(rows) <= most:
        return rows
    nearest = (cutoff - np.abs(study.result.residuals))[rows].argpartition(most // 20)[: most // 20]
    sample = np.random.default_rng(0).choice(len(rows), most - len(nearest), replace=False)
    return rows[np.union1d(nearest, sample)]
