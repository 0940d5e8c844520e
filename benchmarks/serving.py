"""A dashboard on a free loopback port, for the benchmarks and the browser tests."""

import socket
import subprocess
import sys
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

ROOT = Path(__file__).parent.parent

DASHBOARD = (sys.executable, "-m", "plhsi_engine", "--no-browser", "--port")


@contextmanager
def serving(
    command: Sequence[str] = DASHBOARD, cwd: Path = ROOT
) -> Iterator[tuple[str, "subprocess.Popen[bytes]"]]:
    """The server's address and its process. The port is added to `command` as its last word."""
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    process = subprocess.Popen([*command, str(port)], cwd=cwd, stdout=subprocess.DEVNULL)
    try:
        for _ in range(2400):
            if process.poll() is not None:
                raise RuntimeError("the server stopped")
            with socket.socket() as client:
                if client.connect_ex(("127.0.0.1", port)) == 0:
                    break
            time.sleep(0.05)
        yield f"http://127.0.0.1:{port}", process
    finally:
        process.kill()
        process.wait()
