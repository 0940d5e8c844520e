"""What a test concludes."""

from enum import StrEnum


class Verdict(StrEnum):
    """From the strongest to the weakest."""

    CONFIRMED = "confirmed"
    NOT_CONFIRMED = "not confirmed"
    NOT_TESTABLE = "not testable"
