"""Selective inference for outliers flagged by a robust regression.

The names listed here are the public interface. The modules behind them are not.
"""

from .analysis import Analysis, Detection, analyze, detect
from .datasets import example
from .errors import InputError
from .estimators import LAD, Huber, LeastSquares, Quantile
from .influence import DFFITS, CooksDistance
from .intervals import IntervalSet
from .noise import SigmaWithout
from .reading import read
from .results import GroupTest, SelectiveTest
from .rules import Threshold, TopK
from .sweep import sensitivity

__version__ = "0.1.0"

__all__ = [
    "DFFITS",
    "LAD",
    "Analysis",
    "CooksDistance",
    "Detection",
    "GroupTest",
    "Huber",
    "InputError",
    "IntervalSet",
    "LeastSquares",
    "Quantile",
    "SelectiveTest",
    "SigmaWithout",
    "Threshold",
    "TopK",
    "analyze",
    "detect",
    "example",
    "read",
    "sensitivity",
]
