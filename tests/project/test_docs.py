"""The manual's commands run, and its links lead somewhere."""

import argparse
import re

import pytest

from plhsi_engine.cli import analyze, main, paper, proofread, simulate
from tests.support.problems import ROOT

DOCS = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def read(path):
    return path.read_text(encoding="utf-8")


MANUAL = "".join(map(read, DOCS))


def flags_of(*commands):
    for command in commands:
        command.add_arguments(parser := argparse.ArgumentParser(add_help=False))
        yield from parser._option_string_actions.items()


def test_the_command_lines_examples_run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    commands = re.findall(r"^plhsi ((?:analyze|screen|proofread) .*)", MANUAL, re.MULTILINE)
    assert len(commands) >= 8
    for command in commands:
        assert main(command.split()) == 0
        printed = capsys.readouterr().out
        if "davis" in command:
            assert ("No cell stands out" if "--correct" in command else "swapped") in printed
        else:
            assert ("Knock Hill" if "proofread" in command else "Bens of Jura") in printed


def test_every_flag_of_analyze_is_explained_by_its_help_or_by_the_manual():
    unexplained = [flag for flag, action in flags_of(analyze) if not action.help]
    assert [flag for flag in unexplained if f"`{flag}" not in MANUAL] == []


def test_every_flag_that_the_manual_names_exists():
    spans = re.findall(r"`(--[^`]*)`", MANUAL)
    lines = re.findall(
        r"^plhsi (?:analyze|screen|proofread|simulate|paper) .*", MANUAL, re.MULTILINE
    )
    named = set(re.findall(r"--[a-z-]+", " ".join(spans + lines)))
    assert named - dict(flags_of(analyze, proofread, simulate, paper)).keys() == {"--help"}


@pytest.mark.parametrize("page", DOCS, ids=lambda path: path.name)
def test_links_lead_somewhere(page):
    prose = re.sub(r"(?s)```.*?```", "", read(page))
    for name, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", prose):
        target = page.parent / name if name else page
        assert target.exists()
        if anchor:
            titles = re.findall(r"^#+ (.*)", read(target), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", t.lower()).replace(" ", "-") for t in titles]
