"""The questions that can be asked of the clean model, as contrasts η, and their lines.

The clean model is least squares without the flagged rows. Every η here is a flagged row's unit
vector, or none, plus Q·u on the clean rows.
"""

from dataclasses import dataclass

import numpy as np

from ..common.arrays import BATCH, Floats, Ints, Mask
from .estimators import Fit
from .estimators.base import ROUNDING
from .homotopy import Lines
from .noise import Noise

# A direction of which the clean rows hold less than this share has been flagged away.
LOST = 1e-8


@dataclass(frozen=True, eq=False)
class Contrasts:
    """η'y is `statistic`. `tested_rows` is the flagged row or −1, and `length` is ‖η‖."""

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
    def __init__(self, fit: Fit, flagged: Mask, noise: Noise) -> None:
        self.fit, self.flagged, self.noise = fit, flagged, noise
        self.rows = np.flatnonzero(flagged)
        q = fit.design.q
        self.q_flagged = q[self.rows]
        squares, vectors = np.linalg.eigh(np.eye(q.shape[1]) - self.q_flagged.T @ self.q_flagged)
        if squares[0] < 1e-3:  # The subtraction has lost digits: factorise the clean rows instead.
            _, values, vt = np.linalg.svd(np.linalg.qr(q * ~flagged[:, None], mode="r"))
            squares, vectors = values**2, vt.T
        kept = squares > LOST**2
        self.lost = vectors[:, ~kept]
        # root·rootᵀ is the pseudo-inverse of QᵀQ over the clean rows.
        self.root = vectors[:, kept] / np.sqrt(squares[kept])
        self.step = np.zeros(q.shape[1])
        for _ in range(1 if squares.min() > 1e-3 else 3):
            left = np.where(flagged, 0.0, fit.residuals - q @ self.step)
            self.step += self.root @ (self.root.T @ (q.T @ left))

    @property
    def coefficients(self) -> Floats:
        return self.fit.coefficients + self.fit.design.to_beta @ self.step

    @property
    def residuals(self) -> Floats:
        return self.fit.residuals - self.fit.design.q @ self.step

    def row_contrasts(self) -> Contrasts:
        """Each flagged row's response less the clean model's prediction for it."""
        statistic = self.fit.residuals[self.rows] - self.q_flagged @ self.step
        return self._contrasts(self.rows, -self.q_flagged, statistic)

    def linear(self, weights: Floats) -> Contrasts:
        """c'β for each row c of `weights`."""
        own = np.full(len(weights), -1)
        return self._contrasts(own, weights @ self.fit.design.to_beta, weights @ self.coefficients)

    def _contrasts(self, own: Ints, c: Floats, statistic: Floats) -> Contrasts:
        half = c @ self.root
        length = np.sqrt((own >= 0) + (half * half).sum(axis=1))
        estimable = ((c @ self.lost) ** 2).sum(axis=1) <= 100 * LOST**2 * (c * c).sum(axis=1)
        statistic = np.where(estimable, statistic, np.nan)
        return Contrasts(own, half @ self.root.T, length, statistic, estimable)

    def eta(self, contrasts: Contrasts, which: Ints) -> Floats:
        eta = contrasts.u[which] @ self.fit.design.q.T
        eta[:, self.rows] = contrasts.tested_rows[which, None] == self.rows
        return eta

    @property
    def batch(self) -> int:
        """How many lines fit in one work array."""
        moving = len(self.rows) if isinstance(self.noise.sigma, float) else len(self.flagged)
        return max(BATCH // max(moving, 1), 1)

    def std_errors(self, contrasts: Contrasts) -> Floats:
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
        """b = Ση / √(η'Ση): the change in y for one standard error of the statistic."""
        eta = self.eta(contrasts, which)
        b = self.noise.times(eta)
        return b / np.sqrt((eta * b).sum(axis=1))[:, None]

    def lines(self, contrasts: Contrasts, which: Ints) -> Lines:
        sigma = self.noise.sigma
        if not isinstance(sigma, float):
            b = self.direction(contrasts, which)
            q, speed = self.fit.design.q, np.sqrt((b * b).sum(axis=1))
            # The fit absorbs any Q·u. This one leaves the clean rows moving least.
            u = (b @ q - b[:, self.rows] @ self.q_flagged) @ self.root @ self.root.T
            b -= u @ q.T
            b[np.abs(b) <= ROUNDING / 100 * speed[:, None]] = 0.0
            return Lines(np.arange(b.shape[1]), b, speed)
        # With Σ = σ²I the fit absorbs Q·u, and what is left of η moves only the flagged rows.
        own, scale = contrasts.tested_rows[which], sigma / contrasts.length[which]
        slopes = (contrasts.u[which] * -scale[:, None]) @ self.q_flagged.T
        at = (own >= 0).nonzero()[0]
        slopes[at, self.rows.searchsorted(own[at])] += scale[at]
        return Lines(self.rows, slopes, np.full(len(which), sigma))
