"""Simulation results as tables: for download, and for the terminal."""

import math
from collections.abc import Iterable, Sequence

import pandas as pd

from ...analysis.summary import aligned
from ...common.formatting import format_number
from .. import Rate, Result, Summary
from ..scenario import Method
from ..sweeps import Sweep
from .wording import METHODS, SETTINGS, accounting, describe, level, percent, percent_interval


def rates_frame(summaries: Iterable[Summary]) -> pd.DataFrame:
    """One line per cell and method, with all its settings."""
    lines = []
    for summary in summaries:
        for method, rate in summary.rates.items():
            low, high = rate.interval()
            lines.append(
                {
                    **summary.cell.settings(),
                    "measure": summary.cell.scenario.measure,
                    "method": method,
                    "rate": rate.value,
                    "rate_low": low,
                    "rate_high": high,
                    **_false_verdicts(summary, method),
                    "coverage": summary.coverage.get(method, Rate(0, 0)).value,
                    "median_length": summary.median_length.get(method, math.nan),
                    "tested": summary.tested,
                    "skipped": summary.skipped,
                    "untestable": sum(summary.untestable.values()),
                    "gave_up": summary.gave_up,
                }
            )
    return pd.DataFrame(lines).astype({"top_k": "Int64"})


def _false_verdicts(summary: Summary, method: Method) -> dict[str, float]:
    if (rate := summary.false_verdicts.get(method)) is None:
        return {}
    low, high = rate.interval()
    return {"false_verdicts": rate.value, "false_verdicts_low": low, "false_verdicts_high": high}


def trials_frame(results: Iterable[Result]) -> pd.DataFrame:
    """One line per trial, its cell's settings first."""
    frames = []
    for result in results:
        trials = result.to_frame()
        frames.append(pd.DataFrame(result.cell.settings(), index=trials.index).join(trials))
    return pd.concat([frame for frame in frames if len(frame)] or frames, ignore_index=True)


def readable_rates(summaries: Sequence[Summary], sweep: Sweep | None) -> pd.DataFrame:
    """One line per cell and method, as text. With a sweep, the cells follow its values."""
    lines = []
    for place, summary in enumerate(summaries):
        swept = {SETTINGS[sweep.setting]: f"{sweep.values[place]:g}"} if sweep else {}
        lines += [swept | line | _counts(summary) for line in _method_lines(summary)]
    return pd.DataFrame(lines)


def rates_text(summaries: Sequence[Summary]) -> str:
    return "\n\n".join(map(_cell_text, summaries))


def _counts(summary: Summary) -> dict[str, int]:
    if summary.cell.scenario.rule.stepwise:
        return {"Tables": summary.tested}
    untestable = sum(summary.untestable.values())
    return {"Tested": summary.tested, "Skipped": summary.skipped, "Untestable": untestable}


def _method_lines(summary: Summary) -> list[dict[str, str]]:
    return [
        {
            "Test": METHODS[method],
            summary.cell.scenario.measure.capitalize(): percent(rate),
            "95% error bar": percent_interval(rate),
            **_beside_the_rate(summary, method),
        }
        for method, rate in summary.rates.items()
    ]


def _beside_the_rate(summary: Summary, method: Method) -> dict[str, str]:
    scenario = summary.cell.scenario
    if not scenario.rule.stepwise:
        return {
            "Coverage": percent(summary.coverage.get(method, Rate(0, 0))),
            "Median length": format_number(summary.median_length.get(method, math.nan), 3),
        }
    if not scenario.shift:
        return {}
    false, name = summary.false_verdicts[method], scenario.without_shift().measure.capitalize()
    return {name: percent(false), "Its error bar": percent_interval(false)}


def _cell_text(summary: Summary) -> str:
    cell, scenario, methods = summary.cell, summary.cell.scenario, _method_lines(summary)
    lines = [list(methods[0]), *(list(line.values()) for line in methods)]
    alpha = level(scenario.alpha)
    levels = (
        f"tests at {alpha} for a whole table; Tukey's fences have no level"
        if scenario.rule.stepwise
        else f"{scenario.two_sided} tests at {alpha}, intervals at {level(1 - scenario.alpha)}"
    )
    return "\n".join(
        [
            f"{describe(scenario)}.",
            f"Seed {cell.seed}; {levels}.",
            accounting([summary]),
            *([summary.gave_up] if summary.gave_up else []),
            *([aligned(lines)] if summary.tested else []),
        ]
    )
