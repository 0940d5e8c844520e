"""The program behind each of `LocalProcesses`' workers: pickled jobs in, pickled answers out."""

import pickle
import sys
from contextlib import suppress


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
    # On Windows a broken pipe is a plain OSError.
    with suppress(EOFError, OSError, KeyboardInterrupt):
        serve()
