"""What the plots of the data need: the three fits, the cut-off, and which rows to draw."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ...common.arrays import Floats, Ints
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


def scatter(study: Study, most: int = MOST_POINTS) -> Scatter:
    """The study's data and fits, with at `most` so many unflagged rows to draw."""
    result, numbers = study.result, study.result.numbers
    fits = {"robust fit": result.fits.flagging}
    if result.estimator.robust:
        fits["least squares"] = result.fits.least_squares
    if len(result.removed) and result.fits.clean_is_determined:
        fits["clean fit"] = result.fits.clean
    x, x_name, design = None, "", result.design
    columns = design.names[design.intercept : len(design.names) - design.added]
    if not columns:
        x, x_name = study.rows.astype(float), "Row"
    elif len(columns) == 1 and columns[0] in numbers:
        x, x_name = numbers[columns[0]], columns[0]
    cutoff = result.cutoffs
    return Scatter(x, x_name, result.fits.response, fits, cutoff, _thinned(study, cutoff, most))


def along(x: Floats, most: int = 150) -> Ints:
    """Rows in the order of x, enough to draw a curve through."""
    order = np.argsort(x)
    even = x[order].searchsorted(np.linspace(x.min(), x.max(), most))
    return order[np.unique(np.minimum(even, len(x) - 1))]


def as_dates(study: Study, view: Scatter) -> pd.Series | None:
    """x as the dates that it was made from, if it was."""
    name = study.sample.days.get(view.x_name)
    return None if name is None else study.table.frame.loc[study.rows, name]


def _thinned(study: Study, cutoff: Floats, most: int) -> Ints:
    """Of too many unflagged rows, those nearest the cut-off and a fixed sample of the rest."""
    rows = np.delete(np.arange(len(study.rows)), study.result.flagged)
    if len(rows) <= most:
        return rows
    nearest = (cutoff - np.abs(study.result.residuals))[rows].argpartition(most // 20)[: most // 20]
    sample = np.random.default_rng(0).choice(len(rows), most - len(nearest), replace=False)
    return rows[np.union1d(nearest, sample)]
