"""What a test concludes."""

from enum import StrEnum

from ..method.defaults import ALPHA
from ..method.rules.base import Rule


class Verdict(StrEnum):
    """From the strongest to the weakest."""

    CONFIRMED = "confirmed"
    NOT_CONFIRMED = "not confirmed"
    NOT_TESTABLE = "not testable"


class _Unnamed(float):
    """A default that can be told from the same number passed on purpose."""


UNNAMED = _Unnamed(ALPHA)


def risk(alpha: float, rule: Rule) -> float:
    """The α that the caller named, or else the rule's own if it has one."""
    return rule.risk if alpha is UNNAMED else alpha
