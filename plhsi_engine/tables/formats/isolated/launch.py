"""The child's program. In come, as a JSON list: a parser, a limit on memory, and its arguments."""

import contextlib
import importlib
import json
import sys
from pathlib import Path


def main(parser: str, memory: int, *arguments: object) -> None:
    _limit_memory(memory)
    # This folder becomes a package of its own, so that the engine is not imported.
    folder = Path(__file__).parent
    sys.path.insert(0, str(folder.parent))
    module = importlib.import_module(f"{folder.name}.{parser}")
    with contextlib.redirect_stdout(sys.stderr):  # libraries print remarks
        for message in module.parse(*arguments):
            print(json.dumps(message), file=sys.__stdout__, flush=isinstance(message, dict))


def _limit_memory(size: int) -> None:
    if sys.platform != "win32":
        import resource

        with contextlib.suppress(ValueError, OSError):  # macOS may refuse a limit on memory
            resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
            resource.setrlimit(resource.RLIMIT_AS, (size, size))


if __name__ == "__main__":
    main(*json.load(sys.stdin))
