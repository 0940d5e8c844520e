"""Why a test has no p-value. Each status is a fixed cause, a colon, and what to do."""

import numpy as np

from ..common.arrays import Ints
from ..common.limits import MAX_CROSSINGS
from .contrasts import CleanModel
from .event import SelectionEvent
from .rules import Threshold, TopK

OK = "ok"

PATH_FAILED = (
    "numerical trouble: the fit could not be followed accurately for this test. Leave out "
    "predictors that nearly repeat each other, or try the other loss."
)

TOO_LONG = (
    f"path too long: with a standard error for each row, more than {MAX_CROSSINGS:,} rows change "
    "state along this line. Give one noise level for all rows, or analyse the table in parts."
)

# The rounding in a residual may be at most this share of σ.
RESOLUTION = 1e-3


def obstacle(event: SelectionEvent) -> str | None:
    """What rules out every test of this selection, if anything does."""
    fit, noise = event.fit, event.clean.noise
    if noise.typical == 0:
        return (
            "no noise: most rows lie exactly on the fit, so the estimated noise level is 0. "
            "Give the noise level σ (sigma), such as the precision of the measurements."
        )
    if not fit.optimal:
        return (
            "numerical trouble: the fit did not pass its check of optimality. Leave out "
            "predictors that nearly repeat each other, or try the other loss."
        )
    if fit.tolerance > RESOLUTION * np.min(noise.sigma):
        return (
            "numerical trouble: the noise level σ is too small beside the fitted values for "
            "16-digit arithmetic. Check σ, subtract large offsets, and correct extreme values."
        )
    tie = event.rule._ambiguity(fit, event.flagged, event.names)
    return tie and f"tie: {tie}"


def not_estimable(clean: CleanModel) -> str:
    n, d = clean.fit.design.shape
    left = n - len(clean.rows)
    if left < d:
        return (
            f"not estimable: too many rows are flagged. The clean fit needs {d} and has {left}. "
            "Flag fewer rows."
        )
    columns = ", ".join(_lost_columns(clean))
    return (
        f"not estimable: all rows of a category, or all that inform a coefficient, are flagged "
        f"({columns}), so the clean fit cannot predict it. Flag fewer rows, merge small "
        "categories, or leave that predictor out."
    )


def _lost_columns(clean: CleanModel) -> list[str]:
    design = clean.fit.design
    share = np.abs(design.to_beta @ clean.lost).max(axis=1) / np.abs(design.to_beta).max(axis=1)
    lost = [name for name, s in zip(design.names, share, strict=True) if s > 1e-6]
    for category in design.predictors:
        # A lost baseline shows as the intercept and every other level.
        signature = {"intercept", *category.columns}
        if category.baseline is not None and signature <= set(lost):
            lost = [name for name in lost if name not in signature]
            lost.append(f"{category.name} = {category.baseline}")
    return lost


def on_boundary(event: SelectionEvent, culprits: Ints) -> str:
    """The observed data lie on an end of 𝒵, where the formula would give 0."""
    rule, culprits = event.rule, np.unique(culprits[culprits >= 0])
    who = event.names.listed(culprits)
    if not len(culprits):
        cause = "a residual is exactly ±δ. Choose a δ between recorded values"
    elif isinstance(rule, Threshold):
        size = np.abs(event.fit.residuals)
        below = size[size < 0.999 * rule.xi - 4 * event.fit.tolerance].max(initial=0.0)
        cause = (
            f"the residual of {who} is exactly the threshold. Choose a threshold between recorded "
            f"values, such as {(below + rule.xi) / 2:.6g}"
        )
    elif isinstance(rule, TopK):
        cause = f"{who} all but tie for the last place. Choose another K"
    else:
        cause = f"{who} lies exactly on the cut-off. Change the cut-off a little"
    return f"on the boundary: {cause}."
