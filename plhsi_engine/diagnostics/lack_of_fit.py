"""Whether an assay's wells follow its equation. The curvature check never sees the dose."""

import numpy as np
from scipy import special

from ..common.arrays import Floats
from ..common.remarks import Remark
from ..method.event import SelectionEvent
from ..model.assay_curves import FittedAssay, assay_of
from .finding import Finding, Findings, Remedy, Strength, has_noise, ordinary

# The rival is a broken line with up to so many corners, each of which has so many rows.
_MOST_CORNERS, _ROWS_EACH = 10, 2

# A fault needs this p-value, and a misfit that makes the noise seem this many times as large.
_PVALUE, _INFLATION = 1e-3, 2.0


def wrong_equation(event: SelectionEvent) -> Findings:
    assay = assay_of(event.problem.design.structure)
    if assay is None or not has_noise(event):
        return
    design, core = event.problem.design, ordinary(event)
    levels = event.problem.levels * np.ones(len(design.q))
    residuals, places = core.residuals, dose_order(assay)
    around_rival, spare = 0.0, 0
    for curve in assay.curves:
        rows = curve.rows[core.rows[curve.rows]]
        rival = _broken_line(places[rows]) / levels[rows, None]
        wider = np.hstack([design.q[rows], rival])
        coefficients, _, rank, _ = np.linalg.lstsq(wider, residuals[rows], rcond=1e-8)
        left = residuals[rows] - wider @ coefficients
        around_rival += float(left @ left)
        spare += len(rows) - int(rank)
    around_curve = float(residuals[core.rows] @ residuals[core.rows])
    df = int(core.rows.sum()) - design.shape[1]
    if not (0 < spare < df and around_rival > 0):
        return
    ratio = ((around_curve - around_rival) / (df - spare)) / (around_rival / spare)
    is_large = around_curve / df > _INFLATION**2 * around_rival / spare
    if is_large and special.fdtrc(df - spare, spare, ratio) < _PVALUE:
        wording = (
            "The ordinary rows stray from the curve by far more than they scatter at one value of "
            "{dose}, so good rows can look bad and bad ones good."
        )
        remark = Remark(wording, facts={"dose": assay.dose})
        yield Finding("curvature", Strength.FAULT, remark, (Remedy.OTHER_EQUATION,))


def dose_order(assay: FittedAssay) -> Floats:
    """(n,) each row's dose as its place among the distinct doses, from 1."""
    return np.unique(assay.wells.doses, return_inverse=True)[1].astype(np.float64) + 1


def _broken_line(places: Floats) -> Floats:
    """Columns that make any line with corners at these places, or at some if they are many."""
    corners = np.unique(places)
    count = min(len(corners), _MOST_CORNERS, (len(places) + 1) // _ROWS_EACH)
    if not count:
        return np.empty((0, 0))
    corners = np.quantile(corners, np.linspace(0, 1, count))
    return np.column_stack([np.interp(places, corners, peak) for peak in np.eye(count)])
