"""The picture of an assay: the response against the dose, with each curve."""

from itertools import cycle
from typing import NamedTuple

import numpy as np

from ....common.arrays import Floats
from ....common.formatting import format_number
from ....model.assay_curves import Ending, FittedAssay, assay_of
from ....study import Study
from ...theme import INK, LINES, Spec, axis, curve, faded, joined, log_axis, plain
from ...units import is_ratio
from ..scatter import Scatter
from .base import Backdrop, MainPicture

# Doses get a log axis only if they span this factor.
_WIDE = 15.0

# On a log axis a dose of 0 stands this share of the other doses' range to their left.
_ZERO_GAP = 0.2

_POINTS = 120
_MOST_TICKS = 6

# Up to so many curves are told apart by their dashes.
_DASHES = "solid", "dash", "dot", "dashdot", "longdash"


class _DoseAxis(NamedTuple):
    """`zero` is where a log axis puts a dose of 0, if there is one. `least` is the next dose."""

    is_log: bool
    least: float
    zero: float | None

    def places(self, doses: Floats) -> Floats:
        return doses if self.zero is None else np.where(doses > 0, doses, self.zero)

    def along(self, doses: Floats) -> Floats:
        """Doses to draw a curve through, over the range of these."""
        if not self.is_log:
            return np.linspace(doses.min(), doses.max(), _POINTS)
        if self.zero is None or doses.min() > 0:
            return np.geomspace(doses.min(), doses.max(), _POINTS)
        # The line breaks between the control and the first dose, as the axis does.
        return np.concatenate([[0.0, np.nan], np.geomspace(self.least, doses.max(), _POINTS)])


class DoseResponse(MainPicture):
    """A thin line joins each well to its curve, which also shows the curve that it belongs to."""

    def backdrop(self, study: Study, view: Scatter) -> Backdrop:
        assay, y = _assay(study), study.result.observed
        doses, dose_axis = assay.wells.doses, _dose_axis(assay)
        x = dose_axis.places(doses)
        rows = np.union1d(view.drawn, study.result.flagged)
        heights = assay.heights(doses[rows], assay.wells.curve[rows])
        stems = joined([(x[[i, i]], [y[i], top]) for i, top in zip(rows, heights, strict=True)])
        stem_line = {"color": faded(INK, 0.45), "width": 1}
        traces = [curve(*stems, "To its curve", stem_line, showlegend=False)]
        x_axis = axis(plain(assay.dose, 48), **_ticks(dose_axis, x))
        y_axis = axis(plain(study.recorded, 36), **log_axis(y) if is_ratio(study) else {})
        return Backdrop(x, y, [*traces, *_curves(assay, dose_axis)], x_axis, y_axis)

    def caption(self, study: Study) -> str:
        assay = _assay(study)
        curves = "curve" if len(assay.curves) == 1 else "curves"
        text = f"{study.recorded} against {assay.dose}, with the robustly fitted {curves}."
        if _dose_axis(assay).zero is not None:
            text += " A log axis has no 0, so the controls stand apart at its left."
        if study.result.design.terms.names:
            text += " The tests also allow for the other predictors, which the picture does not."
        return text


def _assay(study: Study) -> FittedAssay:
    assay = assay_of(study.result.design.structure)
    assert assay is not None
    return assay


def _dose_axis(assay: FittedAssay) -> _DoseAxis:
    doses = np.unique(assay.wells.doses)
    if not assay.wells.equation.is_drawn_on_logs:
        return _DoseAxis(False, doses[0], None)
    least, most = doses[doses > 0][0], doses[-1]
    is_log = most >= _WIDE * least
    zero = least * (least / most) ** _ZERO_GAP if is_log and doses[0] == 0 else None
    return _DoseAxis(bool(is_log), least, zero)


def _ticks(dose_axis: _DoseAxis, x: Floats) -> Spec:
    if dose_axis.zero is None:
        return log_axis(x) if dose_axis.is_log else {}
    low, high = np.log10([dose_axis.least, x.max()])
    powers = 10.0 ** np.arange(np.floor(low), np.ceil(high) + 1)
    ticks = np.outer(powers, [1, 2, 5] if high - low < 2 else [1]).ravel()
    ticks = ticks[(ticks > 0.7 * dose_axis.least) & (ticks < 1.3 * x.max())]
    ticks = ticks[:: len(ticks) // (_MOST_TICKS + 1) + 1]
    labels = ["0", *map(format_number, ticks)]
    return {"type": "log", "tickvals": [dose_axis.zero, *ticks.tolist()], "ticktext": labels}


def _curves(assay: FittedAssay, dose_axis: _DoseAxis) -> list[Spec]:
    traces, is_few = [], len(assay.curves) <= len(_DASHES)
    for (number, each), dash in zip(enumerate(assay.curves), cycle(_DASHES)):
        if each.ending is Ending.TOO_FEW_DOSES:
            continue
        doses = dose_axis.along(assay.wells.doses[each.rows])
        x, heights = dose_axis.places(doses), assay.heights(doses, np.full(len(doses), number))
        if np.isnan(doses).any():  # A short level line through the controls.
            reach = (dose_axis.least / x[0]) ** 0.3
            x = np.concatenate([[x[0] / reach, x[0] * reach, np.nan], x[2:]])
            heights = np.concatenate([heights[:1], heights])
        name = plain(each.name or "Robust curve", 28)
        line = LINES["robust fit"] | ({"dash": dash} if is_few else {"width": 1.2})
        shown = {"showlegend": is_few, "hovertext": name}
        traces.append(curve(x, heights, name, line, **shown))
    return traces
