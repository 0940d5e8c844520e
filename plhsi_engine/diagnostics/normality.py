"""Whether the ordinary rows' noise is normal."""

import numpy as np
from scipy import special

from ..common.arrays import Floats
from ..common.normal_noise import NORMAL_MAD
from ..common.remarks import Remark
from ..method.event import SelectionEvent
from .finding import (
    Finding,
    Findings,
    Remedy,
    Strength,
    log_if_possible,
    ordinary,
    scaled_residuals,
    screen_if_new,
)


def not_normal(event: SelectionEvent) -> Findings:
    """A misshapen middle, or tails that a tenth of the rows share. A few outliers are neither."""
    if (scaled := scaled_residuals(event)) is None:
        return
    residuals = scaled[ordinary(event).rows]
    if (n := len(residuals)) < 15 or not np.ptp(residuals):
        return
    size = np.abs(residuals - np.median(residuals))
    scale = np.median(size) / NORMAL_MAD
    misshapen = _anderson_darling(residuals[size <= 3.5 * scale]) > max(1.2, 0.002 * n)
    wide = np.quantile(size, 0.9) > special.ndtri(0.95) * scale * (1 + max(0.1, 2 / np.sqrt(n)))
    if misshapen or (wide and _anderson_darling(residuals) > 1):
        remark = Remark(
            "The residuals are plainly not normal: skewed, heavy-tailed or coarsely rounded. The "
            "p-values assume normal noise and may be too small."
        )
        log = log_if_possible(event) if residuals.mean() > np.median(residuals) else ()
        remedies = *log, *screen_if_new(event), Remedy.ADD_PREDICTOR
        yield Finding("not normal", Strength.FAULT, remark, remedies)


def _anderson_darling(sample: Floats) -> float:
    """The distance from normality, with the two extremes pulled in. 1 is about its 1% point."""
    n, x = len(sample), np.sort(sample)
    x = np.clip(x, x[1], x[-2])
    x = (x - x.mean()) / (x.std(ddof=1) or 1.0)
    weights = (2 * np.arange(1, n + 1) - 1) / n
    return float(-n - weights @ (special.log_ndtr(x) + special.log_ndtr(-x[::-1])))
