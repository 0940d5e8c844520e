import json
import shlex
import shutil

import pytest

import plhsi_engine as plhsi
from plhsi_engine.cli import main
from tests.released.recorded import DATA


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """The working folder, with the input files, the saved analyses and the examples in it."""
    for name in "inputs", "saved", "968576a/inputs", "968576a/saved":
        shutil.copytree(DATA / name, tmp_path, dirs_exist_ok=True)
    for name in "stackloss", "hills", "phones", "forbes", "stars":
        shutil.copy(plhsi.example(name), tmp_path / f"{name}.csv")
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.fixture
def output(folder, capsys):
    def run(command):
        status = main(shlex.split(command))
        printed = capsys.readouterr()
        assert status == 0, printed.err
        return printed.out

    return run


@pytest.fixture
def analyzed(output):
    return lambda arguments: json.loads(output(f"analyze {arguments} --format json"))


@pytest.fixture
def screened(output):
    return lambda arguments: json.loads(output(f"screen {arguments} --format json"))
