"""Step 5a: the normal cut to 𝒵, and its p-values on pure noise."""

from dataclasses import dataclass

import numpy as np

from ...analysis.results import SelectiveTest
from ...common.formatting import format_p
from ...method.intervals import IntervalSet
from ...views import theme
from ...views.region.density import Curve, Density, density
from ...views.theme import LINES, curve, faded, joined
from ..controls import Slider
from ..panels import CURSOR, axis, histogram, honest_level, panel, shaded
from ..samples import SETS, SLIDE, WINDOW, PValues, in_view, once, pure_noise, retest
from ..step import Answer, Panels, Question, Step, Text, tenths

CUT = Slider(SLIDE.label, 2.8, 5.0, 0.1, 3.0)


@dataclass(frozen=True, eq=False)
class Cut:
    """`naive` and `selective` are the p-values of step 2's data sets."""

    test: SelectiveTest
    region: IntervalSet
    curves: Density
    naive: PValues
    selective: PValues


def cut(z: float) -> Cut:
    test = retest(z)
    assert test is not None, "the slider stays within 𝒵"
    return Cut(test, in_view(), density(test, WINDOW), *_on_noise())


@once
def _on_noise() -> tuple[PValues, PValues]:
    tests = (pure_noise(number).analysis(1).tests[0] for number in range(SETS))
    naive, selective = np.array([(test.naive_pvalue, test.pvalue) for test in tests]).T
    return PValues(naive), PValues(selective)


def _reading(view: Cut) -> str:
    test = view.test
    return (
        f"At z = {tenths(test.statistic)} the naive p-value is {format_p(test.log_naive_pvalue)} "
        f"and the selective one is **{format_p(test.log_pvalue)}**. On step 2's pure noise, "
        f"{view.naive.small.value:.0%} of the naive p-values are below 0.05, and "
        f"**{view.selective.small.value:.1%}** of the selective ones."
    )


def _panels(view: Cut) -> Panels:
    z, curves = view.test.statistic, view.curves
    top = 1.1 * max(10 ** heights.max() for _, heights in curves.truncated)
    fill = {"fill": "toself", "fillcolor": faded(theme.SELECTIVE, 0.6)}
    densities = [
        curve(curves.whole[0], 10 ** curves.whole[1], "Normal", LINES["naive"]),
        curve(*_closed(curves.truncated), "Cut and rescaled", LINES["selective"] | {"width": 2.5}),
        curve(*_closed(curves.tail), "Tail: half of p", {"width": 0}, **fill),
        curve([z, z], [0, top], "z", CURSOR),
    ]
    pvalues = [
        histogram(view.selective, "Selective p-values", theme.SELECTIVE),
        honest_level(view.selective),
    ]
    estimate = axis("Estimated shift (z)", -6.5, 6.5, dtick=2)
    height = axis("Density", 0, top)
    pvalue = axis("Selective p-value", 0, 1)
    sets = axis("Data sets", 0, 4 * view.selective.even)
    bands = shaded(view.region)
    return (
        panel("Where noise alone would put z", densities, estimate, height, shapes=bands),
        panel("Step 2's data sets, retested", pvalues, pvalue, sets),
    )


def _closed(curves: list[Curve]) -> Curve:
    """From log densities to outlines that stand on the axis."""
    return joined([(np.r_[x[0], x, x[-1]], np.r_[0, 10**y, 0]) for x, y in curves])


TEXT = Text(
    "Cut",
    "Cut the normal curve to 𝒵, and the p-value is honest again.",
    "By noise alone, z would follow the dashed normal curve. But we make this test only when "
    "z lands in 𝒵, so the fair comparison is with those values alone. Cut away the rest, and "
    "rescale what is left to an area of 1. This is called **conditioning** on the selection. "
    "The tail beyond z, doubled, is the **selective** p-value.",
    "Raise z until the selective p-value is below 0.05.",
    r"""
If the row's true shift is $\mu$, then given the flagged rows and the remainder $a$, the statistic
is normal with mean $\mu$ and standard error $s$, truncated to $\mathcal Z$. Its distribution
function is

$$
F_\mu(z) = \frac{P(Z \le z \text{ and } Z \in \mathcal Z)}{P(Z \in \mathcal Z)},
\qquad Z \sim N(\mu, s^2).
$$

A continuous variable put into its own distribution function is uniform. So when $\mu = 0$,

$$
p_\text{selective} = 2 \min\{F_0(z),\ 1 - F_0(z)\}
$$

is uniform for every $a$ and every flagged set, and therefore over all data sets too. The
histogram checks this: each of its data sets has a region of its own.
""",
)

QUESTION = Question(
    "At z = 3 the naive p-value is below 0.05 and the selective one is not. Why?",
    Answer(
        "The selective test assumes more noise.",
        "Both use the same normal curve. The selective test only leaves out the part of it "
        "that would not have led to this test.",
    ),
    Answer(
        "It is multiplied by the number of rows.",
        "That is Bonferroni's way. Here nothing is counted: the tail is measured against "
        "what is left of the curve.",
    ),
    Answer(
        "Among the values that flag these rows, 3 is ordinary.",
        "A row must be far out to be flagged at all. Only what goes beyond that is evidence.",
        right=True,
    ),
)

STEP = Step("5a", CUT, cut, _reading, _panels, TEXT, QUESTION)
