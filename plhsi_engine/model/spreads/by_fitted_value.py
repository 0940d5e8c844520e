"""A noise level that grows or shrinks with the fitted value."""

from collections.abc import Iterator, Sequence

import numpy as np

from ...common.arrays import Floats
from ..terms.base import Traits
from .base import Spread, SpreadOffer

# This share of the fitted values at each end is pulled in, so that no single row leads the level.
_PULLED_IN = 0.025

# Fitted values that differ by less than this share of the response differ by rounding alone.
_FLAT = 1e-9


class ByFittedValue(Spread):
    """The log of the level is linear in the fitted value."""

    key, title = "fitted", "Related to the fitted value"
    phrase = "a noise level that varies with the fitted value"
    is_fitted = True

    def follows(self, fitted: Floats, y: Floats, dummies: Floats) -> Floats:
        if np.ptp(fitted) <= _FLAT * np.abs(y).max():
            return np.zeros(len(y))
        return np.clip(fitted, *np.quantile(fitted, [_PULLED_IN, 1 - _PULLED_IN]))

    def offers(self, used: Sequence[Traits], row_count: int) -> Iterator[SpreadOffer]:
        yield SpreadOffer(None, parameters=1, rivals=2)
