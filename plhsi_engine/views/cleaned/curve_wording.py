"""An assay's parameters, with and without the outliers, in words and as a table."""

import math

import pandas as pd

from ...analysis.curve_parameters import Bounds
from ...common.formatting import capitalised, format_interval, format_number
from ...study import Study
from ...study.cleaned import WAYS, CurveParameter
from ..answer.wording import interval_name

# The figure draws at most so many parameters, and the text tells of so many curves.
MOST_PARAMETERS = 12


def headline(study: Study) -> str:
    """The main parameter with and without the outliers, for the curve that they move most."""
    main = [each for each in study.cleaned.parameters if each.is_main]
    if len(study.result.removed):
        return _with_and_without(study, max(main, key=_movement))
    if len(main) == 1:
        return f"No row is removed. The {main[0].title} is {_with_interval(study, main[0].usual)}."
    values = [each.usual.value for each in main if not math.isnan(each.usual.value)]
    span = format_interval(min(values, default=math.nan), max(values, default=math.nan))
    return f"No row is removed. Over {len(main)} curves, the {main[0].name} runs from {span}."


def changes(study: Study) -> list[str]:
    """The same for the other curves that lose a row, and for any parameter that moves far."""
    parameters = study.cleaned.parameters
    if not parameters or not len(study.result.removed):
        return []
    leader = max((each for each in parameters if each.is_main), key=_movement)
    told = [
        each
        for each in parameters
        if each is not leader and len(each.removed) and (each.is_main or _movement(each) > 1)
    ]
    return [_with_and_without(study, each) for each in told[:MOST_PARAMETERS]]


def _movement(parameter: CurveParameter) -> float:
    """How far the removal moves it, in half-widths of its interval. A lost row alone counts too."""
    before, after = parameter.all_rows, parameter.usual
    if not len(parameter.removed):
        return -1.0
    if math.isnan(before.value) or math.isnan(after.value):
        return math.inf if parameter.is_main else 0.0
    half = (after.high - after.low) / 2
    return abs(after.value - before.value) / half if half > 0 else 0.0


def _with_and_without(study: Study, parameter: CurveParameter) -> str:
    removed = parameter.removed if len(parameter.removed) else study.result.removed
    before = parameter.all_rows.value
    with_all = f"it is {format_number(before)}"
    if math.isnan(before):
        with_all = "the fit does not converge"
    return (
        f"Without {study.result.names.listed(removed, 3)}, the {parameter.title} is "
        f"{_with_interval(study, parameter.usual)}; with all rows {with_all}."
    )


def _with_interval(study: Study, bounds: Bounds) -> str:
    if math.isnan(bounds.value):
        return "unknown, since least squares does not converge"
    if math.isnan(bounds.low):
        return format_number(bounds.value)
    interval = format_interval(bounds.low, bounds.high)
    return f"{format_number(bounds.value)} ({interval_name(study)} {interval})"


def drawn(study: Study) -> list[CurveParameter]:
    """All parameters if they are few, and otherwise each curve's main one."""
    known = [each for each in study.cleaned.parameters if not math.isnan(each.usual.value)]
    if len(known) > MOST_PARAMETERS:
        known = [each for each in known if each.is_main]
    return known[:MOST_PARAMETERS] or study.cleaned.parameters[:1]


def about_figure(study: Study) -> str:
    """The caption of the plot of the parameters."""
    text = (
        "The parameters, by nonlinear least squares. The intervals come from the tangent to "
        "the curve, and so are approximate."
    )
    shown, count = len(drawn(study)), len(study.cleaned.parameters)
    return text if shown == count else f"{text} The table has all {count}; {shown} are drawn."


def parameter_table(study: Study) -> pd.DataFrame:
    """A line for each parameter and way. The estimates are numbers, and the rest is text."""
    lines = [
        (capitalised(each.title), way, bounds.value, format_interval(bounds.low, bounds.high))
        for each in study.cleaned.parameters
        for way, bounds in zip(WAYS, each.ways, strict=True)
    ]
    return pd.DataFrame(lines, columns=["Parameter", "Way", "Estimate", interval_name(study)])
