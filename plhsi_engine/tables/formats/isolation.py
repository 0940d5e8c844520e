"""Runs a parser of `isolated` in a process of its own, under the limits on time and memory."""

import io
import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ...common.errors import InputError
from .. import file_limits as limits

_PROGRAM = Path(__file__).with_name("isolated") / "launch.py"
# Pools of threads and of memory reserve addresses, which count against the limit.
_FRUGAL = {"OPENBLAS_NUM_THREADS": "1", "ARROW_DEFAULT_MEMORY_POOL": "system"}
_NO_MEMORY = "The {} takes too much memory to open, or is damaged. Save the table as CSV."
_NO_LIBRARY = (
    "The library that reads the {} is missing. Install plhsi again, or save the table as CSV."
)
# By what the parser's last words contain.
_FAILURES = {
    b"memory allocation": _NO_MEMORY,
    b"MemoryError": _NO_MEMORY,
    b"bad_alloc": _NO_MEMORY,
    b"ModuleNotFoundError": _NO_LIBRARY,
    b"ImportError": _NO_LIBRARY,  # as when Windows cannot load a DLL
}


@dataclass(frozen=True)
class Parsed:
    """What a parser sent, and its last words if it failed."""

    output: bytes
    last_words: bytes | None

    def messages(self) -> Iterator[Any]:
        return (json.loads(line) for line in io.BytesIO(self.output) if line.endswith(b"\n"))

    def refusal(self, what: str, known: dict[bytes, str], otherwise: str) -> str:
        causes = known | {sign: text.format(what) for sign, text in _FAILURES.items()}
        words = self.last_words or b""
        return next((causes[sign] for sign in causes if sign in words), otherwise)


def run_parser(
    parser: str, what: str, content: bytes, suffix: str, *arguments: object, spent: float = 0
) -> Parsed:
    """Call the `parse` of a module on a temporary copy. Earlier tries took `spent` seconds."""
    try:
        with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
            # Only for a file with a known ending does calamine say why it cannot be opened.
            path = Path(folder, "table" + suffix)
            path.write_bytes(content)
            request = [parser, limits.MAX_WORKBOOK_MEMORY, str(path), *arguments]
            done = subprocess.run(
                [sys.executable, "-P", str(_PROGRAM)],
                input=json.dumps(request).encode(),
                capture_output=True,
                timeout=max(limits.MAX_WORKBOOK_SECONDS - spent, 0),
                env=os.environ | _FRUGAL,
                check=False,
            )
    except subprocess.TimeoutExpired:
        raise InputError(
            f"The {what} takes more than {limits.MAX_WORKBOOK_SECONDS} seconds to open, which is "
            "the limit. Save the table as CSV."
        ) from None
    except OSError as error:
        raise InputError(
            f"The {what} could not be opened here: {error.strerror}. Save the table as CSV."
        ) from None
    return Parsed(done.stdout, done.stderr if done.returncode else None)
