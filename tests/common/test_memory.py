"""The free memory, as each system tells it."""

import ctypes
import struct
import sys
from types import SimpleNamespace

import pytest

from plhsi_engine.common.errors import InputError
from plhsi_engine.common.memory import require_memory


@pytest.mark.skipif(sys.platform not in ("linux", "win32"), reason="only these tell what is free")
def test_a_model_that_no_machine_holds_is_refused():
    with pytest.raises(InputError, match="not enough memory"):
        require_memory(10**9, 10**5)


def test_windows_counts_the_page_file(monkeypatch):
    def tell(status):
        assert status.raw[:4] == struct.pack("I", 64)
        gigabytes = 8, 1, 12, 3, 9000, 8000, 0
        struct.pack_into("7Q", status, 8, *(10**9 * size for size in gigabytes))
        return 1

    windll = SimpleNamespace(kernel32=SimpleNamespace(GlobalMemoryStatusEx=tell))
    with monkeypatch.context() as windows:
        windows.setattr(sys, "platform", "win32")
        windows.setattr(ctypes, "windll", windll, raising=False)
        require_memory(10**6, 90)
        with pytest.raises(InputError, match=r"3\.2 GB, and 3\.0 GB are free"):
            require_memory(10**6, 100)
