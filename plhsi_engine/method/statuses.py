"""Why a test has no p-value."""

from enum import StrEnum
from typing import NamedTuple

import numpy as np

from ..common.arrays import Ints
from ..common.errors import InputError
from ..common.formatting import capitalised
from ..common.limits import MAX_CROSSINGS, MAX_FLAGGED
from ..common.remarks import Remark
from ..common.row_names import RowNames
from .contrasts import LOST, CleanModel
from .event import SelectionEvent
from .rules.base import Rule

# The rounding in a residual may be at most this share of σ, so that z keeps about three decimals.
RESOLUTION = 1e-3

# A coefficient is lost if the lost directions move it by more than this share of what any
# direction can. Below that it is rounding.
_LOST_SHARE = 1e-6


class Cause(StrEnum):
    """The kinds of obstacle. Each value is how a test's status begins."""

    TIE = "tie"
    BOUNDARY = "on the boundary"
    NO_NOISE = "no noise"
    NOT_ESTIMABLE = "not estimable"
    NUMERICAL = "numerical trouble"
    TOO_LONG = "path too long"


class Obstacle(NamedTuple):
    """Why a test has no p-value. The remark says what happened, and what to do."""

    cause: Cause
    remark: Remark

    def status(self, names: RowNames) -> str:
        """The cause and the remark as one sentence, with the rows under these names."""
        return f"{self.cause}: {self.remark.sentence(names)}"


def _plain(cause: Cause, wording: str, **facts: object) -> Obstacle:
    """An obstacle that names no rows."""
    return Obstacle(cause, Remark(wording, facts=facts))


_SIMPLIFY = "Leave out predictors that nearly repeat each other, or try the other loss."

PATH_FAILED = _plain(
    Cause.NUMERICAL, f"the fit could not be followed accurately for this test. {_SIMPLIFY}"
)

TOO_LONG = _plain(
    Cause.TOO_LONG,
    f"with a standard error for each row, more than {MAX_CROSSINGS:,} rows change state along "
    "this line. Give one noise level for all rows, or analyse the table in parts.",
)


def common_obstacle(event: SelectionEvent) -> Obstacle | None:
    """What rules out every test of this selection, if anything does."""
    fit, noise = event.fit, event.noise
    if noise.typical == 0:
        return _plain(
            Cause.NO_NOISE,
            "most rows lie exactly on the fit, so the estimated noise level is 0. "
            "Give the noise level σ (sigma), such as the precision of the measurements.",
        )
    if not fit.optimal:
        return _plain(Cause.NUMERICAL, f"the fit did not pass its check of optimality. {_SIMPLIFY}")
    if fit.tolerance > RESOLUTION * np.asarray(noise.sigma).min():
        return _plain(
            Cause.NUMERICAL,
            "the noise level σ is too small beside the fitted values for 16-digit arithmetic. "
            "Check σ, subtract large offsets, and correct extreme values.",
        )
    tie = event.rule.ambiguity(fit, event.flagged)
    return Obstacle(Cause.TIE, tie) if tie else None


def not_estimable(clean: CleanModel) -> Obstacle:
    """The obstacle where the unflagged rows do not determine what a contrast asks for."""
    n, d = clean.fit.design.shape
    left = n - len(clean.rows)
    if left < d:
        wording = "too many rows are flagged. The clean fit needs {d} and has {left}. "
        return _plain(Cause.NOT_ESTIMABLE, wording + "Flag fewer rows.", d=d, left=left)
    return _plain(
        Cause.NOT_ESTIMABLE,
        "all rows of a category, or all that inform a coefficient, are flagged ({columns}), so the "
        "clean fit cannot predict it. Flag fewer rows, merge small categories, or leave that "
        "predictor out.",
        columns=", ".join(_lost_columns(clean)),
    )


def _lost_columns(clean: CleanModel) -> list[str]:
    """The names of the coefficients that the unflagged rows do not determine."""
    design = clean.fit.design
    shares = np.abs(design.to_beta @ clean.lost).max(axis=1) / np.abs(design.to_beta).max(axis=1)
    lost = [name for name, share in zip(design.names, shares, strict=True) if share > _LOST_SHARE]
    for category in design.predictors:
        # A lost baseline shows as the intercept and every other level.
        signature = {"intercept", *category.columns}
        if category.baseline is not None and signature <= set(lost):
            lost = [name for name in lost if name not in signature]
            lost.append(f"{category.name} = {category.baseline}")
    return lost


def on_boundary(event: SelectionEvent, culprits: Ints) -> Obstacle:
    """The obstacle where the observed data lie on an end of 𝒵, so that (12) would give 0.

    `culprits` are the rows that make that end. −1 stands for no row.
    """
    rows = tuple(np.unique(culprits[culprits >= 0]).tolist())
    if rows:
        return Obstacle(Cause.BOUNDARY, event.rule.on_boundary(event.fit, rows))
    return _plain(Cause.BOUNDARY, "a residual is exactly ±δ. Choose a δ between recorded values.")


def too_many(count: int, rule: Rule) -> InputError:
    """The error for flagging more rows than can be tested."""
    return InputError(
        f"Too many rows are flagged: {count:,}, and the limit is {MAX_FLAGGED:,}. "
        f"{capitalised(rule.stricter)}."
    )


def _about(cause: Cause, wording: str, rows: Ints) -> Obstacle:
    """An obstacle that names these rows."""
    return Obstacle(cause, Remark(wording, tuple(sorted(rows.tolist()))))


def tie_for_first(rows: Ints) -> Obstacle:
    """The scan's obstacle where these rows tie as the farthest."""
    wording = "{rows} are equally far from the fit, so that no row stands apart from the rest."
    return _about(Cause.TIE, wording, rows)


def within_rounding(rows: Ints) -> Obstacle:
    """The farthest row is less than a recording step beyond the next."""
    wording = "{rows} is the farthest, but by no more than rounding explains."
    return _about(Cause.TIE, wording, rows)


def noiseless(rows: Ints) -> Obstacle:
    """The scan's obstacle where all rows but these lie exactly on the fit."""
    wording = (
        "apart from {rows}, every row lies exactly on the fit, so there is no noise to compare "
        "with. Give the noise level σ (sigma), such as the precision of the measurements."
    )
    return _about(Cause.NO_NOISE, wording, rows)


def lone_witnesses(clean: CleanModel) -> dict[int, Obstacle]:
    """An obstacle for each flagged row that is compared with one other row and nothing else.

    The keys are places in `clean.rows`. That other row, the witness, has a hat value of 1 in the
    clean model, and either of the two may be the one that is off.
    """
    basis = np.flatnonzero(clean.fit.side == 0)  # A row that the model needs must be in LAD's.
    whitened = clean.fit.design.q[basis] @ clean.root
    lone = (whitened**2).sum(axis=1) > 1 - LOST
    witnesses = basis[lone]
    # (flagged, witnesses): whether the witness has any weight in the flagged row's prediction.
    leans_on = np.abs(clean.q_flagged @ clean.root @ whitened[lone].T) > LOST**0.5
    wording = (
        "{rows} are all that is left of their category, or all that inform a coefficient, so the "
        "data cannot tell which is off. Check each, merge small categories, or leave that "
        "predictor out."
    )
    obstacles = {}
    for place in np.flatnonzero(leans_on.any(axis=1)).tolist():
        rows = np.append(witnesses[leans_on[place]], clean.rows[place])
        obstacles[place] = _about(Cause.NOT_ESTIMABLE, wording, rows)
    return obstacles
