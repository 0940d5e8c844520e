"""A noise level for each category of one predictor."""

from collections.abc import Iterator, Sequence

import numpy as np

from ...common.arrays import Floats, Ints
from ..terms.base import Traits
from .base import Spread, SpreadOffer

# The search tries it only with so many rows for each level that it would add.
_ROWS_EACH = 8


class ByCategory(Spread):
    """Each category of `spread_by` has a level, which leans a little on the common one."""

    key, title = "category", "Different by category"
    is_fitted = needs_category = True

    def follows(self, fitted: Floats, y: Floats, dummies: Floats) -> Ints:
        return (dummies @ np.arange(1, dummies.shape[1] + 1)).astype(np.intp)

    def offers(self, used: Sequence[Traits], row_count: int) -> Iterator[SpreadOffer]:
        categories = [traits for traits in used if traits.is_category]
        for traits in categories:
            if traits.width * _ROWS_EACH <= row_count:
                yield SpreadOffer(traits.name, traits.width, len(categories))
