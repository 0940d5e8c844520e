"""The guided lesson: its steps, their words, and what the engine computes for each picture."""

from .step import Step
from .steps import STEPS, find, neighbour

__all__ = ["STEPS", "Step", "find", "neighbour"]
