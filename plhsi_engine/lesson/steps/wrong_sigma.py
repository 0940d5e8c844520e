"""Step 7a: selective tests of pure noise, with a wrong σ; and the scan, which needs none."""

from dataclasses import dataclass

import numpy as np

from ...common.arrays import Floats
from ...method.noise import SigmaWithout
from ...simulation.scenario import HEAVY_DF
from ...views import theme
from ...views.theme import LINES, curve
from ..controls import Alternatives
from ..panels import axis, histogram, honest_level, panel, spread
from ..remedy import SCAN_SETS, ScannedNoise, remedy
from ..samples import FEW_SETS, MODEL, SIGMA, PValues, once, pure_noise
from ..step import Answer, Panels, Question, Step, Text, share

SOURCE = Alternatives(
    "Take the noise level (σ) from",
    {"known": "Truth", "unflagged": "Unflagged", "estimated": "All but wild", "scan": "Scan"},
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


def scaled(source: str) -> Scaled | ScannedNoise:
    return remedy() if source == "scan" else _every_source()[source]


@once
def _every_source() -> dict[str, Scaled]:
    return {source: _scaled(source) for source in SOURCE.options if source != "scan"}


def _scaled(source: str) -> Scaled:
    sigmas, pvalues = [], []
    for draw in map(pure_noise, range(FEW_SETS)):
        unflagged = SigmaWithout(np.flatnonzero(draw.flagged(FLAGGED_ROWS)).tolist())
        sigma = SIGMA if source == "known" else unflagged if source == "unflagged" else None
        result = draw.analysis(FLAGGED_ROWS, sigma)
        sigmas.append(result.sigma)
        pvalues += [test.pvalue for test in result.tests]
    return Scaled(source, np.array(sigmas), PValues(np.array(pvalues)))


def _reading(view: Scaled | ScannedNoise) -> str:
    if isinstance(view, ScannedNoise):
        return (
            f"Given no σ, the scan confirms a row in **{share(view.normal)}** tables of pure "
            f"noise. The aim is 5%. Heavy tails raise that to {view.heavy.value:.0%}. Its "
            f"**firm** verdicts guard against them and err in **{view.firm.value:.0%}**, but miss "
            "most moderate outliers."
        )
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


def _panels(view: Scaled | ScannedNoise) -> Panels:
    scan = isinstance(view, ScannedNoise)
    used = "Scatter of the other rows" if scan else "The σ used"
    sigmas = [
        spread(view.sigmas, 0.1, 1.6, used, theme.UNFLAGGED, centred=True),
        curve([SIGMA] * 2, [0, 1.05], "The true σ", LINES["cut-off"]),
    ]
    pvalues = [
        histogram(view.pvalues, "Selective p-values", theme.SELECTIVE),
        honest_level(view.pvalues),
    ]
    sigma = axis("Noise level (σ)", 0, 1.6)
    sets = axis("Share of the data sets", 0, 1.05, tickformat=".0%")
    pvalue = axis("Selective p-value", 0, 1)
    tested = axis("Tables" if scan else "Flagged rows", 0, 7 * view.pvalues.even)
    title = "The scan allows for this error in σ" if scan else "The noise level that is used"
    return (
        panel(title, sigmas, sigma, sets),
        panel("The p-values on pure noise", pvalues, pvalue, tested),
    )


TEXT = Text(
    "Noise",
    "A wrong noise level breaks the test. The scan needs none.",
    "So far we knew the **noise level** σ, an ordinary row's typical distance from the line. It "
    "is tempting to estimate it from the unflagged rows. But those were kept for lying close to "
    "the fit, so σ comes out too small. Leaving out only wild rows does far better, though it is "
    "not exact. The remedy is the **scan**: it looks for a gap before the farthest rows, and "
    "allows for not knowing σ.",
    "Take σ from the unflagged rows, then from all but wild rows. End with the scan.",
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
- **The scan** ("Automatic" on the Analyze page) tries each $K$, and confirms the rows that a gap
  separates from the rest. It measures them against the scatter of the other rows, and Student's
  $t$ in place of the normal allows for the error in that. Its $\alpha$ is for a whole table, and
  holds approximately. The picture has the smallest p-value that it reports in each of {SCAN_SETS}
  tables; a verdict takes a little less than 0.05.
- **Firm** verdicts pass again under a $t$ with heavy tails. They are counted
  on {SCAN_SETS} more tables, whose noise is a $t$ with {HEAVY_DF} degrees of freedom.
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

STEP = Step("7a", SOURCE, scaled, _reading, _panels, TEXT, QUESTION)
