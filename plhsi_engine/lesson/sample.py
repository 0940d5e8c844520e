"""The small invented table that the steps with one data set share. Its noise level σ is 1."""

import numpy as np

from ..common.arrays import Floats
from ..method.estimators import Huber
from ..method.rules import Threshold

SIGMA = 1.0
ALPHA = 0.05

HUBER = Huber(1.0)
RULE = Threshold(2.0)

X = np.arange(1.0, 13.0)
NOISE = np.array([0.5, 0.6, -0.5, 0.9, -0.8, 0.2, -0.4, 0.8, -0.7, 0.4, -0.3, 0.0])


def true_line(x: Floats) -> Floats:
    return 3 + 0.4 * x


def response() -> Floats:
    """Without outliers."""
    return true_line(X) + NOISE
