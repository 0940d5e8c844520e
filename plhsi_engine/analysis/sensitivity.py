"""How the flags and the verdicts change with the rule's one setting."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from ..common.errors import InputError
from ..common.formatting import capitalised
from ..common.limits import LARGEST, MAX_FLAGGED
from ..common.options import Option
from ..common.progress import Progress
from ..method.multiplicity import Adjust
from ..method.rules.base import Rule
from .analyze import Analysis

# The default range is cut to about this many tests in all, and to this many settings.
_TESTS = 3000
_STEPS = 30

_COLUMNS = ["setting", "row", "pvalue", "log_pvalue", "holm_pvalue", "verdict"]


def sensitivity(
    result: Analysis,
    values: Sequence[float] | None = None,
    *,
    alpha: float = 0.05,
    adjust: Adjust = "holm",
) -> pd.DataFrame:
    """Each flagged row's test at each value of ξ, K or the cutoff, with all else as in `result`.

    One line per value and flagged row; `row` is from the caller's index. By default the values
    span a range around the one in use. Choosing among them by the outcome voids the guarantee.
    """
    if values is not None and not np.iterable(values):
        raise InputError(f"values is {values!r}. Pass a list of settings for the rule.")
    return sweep(result, default_values(result) if values is None else values, alpha, adjust)


def sweep(
    result: Analysis,
    values: Sequence[float],
    alpha: float,
    adjust: Adjust,
    progress: Progress | None = None,
    known: dict[float, list[tuple[Any, ...]]] | None = None,
) -> pd.DataFrame:
    """`known` carries lines from one sweep to the next, while only the rule's setting changes."""
    values, known = list(values), {} if known is None else known
    for done, value in enumerate(values, start=1):
        rule = _with(result.rule, value)
        if value not in known:
            again = result.again(rule=rule)
            known[value] = [
                (value, row, t.pvalue, t.log_pvalue, t.holm_pvalue, t.verdict(alpha, adjust))
                for row, t in zip(again.labels, again.tests, strict=True)
            ]
            if progress:
                progress(done, len(values))
    # The latest of the others stay: a slider tends to come back.
    for value in [value for value in known if value not in values][: -len(values) or None]:
        del known[value]
    lines = [line for value in values for line in known[value]]
    frame = pd.DataFrame(lines, columns=_COLUMNS)
    frame.attrs["values"] = values
    return frame


def swept_option(rule: Rule) -> Option[Any]:
    if not rule.parameters:
        raise InputError(
            f"{capitalised(str(rule))} has no setting to vary. Choose a threshold or top K."
        )
    return rule.parameters[0]


def setting_of(rule: Rule) -> float:
    return rule.settings[swept_option(rule).name]


def _with(rule: Rule, value: float) -> Rule:
    return rule.of(rule.settings | {swept_option(rule).name: value})


def default_values(result: Analysis) -> list[float]:
    """From half to twice the setting in use, where that does not flag too many rows."""
    problem, now, flagged = result.problem, setting_of(result.rule), result.flagged
    n, d = problem.design.shape
    most = min(max(2 * len(flagged), len(flagged) + 8), n - d, MAX_FLAGGED)
    steps = int(np.clip(_TESTS // most, 4, _STEPS))
    if isinstance(now, int):
        return sorted({now, *np.linspace(1, most, steps).round().astype(int).tolist()})
    # A lattice, so that nearby settings share it, and an irrational one, so that no value lands
    # exactly on a rounded residual.
    half = steps // 2
    offsets = np.round(half * np.log2(now)) + np.arange(-half, half + 1)
    values = 2.0 ** ((offsets + 0.1) / half)
    values[half] = now
    values = values[(values >= 1 / LARGEST) & (values <= LARGEST)]
    return [
        value
        for value in values.tolist()
        if value >= now
        or problem.detect(result.estimator, _with(result.rule, value))[1].sum() <= most
    ]
