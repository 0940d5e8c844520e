"""Presentation reads results and never the method's insides, and few files know of the scan."""

import ast

from tests.support.problems import ROOT

PRESENTATION = (
    "plhsi_engine/views/",
    "plhsi_engine/report/",
    "plhsi_engine/study/",
    "pages/",
    "streamlit_app.py",
)

# Outside `method/`, only these ask whether the scan is in use.
KNOW_THE_SCAN = {
    "plhsi_engine/analysis/methods/__init__.py",  # Chooses the method.
    "plhsi_engine/analysis/methods/scanning.py",  # Runs it.
    "plhsi_engine/analysis/analyze.py",  # Hands out its steps.
    "plhsi_engine/diagnostics/finding.py",  # The checks lie below `analysis`.
    "plhsi_engine/views/answer/selection.py",  # Draws its steps.
}


def files_using(*attributes):
    paths = [ROOT / "streamlit_app.py"]
    paths += [path for top in ("plhsi_engine", "pages") for path in (ROOT / top).rglob("*.py")]
    return {
        path.relative_to(ROOT).as_posix()
        for path in paths
        for node in ast.walk(ast.parse(path.read_bytes()))
        if isinstance(node, ast.Attribute) and node.attr in attributes
    }


def test_presentation_never_reaches_into_the_selection_event():
    files = files_using("event", "family")
    assert "plhsi_engine/analysis/analyze.py" in files
    assert {name for name in files if name.startswith(PRESENTATION)} == set()


def test_only_a_few_files_ask_whether_the_scan_is_in_use():
    files = files_using("stepwise", "scan")
    assert {name for name in files if not name.startswith("plhsi_engine/method/")} == KNOW_THE_SCAN
