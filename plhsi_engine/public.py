"""The names that `plhsi_engine` offers."""

from .analysis.analyze import Analysis, Detection, analyze, detect
from .analysis.files import read
from .analysis.results import GroupTest, SelectiveTest
from .analysis.screen import screen
from .analysis.sensitivity import sensitivity
from .common.errors import InputError
from .datasets import example
from .method.estimators import LAD, Huber, LeastSquares, Quantile
from .method.intervals import IntervalSet
from .method.noise import SigmaWithout
from .method.rules import Scan, Threshold, TopK
from .method.rules.influence import DFFITS, CooksDistance
from .model.recipe import Model
from .proofreading.rounds import proofread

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
    "Model",
    "Quantile",
    "Scan",
    "SelectiveTest",
    "SigmaWithout",
    "Threshold",
    "TopK",
    "analyze",
    "detect",
    "example",
    "proofread",
    "read",
    "screen",
    "sensitivity",
]
