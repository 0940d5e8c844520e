"""Intervals as bars, which may run off the plot."""

from collections.abc import Sequence

import numpy as np

from ..common.arrays import Floats
from ..common.formatting import format_interval, format_number
from .theme import Spec, curve, padded, points


def bar_range(ordinary: Floats, selective: Floats) -> list[float]:
    """A selective interval can be a thousand times the others, and then runs off the plot."""
    base = np.append(ordinary[np.isfinite(ordinary)], 0.0)
    reach = 0.6 * np.ptp(base)
    rest = selective[np.isfinite(selective)].clip(base.min() - reach, base.max() + reach)
    return padded(np.append(base, rest), 0.03)


def interval_bars(
    title: str,
    style: tuple[Spec, str],
    values: Floats,
    place: np.ndarray,
    names: Sequence[str],
    view: list[float],
    logs: bool = False,
) -> list[Spec]:
    """Lines (estimate, low, high) as bars, with an arrow at each end that is out of view.

    `logs` are told as the factors that they stand for.
    """
    told = np.exp(np.minimum(values, 700)) if logs else values
    line, symbol = style
    edge = 0.012 * (view[1] - view[0])
    ends = values[:, 1:].clip(view[0] + edge, view[1] - edge)
    gaps = np.full((len(values), 1), np.nan)
    hover = [
        f"<b>{name}</b><br>{title}: {format_number(value)}, interval {format_interval(low, high)}"
        for name, (value, low, high) in zip(names, told, strict=True)
    ]
    group = {"legendgroup": title}
    cut, side = np.nonzero(np.abs(ends - values[:, 1:]) > 0)
    arrows = np.where(values[cut, side + 1] < ends[cut, side], "triangle-left", "triangle-right")
    marker = {"color": line["color"], "size": 9, "symbol": symbol}
    return [
        curve(np.hstack([ends, gaps]).ravel(), place.repeat(3), title, line, **group),
        points(
            np.concatenate([values[:, 0], ends[cut, side]]),
            np.concatenate([place, place[cut]]),
            title,
            marker | {"symbol": [symbol] * len(values) + arrows.tolist()},
            hovertext=hover + [hover[k] for k in cut],
            showlegend=False,
            **group,
        ),
    ]
