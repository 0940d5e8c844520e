"""A column of directions in degrees, on both sides of north."""

from dataclasses import replace

import numpy as np
import pandas as pd

from ...model.scales import Compass
from ...model.scales.compass import CIRCLE
from ...tables.identifiers import name_words
from .base import ColumnPlan, Subject, TableKind

_WORDS = {"direction", "dir", "wd", "wdir", "winddir", "bearing", "heading", "azimuth", "aspect"}
_WORDS |= {"course", "angle", "orientation", "phase", "hue", "richtung", "windrichtung", "deg"}

# Without such a name, so many rows must lie within this many degrees of the wrap on each side, and
# the gap across it must be no wider than this.
_FEWEST_BESIDE = 3
_BESIDE = 30.0
_WIDEST_GAP = 10.0

# And the half of the circle around the wrap must hold this share of the rows.
_CROWDED = 0.9


def are_directions(y: pd.Series) -> bool:
    """Whether a column holds degrees that wrap, by its values and, less strictly, by its name."""
    values = y.to_numpy(float)
    low, high = values.min(), values.max()
    lowest = -CIRCLE / 2 if low < 0 else 0.0
    if low < lowest or high > lowest + CIRCLE or high - low < CIRCLE * 3 / 4:
        return False
    if _WORDS.intersection(name_words(str(y.name))):
        return True
    turned = values - lowest
    beside = min(np.sum(turned < _BESIDE), np.sum(turned > CIRCLE - _BESIDE))
    is_crowded = np.mean(np.abs(turned - CIRCLE / 2) > CIRCLE / 4) >= _CROWDED
    return bool(beside >= _FEWEST_BESIDE and is_crowded and CIRCLE - (high - low) <= _WIDEST_GAP)


class Directions(TableKind):
    """Puts directions on the compass scale, with the usual predictors as they are."""

    def propose(self, subject: Subject) -> ColumnPlan | None:
        if not are_directions(subject.y):
            return None
        predictors, usual = subject.usual
        return ColumnPlan(
            predictors, replace(subject.start, response=Compass.key, groups=usual.groups)
        )
