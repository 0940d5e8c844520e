"""`plhsi screen --by` gives all groups the model that most of them ask for."""

import numpy as np
import pandas as pd
import pytest

from tests.support.commands import answer, written

SHAPES = {"line": lambda x: 2 * x, "wave": lambda x: 2 * x + 4 * np.sin(x)}


@pytest.mark.parametrize(
    ("shapes", "curves"),
    [
        ("wave line line", []),
        ("line line wave", []),
        ("wave wave line line", []),
        ("line wave wave", ["x"]),
    ],
)
def test_a_curve_needs_more_than_half_of_the_groups(tmp_path, shapes, curves):
    rng, x = np.random.default_rng(0), np.linspace(-3, 3, 40)
    groups = [
        pd.DataFrame({"site": f"site {k}", "x": x, "y": SHAPES[shape](x) + rng.normal(0, 0.3, 40)})
        for k, shape in enumerate(shapes.split())
    ]
    found = answer("screen", written(pd.concat(groups), tmp_path), "--by site")
    assert found["settings"]["curves"] == curves
