"""What is slow to import stays off the common path."""

import subprocess
import sys

import pytest

from tests.support.problems import ROOT

SLOW = [
    "plotly",
    "streamlit",
    "scipy.stats",
    "scipy.optimize",
    "scipy.integrate",
    "scipy.sparse",
    "xlsxwriter",
]
ANALYZE = (
    "from plhsi_engine.cli import main; assert main(['analyze', 'hills', '--format', '{}']) == 0"
)


@pytest.mark.parametrize(
    "code",
    [
        "import plhsi_engine.public, plhsi_engine.study",
        *map(ANALYZE.format, ["table", "csv", "json"]),
    ],
)
def test_nothing_slow_is_loaded(code):
    code += f"\nimport sys; sys.exit(' '.join(set({SLOW}) & set(sys.modules)) or 0)"
    done = subprocess.run([sys.executable, "-c", code], cwd=ROOT, capture_output=True, check=False)
    assert done.returncode == 0, done.stderr
