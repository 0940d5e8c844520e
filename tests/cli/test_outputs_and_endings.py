"""Writes are all or nothing and spare the input, and every failure ends with one line."""

import io
import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from plhsi_engine.cli import main
from plhsi_engine.study import Workbench, saved
from tests.support.problems import DATASETS, INPUTS, ROOT

linux = pytest.mark.skipif(sys.platform != "linux", reason="uses Linux's limits and devices")
HILLS = (DATASETS / "hills.csv").read_bytes()


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("hills.csv").write_bytes(HILLS)


@pytest.fixture
def refusal(capsys):
    def line(words, status=2):
        assert main(["analyze", *words.split()]) == status
        out, err = capsys.readouterr()
        assert (out, err.count("\n")) == ("", 1)
        return err

    return line


def files():
    return {path.name: path.read_bytes() for path in Path().iterdir() if path.is_file()}


def process(words, before="", **streams):
    """The command as its console script starts it, after some lines of Python."""
    code = f"import os, sys\n{before}\nfrom plhsi_engine.cli import main\nsys.exit(main())"
    done = subprocess.run(
        [sys.executable, "-c", code, *words.split()],
        env=os.environ | {"PYTHONPATH": str(ROOT), "TMPDIR": os.getcwd()},
        stderr=subprocess.PIPE,
        text=True,
        timeout=120,
        **streams,
    )
    assert done.stderr.count("\n") == 1, done.stderr
    return done.returncode, done.stderr


@linux
def test_a_write_that_fails_changes_no_file():
    for name in "old.csv", "old.json":
        Path(name).write_text("earlier work")
    Path("hills.csv").write_bytes(HILLS + b"\n" * 9 + os.urandom(9000).hex().encode())
    before = files()
    # Room for the table, which is written first, but not for the saved analysis.
    limit = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (8000, 8000))"
    status, line = process("analyze hills.csv --annotated old.csv --save old.json", limit)
    assert (status, files()) == (2, before)
    assert "Cannot write old.json" in line


@linux
@pytest.mark.parametrize("link", [os.link, os.symlink])
def test_no_other_name_of_the_input_is_written(refusal, link):
    link("hills.csv", "other.csv")
    assert "overwrite the input" in refusal("hills.csv --annotated other.csv")
    assert Path("other.csv").read_bytes() == HILLS


def test_the_file_behind_standard_input_is_not_written(refusal, monkeypatch):
    assert main(["analyze", "hills.csv", "--save", "a.json"]) == 0
    before = files()
    with open("a.json") as redirected:
        monkeypatch.setattr(sys, "stdin", redirected)
        assert main(["analyze", "-", "--top-k", "1", "--save", "a.json"]) == 2
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(HILLS)))
    assert main(["analyze", "-", "--annotated", "hills.csv"]) == 2
    assert files() == before


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--save none/a.json", "Make its folder"),
        ("--save hills.csv/a.json", "Cannot write"),
        ("--save .", "a folder"),
        ("--save new/", "a folder"),
        ("--save=", "empty"),
        (f"--save {'n' * 300}.json", "Cannot write"),
        ("--save a.xlsx", "Use .json"),
        ("--report r.pdf", "Use .html"),
        ("--annotated t.parquet", "Use .xlsx or .csv"),
    ],
)
def test_an_unusable_output_is_refused_before_the_work(refusal, monkeypatch, flags, cause):
    monkeypatch.delattr(Workbench, "table")
    assert cause in refusal(f"hills.csv {flags}")
    assert os.listdir() == ["hills.csv"]


@linux
def test_a_replaced_file_keeps_its_link_and_its_privacy_and_a_device_stays_one():
    Path("real.json").touch(0o600)
    os.symlink("real.json", "link.json")
    assert main(["analyze", "hills.csv", "--save", "link.json", "--annotated", os.devnull]) == 0
    assert saved.is_saved(Path("real.json").read_bytes())
    assert Path("real.json").stat().st_mode & 0o777 == 0o600
    assert Path("link.json").is_symlink()
    assert Path(os.devnull).is_char_device()


@linux
@pytest.mark.parametrize("words", ["analyze hills.csv", "--help"])
def test_a_full_standard_output(words):
    with open("/dev/full", "w") as full:
        status, line = process(words, stdout=full)
    assert status == 2
    assert "standard output: No space left" in line


@linux
@pytest.mark.parametrize(
    ("words", "module"), [("analyze hills.csv", "numpy"), ("--no-browser", "streamlit.config")]
)
def test_ctrl_c_during_start_up(words, module):
    press = f"""import signal
signal.signal(signal.SIGINT, signal.default_int_handler)
class Press:
    def find_spec(name, *_):
        if name == {module!r}: os.kill(os.getpid(), signal.SIGINT)
sys.meta_path.insert(0, Press)"""
    assert process(words, press) == (130, "plhsi: Interrupted.\n")


@linux
@pytest.mark.parametrize("event", ["subprocess.Popen", "os.rename"])
def test_a_command_that_is_stopped_leaves_no_temporary_copy(event):
    shutil.copy(INPUTS / "hills_workbook.xlsx", "book.xlsx")
    stop = f"sys.addaudithook(lambda name, _: name == {event!r} and os.kill(os.getpid(), 15))"
    assert process("analyze book.xlsx --save a.json", stop)[0] == 128 + signal.SIGTERM
    assert sorted(os.listdir()) == ["book.xlsx", "hills.csv"]


@linux
def test_a_model_too_large_for_the_memory_is_refused_before_it_is_built():
    Path("t.csv").write_text("g,y\n" + "".join(f"c{k % 190},{k % 7}.5\n" for k in range(100_000)))
    limit = """import resource, plhsi_engine.cli.analyze
size = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize() + 450_000_000
resource.setrlimit(resource.RLIMIT_AS, (size, size))"""
    status, line = process("analyze t.csv --predictors g", limit)
    assert status == 2
    assert "100,000 rows and 189 columns needs at least 0.6 GB" in line


@pytest.mark.parametrize("where", ["study.workbench.Problem", "study.saved.asdict"])
def test_running_out_of_memory_anywhere(refusal, monkeypatch, where):
    monkeypatch.setattr(f"plhsi_engine.{where}", lambda *_: bytes(2**60))
    assert "not enough memory" in refusal("hills.csv --save a.json")
    assert os.listdir() == ["hills.csv"]
