"""Results that are the same for every visitor."""

import threading
from collections.abc import Callable
from functools import wraps
from typing import TypeVar

T = TypeVar("T")


def once(compute: Callable[[], T]) -> Callable[[], T]:
    """Unlike `functools.cache`, makes a class that arrives together wait for one computation."""
    lock = threading.Lock()
    kept: list[T] = []

    @wraps(compute)
    def shared() -> T:
        with lock:
            if not kept:
                kept.append(compute())
        return kept[0]

    return shared
