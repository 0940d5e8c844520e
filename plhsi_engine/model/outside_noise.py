"""What is known of the noise level apart from the response's residuals."""

from typing import NamedTuple

import numpy as np

from ..common.arrays import Floats, Ints


class OutsideNoise(NamedTuple):
    """Further evidence on σ, which every estimate of it takes in.

    least: a level that σ cannot be below, such as that of known standard errors.
    squares: a sum of squares on `df` degrees of freedom, independent of the residuals. The scatter
        among a row's other replicates is one.
    """

    least: float = 0.0
    squares: float = 0.0
    df: int = 0

    def times(self, factor: float) -> "OutsideNoise":
        """The same for a σ that is so many times as large."""
        return OutsideNoise(self.least * factor, self.squares * factor**2, self.df)

    def sigma(self, rss: float | Floats, df: int | Ints) -> Floats:
        """The estimate of σ, pooled with residuals whose sum of squares is `rss`, on `df`."""
        return np.maximum(np.sqrt((rss + self.squares) / (df + self.df)), self.least)


NO_OUTSIDE_NOISE = OutsideNoise()
