"""`run.py`, and the clone that it is in."""

import importlib.util
import shutil
import site
import subprocess
import sys

import pytest

from tests.support.problems import ROOT


@pytest.fixture
def script(tmp_path):
    """A copy in a folder whose name is not ASCII."""
    (root := tmp_path / "Álvaro 統計").mkdir()
    for name in "run.py", "pyproject.toml", "requirements.txt":
        shutil.copy(ROOT / name, root)
    spec = importlib.util.spec_from_file_location("run", root / "run.py")
    spec.loader.exec_module(module := importlib.util.module_from_spec(spec))
    return module


@pytest.mark.parametrize("library", ["Lib", "lib/python3.11"])
def test_the_environment_finds_the_clone_in_any_code_page(script, monkeypatch, library):
    (packages := script.HOME / library / "site-packages").mkdir(parents=True)
    (pointer := packages / "_editable_impl_plhsi.pth").write_bytes(str(script.ROOT).encode())
    monkeypatch.setattr(subprocess, "call", lambda *_, **__: 0)
    script.install("")
    assert pointer.read_bytes().isascii()
    monkeypatch.setattr(sys, "path", sys.path.copy())
    site.addsitedir(str(packages))
    assert sys.path[-1] == str(script.ROOT)


def test_a_failed_installation_in_a_deep_folder_names_that_cause(script, monkeypatch):
    monkeypatch.setattr(subprocess, "call", lambda words, **_: "install" in words)
    monkeypatch.setattr(script, "LONGEST_ROOT", 10)
    with pytest.raises(SystemExit, match="shorter path"):
        script.install("")


def test_ctrl_c_is_left_to_the_command():
    code = """import run, signal, subprocess, sys
signal.signal(signal.SIGINT, signal.default_int_handler)
subprocess.call = lambda _: signal.raise_signal(signal.SIGINT) or 7
sys.exit(run.wait_for([]))"""
    assert subprocess.call([sys.executable, "-c", code], cwd=ROOT) == 7
