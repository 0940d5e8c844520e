"""Where α, δ, ξ and K start, and how far their sliders reach."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from ..common.arrays import Floats
from ..common.limits import MAX_FLAGGED

# The customary significance level, and that of the paper's experiments.
ALPHA = 0.05

# Huber's usual δ, in σ: 95% as efficient as least squares under normal noise.
DELTA_SIGMAS = 1.345

# The starting threshold is this many times a residual's spread, as is usual after a robust fit.
XI_SPREADS = 2.5

# It is raised where it would flag more than this many rows per table by chance.
CHANCE_FLAGS = 0.25

# Where most rows fit exactly, the largest residual is taken as this many times the scatter.
_LARGEST_IN_SCATTERS = 4

# Without noise, δ is the threshold over this. So narrow a band makes Huber act as LAD.
_NARROWING = 1000


@dataclass(frozen=True)
class Scales:
    """The design's shape and the noise level in use. No slider moves these, except that of σ.

    `sizes` gives LAD's absolute residuals and `estimate` the estimated σ. Each costs a fit.
    """

    n: int
    d: int
    sigma: float
    sizes: Callable[[], Floats]
    estimate: Callable[[], float]

    @property
    def scatter(self) -> float:
        """The rough noise level that the data show, whatever σ is given. It is never 0."""
        return self.estimate() or float(self.sizes().max()) / _LARGEST_IN_SCATTERS or 1.0

    @property
    def unit(self) -> float:
        """The length that the sliders count in: σ, or the scatter if σ is 0."""
        return self.sigma or self.scatter


def starting_threshold(scales: Scales) -> float:
    """The default ξ, which flags few rows by chance."""
    if not scales.sigma:  # Flag whatever is off the fit at all.
        size = scales.sizes()
        return size[size > 0].min() / 2 if size.any() else 1.0
    spreads = max(XI_SPREADS, -special.ndtri(CHANCE_FLAGS / scales.n / 2))
    # Residuals spread less than the noise. Without this factor a small table flags little
    # unless σ is underestimated, and too many of the flags then give false positives.
    return spreads * scales.sigma * math.sqrt(1 - scales.d / scales.n)


def starting_delta(scales: Scales) -> float:
    """The default δ of Huber's loss."""
    if not scales.sigma:
        return starting_threshold(scales) / _NARROWING
    return DELTA_SIGMAS * scales.sigma


def starting_k(scales: Scales) -> int:
    """The default K: how many rows the default ξ flags. It ignores a given σ, so K stays put."""
    threshold = starting_threshold(replace(scales, sigma=scales.estimate()))
    beyond = np.count_nonzero(scales.sizes() >= threshold)
    most = min((scales.n - scales.d) // 2, MAX_FLAGGED)
    return int(np.clip(beyond, 1, max(most, 1)))
