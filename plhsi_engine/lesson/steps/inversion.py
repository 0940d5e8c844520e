"""Step 5b: the interval that inverts the selective test."""

from dataclasses import dataclass

import numpy as np

from ...analysis.results import SelectiveTest
from ...common.arrays import Floats
from ...method.distributions.normal import Support, log_naive, normal_quantile
from ...method.intervals import IntervalSet
from ...views import theme
from ...views.region.density import Curve
from ...views.theme import LINES, curve, faded, joined
from ..controls import Slider
from ..panels import CURSOR, LEVEL, UNLISTED, Z_AXIS, axis, panel, shaded
from ..samples import ALPHA, SLIDE, in_view, observed, once, retest
from ..step import Answer, Panels, Question, Step, Text, tenths

INVERT = Slider(SLIDE.label, -5.9, 7.9, 0.1, SLIDE.start)

# Holds the interval at every position of the slider.
SHIFTS = np.linspace(-24.0, 12.0, 361)


@dataclass(frozen=True, eq=False)
class Inverted:
    """By method: the p-value of each of `SHIFTS`, and the intervals' outline on each piece of 𝒵.

    Outside 𝒵 there is no test, and so there are no p-values.
    """

    z: float
    test: SelectiveTest | None
    region: IntervalSet
    pvalues: dict[str, Floats]
    outlines: dict[str, list[Curve]]


def inverted(z: float) -> Inverted:
    test, pvalues = retest(z), {}
    if test is not None:
        means = (SHIFTS - z) / test.std_error
        selective = _seen_from(np.array([z])).log_equal_tailed(means[:, None])[:, 0]
        pvalues = {"naive": np.exp(log_naive(means)), "selective": np.exp(selective)}
    return Inverted(z, test, in_view(), pvalues, _outlines())


@once
def _outlines() -> dict[str, list[Curve]]:
    se, level = observed().std_error, 1 - ALPHA
    outlines: dict[str, list[Curve]] = {"naive": [], "selective": []}
    for low, high in in_view():
        # Closer together near the ends, where the limits move fast.
        z = low + (high - low) * np.sin(np.linspace(0.05, np.pi / 2 - 0.05, 60)) ** 2
        reaches = {
            "naive": normal_quantile(level) * np.array([[-1.0], [1.0]]),
            "selective": _seen_from(z).confidence_limits(level),
        }
        for method, reach in reaches.items():
            lower, upper = z + se * reach
            outlines[method].append((np.r_[z, z[::-1]], np.r_[lower, upper[::-1]]))
    return outlines


def _seen_from(zs: Floats) -> Support:
    """𝒵 in standard errors from each z."""
    test = observed()
    return Support.of([(np.array(list(test.region)) - z) / test.std_error for z in zs])


def _reading(view: Inverted) -> str:
    at = f"At z = {tenths(view.z)}"
    if view.test is None:
        return f"{at}, **outside\u00a0𝒵**, this row is not flagged, so it has no interval."
    (low, high), (left, right) = view.test.confidence_interval(), view.test.naive_interval()
    return (
        f"{at} the selective interval runs from **{tenths(low)} to {tenths(high)}**. It is "
        f"{(high - low) / (right - left):.1f} times as long as the naive one, {tenths(left)} to "
        f"{tenths(right)}."
    )


def _panels(view: Inverted) -> Panels:
    low, high = float(SHIFTS[0]), float(SHIFTS[-1])
    tests, intervals, notes = [curve([low, high], [ALPHA] * 2, "p = 0.05", LEVEL)], [], []
    for method, outline in view.outlines.items():
        line, name = LINES[method] | {"width": 2}, method.capitalize()
        shade = faded(LINES[method]["color"], 0.0 if method == "naive" else 0.25)
        intervals.append(curve(*joined(outline), name, line, fill="toself", fillcolor=shade))
        if view.pvalues:
            tests.append(curve(SHIFTS, view.pvalues[method], name, LINES[method]))
    intervals.append(curve([view.z] * 2, [low, high], "z", CURSOR))
    if view.test is None:
        place = {"x": (low + high) / 2, "y": 0.5, "showarrow": False, "font": {"size": 15}}
        notes.append(place | {"text": "Not flagged, so not tested"})
    else:
        limits, bold = view.test.confidence_interval(), {"color": theme.SELECTIVE, "width": 8}
        tests.append(curve(limits, [ALPHA] * 2, "95% interval", bold))
        intervals.append(curve([view.z] * 2, limits, "95% interval", bold, **UNLISTED))
    shift, pvalue = axis("True shift (μ)", low, high), axis("p-value", 0, 1.03)
    return (
        panel("Testing every true shift", tests, shift, pvalue, annotations=notes),
        panel("The intervals, at every z", intervals, Z_AXIS, shift, shapes=shaded(view.region)),
    )


TEXT = Text(
    "Interval",
    "Turn the test round for an interval, which can be very long.",
    "We can test any true shift, not only 0. Those that are not rejected form the 95% "
    "**selective interval**. Now let z sit just inside an end of 𝒵, with a wide gap beyond "
    "it. A true shift far out in that gap would push z against this very end, so the test "
    "cannot rule it out. The interval is long because the data say little.",
    "Slide z to the far left, just inside 𝒵.",
    r"""
$F_\mu(z)$ falls as $\mu$ rises, so the shifts that are not rejected form an interval:

$$
\{\mu : \alpha/2 \le F_\mu(z) \le 1 - \alpha/2\}, \qquad \alpha = 0.05.
$$

It holds the true shift in 95% of the data sets that flag these rows. The naive interval,
$z \pm 1.96\,s$, makes no such promise.

If $z$ lies a short distance $d$ inside an end of $\mathcal Z$ with nothing beyond it, the limit on
that side is about $s^2 \ln(2/\alpha) / d$ away, which grows without bound as $d$ shrinks. Another
piece of $\mathcal Z$ beyond the gap stops it near the middle of the gap. That is why the interval
stays short at the two inner ends here.
""",
)

QUESTION = Question(
    "A selective interval comes out several times as long as the naive one. What do you do?",
    Answer(
        "Report it: the data say little about this shift.",
        "Much of the information went into the selection, and the interval owns up to that.",
        right=True,
    ),
    Answer(
        "Report the naive interval, which is more precise.",
        "It is shorter only because it ignores the selection. For flagged rows it can miss "
        "the truth far more often than one time in twenty.",
    ),
    Answer(
        "Move the threshold until it is short.",
        "Then the data choose the threshold, and the guarantee is gone. Step 7c shows this.",
    ),
)

STEP = Step("5b", INVERT, inverted, _reading, _panels, TEXT, QUESTION)
