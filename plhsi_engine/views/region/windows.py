"""Stretches of the z axis that are worth a look."""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from ...analysis.line_terms import reach, unit
from ...analysis.results import GroupTest, Test
from ...common.errors import InputError
from ...common.formatting import format_number

# A zoom is offered for this many ends of 𝒵, those nearest to the observed value.
_ENDS = 12


@dataclass(frozen=True)
class Window:
    """Its heights are fitted to the `end` of 𝒵 that it zooms to, or else to what it `shows`."""

    title: str
    low: float
    high: float
    end: float | None = None
    shows: Literal["cut-off", "row", "breakpoints"] = "cut-off"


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
        "all": replace(_around("All of 𝒵, and the row", [low, high, *ends], 0.08), shows="row"),
    }
    bends = [at for at in test.path.breakpoints if low <= at <= high]
    if len(bends) > 2:  # Most lie close together, where the tested row passes through the fit.
        middle = np.quantile(bends, [0.1, 0.9]).tolist()
        found["bends"] = replace(_around("Among the breakpoints", middle, 0.3), shows="breakpoints")
    for end in sorted(sorted(ends, key=lambda end: abs(end - z))[:_ENDS]):
        half = min([se, *(2 * abs(end - other) for other in ends if other != end)])
        half = max(half, 1e-9 * abs(end))
        title = f"The end at z = {format_number(end, 6)}"
        found[f"end {end!r}"] = Window(title, end - half, end + half, end)
    if isinstance(test, GroupTest):  # χ is a length.
        found = {key: replace(w, low=max(w.low, 0.0)) for key, w in found.items()}
    return {key: window for key, window in found.items() if window.low < window.high}


def holding(test: Test, window: Window, z: float) -> Window:
    """The window itself if z lies in it, and otherwise a wider one. Refuses a z that none holds."""
    if window.low <= z <= window.high:
        return window
    least = 0.0 if isinstance(test, GroupTest) else -reach(test)
    if not least <= z <= reach(test):
        raise InputError(
            f"The scrubber cannot go to z = {format_number(z, 6)}. Type a value from "
            f"{format_number(least, 2)} to {format_number(reach(test), 2)}."
        )
    wider = _around(f"Widened to z = {format_number(z, 6)}", [window.low, window.high, z], 0.04)
    return replace(wider, low=max(wider.low, least)) if isinstance(test, GroupTest) else wider


def _around(title: str, values: list[float], margin: float) -> Window:
    pad = margin * (max(values) - min(values))
    return Window(title, min(values) - pad, max(values) + pad)
