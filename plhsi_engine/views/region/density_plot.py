"""The whole and the truncated density, on a linear or a log scale."""

import math
from collections.abc import Sequence

import numpy as np

from ...common.arrays import Floats
from .. import theme
from ..theme import LINES, Spec, curve, faded, joined
from .density import Curve, Density


class DensityAxis:
    """Logs are drawn as plain numbers, since the densities themselves can underflow."""

    def __init__(self, curves: Density, log: bool, sees_z: bool) -> None:
        heights = np.concatenate([y for _, y in [curves.whole, *curves.truncated]])
        heights = heights[np.isfinite(heights)]
        self.log, top = log, float(heights.max())
        if not log:
            self.low, self.high = 0.0, 1.08 * 10.0**top or 1.0
            return
        lowest = curves.observed if sees_z else float(heights.min())
        span = max(top - lowest, 2.0)
        self.low, self.high = top - 1.3 * span, top + 0.1 * span

    def __call__(self, heights: Floats) -> Floats:
        return np.maximum(heights, 2 * self.low - self.high) if self.log else 10.0**heights

    def ticks(self) -> Spec:
        spec: Spec = {"range": [self.low, self.high], "nticks": 4}
        if self.log:
            rough = max((self.high - self.low) / 4, 1.0)
            power = 10 ** math.floor(math.log10(rough))
            step = next(k * power for k in (1, 2, 5, 10) if k * power >= rough)
            values = range(math.ceil(self.low / step) * step, math.floor(self.high) + 1, step)
            text = [f"10<sup>{value}</sup>" if value else "1" for value in values]
            spec |= {"tickvals": list(map(float, values)), "ticktext": text}
        return spec


def density_traces(curves: Density, scale: DensityAxis) -> list[Spec]:
    def closed(pieces: list[Curve], open_at: Sequence[float] = ()) -> Curve:
        """One outline, in which each piece drops to the floor at any end not in `open_at`."""
        outlines = []
        for x, y in pieces:
            left, right = (np.nan if end in open_at else scale.low for end in x[[0, -1]])
            outlines.append((np.r_[x[0], x, x[-1]], np.r_[left, scale(y), right]))
        return joined(outlines)

    area = "Half of p" if curves.doubled else "p-value"
    fill = {"fill": "toself", "fillcolor": faded(theme.SELECTIVE, 0.45)}
    x, y = curves.whole
    truncated = closed(curves.truncated, (x[0], x[-1]))  # The edge of the view is no end of 𝒵.
    traces = [
        curve(x, scale(y), "Untruncated", LINES["naive"] | {"width": 2}),
        curve(
            *truncated,
            "Truncated t" if curves.student else "Truncated",
            LINES["selective"] | {"width": 2.5},
        ),
        curve(*closed(curves.tail), area, {"width": 0}, **fill),
    ]
    return [trace | {"yaxis": "y2", "legend": "legend2"} for trace in traces if len(trace["x"])]
