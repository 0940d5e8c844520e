"""The design matrix, in the orthonormal coordinates that every fit and path works in.

X β = Q θ with QᵀQ = I. Q is Gram–Schmidt on the columns in their order, so it does not change
with their units or offsets, and its rows move with the rows of X.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..common.arrays import EPS, Floats, Ints, inverse
from ..common.errors import InputError
from ..common.validation import large_enough
from .predictors import Predictor

# A column is redundant when the earlier ones leave less than this share of it, as in R's lm.
REDUNDANT = 1e-7

# The size of the tie rule's linear term: far above rounding, far below any real difference.
TILT = 1e-8


@dataclass(frozen=True, eq=False)
class Design:
    """`names`, `kept` and `magnitude` describe the columns in use, the intercept first.

    `left_out` has each other column's name, and whether it is constant rather than redundant.
    """

    q: Floats
    to_beta: Floats
    intercept: bool
    names: tuple[str, ...]
    kept: Ints
    magnitude: Floats
    predictors: tuple[Predictor, ...]
    left_out: tuple[tuple[str, bool], ...]
    tilt: Floats

    @property
    def shape(self) -> tuple[int, int]:
        return self.q.shape[0], self.q.shape[1]

    @cached_property
    def row_norms(self) -> Floats:
        """A step of length s in θ moves row i's fitted value by at most s · row_norms[i]."""
        return np.sqrt(np.einsum("ij,ij->i", self.q, self.q))

    @cached_property
    def largest_row_norm(self) -> float:
        return float(self.row_norms.max())


def build_design(columns: Floats, predictors: list[Predictor], intercept: bool) -> Design:
    n = len(columns)
    names = [name for predictor in predictors for name in predictor.columns]
    if n < 3:
        raise _too_few_rows(n, len(names) + intercept)
    # Column-major, because every step of a fit takes Q times a vector.
    x = np.empty((n, len(names) + intercept), order="F")
    x[:, int(intercept) :] = columns
    if intercept:
        x[:, 0] = 1.0
        names.insert(0, "intercept")
    if not names:
        raise InputError("The model is empty. Add a predictor, or keep the intercept.")
    magnitude = np.abs(x).max(axis=0)
    for name, largest in zip(names, magnitude.tolist(), strict=True):
        large_enough(name, largest)
    centre = x.mean(axis=0) * intercept
    centre[0] = 0.0
    x -= centre
    size = np.sqrt(np.einsum("ij,ij->j", x, x))
    rounding = 8 * EPS * magnitude * np.sqrt(n)
    constant = np.ptp(x, axis=0) <= 8 * EPS * magnitude

    kept, r = _independent(_triangle(x), REDUNDANT * size + rounding)
    if n < len(kept) + 2:
        raise _too_few_rows(n, len(names))
    if not len(kept):
        raise InputError("Every predictor is 0. Choose others, or keep the intercept.")
    # Multiplying by R⁻¹ gives equal rows of X equal rows of Q; the second pass mends QᵀQ.
    to_beta = inverse(r * np.sign(np.diag(r))[:, None])
    q = (to_beta.T @ x.T[kept]).T
    mend = inverse(np.linalg.cholesky(q.T @ q)).T
    q, to_beta = (mend.T @ q.T).T, to_beta @ mend
    to_beta[0] -= centre[kept] @ to_beta

    left_out = tuple((name, bool(constant[k])) for k, name in enumerate(names) if k not in kept)
    # Transcendental numbers, so that no pattern in the data can cancel them.
    tilt = TILT * np.exp(np.sin(np.arange(1.0, len(kept) + 1) ** 2))
    used = tuple(names[k] for k in kept)
    return Design(
        q, to_beta, intercept, used, kept, magnitude[kept], tuple(predictors), left_out, tilt
    )


def _independent(r: Floats, least: Floats) -> tuple[Ints, Floats]:
    """The columns that add something to those before them, and their triangular factor."""
    kept = np.arange(r.shape[1])
    while len(kept):
        diagonal = np.abs(np.diag(r))
        weak = np.flatnonzero(diagonal <= least[kept[: len(diagonal)]])
        if not len(weak):
            break
        kept = np.delete(kept, weak[0])
        r = _triangle(np.delete(r, weak[0], axis=1))
    return kept, r


def _triangle(x: Floats) -> Floats:
    return np.asarray(np.linalg.qr(x, mode="r"))


def _too_few_rows(n: int, d: int) -> InputError:
    return InputError(
        f"Too few rows: there are {n}, and a model of {d} column{'s' * (d != 1)} needs at least "
        f"{max(d, 1) + 2}. Add rows, or choose fewer predictors."
    )
