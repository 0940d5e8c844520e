"""The product as it is installed and hosted."""

import os
import re
import subprocess
import sys
import time
import tomllib
import zipfile

from hatchling.builders.wheel import WheelBuilder

from benchmarks import classroom
from benchmarks.serving import serving
from benchmarks.visitor import Visitor, socket_of
from pages.components.frame import PAGES
from plhsi_engine.tables import MAX_FILE_BYTES
from tests.support.problems import ROOT


def test_a_wheel_starts_every_page_from_any_folder(tmp_path, monkeypatch):
    (wheel,) = WheelBuilder(str(ROOT)).build(directory=str(tmp_path), versions=["standard"])
    with zipfile.ZipFile(wheel) as archive:
        archive.extractall(site := tmp_path / "site")
    assert {path.name.partition("-")[0] for path in site.iterdir()} == {"plhsi", "plhsi_engine"}
    monkeypatch.setenv("PYTHONPATH", str(site))
    where = [sys.executable, "-c", "import plhsi_engine; print(plhsi_engine.__file__)"]
    assert str(site) in os.fsdecode(subprocess.check_output(where, cwd=tmp_path))
    with serving(cwd=tmp_path) as (url, _):
        for script in PAGES.values():
            with socket_of(url) as socket:
                name = script.removeprefix("pages/").removesuffix(".py")
                screen = Visitor(socket, "" if name == "streamlit_app" else name).screen
            assert screen.faults == []
            assert screen.texts


def test_the_configuration_keeps_data_on_the_machine():
    config = tomllib.loads((ROOT / ".streamlit" / "config.toml").read_text())
    assert config["server"]["address"] == "127.0.0.1"
    assert config["browser"]["gatherUsageStats"] is False
    assert config["server"]["maxUploadSize"] * 2**20 == MAX_FILE_BYTES


def test_first_visitors_wait_at_one_import_for_the_whole_engine():
    """Otherwise some of a class that arrives at a fresh server sees half-imported modules."""
    for script in PAGES.values():
        source = (ROOT / script).read_text(encoding="utf-8")
        assert re.search(r"^\w+ (?:pages|plhsi)\S*", source, re.M)[0] == "from pages.components"
    listing = [sys.executable, "-c", "import sys, pages.components; print(*sys.modules)"]
    loaded = set(subprocess.check_output(listing, cwd=ROOT, text=True).split())
    packages = {
        ".".join(init.parent.relative_to(ROOT).parts)
        for top in ("plhsi_engine", "pages")
        for init in ROOT.glob(f"{top}/**/__init__.py")
        if "\nfrom ." in init.read_text(encoding="utf-8")
    }
    assert packages - loaded == {"plhsi_engine.cli"}


def test_thirty_visitors_each_get_their_own_answer():
    students = [classroom.student(seat, moves=2) for seat in range(30)]
    assert len({str(student.answers.values()) for student in students}) == 30
    with serving() as (url, _):
        assert len(classroom.lesson(url, students, pause=0)) == 60


def test_the_pages_are_loaded_before_the_first_visitor(tmp_path):
    marker = tmp_path / "loaded"
    program = f"""
import sys, threading, time, pathlib
from plhsi_engine.cli import main
def watch():
    while "plhsi_engine.views.finished" not in sys.modules:
        time.sleep(0.05)
    pathlib.Path({str(marker)!r}).touch()
threading.Thread(target=watch, daemon=True).start()
main(["--no-browser", "--port", sys.argv[1]])
"""
    with serving([sys.executable, "-c", program]):
        for _ in range(1200):
            if not marker.exists():
                time.sleep(0.05)
    assert marker.exists()
