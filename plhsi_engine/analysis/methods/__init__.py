"""The two methods of testing rows, and the one place that chooses between them."""

from ...method.rules.base import Rule
from .base import Method
from .flagged_set import FlaggedSet
from .scanning import Scanning

__all__ = ["FlaggedSet", "Method", "Scanning", "method_of"]


def method_of(rule: Rule | type[Rule]) -> type[Method]:
    """The method that tests rows under this rule."""
    return Scanning if rule.stepwise else FlaggedSet
