"""Step 7a: selective tests of pure noise, with a wrong σ."""

from dataclasses import dataclass

import numpy as np
import plotly.graph_objects as go

from ...common.arrays import Floats
from ...method.noise import SigmaWithout
from ...views import theme
from ...views.theme import LINES, curve
from ..controls import Choice
from ..panels import axis, histogram, honest_level, panels, spread
from ..samples import FEW_SETS, MODEL, SIGMA, PValues, once, pure_noise
from ..step import Answer, Question, Step, Text, share

SOURCE = Choice(
    "Take the noise level (σ) from",
    {"known": "The truth", "unflagged": "Unflagged rows", "estimated": "All but wild rows"},
    "known",
)
FLAGGED_ROWS = 5


@dataclass(frozen=True, eq=False)
class Scaled:
    """Each data set's σ, and the selective p-values of all their flagged rows."""

    source: str
    sigmas: Floats
    pvalues: PValues

    @property
    def typical(self) -> float:
        return float(np.median(self.sigmas))


def scaled(source: str) -> Scaled:
    return _every_source()[source]


@once
def _every_source() -> dict[str, Scaled]:
    return {source: _scaled(source) for source in SOURCE.options}


def _scaled(source: str) -> Scaled:
    sigmas, pvalues = [], []
    for draw in map(pure_noise, range(FEW_SETS)):
        unflagged = SigmaWithout(np.flatnonzero(draw.flagged(FLAGGED_ROWS)).tolist())
        sigma = SIGMA if source == "known" else unflagged if source == "unflagged" else None
        result = draw.analysis(FLAGGED_ROWS, sigma)
        sigmas.append(result.sigma)
        pvalues += [test.pvalue for test in result.tests]
    return Scaled(source, np.array(sigmas), PValues(np.array(pvalues)))


def _reading(view: Scaled) -> str:
    sigma = (
        f"With the true σ of {SIGMA:g}"
        if view.source == "known"
        else f"The estimate of σ is typically {view.typical:.2f}, where the truth is {SIGMA:g}. "
        "With it"
    )
    return (
        f"{sigma}, **{share(view.pvalues.small)}** selective p-values on pure noise are below "
        "0.05. The aim is 5%."
    )


def _figure(view: Scaled) -> go.Figure:
    traces = [
        spread(view.sigmas, 0.1, 1.6, "The σ used", theme.UNFLAGGED, centred=True),
        curve([SIGMA] * 2, [0, 1.05], "The true σ", LINES["cut-off"]),
        histogram(view.pvalues, "Selective p-values", theme.SELECTIVE),
        honest_level(view.pvalues),
    ]
    sigma = axis("Noise level (σ)", 0, 1.6)
    sets = axis("Share of the data sets", 0, 1.05, tickformat=".0%")
    pvalue = axis("Selective p-value", 0, 1)
    tested = axis("Flagged rows", 0, 7 * view.pvalues.even)
    left = "The noise level that is used", sigma, sets
    return panels(traces, left, ("The p-values on pure noise", pvalue, tested))


TEXT = Text(
    "Noise",
    "The guarantee needs the true noise level.",
    "So far we knew the **noise level** σ, the typical distance of an ordinary row from the "
    "line. It is tempting to estimate it from the unflagged rows. But those were kept for "
    "lying close to the fit, so σ comes out too small and the flagged rows look wilder than "
    "they are. Leaving out only wild rows does far better, though it is not exact.",
    "Take σ from the unflagged rows, then from all but wild rows.",
    rf"""
The region $\mathcal Z$ does not depend on $\sigma$, but the standard error
$s = \sigma\lVert\eta\rVert$ does, and far tails are very sensitive to it. The theory takes $\sigma$
as fixed before the data are seen.

Each of {FEW_SETS} sets of pure noise has its {FLAGGED_ROWS} largest residuals flagged and tested.

- **Unflagged rows:** $\hat\sigma^2$ is the mean squared residual of least squares on the other
  {MODEL.n - FLAGGED_ROWS} rows.
- **All but wild rows:** least squares on the rows within five robust standard deviations of the
  LAD fit, with the usual correction for degrees of freedom. It does not depend on what is
  flagged. The Analyze page uses it when $\sigma$ is not given, and calls the p-values approximate.
""",
)

QUESTION = Question(
    "Which noise level keeps the selective p-values exact?",
    Answer(
        "One estimated after removing the flagged rows.",
        "That is the worst of the three: removing the largest residuals shrinks the estimate.",
    ),
    Answer(
        "Any estimate, since conditioning allows for it.",
        "Conditioning allows for the choice of rows only. A good estimate comes close, but "
        "carries no guarantee.",
    ),
    Answer(
        "The true one, known from outside these data.",
        "The stated precision of an instrument, or a long earlier record, can supply it.",
        right=True,
    ),
)

STEP = Step("7a", SOURCE, scaled, _reading, _figure, TEXT, QUESTION)
