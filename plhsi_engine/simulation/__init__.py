"""Error rates of the tests on simulated data, and the paper's experiments.

The names listed here are public. The modules behind them are not.
"""

from .executors import LocalProcesses
from .rates import Rate, Result, Summary
from .run import simulate
from .scenario import Scenario

__all__ = ["LocalProcesses", "Rate", "Result", "Scenario", "Summary", "simulate"]
