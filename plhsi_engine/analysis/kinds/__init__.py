"""The kinds of table that `screen` and `proofread` recognise, one to a file."""

from contextlib import suppress

from ...common.errors import InputError
from .assays import Assays
from .base import ColumnPlan, Subject, TableKind
from .directions import Directions
from .one_quantity import OneQuantity
from .studies_and_rates import StudiesAndRates
from .time_series import TimeSeries

__all__ = ["KINDS", "ColumnPlan", "Subject", "recognised"]

# The first that proposes a plan has its way, so the more particular kinds come first.
KINDS: list[TableKind] = [
    OneQuantity(),
    StudiesAndRates(),
    Assays(),
    TimeSeries(),
    Directions(),
]


def recognised(subject: Subject) -> ColumnPlan | None:
    """The plan of the first kind that knows the table and can be fitted to it."""
    for kind in KINDS:
        with suppress(InputError):
            if plan := kind.propose(subject):
                subject.problem(plan)
                return subject.completed(plan)
    return None
