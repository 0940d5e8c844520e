"""Each limit stands in the manual beside what it limits, and each public name stands as code."""

import re
import tomllib

import pytest

import plhsi_engine as plhsi
from plhsi_engine import simulation
from plhsi_engine.common import limits
from plhsi_engine.datasets import EXAMPLES
from plhsi_engine.simulation import scenario
from plhsi_engine.tables import file_limits as files
from tests.support.problems import ROOT

FILE_MB = files.MAX_FILE_BYTES / files.MB


def read(page):
    return (ROOT / page).read_text(encoding="utf-8")


def numbers(text):
    return [int(number.replace(",", "")) for number in re.findall(r"\d+(?:,\d{3})*", text)]


def table_of_limits(page):
    """The numbers in each line's second cell, by its first."""
    section = read(page).partition("\n## Limits\n")[2].partition("\n## ")[0]
    lines = re.findall(r"^\| (.*?) \| (.*?) \|", section, re.MULTILINE)[2:]
    return {what: numbers(limit) for what, limit in lines}


def test_the_limits_of_the_engine():
    stated = table_of_limits("docs/python.md")
    assert stated == {
        "rows": [limits.MAX_ROWS],
        "model columns, dummies included": [limits.MAX_COLUMNS],
        "columns that `proofread` checks": [limits.MAX_PROOFREAD_COLUMNS],
        "flagged rows": [limits.MAX_FLAGGED],
        "rows with a full Σ": [limits.MAX_COVARIANCE_ROWS],
        "rows that change state along one line": [limits.MAX_CROSSINGS],
    }
    assert len(stated) == sum(name.startswith("MAX_") for name in vars(limits))


def test_the_limits_of_the_reader():
    stated = table_of_limits("docs/files.md")
    assert stated == {
        "file": [FILE_MB],
        "table or sheet": [files.MAX_ROWS, files.MAX_COLUMNS, files.MAX_CELLS],
        "line of text": [files.MAX_LINE_CHARACTERS],
        "workbook": [
            files.MAX_UNPACKED_BYTES / files.MB,
            files.MAX_WORKBOOK_SECONDS,
            files.MAX_WORKBOOK_MEMORY / files.MB / 1024,
        ],
    }
    assert sum(map(len, stated.values())) == sum(name.startswith("MAX_") for name in vars(files))


@pytest.mark.parametrize(
    ("page", "place", "limit"),
    [
        ("README.md", "up to # rows", limits.MAX_ROWS),
        ("README.md", "rows and # columns", limits.MAX_PROOFREAD_COLUMNS),
        ("README.md", "# MB", FILE_MB),
        ("docs/hosting.md", "upload may be # MB", FILE_MB),
        ("docs/python.md", "more than # rows", limits.MAX_CROSSINGS),
        ("docs/simulation.md", r"rows \(up to #\)", scenario.MAX_ROWS),
    ],
)
def test_the_limits_in_prose(page, place, limit):
    found = re.findall(place.replace("#", r"(\d[\d,]*)"), " ".join(read(page).split()))
    assert set(numbers(" ".join(found))) == {limit}


def test_the_command_lines_page_lists_the_examples():
    listed = read("docs/command-line.md").partition("or an example:")[2].partition(".")[0]
    assert set(re.findall(r"`(\w+)`", listed)) == set(EXAMPLES)


def test_the_server_lets_through_what_the_reader_takes():
    assert tomllib.loads(read(".streamlit/config.toml"))["server"]["maxUploadSize"] == FILE_MB


@pytest.mark.parametrize(
    ("package", "page"), [(plhsi, "docs/python.md"), (simulation, "docs/simulation.md")]
)
def test_every_public_name_stands_whole_in_code_on_its_page(package, page):
    blocks = re.findall(r"(?s)```py.*?```", text := read(page))
    spans = re.findall(r"`([^`]+)`", re.sub(r"(?s)```.*?```", "", text))
    # `plhsi analyze` is a command, and `result.sensitivity` would be no function.
    named = {match[0] for span in spans if (match := re.match(r"\w+(?=\(|$)", span))}
    named |= set(re.findall(r"(?:\bplhsi\.|(?<![\w.]))(\w+)\(", "".join(blocks)))
    assert set(package.__all__) - named == set()
