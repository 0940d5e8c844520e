"""What the commands and the dashboard share when they import the engine."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def collector_paused() -> Iterator[None]:
    """Importing makes many objects to search, and no garbage."""
    gc.disable()
    try:
        yield
    finally:
        gc.enable()
