"""However a command fails or is stopped, it ends with one line and an exit status."""

import errno
import io
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, redirect_stdout, suppress
from typing import TextIO

from ..common.errors import InputError
from ..common.memory import NO_MEMORY

_STOPS = [
    getattr(signal, name)
    for name in ("SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK")
    if hasattr(signal, name)
]
# The reader, such as `head`, has seen enough. Windows calls that an invalid argument.
_READER_LEFT = errno.EPIPE, errno.EINVAL
_REFUSED = 2


def exit_status(work: Callable[[], int | None]) -> int:
    """Does the work, and returns its own status if it gives one, or else that of its ending."""
    for stream in sys.stdout, sys.stderr:
        # Otherwise a Windows pipe has no Greek letters, and line breaks within cells change.
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="replace", newline="")
    stops: list[int] = []

    def unwind(number: int) -> None:
        stops.append(number)
        raise KeyboardInterrupt

    try:
        with _on_stop(unwind):
            return work() or 0
    except BaseException as error:
        # A library may turn the interruption into an error of its own.
        if stops or isinstance(error, KeyboardInterrupt):
            return _interrupted(stops[0] if stops else signal.SIGINT)
        if isinstance(error, MemoryError):
            _say(NO_MEMORY)
        elif isinstance(error, InputError):
            _say(str(error))
        else:
            raise
        return _REFUSED


@contextmanager
def starting_up() -> Iterator[None]:
    """Nothing needs tidying yet, and an import that is interrupted can fail in any way."""
    with _on_stop(lambda number: os._exit(_interrupted(number))):
        yield


@contextmanager
def held_output() -> Iterator[None]:
    """Prints at the end, so that a failure to print is known for what it is."""
    held = io.StringIO()
    try:
        with redirect_stdout(held):
            yield
    except SystemExit:  # as after --help
        _print(held.getvalue())
        raise
    _print(held.getvalue())


def _print(text: str) -> None:
    if not text:
        return
    if sys.stdout is None:
        raise InputError("Standard output is closed. Send it to a file or a terminal.")
    try:
        sys.stdout.write(text)
        sys.stdout.flush()
    except OSError as error:
        _silence(sys.stdout)
        if error.errno not in _READER_LEFT:
            raise InputError(
                f"Cannot write to standard output: {error.strerror}. Make room, or send it "
                "elsewhere."
            ) from None


@contextmanager
def _on_stop(handle: Callable[[int], None]) -> Iterator[None]:
    before = {}
    if threading.current_thread() is threading.main_thread():
        for stop in _STOPS:
            if signal.getsignal(stop) != signal.SIG_IGN:  # as under nohup
                before[stop] = signal.signal(stop, lambda number, _: handle(number))
    try:
        yield
    finally:
        for stop, handler in before.items():
            signal.signal(stop, handler)


def _interrupted(number: int) -> int:
    _say("Interrupted.")
    return 128 + number


def _say(text: str) -> None:
    try:
        print("plhsi:", *text.split(), file=sys.stderr, flush=True)
    except OSError:
        _silence(sys.stderr)


def _silence(stream: TextIO) -> None:
    """Python flushes the stream again as it exits, and would report the same failure."""
    with suppress(OSError), open(os.devnull, "w") as nowhere:
        os.dup2(nowhere.fileno(), stream.fileno())
