"""The design matrix, in the orthonormal coordinates that every fit and path works in.

X β = Q θ with QᵀQ = I. Q is Gram–Schmidt on the columns in their order, so it does not change
with their units or offsets, and its rows move with the rows of X.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..common.arrays import EPS, Floats, Ints, inverse
from ..common.errors import InputError
from ..common.formatting import counted
from ..common.validation import large_enough
from .learnt_terms import Terms
from .predictors import Predictor
from .structure import Contribution

# A column is redundant when the earlier ones leave less than this share of it, as in R's lm.
REDUNDANT = 1e-7

# The size of the tie rule's linear term: far above rounding, far below any real difference.
TILT = 1e-8

# In a tie rule from the data, a residual counts up to so many noise levels, so that one wild row
# does not drown the others. The fixed rule keeps this share of its say, for exactly symmetric data.
_REACH = 4.0
_FIXED_SHARE = 1e-3


@dataclass(frozen=True, eq=False)
class Design:
    """`names`, `kept` and `magnitude` describe the columns in use, the intercept first.

    `left_out` has each other column's name, and whether it is constant rather than redundant.
    `ones` is the intercept's column. A robust loss scales each row by its entry of `weights`, and a
    rule divides each residual by its entry of `widths`. The columns of a `structure` come last.
    """

    q: Floats
    to_beta: Floats
    intercept: bool
    names: tuple[str, ...]
    kept: Ints
    magnitude: Floats
    terms: Terms
    left_out: tuple[tuple[str, bool], ...]
    tilt: Floats
    ones: float | Floats = 1.0
    weights: Floats | None = None
    widths: float | Floats = 1.0
    structure: Contribution | None = None

    @property
    def predictors(self) -> Sequence[Predictor]:
        return self.terms.predictors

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

    def scaled(self, factors: Floats) -> tuple["Design", Floats]:
        """With each row multiplied by its factor, and the matrix from its θ to this design's."""
        q, turn = _orthonormal(x := self.q * factors[:, None], _triangle(x))
        changes = {"ones": self.ones * factors, "magnitude": self.magnitude * factors.max()}
        unweighted = replace(self, weights=None, widths=1.0)
        return replace(unweighted, q=q, to_beta=self.to_beta @ turn, **changes), turn

    @cached_property
    def as_weighted(self) -> tuple["Design", Floats]:
        """The design that a robust loss sees."""
        return self.scaled(np.ones(len(self.q)) if self.weights is None else self.weights)

    def resisting(self, weights: Floats) -> "Design":
        """A row with little say is predicted, not fitted, so its residual is wider."""
        weighted = self.q.T * weights
        pull = np.linalg.solve(weighted @ self.q, weighted)
        variance = np.einsum("ij,ij->i", self.q @ (pull @ pull.T), self.q)
        return replace(self, weights=weights, widths=np.sqrt(1 + variance))

    def leaning(self, standardised: Floats) -> "Design":
        """With a tie rule that leans towards the far rows, which is the cautious choice.

        `standardised` holds the residuals of a smooth robust fit in noise levels, of shape (n,).
        """
        q = self.q if self.weights is None else self.as_weighted[0].q
        pull = q.T @ np.tanh(standardised / _REACH)
        if (size := float(np.linalg.norm(pull))) <= np.sqrt(EPS):
            return self
        return replace(self, tilt=-4 * TILT * pull / size + _FIXED_SHARE * self.tilt)

    @property
    def added(self) -> int:
        """How many of the columns in use, the last ones, come from terms or a structure."""
        plain = sum(len(predictor.columns) for predictor in self.predictors) + self.intercept
        return int(np.count_nonzero(self.kept >= plain))

    def width(self, rows: Ints) -> Floats:
        if isinstance(self.widths, np.ndarray):
            return self.widths[rows]
        return np.full(len(rows), self.widths)


def build_design(
    columns: Floats, terms: Terms, intercept: bool, structure: Contribution | None = None
) -> Design:
    n, names = len(columns), list(terms.names)
    if structure:
        columns = np.column_stack([columns, *structure.columns.values()])
        names += structure.columns
        intercept = intercept and not structure.holds_intercept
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
    centre = x.sum(axis=0) / n * intercept
    centre[0] = 0.0
    x -= centre
    size = np.sqrt(np.vecdot(x.T, x.T))
    rounding = 8 * EPS * magnitude * np.sqrt(n)
    constant = np.ptp(x, axis=0) <= 8 * EPS * magnitude

    kept, r = _independent(_triangle(x), REDUNDANT * size + rounding)
    if n < len(kept) + 2:
        raise _too_few_rows(n, len(names))
    if not len(kept):
        raise InputError("Every predictor is 0. Choose others, or keep the intercept.")
    x = x.T[kept].T  # Under the same name, so that the first copy is freed.
    q, to_beta = _orthonormal(x, r)
    to_beta[0] -= centre[kept] @ to_beta

    chosen = kept.tolist()
    left_out = tuple((name, bool(constant[k])) for k, name in enumerate(names) if k not in chosen)
    # Transcendental numbers, so that no pattern in the data can cancel them.
    tilt = TILT * np.exp(np.sin(np.arange(1.0, len(kept) + 1) ** 2))
    used = tuple(names[k] for k in chosen)
    described = used, kept, magnitude[kept], terms, left_out
    return Design(q, to_beta, intercept, *described, tilt, structure=structure)


def _orthonormal(x: Floats, r: Floats) -> tuple[Floats, Floats]:
    """Q, and what X is multiplied by to give it, from X's triangular factor."""
    # Multiplying by R⁻¹ gives equal rows of X equal rows of Q; the second pass mends QᵀQ.
    turn = inverse(r * np.sign(np.diag(r))[:, None])
    q = (turn.T @ x.T).T
    mend = inverse(np.linalg.cholesky(q.T @ q)).T
    return (mend.T @ q.T).T, turn @ mend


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
        f"Too few rows: there are {n}, and a model of {counted(d, 'column')} needs at least "
        f"{max(d, 1) + 2}. Add rows, or choose fewer predictors."
    )
