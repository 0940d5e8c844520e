"""Error rates of the tests on simulated data, and the paper's experiments."""

from .executors import LocalProcesses
from .results import Rate, Result, Summary
from .scenario import Cell, Scenario
from .study import Study, simulate
from .sweeps import Sweep

__all__ = [
    "Cell",
    "LocalProcesses",
    "Rate",
    "Result",
    "Scenario",
    "Study",
    "Summary",
    "Sweep",
    "simulate",
]
