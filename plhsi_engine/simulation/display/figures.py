"""Figures of simulated rates and p-values. Error bars are 95% binomial intervals."""

from collections.abc import Mapping, Sequence
from typing import Any, get_args

import numpy as np
import plotly.graph_objects as go

from ...views import theme
from ...views.theme import LINES, SYMBOLS, Spec, axis, curve, figure
from .. import Rate, Result, Summary
from ..counting import Method, TableMethod
from ..sweeps import Sweep
from .wording import METHODS, SETTINGS, level, percent, percent_interval

Rates = Sequence[Mapping[Method, Rate]]

HEIGHT = 330

# Five whole names would collide under the bars, and their legend would crush the curves.
_NAMES: dict[Method, str] = METHODS | {
    "firm": "Firm",
    "studentised": "Bonferroni",
    "esd": "ESD",
    "tukey": "Tukey",
}

# Solid, or it would pass for Bonferroni's dots.
_UNIFORM = LINES["guide"] | {"dash": "solid"}


def rates_figure(
    summaries: Sequence[Summary],
    sweep: Sweep | None,
    methods: Sequence[Method] | None = None,
    height: int = HEIGHT,
    beside: Sequence[Summary] = (),
) -> go.Figure:
    """False or true positive rates: bars for one cell, curves along a sweep.

    The y-axis also holds the cells `beside`, so that neighbouring figures can share a scale.
    """
    scenario = summaries[0].cell.scenario
    rates = [summary.rates for summary in summaries]
    methods = methods or _shared(rates)
    shown = [summary.rates[m] for summary in [*summaries, *beside] for m in methods]
    least = 1.0 if scenario.shift and not beside else 2 * scenario.alpha
    top = max([least, *(rate.interval()[1] for rate in shown if rate.trials)])
    y = _share_axis(scenario.measure.capitalize(), top, sweep)
    return _shares(rates, methods, sweep, y, None if scenario.shift else scenario.alpha, height)


def coverage_figure(summaries: Sequence[Summary], sweep: Sweep | None) -> go.Figure:
    rates, aim = [s.coverage for s in summaries], 1 - summaries[0].cell.scenario.alpha
    y = _share_axis("Intervals that hold the truth", 1.0, sweep)
    return _shares(rates, _shared(rates), sweep, y, aim, HEIGHT)


def histogram_figure(result: Result) -> go.Figure:
    """One outline per method. The axis leaves out Bonferroni's pile at 1, which would dwarf all."""
    shares = {method: result.histogram(method) for method in result.cell.scenario.methods}
    bins = len(shares["naive"])
    edges = np.linspace(0, 1, bins + 1).repeat(2)
    traces = [
        curve(edges, np.pad(share.repeat(2), 1), METHODS[method], LINES[method])
        for method, share in shares.items()
    ]
    traces[list(shares).index("selective")] |= {
        "fill": "tozeroy",
        "fillcolor": theme.faded(theme.SELECTIVE, 0.15),
    }
    traces.append(curve([0, 1], [1 / bins] * 2, "Uniform", _UNIFORM, showlegend=False))
    top = max(
        2 / bins, *(s[:-1].max() if m == "bonferroni" else s.max() for m, s in shares.items())
    )
    pile = shares["bonferroni"][-1]
    note = {"x": 1 - 1 / bins, "y": top, "xanchor": "right", "showarrow": False}
    return figure(
        traces,
        axis("p-value", range=[-0.01, 1.01]),
        axis("Share of the trials", tickformat=".0%", range=[0, 1.08 * top]),
        HEIGHT,
        annotations=[note | {"text": f"Bonferroni: {pile:.0%} ↑ "}] if pile > 1.08 * top else [],
    )


def qq_figure(result: Result) -> go.Figure:
    traces = [
        curve(*result.quantiles(method), METHODS[method], LINES[method])
        for method in result.cell.scenario.methods
    ]
    traces.append(curve([0, 1], [0, 1], "Uniform", _UNIFORM, showlegend=False))
    return figure(
        traces,
        axis("Where a uniform p-value would lie", range=[-0.01, 1.01]),
        axis("Simulated p-value", range=[-0.02, 1.02]),
        HEIGHT,
    )


def _shared(rates: Rates) -> list[Method]:
    """HL-SI is left out where it applies at only some points of a sweep."""
    return [method for method in rates[0] if all(method in cell for cell in rates)]


def _share_axis(name: str, top: float, sweep: Sweep | None) -> Spec:
    """Curves get room below 0, so that their markers are whole."""
    reach = [-0.04 * top if sweep else 0, 1.04 * top]
    return axis(name, tickformat=".0%", range=reach)


def _shares(
    rates: Rates,
    methods: Sequence[Method],
    sweep: Sweep | None,
    y: Spec,
    aim: float | None,
    height: int,
) -> go.Figure:
    guide: dict[str, Any] = {} if aim is None else _aim(aim)
    if sweep:
        traces = [_curve(m, sweep.values, [cell[m] for cell in rates]) for m in methods]
        low, high = sweep.values[0], sweep.values[-1]
        pad = 0.05 * (high - low) or 1
        x = axis(SETTINGS[sweep.setting], tickvals=sweep.values, range=[low - pad, high + pad])
        return figure(traces, x, y, height, **guide)
    traces = [_bar(method, rates[0][method]) for method in methods]
    # The values stand under the bars, where neither error bars nor the aim can cross them.
    names = [
        f"<b>{percent(rates[0][m])}</b><br>{_NAMES[m].replace(' (', '<br>(')}" for m in methods
    ]
    font = {"size": 15 if len(methods) < 5 else 14}
    ticks = {"tickvals": list(methods), "ticktext": names, "tickangle": 0, "tickfont": font}
    x = axis("Test", type="category", range=[-0.5, len(methods) - 0.5], **ticks)
    return figure(traces, x, y, height, showlegend=False, barmode="overlay", **guide)


def _aim(share: float) -> Spec:
    line = {"type": "line", "xref": "paper", "x0": 0, "x1": 1, "y0": share, "y1": share}
    label = {"xref": "paper", "x": 1, "y": share, "xanchor": "left", "showarrow": False}
    return {
        "shapes": [line | {"line": LINES["guide"] | {"width": 1.5}}],
        "annotations": [label | {"text": f"aim<br>{level(share)}"}],
        "margin": {"l": 10, "r": 44, "t": 30, "b": 10},
    }


def _measured(method: Method, rates: Sequence[Rate], colour: str) -> Spec:
    values = np.array([rate.value for rate in rates])
    low, high = np.transpose([rate.interval() for rate in rates])
    return {
        "y": values.tolist(),
        "error_y": {"array": high - values, "arrayminus": values - low}
        | {"color": colour, "thickness": 1.5, "width": 4},
        "hoverinfo": "text",
        "hovertext": [
            f"{METHODS[method]}: {percent(rate)}<br>{_count(method, rate)}"
            f"<br>error bar {percent_interval(rate)}"
            for rate in rates
        ],
    }


def _count(method: Method, rate: Rate) -> str:
    if method in get_args(TableMethod):  # A table may be part of a hit.
        return f"over {rate.trials:,} tables"
    return f"{rate.hits:,} of {rate.trials:,} trials"


def _curve(method: Method, x: Sequence[float], rates: Sequence[Rate]) -> Spec:
    colour = LINES[method]["color"]
    marker = {"color": colour, "symbol": SYMBOLS[method], "size": 8}
    line = curve(x, None, _NAMES[method], LINES[method], mode="lines+markers")
    return line | {"marker": marker} | _measured(method, rates, colour)


def _bar(method: Method, rate: Rate) -> Spec:
    colour = LINES[method]["color"]
    marker = {"color": theme.faded(colour, 0.55), "line": {"color": colour, "width": 2}}
    bar = {"type": "bar", "x": [method], "name": METHODS[method], "marker": marker, "width": 0.55}
    return bar | _measured(method, [rate], theme.INK)
