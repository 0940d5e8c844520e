"""The numbers that the checks of the model look at, for drawing them."""

from typing import NamedTuple

import numpy as np

from ..common.arrays import Floats
from ..method.event import SelectionEvent
from ..method.noise import robust_scale
from ..method.problem import Problem
from ..model.assay_curves import assay_of
from .curvature import most_curved
from .finding import has_noise, ordinary
from .lack_of_fit import dose_order


class Remoteness(NamedTuple):
    """How unusual each row's predictors are. Arrays have shape (n,).

    A robust distance beyond `limit` is unusual. `residuals` are in noise levels, from a fit that
    resists leverage: under the plain fit, a row that has pulled it would look fine.
    """

    distances: Floats
    limit: float
    residuals: Floats


class Evidence(NamedTuple):
    """Arrays have shape (n,), and `residuals` are in noise levels.

    `fitted` is None if it is the same in every row. `predictor` is the most curved one, and None
    if no predictor is a number. `remoteness` is None if none has enough distinct values.
    """

    residuals: Floats
    fitted: Floats | None
    predictor_name: str
    predictor: Floats | None
    remoteness: Remoteness | None


def gather_evidence(event: SelectionEvent) -> Evidence | None:
    """The evidence from least squares on the ordinary rows, or None if they have no noise."""
    if not has_noise(event):
        return None
    problem, core = event.problem, ordinary(event)
    residuals = core.residuals / event.noise.sigma
    residuals = residuals / (np.std(residuals[core.rows]) or 1.0)
    fitted = problem.fitted(core.residuals)
    varies = np.ptp(fitted) > 4 * event.fit.tolerance * np.max(problem.levels)
    name = most_curved(event)[0] or next(iter(problem.numbers), "")
    predictor = problem.numbers[name] if name else None
    title = problem.design.terms.title(name) if name else ""
    if assay := assay_of(problem.design.structure):
        title, predictor = f"{assay.dose}, in order", dose_order(assay)
    return Evidence(residuals, fitted if varies else None, title, predictor, _remoteness(problem))


def _remoteness(problem: Problem) -> Remoteness | None:
    """Each row's robust distance and residual, or None if no predictor can be unusual."""
    distances = problem.distances
    if not distances.columns:
        return None
    resisted = (problem if problem.model.resist_leverage else problem.resisting()).lad
    residuals = resisted.ranked / (robust_scale(resisted) or 1.0)
    return Remoteness(np.sqrt(distances.squares), float(np.sqrt(distances.limit)), residuals)
