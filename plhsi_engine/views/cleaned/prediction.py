"""A prediction from the cleaned model in words, in the response's own units."""

import math
from collections.abc import Sequence

import numpy as np

from ...common.formatting import digits_to_tell, format_interval, format_number
from ...study import Study
from ..answer.wording import interval_name, no_pvalue
from ..units import in_recorded_units, is_plain

Interval = tuple[float, float]


def in_response_units(study: Study, values: Sequence[float]) -> list[float]:
    """Values on the model's scale, taken back. One too large for that becomes infinite."""
    with np.errstate(over="ignore"):
        return [float(value) for value in in_recorded_units(study, np.array(values))]


def answer(study: Study) -> str:
    """What to expect at the new values."""
    cleaned, test = study.cleaned, study.cleaned.questions["mean"]
    if math.isnan(test.statistic):
        return no_pvalue(test)
    where = ", ".join(f"{name} = {text}" for name, text in cleaned.new_row.written.items())
    usual = cleaned.answer("mean").usual
    value, low, high = in_response_units(study, [usual.value, usual.low, usual.high])
    expected = format_number(value, digits_to_tell(low, high))
    return f"At {where}, expect {study.recorded} to be about {expected}."


def warnings(study: Study) -> list[str]:
    """Where the new values lie far outside the data."""
    new_row = study.cleaned.new_row
    doubt = "Nothing shows that the model holds there, and the intervals assume that it does."
    found = [
        f"{column} = {new_row.written[column]} is far outside the rows of the cleaned model, "
        f"which run from {low} to {high}."
        for column, low, high in new_row.outside
    ]
    if not found and new_row.is_strange:
        found = ["No row of the cleaned model comes near this combination of values."]
    return [" ".join([*found, doubt])] if found else []


def details(study: Study) -> list[str]:
    """The intervals for one new row and for the mean, and the same on the model's scale."""
    cleaned, test = study.cleaned, study.cleaned.questions["mean"]
    if math.isnan(test.statistic):
        return []
    _, usual, corrected = cleaned.answer("mean")
    for_mean = (corrected.low, corrected.high), (usual.low, usual.high)
    for_row = _prediction_intervals(study)
    level, centre = interval_name(study), "mean" if is_plain(study) else "median"
    found = [no_pvalue(test)] if test.obstacle else []
    if for_row is None:
        found.append("A prediction interval needs the new row's own noise level.")
    elif text := _both(*(_taken_back(study, interval) for interval in for_row)):
        why = _why_they_differ(study, *for_row)
        found.append(f"Prediction interval, the {level} for one new row: {text}. {why}".strip())
    if text := _both(*(_taken_back(study, interval) for interval in for_mean)):
        found.append(f"The {level} for the {centre} of such rows: {text}.")
    if not is_plain(study):
        parts = [f"the mean of {study.response} is {format_number(test.statistic)}"]
        if text := _both(*for_mean):
            parts.append(f"its interval is {text}")
        if for_row and (text := _both(*for_row)):
            parts.append(f"that for one new row is {text}")
        found.append(f"On the model's scale, {'; '.join(parts)}.")
    return found


def _prediction_intervals(study: Study) -> tuple[Interval, Interval] | None:
    """The corrected one, which is NaN if no row was removed, and the ordinary one."""
    cleaned = study.cleaned
    if (usual := cleaned.usual_prediction_interval) is None:
        return None
    corrected = cleaned.prediction_interval if len(study.result.removed) else None
    return corrected or (math.nan, math.nan), usual


def _taken_back(study: Study, interval: Interval) -> Interval:
    low, high = in_response_units(study, interval)
    return low, high


def _both(corrected: Interval, usual: Interval) -> str:
    """Those of the two intervals that exist."""
    if math.isnan(corrected[0]):
        return "" if math.isnan(usual[0]) else f"{format_interval(*usual)} as usually reported"
    ours = format_interval(*corrected)
    if math.isnan(usual[0]):
        return f"{ours} corrected"
    if ours == format_interval(*usual):
        return f"{ours}, corrected or not"
    return f"{ours} corrected, or {format_interval(*usual)} as usually reported"


def _why_they_differ(study: Study, corrected: Interval, usual: Interval) -> str:
    """Why the two prediction intervals differ, if there are two."""
    extra = (corrected[1] - corrected[0]) - (usual[1] - usual[0])
    if math.isnan(extra):
        return ""
    text = (
        f"The corrected one is {'wider' if extra > 0 else 'narrower'}. It allows for the data "
        "having chosen the rows to remove, and to be safe it adds the margin of the mean to that "
        "of the noise."
    )
    if study.result.noise.df != study.cleaned.usual.noise.df:
        ours, theirs = study.result.noise.typical, study.cleaned.usual.noise.typical
        text += (
            f" It also takes σ = {format_number(ours)} as known, where the usual one estimates "
            f"{format_number(theirs)} from the rows that are left."
        )
    return text
