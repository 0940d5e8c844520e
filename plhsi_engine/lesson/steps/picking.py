"""Step 2: test the most extreme row of pure noise, again and again."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ...common.arrays import Floats
from ...common.formatting import format_p
from ...method.distributions.normal import log_naive
from ...views import theme
from ...views.theme import LINES, curve, padded
from ..controls import Counter
from ..panels import axis, histogram, panel, rows
from ..samples import MODEL, SETS, PValues, pure_noise
from ..step import Answer, Panels, Question, Step, Text, share

DRAWN = Counter("Draw more data sets", (1, 10, 100), SETS)


@dataclass(frozen=True, eq=False)
class Picked:
    """The latest data set with its most extreme `row`, and the naive p-values so far.

    `extreme` has those of each set's most extreme row, and `in_advance` those of its first row.
    """

    x: Floats
    y: Floats
    fitted: Floats
    row: int
    extreme: PValues
    in_advance: PValues


def picked(count: int) -> Picked:
    extreme, in_advance = np.array([_naive_pvalues(number) for number in range(count)]).T
    latest = pure_noise(count - 1)
    y, row = latest.problem.y, int(latest.flagged(1).argmax())
    fitted = y - latest.problem.fit(MODEL.estimator).residuals
    return Picked(latest.x, y, fitted, row, PValues(extreme), PValues(in_advance))


@lru_cache(maxsize=SETS)
def _naive_pvalues(number: int) -> Floats:
    draw, first = pure_noise(number), np.arange(MODEL.n) == 0
    return np.exp(log_naive(np.concatenate([*map(draw.distances, (draw.flagged(1), first))])))


def _reading(view: Picked) -> str:
    extreme = view.extreme
    return (
        f"The latest naive p-value is {format_p(np.log(extreme.values[-1]))}. So far the most "
        f"extreme row has p < 0.05 in **{share(extreme.small)}**, and a row named in advance in "
        f"**{share(view.in_advance.small)}**."
    )


def _panels(view: Picked) -> Panels:
    ends, is_picked = [view.x.argmin(), view.x.argmax()], np.arange(len(view.x)) == view.row
    data = [
        curve(view.x[ends], view.fitted[ends], "LAD", LINES["robust fit"]),
        *rows(view.x, view.y, is_picked, view.row),
    ]
    honest = view.in_advance.counts
    outline = np.linspace(0, 1, len(honest) + 1).repeat(2)[1:-1], honest.repeat(2)
    pvalues = [
        histogram(view.extreme, "Most extreme row", theme.NAIVE),
        curve(*outline, "Row named in advance", {"color": theme.INK, "width": 2.5}),
    ]
    top = 1.08 * max(view.extreme.counts.max(), honest.max(), 5)
    x = axis("Predictor (x)", *padded(view.x, 0.08))
    y = axis("Response (y)", *padded(np.r_[view.y, view.fitted], 0.08))
    pvalue, sets = axis("Naive p-value", 0, 1), axis("Data sets", -top / 100, top)
    return (
        panel(f"Data set {len(view.extreme.values)} and its LAD fit", data, x, y),
        panel("The p-values so far", pvalues, pvalue, sets),
    )


TEXT = Text(
    "Picking",
    "Pick the most extreme row, and its p-value misleads.",
    f"Each data set here has {MODEL.n} rows of pure noise around a line: there is no outlier "
    "to find. An honest p-value is then equally likely to fall anywhere from 0 to 1, and is "
    "below 0.05 one time in twenty. But we flag the row farthest from the fit, and then test "
    "it as if we had named it in advance. That is the **naive** p-value.",
    "Draw a few data sets one by one, then hundreds.",
    rf"""
The data are $y_i = \beta_0 + \beta_1 x_i + \varepsilon_i$, with independent normal noise of known
standard deviation $\sigma = 1$. The statistic for a row is its response less what least squares
on the other rows predicts for it. That is a weighted sum $z = \eta^\top y$, with standard error
$s = \sigma\lVert\eta\rVert$, and

$$
p_\text{{naive}} = 2\,\Phi(-\lvert z\rvert / s),
$$

where $\Phi$ is the standard normal distribution function. This is uniform if $\eta$ is fixed
before $y$ is seen. Here $y$ chose the row, and so chose $\eta$. The smallest of {MODEL.n}
independent honest p-values is below 0.05 with a chance of
$1 - 0.95^{{{MODEL.n}}} = {1 - 0.95**MODEL.n:.2f}$, which is roughly what happens.
""",
)

QUESTION = Question(
    "Why are the most extreme row's p-values so often small?",
    Answer(
        "Some of these data sets hold real outliers.",
        "None does. Every row is drawn in the same way, so every alarm here is false.",
    ),
    Answer(
        f"{MODEL.n} rows are too few for the test.",
        "The same test is honest for the row named in advance. With more rows the most "
        "extreme one lies farther out, so the trouble grows.",
    ),
    Answer(
        "The same data chose the row and then tested it.",
        "The row was picked for being far out, and the test then acts surprised that it is.",
        right=True,
    ),
)

STEP = Step("2", DRAWN, picked, _reading, _panels, TEXT, QUESTION)
