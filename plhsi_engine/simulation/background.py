"""A run that runs beside a page: bounded in work, and ended when nobody is watching."""

import copy
import logging
import threading
import time
from collections.abc import Iterable
from concurrent.futures import Executor
from contextlib import closing
from typing import Literal, NamedTuple

from ..common.errors import InputError
from .rates import Result
from .run import Run
from .scenario import Cell

RunState = Literal["running", "finished", "stopped", "out of time", "unwatched", "failed"]

_THREAD = "plhsi-simulation"


def runs_under_way() -> int:
    """In this process, of all visitors together."""
    return sum(thread.name == _THREAD for thread in threading.enumerate())


class Snapshot(NamedTuple):
    """A run at one moment. `error` is the message of one that failed."""

    state: RunState
    progress: float
    results: dict[Cell, Result]
    error: str = ""


class BackgroundRun:
    """Starts at once. Its thread only waits for `executor`, which should be other processes.

    It ends after `budget` seconds of the workers' processor time, or `timeout` seconds after the
    last `look()`. Runs that share an executor take turns, each with `at_once` batches in its queue.
    `starter` is whatever the caller wants to know its starter by.
    """

    def __init__(
        self,
        cells: Iterable[Cell],
        executor: Executor,
        *,
        at_once: int,
        budget: float,
        timeout: float,
        starter: object = None,
    ) -> None:
        self.starter = starter
        self._run, self._budget, self._patience = Run(cells), budget, timeout
        self._snapshot = Snapshot("running", 0.0, self._run.results())
        self._looked, self._lock = time.monotonic(), threading.Lock()
        self._thread = threading.Thread(
            target=self._work, name=_THREAD, args=(executor, at_once), daemon=True
        )
        self._thread.start()

    def look(self) -> Snapshot:
        self._looked = time.monotonic()
        return self._snapshot

    def stop(self) -> None:
        """Keeps what is finished, and adds nothing after."""
        self._end("stopped")

    def stopped_copy(self) -> "BackgroundRun":
        """This run as it would be if it were stopped now. The run itself goes on."""
        other = copy.copy(self)
        other.stop()
        return other

    def wait(self) -> Snapshot:
        self._thread.join()
        return self._snapshot

    def _end(self, state: RunState, error: str = "") -> None:
        with self._lock:
            if self._snapshot.state == "running":
                self._snapshot = self._snapshot._replace(state=state, error=error)

    def _work(self, executor: Executor, at_once: int) -> None:
        try:
            with closing(self._run.steps(executor, at_once)) as steps:
                for _ in steps:
                    if self._publish() != "running":
                        return
        except InputError as error:
            self._end("failed", str(error))
        except Exception as error:  # Otherwise the page would wait for this thread for ever.
            logging.getLogger(__name__).exception("A simulation failed")
            self._end("failed", f"The simulation failed ({error!r}). Try another seed.")
        self._end("finished")

    def _publish(self) -> RunState:
        run = self._run
        state: RunState = "running"
        if run.progress == 1:
            state = "finished"
        elif run.seconds >= self._budget:
            state = "out of time"
        elif time.monotonic() - self._looked > self._patience:
            state = "unwatched"
        with self._lock:
            if self._snapshot.state == "running":
                self._snapshot = Snapshot(state, run.progress, run.results())
            return self._snapshot.state
