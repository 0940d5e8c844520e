"""The manual's commands run, and its links lead somewhere."""

import argparse
import re
import shutil

import pytest

from plhsi_engine.cli import analyze, main
from tests.support.problems import DATASETS, ROOT

DOCS = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def read(path):
    return path.read_text(encoding="utf-8")


def test_the_command_lines_examples_run(tmp_path, monkeypatch, capsys):
    shutil.copy(DATASETS / "hills.csv", tmp_path)
    monkeypatch.chdir(tmp_path)
    commands = re.findall(r"^plhsi (analyze .*)", "".join(map(read, DOCS)), re.MULTILINE)
    assert len(commands) >= 6
    for command in commands:
        assert main(command.split()) == 0
        assert "Knock Hill" in capsys.readouterr().out


def test_every_flag_of_analyze_is_documented():
    analyze.add_arguments(parser := argparse.ArgumentParser(add_help=False))
    manual = read(ROOT / "docs" / "command-line.md") + read(ROOT / "docs" / "files.md")
    assert [flag for flag in parser._option_string_actions if f"`{flag}" not in manual] == []


@pytest.mark.parametrize("page", DOCS, ids=lambda path: path.name)
def test_links_lead_somewhere(page):
    prose = re.sub(r"(?s)```.*?```", "", read(page))
    for name, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", prose):
        target = page.parent / name if name else page
        assert target.exists()
        if anchor:
            titles = re.findall(r"^#+ (.*)", read(target), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", t.lower()).replace(" ", "-") for t in titles]
