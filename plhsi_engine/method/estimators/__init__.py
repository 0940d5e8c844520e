"""The losses. Each file holds one: its fit, and how its state changes at a breakpoint."""

from .base import Change, Estimator, Fit, State
from .huber import Huber
from .lad import LAD, Quantile
from .least_squares import LeastSquares

__all__ = ["LAD", "Change", "Estimator", "Fit", "Huber", "LeastSquares", "Quantile", "State"]

ESTIMATORS: dict[str, type[Estimator]] = {
    LAD.key: LAD,
    Huber.key: Huber,
    Quantile.key: Quantile,
    LeastSquares.key: LeastSquares,
}
