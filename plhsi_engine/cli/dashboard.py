"""`plhsi`: starts the dashboard."""

import argparse
import os
import runpy
import socket
import sys
from pathlib import Path

from ..common.errors import InputError
from .preload import preload

_PACKAGE = Path(__file__).resolve().parent.parent
_FIRST_PORT = 8501


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--port", type=int, metavar="N", help="default: the first free from 8501")
    parser.add_argument(
        "--address",
        default="127.0.0.1",
        metavar="A",
        help="where to listen; by default only this machine can connect",
    )
    parser.add_argument("--no-browser", action="store_true", help="do not open a browser")


def run(args: argparse.Namespace) -> None:
    # A wheel carries the pages inside the package; a clone has them beside it.
    home = _PACKAGE / "_dashboard" if (_PACKAGE / "_dashboard").is_dir() else _PACKAGE.parent
    address = args.address or "127.0.0.1"
    everywhere = address in ("0.0.0.0", "::")
    options = {
        "server.address": address,
        "server.port": _free_port(address, args.port),
        "server.headless": str(args.no_browser).lower(),
        # With a name to show, Streamlit does not ask an outside service for one.
        "browser.serverAddress": socket.gethostname() if everywhere else address,
    }
    sys.argv = ["streamlit", "run", str(home / "streamlit_app.py")]
    sys.argv += [f"--{name}={value}" for name, value in options.items()]
    # The matrices are small, and visitors share the cores.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    os.chdir(home)
    preload(home)
    # In this process, so that Ctrl-C stays ours until the server is up and takes it over.
    runpy.run_module("streamlit", run_name="__main__")


def _free_port(address: str, wanted: int | None) -> int:
    for port in range(_FIRST_PORT, _FIRST_PORT + 100) if wanted is None else [wanted]:
        try:
            family = socket.AF_INET6 if ":" in address else socket.AF_INET
            with socket.create_server((address, port), family=family) as probe:
                return probe.getsockname()[1]
        except (OSError, OverflowError, TypeError) as error:
            cause = str(getattr(error, "strerror", None) or error).partition(" (while")[0]
    raise InputError(
        f"Cannot listen on {address}, port {wanted or _FIRST_PORT}: {cause.rstrip('.')}. "
        "Choose another --port or --address."
    )
