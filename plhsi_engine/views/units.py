"""Shifts and residuals in the user's own units, whatever the model's scale."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from ..analysis.results import SelectiveTest
from ..common.arrays import Floats
from ..common.formatting import format_interval, format_number
from ..common.options import Range
from ..model.scales import Plain
from ..study import Study
from .theme import Spec


def is_plain(study: Study) -> bool:
    """Whether the model's scale is the response's own."""
    return study.scale.key == Plain.key


def is_ratio(study: Study) -> bool:
    """On a log scale, a shift is a factor."""
    return study.scale.makes_ratios


def in_recorded_units(study: Study, values: Floats, row: int | None = None) -> Floats:
    """Values on the model's scale, for every row or else all for the one at this position."""
    return (study.scale if row is None else study.scale.at(row)).back(values)


def shifts_in_recorded_units(study: Study, test: SelectiveTest, shifts: Sequence[float]) -> Floats:
    """Differences from the expected value. Logs of factors stay, for an axis of `ratio_ticks`."""
    if is_plain(study) or is_ratio(study) or study.scale.wraps:
        return np.array(shifts)
    centre = study.scale.at(test.position).forward(np.array(test.observed)) - test.statistic
    return in_recorded_units(study, centre + np.array(shifts), test.position) - test.expected


def shift_interval(study: Study, test: SelectiveTest) -> str:
    ends = shifts_in_recorded_units(study, test, test.confidence_interval(study.level))
    if is_ratio(study) and not np.isnan(ends[0]):
        with np.errstate(over="ignore"):
            return "{} to {} times".format(*(format_number(end, 3) for end in np.exp(ends)))
    return format_interval(*ends)


def how_far(study: Study, test: SelectiveTest, fit: str) -> str:
    """Completes "The row is …"."""
    expected = format_number(test.expected, 3)
    if is_ratio(study):
        digits = 2 + int(np.clip(-np.log10(abs(test.statistic) + 1e-9) + 0.5, 0, 8))
        return (
            f"{format_number(test.observed / test.expected, digits)} times the expected {expected}"
        )
    if not is_plain(study):
        return f"{format_number(test.observed)} where {expected} is expected"
    return (
        f"{format_number(abs(test.statistic))} {'above' if test.statistic > 0 else 'below'} {fit}"
    )


def ratio_ticks(logs: ArrayLike) -> Spec:
    """For an axis in natural logs: ticks at round factors across these values."""
    low, high = np.clip([np.nanmin(logs), np.nanmax(logs)], -600, 600)
    if high - low < np.log(8):
        step = Range.up_to(10 * max(np.exp(high) - np.exp(low), 1e-9)).step * 2
        factors = np.arange(np.ceil(np.exp(low) / step), np.exp(high) / step + 1) * step
    else:
        decades = np.arange(np.floor(low / np.log(10)), high / np.log(10) + 1)
        digits = [1, 2, 5] if high - low < np.log(300) else [1]
        factors = np.outer(10.0 ** decades[:: len(decades) // 8 + 1], digits).ravel()
    factors = (
        np.union1d(factors.round(12), 1.0)
        if factors.min() > 1e-6 and factors.max() < 20
        else factors
    )
    return {"tickvals": np.log(factors).tolist(), "ticktext": [f"×{f:.6g}" for f in factors]}
