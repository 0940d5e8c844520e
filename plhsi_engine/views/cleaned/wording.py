"""The cleaned model in words."""

import math

import numpy as np

from ...analysis.results import GroupTest
from ...analysis.summary import grouped_statuses
from ...common.formatting import counted, format_interval, format_number, format_p, p_is
from ...study import Study
from ...study.cleaned import Estimate
from ..answer.stories import story_of
from ..answer.wording import interval_name, interval_text, no_pvalue
from ..units import in_recorded_units
from .figures import MOST_COEFFICIENTS


def removal(study: Study) -> str:
    """Which rows the cleaned model leaves out, and what its correction allows for."""
    fit = "least squares" if study.result.model.spread == "constant" else "weighted least squares"
    return story_of(study).removal(fit)


def headline(study: Study) -> str:
    """In one sentence, whether removing the rows changes any conclusion."""
    comparison = study.cleaned.comparison
    untested = sum(math.isnan(ways[2].log_pvalue) for ways in comparison.values())
    if untested == len(comparison):
        return "The cleaned model cannot be tested."
    count = len(changes(study))
    if untested:
        return (
            f"{untested} of {len(comparison)} coefficients cannot be tested; the conclusion "
            f"changes for {count or 'none'} of the rest."
        )
    if not count and not len(study.result.removed):
        return "No row is removed, and allowing for having looked changes no conclusion."
    if not count:
        return "Removing the flagged rows, and correcting for it, changes no conclusion."
    return f"The conclusion changes for {count} of {counted(len(comparison), 'coefficient')}."


def changes(study: Study) -> list[str]:
    found = ((name, _change(*ways)) for name, ways in study.cleaned.comparison.items())
    return [f"{name} {change}." for name, change in found if change]


def _change(before: Estimate, usual: Estimate, after: Estimate) -> str | None:
    if math.isnan(after.log_pvalue):
        return None
    p = p_is(after.log_pvalue)
    if usual.significant and not after.significant:
        return f"looks significant after removal, but is not once that is corrected for ({p})"
    if before.significant and not after.significant:
        return f"is significant with all rows, but not in the cleaned model ({p})"
    if after.significant and not before.significant:
        return f"is significant only in the cleaned model, and stays so when corrected ({p})"
    if after.significant and before.value * after.value < 0:
        return f"changes its sign when the flagged rows are removed ({p})"
    if after.significant and not usual.significant:
        return f"is significant when corrected, though not as usually reported ({p})"
    far = abs(after.value - before.value) > max(abs(before.value), abs(after.value)) / 3
    if after.significant and far and not after.low <= before.value <= after.high:
        was, now = format_number(before.value), format_number(after.value)
        return f"stays significant, but moves from {was} to {now} without the flagged rows ({p})"
    return None


def about_figure(study: Study) -> str:
    """The caption of the plot of the coefficients."""
    text = (
        "An interval that misses the line at 0 is significant. All three ways use the same noise "
        "level, and judge each coefficient on its own."
    )
    if len(study.cleaned.comparison) > MOST_COEFFICIENTS:
        text += f" The first {MOST_COEFFICIENTS} coefficients are drawn."
    return text


def obstacles(study: Study) -> list[str]:
    return grouped_statuses(study.result.coefficients)


def about_group(study: Study, key: str, test: GroupTest) -> str:
    title = study.cleaned.titles[key]
    if test.obstacle:
        return no_pvalue(test)
    matter = "not all are 0" if test.pvalue <= study.settings.alpha else "all could be 0"
    return (
        f"{title}: {matter}. Corrected {p_is(test.log_pvalue)}; as usually reported, "
        f"{format_p(test.log_naive_pvalue)}."
    )


def about_question(study: Study, key: str) -> str:
    """The answer to the user's mean at new values, or to their contrast."""
    cleaned, test = study.cleaned, study.cleaned.questions[key]
    if test.obstacle:
        return no_pvalue(test)
    answer = (
        f"is {format_number(test.statistic)}, with a corrected {interval_name(study)} of "
        f"{interval_text(study, test)} (as usually reported, "
        f"{format_interval(*test.naive_interval(study.level))})."
    )
    if key == "contrast":
        terms = " + ".join(f"{w:g} × {name}" for name, w in cleaned.weights.items() if w)
        return f"The sum {terms} {answer} Against 0, corrected {p_is(test.log_pvalue)}."
    where = ", ".join(
        f"{name} = {value if isinstance(value, str) else format(value, '.10g')}"
        for name, value in cleaned.new_values.items()
    )
    prediction = cleaned.prediction_interval
    new = (
        f"Prediction interval for one new row: {format_interval(*prediction)}."
        if prediction
        else "A prediction interval needs the new row's own noise level."
    )
    if prediction and study.model.response != "plain":
        centre, *ends = in_recorded_units(study, np.array([test.statistic, *prediction]))
        new += f" In {study.recorded}, expect {format_number(centre)}: {format_interval(*ends)}."
    return f"At {where}, the mean of {study.response} {answer} {new}"


def findings(study: Study) -> list[str]:
    """Everything that there is to say beyond the table of coefficients."""
    cleaned = study.cleaned
    return [
        *changes(study),
        *obstacles(study),
        *(about_group(study, key, test) for key, test in cleaned.groups.items()),
        *(about_question(study, key) for key in cleaned.questions),
    ]
