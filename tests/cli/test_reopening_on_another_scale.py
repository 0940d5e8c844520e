"""A saved σ, δ or ξ is in the units of its response, so it goes when the scale changes."""

import pytest

from tests.support.commands import answer


@pytest.mark.parametrize("scale", ["--sqrt", "--log time"])
def test_the_result_is_that_of_a_fresh_analysis(tmp_path, scale):
    saved = tmp_path / "saved.json"
    answer("analyze", "hills", f"--sigma 6 --delta 8 --threshold 15 --save '{saved}'")
    fresh = answer("analyze", "hills", scale)["tests"]
    assert fresh
    assert answer("analyze", saved, scale)["tests"] == fresh
