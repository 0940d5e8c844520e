"""Simulation results as tables: for download, and for the terminal."""

import math
from collections.abc import Iterable, Sequence

import pandas as pd

from ...analysis.summary import aligned
from .. import Rate, Result, Summary
from ..counting import Method
from ..sweeps import Sweep
from .wording import METHODS, SETTINGS, account_of, accounting, describe, percent, percent_interval


def rates_frame(summaries: Iterable[Summary]) -> pd.DataFrame:
    """One line per cell and method, with all its settings."""
    lines = []
    for summary in summaries:
        for method, rate in summary.rates.items():
            low, high = rate.interval()
            lines.append(
                {
                    **summary.settings(),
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
        frames.append(pd.DataFrame(result.summary.settings(), index=trials.index).join(trials))
    return pd.concat([frame for frame in frames if len(frame)] or frames, ignore_index=True)


def readable_rates(summaries: Sequence[Summary], sweep: Sweep | None) -> pd.DataFrame:
    """One line per cell and method, as text. With a sweep, the cells follow its values."""
    lines = []
    for place, summary in enumerate(summaries):
        swept = {SETTINGS[sweep.setting]: f"{sweep.values[place]:g}"} if sweep else {}
        counts = account_of(summary.cell.scenario).counts(summary)
        lines += [swept | line | counts for line in _method_lines(summary)]
    return pd.DataFrame(lines)


def rates_text(summaries: Sequence[Summary]) -> str:
    return "\n\n".join(map(_cell_text, summaries))


def _method_lines(summary: Summary) -> list[dict[str, str]]:
    """A line of text for each test of one cell."""
    return [
        {
            "Test": METHODS[method],
            summary.cell.scenario.measure.capitalize(): percent(rate),
            "95% error bar": percent_interval(rate),
            **account_of(summary.cell.scenario).beside_the_rate(summary, method),
        }
        for method, rate in summary.rates.items()
    ]


def _cell_text(summary: Summary) -> str:
    """One cell for the terminal: its settings, its counts and its table of rates."""
    cell, scenario, methods = summary.cell, summary.cell.scenario, _method_lines(summary)
    lines = [list(methods[0]), *(list(line.values()) for line in methods)]
    return "\n".join(
        [
            f"{describe(scenario)}.",
            f"Seed {cell.seed}; {account_of(scenario).levels()}.",
            accounting([summary]),
            *([summary.gave_up] if summary.gave_up else []),
            *([aligned(lines)] if summary.tested else []),
        ]
    )
