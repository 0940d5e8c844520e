"""Refuses a model that cannot fit in memory, since Linux may kill a process without a word."""

import ctypes
import math
import re
import struct
import sys
from pathlib import Path

from .errors import InputError

_REMEDY = "Use fewer rows, predictors or categories, or a machine with more memory."
NO_MEMORY = f"There is not enough memory for this. {_REMEDY}"

# Making a design orthonormal holds this many matrices of its size at once.
_COPIES = 4
_WORTH_ASKING = 2**27
_CONTAINER_LIMITS = ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes")


def require_memory(rows: int, columns: int) -> None:
    needed = _COPIES * 8 * rows * columns
    if needed > _WORTH_ASKING and needed > (free := _free_bytes()):
        raise InputError(
            f"There is not enough memory: a model of {rows:,} rows and {columns:,} columns needs "
            f"at least {needed / 1e9:.1f} GB, and {max(free, 0) / 1e9:.1f} GB are free. {_REMEDY}"
        )


def _free_bytes() -> float:
    """The least that the machine, a container or `ulimit -v` leaves. Infinite if none is known."""
    if sys.platform == "win32":
        return _free_on_windows()
    swap = _kilobytes("meminfo", "SwapFree")
    held, mapped = _kilobytes("self/status", "RssAnon"), _kilobytes("self/status", "VmSize")
    rooms = [
        _kilobytes("meminfo", "MemAvailable") + swap,
        _number("/proc/self/limits", "Max address space") - mapped,
        *(_number(path) + swap - held for path in _CONTAINER_LIMITS),
    ]
    return min((room for room in rooms if not math.isnan(room)), default=math.inf)


def _free_on_windows() -> float:
    """What can still be committed, in memory and the page file, and addressed."""
    layout = struct.Struct("2I7Q")  # MEMORYSTATUSEX, which starts with its own size
    status = ctypes.create_string_buffer(struct.pack("I", layout.size), layout.size)
    if sys.platform == "win32" and ctypes.windll.kernel32.GlobalMemoryStatusEx(status):
        *_, uncommitted, _, unaddressed, _ = layout.unpack(status.raw)
        return min(uncommitted, unaddressed)
    return math.inf


def _kilobytes(file: str, name: str) -> float:
    return 1024 * _number(f"/proc/{file}", f"{name}:")


def _number(path: str, after: str = "") -> float:
    try:
        found = re.search(rf"^{after}\s*(\d+)", Path(path).read_text("latin-1"), re.MULTILINE)
    except OSError:
        return math.nan
    return float(found[1]) if found else math.nan
