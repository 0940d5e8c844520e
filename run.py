"""Runs plhsi from a clone, in an environment of its own that it makes on first use.

python run.py            the dashboard
python run.py test       the tests; further words go to pytest
python run.py check      the linter, the type checker and the import rules
python run.py ...        any other words go to the plhsi command
"""

from __future__ import annotations

import hashlib
import os
import signal
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent
HOME = ROOT / ".venv"
SCRIPTS = HOME / ("Scripts" if os.name == "nt" else "bin")
PYTHON = str(SCRIPTS / ("python.exe" if os.name == "nt" else "python"))
# Windows allows a path 260 characters, and the libraries' deepest files take about 150.
LONGEST_ROOT = 100 if os.name == "nt" else sys.maxsize

EXTRAS = {"test": "test", "check": "dev"}
CHECKS = [
    [PYTHON, "-m", "ruff", "check"],
    [PYTHON, "-m", "ruff", "format", "--check"],
    [PYTHON, "-m", "mypy"],
    [str(SCRIPTS / "lint-imports")],
]


def install(extra: str) -> None:
    """Does nothing while the declared dependencies and the folder stay the same."""
    declared = b"".join(
        (ROOT / name).read_bytes() for name in ("pyproject.toml", "requirements.txt")
    )
    digest = hashlib.sha256(declared + os.fsencode(ROOT) + extra.encode()).hexdigest()[:16]
    stamp = HOME / f"installed-{digest}"
    if stamp.exists() and os.path.exists(PYTHON):
        return
    print("Installing what plhsi needs into .venv. This happens once.", file=sys.stderr)
    pip = [PYTHON, "-m", "pip", "--disable-pip-version-check", "--quiet"]
    usable = os.path.exists(PYTHON) and subprocess.call([*pip, "check"], stdout=sys.stderr) == 0
    if not usable and subprocess.call([sys.executable, "-m", "venv", "--clear", str(HOME)]):
        sys.exit("Python could not make an environment. On Debian or Ubuntu, install python3-venv.")
    wanted = f".[{extra}]" if extra else "."
    if subprocess.call([*pip, "install", "--editable", wanted], cwd=ROOT, stdout=sys.stderr):
        remedy = "Check the network connection"
        if len(str(ROOT)) > LONGEST_ROOT:
            remedy += r", move this folder to a shorter path such as C:\plhsi"
        sys.exit(f"The installation failed. {remedy}, and run this again.")
    point_in_ascii()
    stamp.touch()


def point_in_ascii() -> None:
    """The file that leads Python here is UTF-8, but before 3.13 it may be read in a code page."""
    for pointer in HOME.glob("[Ll]ib/**/site-packages/*plhsi.pth"):
        if not pointer.read_bytes().isascii():
            pointer.write_text(os.path.relpath(ROOT, pointer.parent), encoding="ascii")


def main(words: list[str]) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("plhsi needs Python 3.11 or newer. Install that, and run this with it.")
    job = words[0] if words else ""
    install(EXTRAS.get(job, ""))
    if job == "test":
        workers = ["--numprocesses", "auto", "--maxprocesses", "4", "--dist", "worksteal"]
        return subprocess.call([PYTHON, "-m", "pytest", *workers, *words[1:]], cwd=ROOT)
    if job == "check":
        return max(subprocess.call(check, cwd=ROOT) != 0 for check in CHECKS)
    command = [PYTHON, "-m", "plhsi_engine", *words]
    if os.name == "posix":  # So that stopping this process stops the server.
        os.execv(PYTHON, command)
    return wait_for(command)


def wait_for(command: list[str]) -> int:
    """Ctrl-C reaches the command too, which tidies up and says so itself."""
    for name in "SIGINT", "SIGBREAK":
        if hasattr(signal, name):
            signal.signal(getattr(signal, name), lambda *_: None)
    return subprocess.call(command)


if __name__ == "__main__":
    try:
        sys.exit(int(main(sys.argv[1:])))
    except KeyboardInterrupt:
        print("plhsi: Interrupted.", file=sys.stderr)
        sys.exit(130)
