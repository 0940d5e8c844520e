"""Stretches of the z axis that are worth a look."""

from dataclasses import dataclass

import numpy as np

from ...analysis.results import GroupTest, Test
from ...common.formatting import format_number

# A zoom is offered for this many ends of 𝒵, those nearest to the observed value.
_ENDS = 12


@dataclass(frozen=True)
class Window:
    title: str
    low: float
    high: float


def unit(test: Test) -> float:
    return 1.0 if isinstance(test, GroupTest) else test.std_error


def densest(test: Test) -> float:
    """The point of 𝒵 where the truncated density peaks."""
    mode = np.sqrt(test.df - 1) if isinstance(test, GroupTest) else 0.0
    nearest = [min(max(mode, low), high) for low, high in test.region]
    return float(min(nearest, key=lambda z: abs(z - mode), default=test.statistic))


def windows(test: Test) -> dict[str, Window]:
    z, se, peak = test.statistic, unit(test), densest(test)
    ends = [end.z for end in test.region_ends]
    low, high = min(-3.5 * se, z - 2 * se), max(3.5 * se, z + 2 * se)
    # An end just out of view is worth the wider view.
    close = [end for end in ends if low - (high - low) / 4 < end < high + (high - low) / 4]
    spike = 4 * se / max(1.0, abs(peak) / se)
    found = {
        "overview": _around("From 0 to the observed z", [low, high, *close], 0.04),
        "near": Window("Near the observed z", z - 2.5 * se, z + 2.5 * se),
        "peak": Window("Where the density peaks", peak - spike, peak + spike),
        "all": _around("All of the region 𝒵", [low, high, *ends], 0.08),
    }
    for end in sorted(sorted(ends, key=lambda end: abs(end - z))[:_ENDS]):
        half = min([se, *(2 * abs(end - other) for other in ends if other != end)])
        half = max(half, 1e-9 * abs(end))
        title = f"The end at z = {format_number(end, 6)}"
        found[f"end {end!r}"] = Window(title, end - half, end + half)
    if isinstance(test, GroupTest):  # χ is a length.
        return {key: Window(w.title, max(w.low, 0.0), w.high) for key, w in found.items()}
    return found


def _around(title: str, values: list[float], margin: float) -> Window:
    pad = margin * (max(values) - min(values))
    return Window(title, min(values) - pad, max(values) + pad)
