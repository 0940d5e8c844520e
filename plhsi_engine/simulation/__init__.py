"""Error rates of the tests on simulated data, and the paper's experiments.

The names listed here are public. The modules behind them are not.
"""

from .executors import LocalProcesses
from .results import Rate, Result, Summary
from .scenario import Scenario
from .study import simulate

__all__ = ["LocalProcesses", "Rate", "Result", "Scenario", "Summary", "simulate"]
