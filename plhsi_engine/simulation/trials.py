"""Simulated data sets, drawn and tried one at a time or in batches."""

import time
from dataclasses import dataclass

import numpy as np

from ..method.problem import Problem
from .counting import TableTrial, Trial
from .scenario import Scenario


@dataclass(frozen=True)
class Batch:
    """For each data set a trial, or why it gave none; and the processor time that they took."""

    outcomes: list[Trial | TableTrial | str]
    seconds: float


def stream(seed: int, draw: int) -> np.random.Generator:
    """Each data set has its own random numbers, so it does not matter which worker draws it."""
    return np.random.default_rng(np.random.SeedSequence(seed, spawn_key=(draw,)))


def run_batch(scenario: Scenario, seed: int, draws: range) -> Batch:
    start = time.thread_time()
    outcomes = [run_trial(scenario, seed, draw) for draw in draws]
    return Batch(outcomes, time.thread_time() - start)


def run_trial(scenario: Scenario, seed: int, draw: int) -> Trial | TableTrial | str:
    """The trial of data set number `draw`, or `SKIPPED`, or the cause that makes it untestable."""
    rng = stream(seed, draw)
    problem = Problem(*scenario.draw(rng))
    return scenario.counting.trial(problem, rng, draw)
