"""The funnel: each estimate or rate against its precision, with limits that narrow with it."""

import numpy as np

from ....common.arrays import Floats
from ....model.precision import KnownPrecision, column_and_role, scale_and_variances
from ....model.scales import SCALES
from ....study import Study
from ...theme import LINES, axis, curve, log_axis, padded, plain
from ..scatter import Scatter
from .band import band
from .base import Backdrop, MainPicture

# The usual limits of a funnel plot, in standard deviations, and the shade of their bands.
_LIMITS = {"99.8% of rows": (3.09, 0.1), "95% of rows": (1.96, 0.16)}

# The limits are drawn through so many points, and this factor beyond the outermost rows.
_POINTS = 80
_MARGIN = 1.15

_RATE_UNITS = 1, 100, 1000, 100_000, 1_000_000


class Funnel(MainPicture):
    """Precision grows to the right. Other predictors' effects are taken out of every row."""

    def backdrop(self, study: Study, view: Scatter) -> Backdrop:
        known, result = _precision(study), study.result
        fitted = result.fits.clean if result.fits.clean_is_determined else result.fits.flagging
        centre = float(np.median(fitted))
        values = result.observed
        if _is_adjusted(study):
            moved = study.scale.back(result.fits.response - fitted + centre)
            values = np.where(known.impossible, values, moved)
        sizes = np.where(known.sizes > 0, known.sizes, np.nan)
        grid = np.geomspace(np.nanmin(sizes) / _MARGIN, np.nanmax(sizes) * _MARGIN, _POINTS)
        role = column_and_role(study.model.precision)[1]
        named = SCALES[study.model.response].fitted_to(result.observed)
        scale, sampling = scale_and_variances(role, grid, named)
        # The tests scale all rows' variances by one factor, and so do the limits.
        factor = result.noise.typical / np.median(np.sqrt(known.sampling + known.extra))
        deviations = factor * np.sqrt(sampling + known.extra)

        per = _rate_unit(known)

        def line(distance: float) -> Floats:
            return scale.back(centre + distance * deviations) * (per / grid if per else 1.0)

        traces = [
            band(grid, line(-z), line(z), name, shade) for name, (z, shade) in _LIMITS.items()
        ]
        traces.append(curve(grid, line(0.0), "Expected", LINES["robust fit"]))
        y = values * per / sizes if per else values
        x_axis = axis(plain(known.column, 48), **log_axis(grid))
        ends = np.log10(grid[[0, -1]]).tolist()
        x_axis["range"] = ends if sampling[0] > sampling[-1] else ends[::-1]
        title = f"{study.recorded} per {per:,} {known.column}" if per else study.recorded
        y_axis = axis(plain(title, 36), **log_axis(y) if study.scale.makes_ratios else {})
        if not study.scale.makes_ratios:
            y_axis["range"] = padded(np.concatenate([y, line(-1.96), line(1.96)]))
        return Backdrop(sizes, y, traces, x_axis, y_axis)

    def caption(self, study: Study) -> str:
        wider = ", with the extra spread between rows" if _precision(study).extra else ""
        moved = " The other predictors' effects are taken out." if _is_adjusted(study) else ""
        return (
            "The funnel: rows grow more precise to the right, and should then lie nearer to the "
            f"line. The bands hold 95% and 99.8% of ordinary rows{wider}.{moved} They are a guide, "
            "and the verdicts also allow for how many rows there are."
        )


def _precision(study: Study) -> KnownPrecision:
    known = study.result.design.structure
    assert isinstance(known, KnownPrecision)
    return known


def _is_adjusted(study: Study) -> bool:
    return study.result.design.shape[1] > 1


def _rate_unit(known: KnownPrecision) -> int | None:
    """Counts are shown per so many of their n, so that a usual rate is 1 or more. Else None."""
    if not known.role.is_count:
        return None
    rate = known.observed.sum() / known.sizes.sum()
    return next((unit for unit in _RATE_UNITS if rate * unit >= 1), _RATE_UNITS[-1])
