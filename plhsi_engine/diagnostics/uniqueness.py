"""Whether the data determine the columns' coefficients, and the fit."""

from dataclasses import replace

import numpy as np

from ..common.arrays import Floats
from ..common.remarks import Remark
from ..method.estimators import Fit
from ..method.event import SelectionEvent
from ..method.noise import robust_scale
from .finding import Finding, Findings, Strength, per_fit


def redundant_columns(event: SelectionEvent) -> Findings:
    for name, constant in event.fit.design.left_out:
        reason = "is the same in every row" if constant else "repeats the other predictors"
        remark = Remark(f"{{column}} was left out: it {reason}.", facts={"column": name})
        yield Finding("redundant column", Strength.REMARK, remark)


def several_fits(event: SelectionEvent) -> Findings:
    """A remark if other fits have the same loss as the one in use."""
    if not is_unique(event.fit, event.y):
        remark = Remark(
            "The robust fit is not unique: other fits have the same loss. A fixed rule, the same "
            "in any order of the rows, picks one, and the p-values allow for that."
        )
        yield Finding("not unique", Strength.REMARK, remark)


@per_fit
def is_unique(fit: Fit, y: Floats) -> bool:
    """The opposite tie rule finds another fit exactly when there is more than one."""
    other = fit.estimator.fit(replace(fit.design, tilt=-fit.design.tilt), y)
    allowed = 100 * fit.tolerance + 1e-6 * np.abs(fit.residuals).clip(min=robust_scale(fit))
    return bool((np.abs(other.residuals - fit.residuals) <= allowed).all())
