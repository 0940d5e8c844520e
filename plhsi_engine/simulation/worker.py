"""The program behind each of `LocalProcesses`' workers: pickled jobs in, pickled answers out."""

import os
import pickle
import sys
from contextlib import suppress

BACKGROUND_NICENESS = 10


def serve() -> None:
    jobs, answers = sys.stdin.buffer, sys.stdout.buffer
    sys.stdout = sys.stderr  # A stray print must not land among the answers.
    while True:
        function, args, kwargs = pickle.load(jobs)
        try:
            answer = False, function(*args, **kwargs)
        except Exception as error:
            answer = True, error
        answers.write(pickle.dumps(answer))
        answers.flush()


if __name__ == "__main__":
    if "--background" in sys.argv and hasattr(os, "nice"):
        os.nice(BACKGROUND_NICENESS)
    with suppress(EOFError, BrokenPipeError, KeyboardInterrupt):
        serve()
