"""The child's program. In come, as a JSON list: a parser, a limit on memory, and its arguments."""

import contextlib
import ctypes
import importlib
import json
import signal
import struct
import sys
from pathlib import Path

# LimitFlags and ProcessMemoryLimit in 64-bit Windows' JOBOBJECT_EXTENDED_LIMIT_INFORMATION.
_JOB_LIMITS = struct.Struct("<16xI92xQ24x")
_EXTENDED_LIMITS, _PROCESS_MEMORY, _NO_CRASH_DIALOG, _THIS_PROCESS = 9, 0x100, 0x400, -1


def main(parser: str, memory: int, *arguments: object) -> None:
    _limit_memory(memory)
    if sys.platform == "win32":
        # The parent cannot be interrupted while it waits, so Ctrl-C must end this at once.
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    # This folder becomes a package of its own, so that the engine is not imported.
    folder = Path(__file__).parent
    sys.path.insert(0, str(folder.parent))
    module = importlib.import_module(f"{folder.name}.{parser}")
    with contextlib.redirect_stdout(sys.stderr):  # libraries print remarks
        for message in module.parse(*arguments):
            print(json.dumps(message), file=sys.__stdout__, flush=isinstance(message, dict))


def _limit_memory(size: int) -> None:
    if sys.platform == "win32":
        kernel = ctypes.windll.kernel32
        kernel.CreateJobObjectW.restype = ctypes.c_void_p
        job = ctypes.c_void_p(kernel.CreateJobObjectW(None, None))
        limits = _JOB_LIMITS.pack(_PROCESS_MEMORY | _NO_CRASH_DIALOG, size)
        kernel.SetInformationJobObject(job, _EXTENDED_LIMITS, limits, len(limits))
        kernel.AssignProcessToJobObject(job, ctypes.c_void_p(_THIS_PROCESS))
    else:
        import resource

        with contextlib.suppress(ValueError, OSError):  # macOS may refuse a limit on memory
            resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
            resource.setrlimit(resource.RLIMIT_AS, (size, size))


if __name__ == "__main__":
    main(*json.load(sys.stdin))
