"""Lets visitors' runs go one at a time, in the order in which they came.

Python runs one thread at a time anyway. Runs that overlap all end late, and together they cost
more, since they hand the interpreter back and forth at every call into NumPy or Arrow.
"""

import threading
import time
from dataclasses import dataclass, field

# Several ordinary runs long. After it the next run starts too, so a large table blocks nobody.
LONGEST_TURN_SECONDS = 0.3


@dataclass
class _Turn:
    """One thread's place in the queue. `ends_at` is known once it has `begun`."""

    thread: threading.Thread
    begun: threading.Event = field(default_factory=threading.Event)
    ends_at: float = 0.0


class Turns:
    """A queue of threads. A turn ends with its thread, or after `longest` seconds.

    Streamlit starts a thread for each run, so no page has to hand its turn back.
    """

    def __init__(self, longest: float = LONGEST_TURN_SECONDS) -> None:
        self._longest = longest
        self._lock = threading.Lock()
        self._last: _Turn | None = None
        self._this_thread = threading.local()

    def wait(self) -> None:
        """Returns when it is the calling thread's turn, or at once if it has had one."""
        # `st.rerun` keeps its thread, which would wait for those that wait for it.
        if hasattr(self._this_thread, "has_queued"):
            return
        self._this_thread.has_queued = True
        turn = _Turn(threading.current_thread())
        with self._lock:
            ahead, self._last = self._last, turn
        if ahead:
            ahead.begun.wait()
            ahead.thread.join(max(ahead.ends_at - time.monotonic(), 0))
        turn.ends_at = time.monotonic() + self._longest
        turn.begun.set()
