"""What each panel of the model check shows and says."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy import special

from ...common.arrays import Floats
from ...common.formatting import by_count
from ...diagnostics.finding import Finding
from ...study import Study
from ..answer.model_wording import doubtful_headline

# Under this many rows a check can find next to nothing.
_FEW = 15

_NO_NOISE = "Most rows lie exactly on the fit, so there is nothing to check."


@dataclass(frozen=True, eq=False)
class CheckView:
    """`x` and `y` run over all rows, and are None where the check does not apply.

    `kind` is that of its finding. `good` says what to look for.
    """

    kind: str
    question: str
    good: str
    verdict: str
    finding: Finding | None = None
    x: Floats | None = None
    y: Floats | None = None
    x_name: str = ""
    y_name: str = "Residual ÷ noise level"
    limit: float | None = None


def headline(study: Study) -> str:
    """In one sentence, how many checks find a fault."""
    if any(finding.kind not in _WORDS for finding in study.result.faults):
        return doubtful_headline(study)
    if not (count := len(study.result.faults)):
        return "The checks find nothing wrong with the model."
    return f"{count} of the 4 checks {by_count(count, 'finds', 'find')} something wrong."


def caveat(study: Study) -> str:
    """What the checks cannot be expected to find."""
    few = "With so few rows, they could find next to nothing. " if len(study.rows) < _FEW else ""
    return f"{few}The checks look at the ordinary rows, and speak only of a plain fault."


def panels(study: Study) -> list[CheckView]:
    """The four checks, each with its plot or else the reason that it does not apply."""
    result = study.result
    faults = {finding.kind: finding for finding in result.faults}
    if not (evidence := result.evidence()):
        return [CheckView(kind, ask, good, _NO_NOISE) for kind, (ask, good, _) in _WORDS.items()]
    r, shown = evidence.residuals, []

    def add(kind: str, instead: str = "", **plot: Any) -> None:
        """A panel. Without a finding it says `instead`, or else that all is well."""
        question, good, fine = _WORDS[kind]
        said = faults[kind].sentence(result.names) if kind in faults else instead or fine
        shown.append(CheckView(kind, question, good, said, faults.get(kind), **plot))

    if evidence.predictor is None:
        add("curvature", "No predictor is a number, so there is no line to bend.")
    else:
        add("curvature", x=evidence.predictor, y=r, x_name=evidence.predictor_name)

    if evidence.fitted is None:
        add("spread", "Every row has the same fitted value, so there is nothing to compare.")
    else:
        names = {"x_name": f"Fitted {study.response}", "y_name": "Size of the residual"}
        add("spread", x=evidence.fitted, y=np.abs(r), **names)

    if result.noise.covariance is not None:
        add("not normal", "Correlated rows are no sample of one shape.")
    else:
        normal = special.ndtri((r.argsort().argsort() + 0.5) / len(r))
        add("not normal", x=normal, y=r, x_name="If the noise were normal")

    if not (remote := evidence.remoteness):
        add("leverage", "No predictor has enough distinct values to be unusual.")
    else:
        title = "Robust distance of the predictors"
        add("leverage", x=remote.distances, y=remote.residuals, limit=remote.limit, x_name=title)
        if result.model.resist_leverage:
            resisted = "Rows right of the line have less say in the fit."
            shown[-1] = replace(shown[-1], verdict=resisted)
    return shown


# The question, what good looks like, and what to say when nothing is found.
_WORDS = {
    "curvature": (
        "Does the model follow the data?",
        "Good: the line stays near 0.",
        "No missing curve was found.",
    ),
    "spread": (
        "Is the scatter even?",
        "Good: the line is level.",
        "No plain change in the scatter was found.",
    ),
    "not normal": (
        "Is the noise bell-shaped?",
        "Good: all but a few rows lie in the band.",
        "Apart from any outliers, the noise could be normal.",
    ),
    "leverage": (
        "Do unusual rows pull the fit?",
        "Good: rows right of the line lie near 0.",
        "No row was found to pull the fit to itself.",
    ),
}
