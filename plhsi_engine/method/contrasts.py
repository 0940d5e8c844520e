"""The questions that can be asked of the clean model, as contrasts η, and their lines.

The clean model is least squares without the flagged rows (Section 2.1). A question about it is
answered by a statistic z = η'y (Section 2.4), and moving z alone moves the data along a line
(Section 2.5).

Every η here is Q·u on the unflagged rows, for some u of length d. On the flagged rows it is 0, but
for a 1 at the row under test. So a contrast is kept as d numbers, and not as n.
"""

from dataclasses import dataclass

import numpy as np

from ..common.arrays import BATCH, Floats, Ints, Mask
from .estimators import Fit
from .estimators.base import ROUNDING
from .homotopy import Lines
from .noise import Noise

# A direction in θ has been flagged away if the unflagged rows hold less than this share of its
# length. This is about the root of the machine's precision.
LOST = 1e-8

# Below this eigenvalue of the unflagged rows' QᵀQ, the quick way to it has lost three digits.
_WELL_CONDITIONED = 1e-3

# Least squares is then solved this many times, each from the last one's residuals, to win back the
# digits that the normal equations lose.
_REFINEMENTS = 3

# A contrast is estimable if the lost directions hold at most this share of its squared length. That
# is ten times `LOST` in length, since those directions are themselves rounded.
_ESTIMABLE = 100 * LOST**2

# An entry of b below this share of b's length is what rounding left of an exact 0.
_NO_SLOPE = ROUNDING / 100


@dataclass(frozen=True, eq=False)
class Contrasts:
    """Several contrasts η. Each array has one entry, or one row, for each.

    tested_rows: the flagged row under test, or −1 for a question about the coefficients.
    u: (contrasts, d) η is Q·u on the unflagged rows.
    length: ‖η‖.
    statistic: the observed z = η'y, or NaN if it is not estimable.
    estimable: whether the unflagged rows determine it.
    """

    tested_rows: Ints
    u: Floats
    length: Floats
    statistic: Floats
    estimable: Mask

    def __len__(self) -> int:
        return len(self.tested_rows)

    def __getitem__(self, which: slice) -> "Contrasts":
        return Contrasts(*(column[which] for column in vars(self).values()))


class CleanModel:
    """Least squares without the flagged rows: the paper's β^(−𝒪).

    flagged: (n,) true for the rows left out.
    rows: (flagged,) their positions, sorted.
    q_flagged: (flagged, d) their rows of Q.
    root: (d, rank) root·rootᵀ is the pseudo-inverse of QᵀQ over the unflagged rows.
    lost: (d, d − rank) the directions in θ that the unflagged rows do not determine.
    step: (d,) from θ of the robust fit to θ of this one.

    In the methods, `which` holds positions in `contrasts`.
    """

    def __init__(self, fit: Fit, flagged: Mask, noise: Noise) -> None:
        self.fit, self.flagged, self.noise = fit, flagged, noise
        self.rows = np.flatnonzero(flagged)
        q = fit.design.q
        self.q_flagged = q[self.rows]
        # QᵀQ = I over all rows, so that over the unflagged ones follows from the flagged few.
        gram = np.eye(q.shape[1]) - self.q_flagged.T @ self.q_flagged
        eigenvalues, vectors = np.linalg.eigh(gram)
        if eigenvalues[0] < _WELL_CONDITIONED:  # Factorise the unflagged rows instead.
            triangle = np.linalg.qr(q * ~flagged[:, None], mode="r")
            _, singular_values, transposed = np.linalg.svd(triangle)
            eigenvalues, vectors = singular_values**2, transposed.T
        kept = eigenvalues > LOST**2
        self.lost = vectors[:, ~kept]
        self.root = vectors[:, kept] / np.sqrt(eigenvalues[kept])
        self.step = np.zeros(q.shape[1])
        for _ in range(1 if eigenvalues.min() > _WELL_CONDITIONED else _REFINEMENTS):
            unexplained = np.where(flagged, 0.0, fit.residuals - q @ self.step)
            self.step += self.root @ (self.root.T @ (q.T @ unexplained))

    @property
    def coefficients(self) -> Floats:
        """(d,) β of the clean model."""
        return self.fit.coefficients + self.fit.design.to_beta @ self.step

    @property
    def residuals(self) -> Floats:
        """(n,) every row's residual from the clean model."""
        return self.fit.residuals - self.fit.design.q @ self.step

    def row_contrasts(self) -> Contrasts:
        """For each flagged row, its response less the clean model's prediction: equation (4)."""
        statistic = self.fit.residuals[self.rows] - self.q_flagged @ self.step
        return self._contrasts(self.rows, -self.q_flagged, statistic)

    def linear(self, weights: Floats) -> Contrasts:
        """The contrast c'β for each row c of `weights`, which is (contrasts, d)."""
        no_rows = np.full(len(weights), -1)
        on_theta = weights @ self.fit.design.to_beta
        return self._contrasts(no_rows, on_theta, weights @ self.coefficients)

    def _contrasts(self, tested_rows: Ints, on_theta: Floats, statistic: Floats) -> Contrasts:
        """The contrasts that weigh the clean θ by `on_theta` and add a tested row's response."""
        whitened = on_theta @ self.root
        length = np.sqrt((tested_rows >= 0) + (whitened * whitened).sum(axis=1))
        lost_squares = ((on_theta @ self.lost) ** 2).sum(axis=1)
        estimable = lost_squares <= _ESTIMABLE * (on_theta * on_theta).sum(axis=1)
        statistic = np.where(estimable, statistic, np.nan)
        return Contrasts(tested_rows, whitened @ self.root.T, length, statistic, estimable)

    def eta(self, contrasts: Contrasts, which: Ints) -> Floats:
        """(which, n) each η, written out."""
        eta = contrasts.u[which] @ self.fit.design.q.T
        eta[:, self.rows] = contrasts.tested_rows[which, None] == self.rows
        return eta

    @property
    def batch(self) -> int:
        """How many lines fit in one work array."""
        moving = len(self.rows) if isinstance(self.noise.sigma, float) else len(self.flagged)
        return max(BATCH // max(moving, 1), 1)

    def std_errors(self, contrasts: Contrasts) -> Floats:
        """(contrasts,) √(η'Ση), or NaN where a contrast is not estimable."""
        if isinstance(self.noise.sigma, float):
            errors = self.noise.sigma * contrasts.length
        else:
            errors = np.empty(len(contrasts))
            for start in range(0, len(contrasts), self.batch):
                which = np.arange(start, min(start + self.batch, len(contrasts)))
                eta = self.eta(contrasts, which)
                errors[which] = np.sqrt((eta * self.noise.times(eta)).sum(axis=1))
        return np.where(contrasts.estimable, errors, np.nan)

    def direction(self, contrasts: Contrasts, which: Ints) -> Floats:
        """(which, n) b = Ση / √(η'Ση): the change in y for one standard error of the statistic.

        The paper's b is this over the standard error, since it counts in units of z.
        """
        eta = self.eta(contrasts, which)
        b = self.noise.times(eta)
        return b / np.sqrt((eta * b).sum(axis=1))[:, None]

    def lines(self, contrasts: Contrasts, which: Ints) -> Lines:
        """Each `direction`, less some Q·u, which the fit absorbs without changing a residual."""
        sigma = self.noise.sigma
        if not isinstance(sigma, float):
            b = self.direction(contrasts, which)
            q, speed = self.fit.design.q, np.sqrt((b * b).sum(axis=1))
            # This u, from least squares on the unflagged rows, leaves them moving least.
            u = (b @ q - b[:, self.rows] @ self.q_flagged) @ self.root @ self.root.T
            b -= u @ q.T
            b[np.abs(b) <= _NO_SLOPE * speed[:, None]] = 0.0
            return Lines(np.arange(b.shape[1]), b, speed)
        # With Σ = σ²I, b is η·σ/‖η‖. Without its Q·u, it moves only the flagged rows.
        tested_rows, scale = contrasts.tested_rows[which], sigma / contrasts.length[which]
        slopes = (contrasts.u[which] * -scale[:, None]) @ self.q_flagged.T
        of_a_row = (tested_rows >= 0).nonzero()[0]
        slopes[of_a_row, self.rows.searchsorted(tested_rows[of_a_row])] += scale[of_a_row]
        return Lines(self.rows, slopes, np.full(len(which), sigma))
