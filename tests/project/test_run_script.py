"""`run.py`, and the clone that it is in."""

import importlib.util
import os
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


@pytest.mark.skipif(not shutil.which("git"), reason="needs git")
def test_a_clone_on_windows_has_the_same_bytes(tmp_path):
    files = {"plhsi_engine/datasets/a.csv": b"x\n1\n", "tests/data/a.csv": b"x\r\n1\n"}
    for name, content in files.items():
        (tmp_path / name).parent.mkdir(parents=True)
        (tmp_path / name).write_bytes(content)
    shutil.copy(ROOT / ".gitattributes", tmp_path)
    apart = {name: value for name, value in os.environ.items() if not name.startswith("GIT_")}
    for words in "init", "add .", "checkout-index --all --prefix=clone/":
        command = ["git", "-c", "core.autocrlf=true", *words.split()]
        subprocess.run(command, cwd=tmp_path, env=apart, check=True)
    assert {name: (tmp_path / "clone" / name).read_bytes() for name in files} == files
