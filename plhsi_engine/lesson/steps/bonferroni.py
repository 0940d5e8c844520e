"""Step 3: how often noise and a real outlier clear the naive hurdle, and Bonferroni's."""

import math
from dataclasses import dataclass

import numpy as np
import plotly.graph_objects as go

from ...common.arrays import Floats
from ...method.distributions.normal import normal_quantile
from ...simulation import Rate
from ...views import theme
from ...views.theme import LINES, Spec, curve
from ..controls import Slider
from ..panels import UNLISTED, axis, panel, spread
from ..samples import ALPHA, MODEL, SETS, SHIFT, once, pure_noise, with_outlier
from ..step import Answer, Panels, Question, Step, Text

FLAGGED = Slider("Rows flagged in each data set (K)", 1, 5, 1, 1)

OUTLIER_SETS = 300
_FARTHEST = 8.0


@dataclass(frozen=True, eq=False)
class Hurdles:
    """Distances in standard errors, and the distance that each method asks for.

    `noise` has one flagged row of each data set; `outliers` has the shifted row, where flagged.
    """

    k: int
    noise: Floats
    outliers: Floats

    @property
    def sets(self) -> int:
        """How many sets of rows could have been flagged."""
        return math.comb(MODEL.n, self.k)

    def hurdle(self, method: str) -> float:
        return normal_quantile(1 - ALPHA / (self.sets if method == "bonferroni" else 1))

    def passing(self, distances: Floats, method: str) -> Rate:
        return Rate(int((distances > self.hurdle(method)).sum()), len(distances))


def hurdles(k: int) -> Hurdles:
    return _every_k()[FLAGGED.index(k)]


@once
def _every_k() -> list[Hurdles]:
    noise = [pure_noise(number) for number in range(SETS)]
    shifted = [with_outlier(number) for number in range(OUTLIER_SETS)]
    found = []
    for k in map(int, FLAGGED.positions):
        # The rows are in random order, so the first flagged one is a random one of them.
        by_chance = [draw.distances(draw.flagged(k))[0] for draw in noise]
        real = [draw.distances(rows)[0] for draw in shifted if (rows := draw.flagged(k))[0]]
        found.append(Hurdles(k, np.array(by_chance), np.array(real)))
    return found


def _reading(view: Hurdles) -> str:
    naive, bonferroni = (view.passing(view.noise, m).value for m in ("naive", "bonferroni"))
    before, after = (view.passing(view.outliers, m).value for m in ("naive", "bonferroni"))
    by_chance = " (at most 5% in the long run)" if bonferroni > ALPHA else ""
    return (
        f"Bonferroni multiplies by {view.sets:,}. False alarms fall from {naive:.1%} to "
        f"**{bonferroni:.1%}**{by_chance}, and the real outliers found from {before:.1%} to "
        f"**{after:.1%}**."
    )


def _panels(view: Hurdles) -> Panels:
    noise = spread(view.noise, 0.25, _FARTHEST, "Noise", theme.UNFLAGGED)
    outliers = spread(view.outliers, 0.25, _FARTHEST, "Real outliers", theme.FLAGGED)
    return (
        _with_hurdles("Flagged rows that are noise", noise, view.noise, view),
        _with_hurdles("Flagged rows that are outliers", outliers, view.outliers, view),
    )


def _with_hurdles(title: str, histogram: Spec, distances: Floats, view: Hurdles) -> go.Figure:
    top, traces, notes = 0.3, [histogram | UNLISTED], []
    for method, height in (("naive", 0.97), ("bonferroni", 0.86)):
        hurdle, label = view.hurdle(method), f"{method.capitalize()} hurdle: p = 0.05"
        traces.append(curve([hurdle] * 2, [0, height * top], label, LINES[method] | {"width": 3}))
        passing = view.passing(distances, method).value
        text = f' <span style="color:{LINES[method]["color"]}">{passing:.1%} →</span>'
        notes.append(
            {"text": text, "x": hurdle, "y": height * top, "yanchor": "top"}
            | {"xanchor": "left", "showarrow": False, "font": {"size": 15}}
        )
    x = axis("Distance out, in standard errors", 0, _FARTHEST)
    y = axis("Share of the tested rows", 0, top, tickformat=".0%")
    return panel(title, traces, x, y, annotations=notes)


TEXT = Text(
    "Bonferroni",
    "Bonferroni stops the false alarms, and loses real outliers.",
    "**Bonferroni's** remedy multiplies the naive p-value by the number of sets of rows that "
    "could have been flagged. To count as an outlier, a row must then clear a hurdle much "
    "farther out. Noise seldom gets that far. But the number of sets soars as more rows are "
    "flagged, and soon most real outliers fall short too.",
    "Flag more rows. Watch Bonferroni's hurdle.",
    rf"""
Among $n$ rows there are $\binom{{n}}{{K}}$ ways to flag $K$, so

$$
p_\text{{Bonferroni}} = \min\left\{{1,\ \binom{{n}}{{K}}\, p_\text{{naive}}\right\}}.
$$

The chance that at least one of several events happens is at most the sum of their chances. So
the false positive rate is at most the significance level $\alpha = 0.05$, whichever set the data
pick. The bound is nearly tight for $K = 1$, and very loose beyond.

In the first picture, one flagged row is tested in each of step 2's {SETS} data sets. In the second,
one row in each of {OUTLIER_SETS} further sets is shifted by ${SHIFT:g}\sigma$, and is tested if it
is flagged. The share of those tests that succeed is the **power**.
""",
)

QUESTION = Question(
    "With 5 rows flagged, Bonferroni does not call your row an outlier. What follows?",
    Answer(
        "Little: it misses most real outliers of this size too.",
        "A test with little power says little when it finds nothing.",
        right=True,
    ),
    Answer(
        "The row is almost surely fine.",
        "Set K to 5 and look at the second picture. All those rows are real outliers, "
        "and most fall short of the hurdle.",
    ),
    Answer(
        "The naive p-value should be used after all.",
        "It would find more, but the first picture shows how often it calls noise an "
        "outlier. The next steps find a third way.",
    ),
)

STEP = Step("3", FLAGGED, hurdles, _reading, _panels, TEXT, QUESTION)
