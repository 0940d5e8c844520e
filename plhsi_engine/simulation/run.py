"""Runs cells in batches, on any executor, until each has its trials or proves hopeless.

A cell's result is the shortest run of data sets 0, 1, 2, … that settles it. Batches are read in
that order and any surplus is dropped, so neither the workers nor the batch size can change it.
"""

import math
from collections import Counter, deque
from collections.abc import Generator, Iterable
from concurrent.futures import Executor, Future

from ..common.errors import InputError
from ..common.formatting import capitalised
from ..common.validation import whole
from .counting import TableTrial, Trial
from .executors import Inline
from .rates import Result
from .row_trials import SKIPPED
from .scenario import Cell, Scenario
from .trials import Batch, run_batch

# A cell is hopeless once each trial has cost this many skipped, or untestable, data sets.
SKIPPED_PER_TRIAL = 100
UNTESTABLE_PER_TRIAL = 10

# Trials credited in advance, so that early bad luck does not end a cell.
GRACE = 10

# A batch is short enough for a prompt stop and for turns on a shared pool, yet worth sending.
BATCH_DRAWS = 25
BATCH_NUMBERS = 20_000


class _Tally:
    def __init__(self, cell: Cell) -> None:
        self.cell = cell
        self.trials: list[Trial | TableTrial] = []
        self.untestable: Counter[str] = Counter()
        self.skipped = self.read = self.sent = 0
        self.gave_up: str | None = None

    @property
    def settled(self) -> bool:
        return self.gave_up is not None or len(self.trials) == self.cell.trials

    @property
    def chance(self) -> float:
        """How often a data set gives a trial, as far as is known."""
        return (len(self.trials) + 1) / (self.read + 1)

    @property
    def promised(self) -> float:
        """The share of the trials that are in, or can be expected of the batches under way."""
        return (len(self.trials) + self.chance * (self.sent - self.read)) / self.cell.trials

    def next_draws(self) -> range:
        scenario = self.cell.scenario
        needed = math.ceil((1 - self.promised) * self.cell.trials / self.chance)
        size = max(min(BATCH_NUMBERS // (scenario.n * (scenario.p + 1)), BATCH_DRAWS, needed), 1)
        self.sent += size
        return range(self.sent - size, self.sent)

    def add(self, outcomes: Iterable[Trial | TableTrial | str]) -> None:
        for outcome in outcomes:
            if self.settled:
                return
            self.read += 1
            if not isinstance(outcome, str):
                self.trials.append(outcome)
            elif outcome == SKIPPED:
                self.skipped += 1
            else:
                self.untestable[outcome] += 1
            self.gave_up = self._hopeless()

    def _hopeless(self) -> str | None:
        scenario, credit = self.cell.scenario, len(self.trials) + GRACE
        if self.skipped >= SKIPPED_PER_TRIAL * credit:
            remedy = capitalised(scenario.rule.looser)
            return (
                f"Almost nothing is flagged: {self.skipped:,} of {self.read:,} data sets had no "
                + (
                    f"shifted row flagged. {remedy}, or raise the shift."
                    if scenario.shift
                    else f"flagged row. {remedy}."
                )
            )
        if self.untestable.total() >= UNTESTABLE_PER_TRIAL * credit:
            remedy = capitalised(scenario.rule.stricter)
            return (
                f"Too much is flagged to test: {self.untestable.total():,} of {self.read:,} data "
                f"sets were untestable ({self.untestable.most_common(1)[0][0]}). "
                f"{remedy}, or choose more rows."
            )
        return None

    def result(self) -> Result:
        return Result(
            self.cell, tuple(self.trials), self.skipped, dict(self.untestable), self.gave_up
        )


class Run:
    """Several cells that fill in side by side. `seconds` is the processor time spent so far."""

    def __init__(self, cells: Iterable[Cell]) -> None:
        self._tallies = {cell: _Tally(cell) for cell in cells}
        self.seconds = 0.0

    @property
    def progress(self) -> float:
        """From 0 to 1."""
        tallies = self._tallies.values()
        done = sum(t.cell.trials if t.settled else len(t.trials) for t in tallies)
        return done / sum(t.cell.trials for t in tallies) if tallies else 1.0

    def results(self) -> dict[Cell, Result]:
        """What is finished, at any time."""
        return {cell: tally.result() for cell, tally in self._tallies.items()}

    def steps(self, executor: Executor | None = None, at_once: int = 1) -> Generator[None]:
        """Yields after each batch, with up to `at_once` under way. Close it to stop early."""
        at_once = whole("The number of batches at once", at_once)
        executor = executor or Inline()
        waiting: deque[tuple[_Tally, Future[Batch]]] = deque()
        try:
            while True:
                while len(waiting) < at_once and (tally := self._neediest()):
                    job = tally.cell.scenario, tally.cell.seed, tally.next_draws()
                    waiting.append((tally, executor.submit(run_batch, *job)))
                if not waiting:
                    return
                tally, future = waiting.popleft()
                batch = future.result()
                tally.add(batch.outcomes)
                self.seconds += batch.seconds
                yield
        finally:
            for _, future in waiting:
                future.cancel()
            for tally in self._tallies.values():
                tally.sent = tally.read

    def _neediest(self) -> _Tally | None:
        short = [t for t in self._tallies.values() if not t.settled and t.promised < 1]
        return min(short, key=lambda tally: tally.promised, default=None)


def simulate(
    scenario: Scenario,
    *,
    trials: int = 1000,
    seed: int = 0,
    executor: Executor | None = None,
    at_once: int = 8,
) -> Result:
    """Draw data sets until `trials` of them have had a row tested, or the scan's verdict.

    executor: any `concurrent.futures.Executor`; by default the work is done in this thread.
    at_once: how many batches to keep under way. Twice the executor's workers keeps them busy.

    Raises `InputError` where almost nothing is flagged, or too much to test.
    """
    cell = Cell(scenario, trials, seed)
    run = Run([cell])
    for _ in run.steps(executor, at_once if executor else 1):
        pass
    result = run.results()[cell]
    if result.gave_up:
        raise InputError(result.gave_up)
    return result
