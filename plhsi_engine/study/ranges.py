"""Slider ranges that suit the data."""

import math
from dataclasses import dataclass

import numpy as np

from ..common.limits import MAX_FLAGGED
from ..method.noise import Noise
from ..method.problem import Problem


@dataclass(frozen=True)
class Range:
    low: float
    high: float
    step: float

    def holding(self, value: float) -> "Range":
        """Widened for a value that was typed."""
        return Range(min(self.low, value), max(self.high, value), self.step)


FIXED = {
    "tau": Range(0.05, 0.95, 0.05),
    "cutoff": Range(0.5, 12.0, 0.25),
    "alpha": Range(0.005, 0.2, 0.005),
}


def ranges(problem: Problem, noise: Noise) -> dict[str, Range]:
    """By setting. None depends on the slider itself, so no range moves under the hand."""
    sizes = np.abs(problem.lad.residuals)
    n, d = problem.design.shape
    estimate = problem.estimated_noise.typical or float(sizes.max()) / 4 or 1.0
    sigma = noise.typical or estimate
    # A slipped decimal must not squeeze the useful range into the first pixel.
    farthest = float(np.clip(1.05 * sizes.max(), 6 * sigma, 12 * sigma))
    return {
        "delta": _up_to(4 * sigma),
        "threshold": _up_to(farthest),
        "sigma": _up_to(4 * estimate),
        "top_k": Range(1, max(min(n - d, max(n // 2, 2), max(n // 50, 50), MAX_FLAGGED), 2), 1),
        **FIXED,
    }


def _up_to(high: float) -> Range:
    """About a hundred round steps."""
    exponent = math.floor(math.log10(high / 60))
    digit = max(k for k in (1, 2, 5) if k == 1 or k * 10.0**exponent <= high / 60)
    steps = math.ceil(high / (digit * 10.0**exponent))
    step = float(f"{digit}e{exponent}")
    return Range(step, float(f"{digit * steps}e{exponent}"), step)
