"""Whether the noise is wider at one end of the fit."""

import numpy as np
import pandas as pd

from ..common.remarks import Remark
from ..method.event import SelectionEvent
from .finding import (
    Finding,
    Findings,
    Remedy,
    Strength,
    has_noise,
    log_if_possible,
    ordinary,
    set_apart,
)


def uneven_spread(event: SelectionEvent) -> Findings:
    """A trend in the scatter, by Spearman's correlation of fitted value and residual size."""
    if not has_noise(event):
        return
    residuals = ordinary(event).residuals
    fitted, size = (
        event.problem.fitted(residuals),
        np.abs(residuals / event.noise.sigma),
    )
    # A block of known outliers, or of leverage points, is no trend.
    kept = ~set_apart(event)
    if (weights := event.fit.design.weights) is not None:
        kept &= weights > 0.5
    fitted, size = fitted[kept], size[kept]
    if np.ptp(fitted) <= 4 * event.fit.tolerance * np.max(event.problem.levels):
        return
    ranks = pd.DataFrame({"fitted": np.round(fitted / np.ptp(fitted), 9), "size": size}).rank()
    rho = ranks.corr().iloc[0, 1]
    if abs(rho) > 0.1 and abs(rho) * np.sqrt(len(fitted) - 1) > 2.8:
        remark = Remark(
            "The spread of the residuals {trend} with the fitted value, so rows where it is wide "
            "are confirmed too easily.",
            facts={"trend": "grows" if rho > 0 else "shrinks"},
        )
        remedies = list(log_if_possible(event)) if rho > 0 else []
        if event.problem.model.spread == "constant" and isinstance(event.noise.sigma, float):
            remedies.append(Remedy.FIT_SPREAD)
        yield Finding("spread", Strength.FAULT, remark, (*remedies, Remedy.GIVE_ERRORS))
