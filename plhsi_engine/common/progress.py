"""How long work reports on itself."""

from collections.abc import Callable

# Called with how much is done, and how much there is.
Progress = Callable[[int, int], None]

# Seconds before progress is shown. For quick work it would only flicker.
QUICK = 0.5


def unwatched(done: int, total: int) -> None:
    """For work that nobody waits on."""


def share(progress: Progress, before: int, size: int, total: int) -> Progress:
    """For a part that makes up `size` of the `total`, and starts when so much is done."""
    return lambda done, of: progress(before + size * done // of, total)
