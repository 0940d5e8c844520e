"""A series against time, with the band in which its values are expected."""

import numpy as np

from ....common.arrays import Floats, Ints
from ....model.series.clock import Clock
from ....model.series.series_fit import SeriesFit
from ....study import Study
from ...theme import FLAGGED, LINES, UNFLAGGED, Spec, axis, curve, log_axis, plain
from ...units import is_ratio
from ..scatter import MOST_POINTS, Scatter
from .band import band
from .base import Backdrop, MainPicture

# 19 in 20 ordinary values lie within so many noise levels of what is expected.
_REACH = 1.96

# Of more series than this, only some get a line and a band.
_MOST_LINES = 12


class SeriesPicture(MainPicture):
    """Each series as a line over its band, with a mark where it steps."""

    def backdrop(self, study: Study, view: Scatter) -> Backdrop:
        fit, y = _fit_of(study), study.result.observed
        clock = fit.clock
        x = (clock.times if clock.dates is None else clock.dates.to_numpy())[clock.order.argsort()]
        centre = view.fits.get("clean fit", view.fits["robust fit"])
        reach = _REACH * np.asarray(study.result.sigma)
        low, high = (study.scale.back(centre + side * reach) for side in (-1, 1))
        middle = study.scale.back(centre)
        if study.scale.wraps:  # The band runs on past north, rather than round the whole circle.
            middle = y - (study.scale.forward(y) - centre)
            low, high = middle - reach, middle + reach
        traces: list[Spec] = []
        for rows in _stretches(study, fit):
            traces.append(
                band(x[rows], low[rows], high[rows], "Expected", 0.25, showlegend=not traces)
            )
            line = {"color": UNFLAGGED, "width": 1}
            traces.append(curve(x[rows], y[rows], "The series", line, showlegend=False))
        traces += [*_step_marks(study, fit, x), _stems(study, x, middle)]
        time = ", ".join(name for name in study.model.series if name in study.table.kinds)
        y_axis = axis(plain(study.recorded, 36), **log_axis(y) if is_ratio(study) else {})
        return Backdrop(x, y, traces, axis(plain(time or "Order of the rows", 48)), y_axis)

    def caption(self, study: Study) -> str:
        clock = _fit_of(study).clock
        said = (
            "The series against time. The band shows where the other rows lead one to expect 19 in "
            "20 values, so a few lie outside it by chance. A line leads from each flagged row "
            "to its expected value."
        )
        if len(clock.titles) > _MOST_LINES:
            said += f" It is drawn for {_MOST_LINES} of the {len(clock.titles):,} series."
        return said


def _fit_of(study: Study) -> SeriesFit:
    fit = study.result.design.structure
    assert isinstance(fit, SeriesFit)
    return fit


def _drawn_series(study: Study, clock: Clock) -> list[int]:
    """The series that get a line: first those of the strongest rows."""
    strongest = clock.series[clock.order.argsort()[study.result.flagged[study.ranked]]]
    return list(dict.fromkeys([*strongest.tolist(), *range(len(clock.titles))]))[:_MOST_LINES]


def _stretches(study: Study, fit: SeriesFit) -> list[Ints]:
    """The positions of the rows on each line, in time. A long line skips rows, but none flagged."""
    clock, stretches = fit.clock, []
    is_flagged = np.isin(clock.order, study.result.flagged)
    for series in _drawn_series(study, clock):
        rows = np.flatnonzero(clock.series == series)
        is_kept = np.arange(len(rows)) % (len(rows) // MOST_POINTS + 1) == 0
        stretches.append(clock.order[rows[is_kept | is_flagged[rows]]])
    return stretches


def _stems(study: Study, x: np.ndarray, expected: Floats) -> Spec:
    """A line from each flagged row to its expected value, which a busy season would hide."""
    rows = study.result.flagged
    heights = np.column_stack(
        [study.result.observed[rows], expected[rows], np.full(len(rows), np.nan)]
    )
    line = {"color": FLAGGED, "width": 2}
    return curve(x[rows].repeat(3), heights.ravel(), "Distance", line, showlegend=False)


def _step_marks(study: Study, fit: SeriesFit, x: np.ndarray) -> list[Spec]:
    """An upright dashed line at each step, from the old level to the new."""
    drawn = _drawn_series(study, fit.clock)
    steps = [step for step in fit.steps if fit.clock.series[step.row] in drawn]
    if not steps:
        return []
    positions = fit.clock.order[[step.row for step in steps]]
    heights = [
        study.scale.at(position).back(np.array([step.before, step.after, np.nan]))
        for position, step in zip(positions, steps, strict=True)
    ]
    return [curve(x[positions].repeat(3), np.concatenate(heights), "Step", LINES["cut-off"])]
