"""The guided lesson: its steps, their words, and what the engine computes for each picture."""

from .steps import STEPS, Step, find

__all__ = ["STEPS", "Step", "find"]
