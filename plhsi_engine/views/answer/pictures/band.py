"""The shaded band in which a picture's values are expected."""

from typing import Any

import numpy as np

from ....common.arrays import Floats
from ...theme import INK, Spec, curve, faded


def band(x: np.ndarray, low: Floats, high: Floats, name: str, shade: float, **more: Any) -> Spec:
    """The area between two lines, as one outline. `shade` runs from 0, for none, to 1."""
    outline = np.concatenate([x, x[::-1]]), np.concatenate([low, high[::-1]])
    return curve(*outline, name, {"width": 0}, fill="toself", fillcolor=faded(INK, shade), **more)
