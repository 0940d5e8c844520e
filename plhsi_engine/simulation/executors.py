"""Where batches run: in this thread, in local processes, or on a Dask cluster."""

import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from typing import Any, TypeVar

from ..common.errors import InputError
from ..common.validation import whole

T = TypeVar("T")

# The matrices are small, so threads inside BLAS would only fight the other workers for cores.
ONE_THREAD = dict.fromkeys(
    ["OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"], "1"
)

CONNECT_SECONDS = 10


class WorkerError(InputError):
    """A worker could not be started, or ended before it answered."""


def available_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


class Inline(Executor):
    """Does each job at once, in the caller's thread."""

    def submit(self, fn: Callable[..., T], /, *args: Any, **kwargs: Any) -> Future[T]:
        future: Future[T] = Future()
        future.set_result(fn(*args, **kwargs))
        return future


class LocalProcesses(ThreadPoolExecutor):
    """Up to `workers` fresh interpreters with one BLAS thread each, started when first needed.

    `ProcessPoolExecutor` would run the main script again in each worker, and under Streamlit that
    is a page. Nor can it give its workers their own environment, or replace one that has died.
    Here a thread per worker hands jobs down a pipe, and a worker ends when its pipe closes.
    """

    def __init__(self, workers: int) -> None:
        super().__init__(whole("The number of workers", workers), "plhsi-worker")
        self._processes: dict[int, subprocess.Popen[bytes]] = {}

    def submit(self, fn: Callable[..., T], /, *args: Any, **kwargs: Any) -> Future[T]:
        job = pickle.dumps((fn, args, kwargs))
        try:
            return super().submit(self._call, job)
        except RuntimeError as error:  # As when the server is stopped during a run.
            raise WorkerError("The workers take no more jobs. Start plhsi again.") from error

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        super().shutdown(wait, cancel_futures=cancel_futures)
        for thread in list(self._processes):
            self._end(thread)

    def _call(self, job: bytes) -> Any:
        thread = threading.get_ident()
        try:
            process = self._processes.get(thread) or self._start(thread)
            assert process.stdin
            assert process.stdout
            process.stdin.write(job)
            process.stdin.flush()
            failed, answer = pickle.load(process.stdout)
        except (OSError, EOFError, pickle.UnpicklingError) as error:
            self._end(thread)
            raise WorkerError(
                "A worker process ended unexpectedly, perhaps for lack of memory. "
                "Run again, with fewer rows or fewer workers if it recurs."
            ) from error
        if failed:
            raise answer
        return answer

    def _start(self, thread: int) -> "subprocess.Popen[bytes]":
        path = os.pathsep.join(entry or os.getcwd() for entry in sys.path)
        self._processes[thread] = subprocess.Popen(
            [sys.executable, "-P", "-m", f"{__package__}.worker"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env={**os.environ, **ONE_THREAD, "PYTHONPATH": path},
            # Ctrl-C is for the parent, which then closes the pipes. Windows has its own way.
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )
        return self._processes[thread]

    def _end(self, thread: int) -> None:
        if process := self._processes.pop(thread, None):
            with suppress(OSError), process:
                process.kill()


@contextmanager
def dask_cluster(address: str) -> Iterator[tuple[Executor, int]]:
    """An executor on the Dask scheduler at `address`, and how many jobs it can do at a time."""
    try:
        import distributed
        from distributed.comm.addressing import get_address_host_port
    except ImportError:
        raise InputError(
            "A scheduler needs Dask, which is not installed. Run: pip install 'plhsi[dask]'"
        ) from None
    connect: Callable[..., Any] = distributed.Client
    try:
        # Checked first, because a client hangs on a malformed address.
        if not 0 < get_address_host_port(address, strict=True)[1] < 2**16:
            raise ValueError("no such port")
        client = connect(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        raise InputError(
            f"No Dask scheduler answers at {address!r}. Check that it is running, and give its "
            "address in the form tcp://HOST:8786."
        ) from error
    with client:
        threads = sum(client.nthreads().values())
        if not threads:
            raise InputError(
                f"The Dask scheduler at {address!r} has no workers. "
                f"Start some with: dask worker {address}"
            )
        try:
            yield client.get_executor(pure=False), threads
        except InputError:
            raise
        except Exception as error:  # Dask's failures have no common type.
            raise WorkerError(
                f"The Dask cluster failed: {error!r:.200}. Check that it is still running, with "
                "this version of plhsi on the scheduler and on every worker."
            ) from error
