"""The rules."""

from .base import Rule
from .influence import DFFITS, CooksDistance
from .threshold import Threshold
from .top_k import TopK

__all__ = ["DFFITS", "CooksDistance", "Rule", "Threshold", "TopK"]
