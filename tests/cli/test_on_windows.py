"""Files and pipes as Windows has them. Elsewhere, its behaviour is imitated."""

import ctypes
import errno
import io
import os
import sys
from contextlib import ExitStack
from pathlib import Path

import pytest

from plhsi_engine.analysis import files as reading
from plhsi_engine.cli import main, writing
from plhsi_engine.common.errors import InputError
from plhsi_engine.study import Workbench
from tests.support.problems import DATASETS

HILLS = (DATASETS / "hills.csv").read_bytes()


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.setattr(writing, "_WINDOWS", True)
    monkeypatch.chdir(tmp_path)
    Path("hills.csv").write_bytes(HILLS)


@pytest.fixture
def refusal(capsys):
    def line(*words):
        before = files()
        assert main(["analyze", *words]) == 2
        out, err = capsys.readouterr()
        assert (out, err.count("\n"), files()) == ("", 1, before)
        return err

    return line


@pytest.fixture(params=[1, 7], ids=["as Excel", "sharing everything"])
def hold(request, monkeypatch):
    """Opens a file as another program would."""

    def really(name):
        kernel = ctypes.windll.kernel32
        handle = kernel.CreateFileW(name, 0x40000000, request.param, None, 3, 0, None)
        held.callback(kernel.CloseHandle, handle)

    def imitate(name):
        monkeypatch.setattr(writing, "_is_open", lambda asked: asked == name)

    monkeypatch.setattr(writing, "_PAUSES", [0])
    with ExitStack() as held:
        yield really if sys.platform == "win32" else imitate


def files():
    return {path.name: path.read_bytes() for path in Path().iterdir()}


def test_an_output_that_is_open_is_refused_before_the_work(refusal, hold, monkeypatch):
    Path("open.xlsx").write_bytes(b"earlier work")
    hold("open.xlsx")
    monkeypatch.delattr(Workbench, "table")
    line = refusal("hills.csv", "--annotated", "open.xlsx")
    assert "open.xlsx: It is open in another program, such as Excel. Close it" in line


def test_an_output_opened_during_the_work_changes_no_file(hold):
    for name in "first.csv", "open.xlsx":
        Path(name).write_bytes(b"earlier work")
    before = files()
    hold("open.xlsx")
    with pytest.raises(InputError, match="open in another program"):
        writing.write_files(dict.fromkeys(["first.csv", "new.json", "open.xlsx"], b"new"))
    assert files() == before


def test_a_virus_scanner_is_waited_for(monkeypatch):
    def scanned(source, target, replace=os.replace):
        monkeypatch.setattr(os, "replace", replace)
        raise PermissionError(errno.EACCES, "Access is denied")

    answers = [False, True]
    monkeypatch.setattr(writing, "_is_open", lambda _: answers.pop())
    monkeypatch.setattr(os, "replace", scanned)
    writing.write_files({"hills.csv": b"new"})
    assert files() == {"hills.csv": b"new"}


def test_a_read_only_output(refusal, monkeypatch):
    Path("kept.csv").touch(0o444)
    if sys.platform != "win32":  # Root may write anything.
        monkeypatch.setattr(os, "access", lambda *_: False)
    assert "It is read-only" in refusal("hills.csv", "--annotated", "kept.csv")


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("run 10:30.csv", "no ':'"),
        ("hills.csv:checked.csv", "no ':'"),
        ("outliers?.csv", "no '?'"),
        ("p<0.05/rows.csv", "no '<'"),
        ("con.csv", "name con for a device"),
        ("NUL.csv", "name NUL for a device"),
        ("Com1.old.csv", "name Com1 for a device"),
        ("n" * 252 + ".csv", "name is too long"),
        ("folder/" * 40 + "a.csv", "shorter path"),
    ],
)
def test_a_name_that_windows_forbids(refusal, name, cause):
    assert cause in refusal("hills.csv", "--annotated", name)


@pytest.mark.parametrize("name", ["NUL", "control.csv", "Größe 表.csv", r"C:\a.csv", r"\\?\C:\a"])
def test_a_name_that_windows_allows(name):
    writing._check_windows_name(name)


def test_a_path_that_cannot_be_resolved(refusal, monkeypatch):
    def unresolved(path, realpath=os.path.realpath, **options):
        if Path(path).name == "a.csv":
            raise OSError(errno.EINVAL, "The drive is locked")
        return realpath(path, **options)

    monkeypatch.setattr(os.path, "realpath", unresolved)
    assert "a.csv: The drive is locked" in refusal("hills.csv", "--annotated", "a.csv")


def test_the_null_device_takes_an_output():
    assert main(["analyze", "hills.csv", "--annotated", os.devnull]) == 0
    assert os.listdir() == ["hills.csv"]


def test_a_drive_that_does_not_number_its_files(refusal, monkeypatch):
    def unnumbered(*args, stat=os.stat, **options):
        mode, _, *rest = stat(*args, **options)
        return os.stat_result((mode, 0, *rest))

    Path("old.csv").touch()
    monkeypatch.setattr(os, "stat", unnumbered)
    assert "overwrite the input" in refusal("hills.csv", "--annotated", "./hills.csv")
    assert main(["analyze", "hills.csv", "--annotated", "old.csv"]) == 0


@pytest.mark.parametrize(("name", "words"), [("hills.csv", "Close it"), (".", "Is a directory")])
def test_an_input_that_is_denied(refusal, monkeypatch, name, words):
    def denied(*_):
        raise PermissionError(errno.EACCES, "Permission denied")

    monkeypatch.setattr(reading, "open", denied, raising=False)
    assert words in refusal(name)


def test_a_pipe_gets_utf_8_and_the_line_ends_as_they_are(monkeypatch):
    Path("hills.csv").write_bytes(HILLS.replace(b"Knock Hill", "Knock σ𝒵".encode()))
    pipe = io.BytesIO()
    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(pipe, "cp1252", newline="\r\n"))
    assert main(["analyze", "hills.csv", "--format", "csv"]) == 0
    assert "Knock σ𝒵" in pipe.getvalue().decode()
    assert b"\r" not in pipe.getvalue()


def test_a_reader_that_has_seen_enough_is_no_failure(monkeypatch):
    class Closed(io.StringIO):
        def write(self, text):
            raise OSError(errno.EINVAL, "Invalid argument")

    monkeypatch.setattr(sys, "stdout", Closed())
    assert main(["analyze", "hills.csv"]) == 0
