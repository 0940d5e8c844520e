"""Whether the noise is wider at one end of the fit."""

import numpy as np
import pandas as pd

from ..common.remarks import Remark
from ..method.event import SelectionEvent
from .finding import Finding, Findings, Remedy, Strength, has_noise


def uneven_spread(event: SelectionEvent) -> Findings:
    """By Spearman's correlation between the fitted value and the residual's size."""
    if not has_noise(event):
        return
    residuals = event.problem.core.residuals
    fitted, size = event.y - residuals, np.abs(residuals / event.noise.sigma)
    if np.ptp(fitted) <= 4 * event.fit.tolerance:
        return
    ranks = pd.DataFrame({"fitted": np.round(fitted / np.ptp(fitted), 9), "size": size}).rank()
    rho = ranks.corr().iloc[0, 1]
    if abs(rho) > 0.1 and abs(rho) * np.sqrt(len(fitted) - 1) > 2.8:
        remark = Remark(
            "The spread of the residuals {trend} with the fitted value, so rows where it is wide "
            "are confirmed too easily.",
            facts={"trend": "grows" if rho > 0 else "shrinks"},
        )
        remedies = (Remedy.LOG_RESPONSE, Remedy.GIVE_ERRORS) if rho > 0 else (Remedy.GIVE_ERRORS,)
        yield Finding("spread", Strength.FAULT, remark, remedies)
