"""What each panel of the model check shows and says."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy import special

from ...common.arrays import Floats
from ...diagnostics.curvature import most_curved
from ...diagnostics.finding import Finding, has_noise, ordinary
from ...method.noise import robust_scale
from ...study import Study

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
    if not (count := len(study.result.faults)):
        return "The checks find nothing wrong with the model."
    return f"{count} of the 4 checks find{'s' * (count == 1)} something wrong."


def caveat(study: Study) -> str:
    few = "With so few rows, they could find next to nothing. " * (len(study.rows) < _FEW)
    return f"{few}The checks look at the ordinary rows, and speak only of a plain fault."


def panels(study: Study) -> list[CheckView]:
    event, found = study.result.event, {finding.kind: finding for finding in study.result.faults}
    problem, shown = event.problem, []
    if not has_noise(event):
        return [CheckView(kind, ask, good, _NO_NOISE) for kind, (ask, good, _) in _WORDS.items()]
    core = ordinary(event)
    r = core.residuals / event.noise.sigma
    r = r / (np.std(r[core.rows]) or 1.0)
    fitted = (problem.y - core.residuals) * problem.levels
    varies = np.ptp(fitted) > 4 * event.fit.tolerance * np.max(problem.levels)

    def add(kind: str, lacking: str, **plot: Any) -> None:
        question, good, fine = _WORDS[kind]
        said = found[kind].sentence(event.names) if kind in found else lacking or fine
        shown.append(
            CheckView(kind, question, good, said, found.get(kind), **({} if lacking else plot))
        )

    name = most_curved(event)[0] or next(iter(problem.numbers), "")
    lacking = "No predictor is a number, so there is no line to bend." * (not name)
    add("curvature", lacking, x=problem.numbers.get(name), y=r, x_name=name)
    lacking = "Every row has the same fitted value, so there is nothing to compare." * (not varies)
    names = {"x_name": f"Fitted {study.response}", "y_name": "Size of the residual"}
    add("spread", lacking, x=fitted, y=np.abs(r), **names)
    normal = special.ndtri((r.argsort().argsort() + 0.5) / len(r))
    lacking = "Correlated rows are no sample of one shape." * (event.noise.covariance is not None)
    add("not normal", lacking, x=normal, y=r, x_name="If the noise were normal")
    distances = problem.distances
    if distances.columns:  # Under the plain fit, a row that has pulled it would look fine.
        resisted = (problem if problem.model.resist_leverage else problem.resisting()).lad
        r = resisted.ranked / (robust_scale(resisted) or 1.0)
    lacking = "No predictor has enough distinct values to be unusual." * (not distances.columns)
    plot = {"x": np.sqrt(distances.squares), "y": r, "limit": float(np.sqrt(distances.limit))}
    add("leverage", lacking, **plot, x_name="Robust distance of the predictors")
    if problem.model.resist_leverage and distances.columns:
        shown[-1] = replace(shown[-1], verdict="Rows right of the line have less say in the fit.")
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
