"""A region is read as programs print it, and what could be misread is refused."""

import json
from math import inf

import numpy as np
import pytest

from plhsi_engine import InputError
from plhsi_engine.analysis.pasted_region import read_region
from plhsi_engine.method.intervals import IntervalSet

REGION = [(-inf, -1.5), (2.25, 3.0), (40.0, inf)]


@pytest.mark.parametrize(
    "text",
    [
        "(−∞, −1.5] ∪ [2.25, 3] ∪ [40, ∞)",
        "𝒵 = ]-inf; -1.5] U [2.25; 3] U [40; +inf[",
        r"$(-\infty, -1.5] \cup \left[2.25, 3\right] \cup [40, \infty)$",
        "z_interval = [[-np.inf, -1.5], [2.25, 3.], [4e1, float('inf')]]",
        "[(-math.inf, np.float64(-1.5)), (mpf('2.25'), 3), (40, Infinity)]",
        "Z <- list(c(-Inf, -1.5), c(2.25, 3), c(40, Inf))",
        "rbind(c(-Inf,-1.5),c(2.25,3),c(40,Inf))",
        "c(-Inf, -1.5, 2.25, 3, 40, Inf)",
        "     [,1] [,2]\n[1,] -Inf -1.5\n[2,] 2.25  3.0\n[3,] 40.00 Inf",
        "[[1]]\n[1] -Inf -1.5\n\n[[2]]\n[1] 2.25 3.00\n\n[[3]]\n[1] 40 Inf",
        "[-Inf -1.5; 2.25 3; 40 Inf]",
        "40\tinf\r\n-inf\t-1.5\r\n2.25\t3\r\n",
        "-inf,-1.5\n2.25,2.5\n2.5,3\n40,inf",
        "-inf to -1.5 or 2.25 to 3 or 40 to inf",
        "[[null, -1.5], [2.25, 3], [40, None]]",
        json.dumps([["-Inf", -1.5], [2.25, 3], [40, "Inf"]], indent=2),
        repr(np.array(REGION)),
        str(np.array(REGION)),
        repr(IntervalSet(REGION)),
        str(IntervalSet(REGION)),
    ],
)
def test_the_usual_spellings_give_the_same_set(text):
    assert list(read_region(text).intervals) == REGION


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("[]", "no interval"),
        ("[3, 3]", "no interval"),
        ("[1, 2] ∪ [3]", "has 1 end"),
        ("[5, 2]", "runs backwards"),
        ("[1,2; 3,4]", "commas within"),
        ("[1,200, 3,400]", "commas within"),
        ("c(1, 5, 2, 6)", "do not rise"),
        ("matrix(c(1, 2, 3, 4), ncol = 2)", '"matrix" is not a number'),
        ("[1, nan]", '"nan" is not a number'),
        ("-5-3", "not a number"),
        ("[1, 2], ..., [8, 9]", "not a number"),
        ("[0, 1e999]", "too large"),
        pytest.param("[1, 2] " * 30_000, "characters", id="too long"),
    ],
)
def test_what_is_unclear_is_refused_with_its_cause(text, cause):
    with pytest.raises(InputError, match=cause):
        read_region(text)


def test_each_end_knows_its_rounding():
    assert read_region("[-12, 0.250] ∪ [1.5e3, inf)").rounding == (
        (-12, 0.5),
        (0.25, 0.0005),
        (1500, 50),
    )
