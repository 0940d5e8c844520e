"""Where α, δ, ξ and K start, and how far their sliders reach."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from ..common.arrays import Floats
from ..common.limits import MAX_FLAGGED

ALPHA = 0.05

# Huber's usual δ, in σ: 95% as efficient as least squares under normal noise.
DELTA_SIGMAS = 1.345

# The starting threshold is this many times a residual's spread, or more where that would flag
# more rows by chance.
XI_SPREADS = 2.5
CHANCE_FLAGS = 0.25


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
        """About the data's own noise level, and never 0."""
        return self.estimate() or float(self.sizes().max()) / 4 or 1.0

    @property
    def unit(self) -> float:
        return self.sigma or self.scatter


def starting_threshold(scales: Scales) -> float:
    if not scales.sigma:  # Flag whatever is off the fit at all.
        size = scales.sizes()
        return size[size > 0].min() / 2 if size.any() else 1.0
    spreads = max(XI_SPREADS, -special.ndtri(CHANCE_FLAGS / scales.n / 2))
    # Residuals spread less than the noise. Without this factor a small table flags little
    # unless σ is underestimated, and too many of the flags then give false positives.
    return spreads * scales.sigma * math.sqrt(1 - scales.d / scales.n)


def starting_delta(scales: Scales) -> float:
    # Without noise, a band far narrower than any residual makes Huber act as LAD.
    return DELTA_SIGMAS * scales.sigma or starting_threshold(scales) / 1000


def starting_k(scales: Scales) -> int:
    """From the data alone, so that typing σ does not move K."""
    threshold = starting_threshold(replace(scales, sigma=scales.estimate()))
    beyond = np.count_nonzero(scales.sizes() >= threshold)
    return int(np.clip(beyond, 1, max(min((scales.n - scales.d) // 2, MAX_FLAGGED), 1)))
