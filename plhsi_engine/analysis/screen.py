"""screen(): choose a model that suits the table, and then scan."""

from collections.abc import Collection
from dataclasses import replace

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ..common.errors import InputError
from ..common.formatting import by_count
from ..common.row_names import join_some
from ..method.defaults import ALPHA
from ..method.estimators import LAD
from ..method.problem import Problem
from ..method.procedure import Procedure
from ..method.rules import Scan
from ..model.recipe import Model, peers_of, remarks, shape_phrases, taken_over
from ..model.sample import select_enough
from ..model.scales import Logarithm
from ..tables import suggest_roles
from .analyze import Analysis
from .choosing import Chosen, choose_for_table, choose_model, guess_response
from .files import Data
from .search import FEWEST
from .search_space import usable_scales


def screen(
    X: ArrayLike | pd.DataFrame | Data | None, y: ArrayLike | None = None, *, alpha: float = ALPHA
) -> Analysis:
    """Find the outliers of one column, with nothing to choose.

    It picks the plainest model that the ordinary rows allow, and runs `Scan(alpha)` under it. The
    result's `model` says what was chosen and why, and `analyze` takes that to repeat it.

    Given what `read` returns and no y, it also chooses the `predictors`, as `plhsi screen` does.
    """
    rule = Scan(alpha)
    if isinstance(X, Data) != (y is None):
        raise InputError("screen takes X and y, or what read returns and no y. Pass one of those.")
    if isinstance(X, Data):
        name, chosen, problem = _for_file(X)
    else:
        name, (chosen, problem) = getattr(y, "name", None), choose_model(X, y)
    rule = replace(rule, among=1 + len(peers_of(chosen.model)))
    result = Analysis(problem, Procedure(LAD(), rule, problem.noise(), from_data=("model",)))
    response = "the response" if name is None else str(name)
    why = explanation(result, chosen.model, response, chosen.straight)
    result.model = problem.model = replace(chosen.model, why=why)
    return result


def _for_file(data: Data) -> tuple[object, Chosen, Problem]:
    """The response, what was chosen for it from the whole file, and the problem that this gives."""
    origin = data.origin
    if origin.logs:
        raise InputError("screen chooses the logs itself. Leave log out of read, or pass X and y.")
    table = origin.table
    roles = suggest_roles(table, origin.response or guess_response(table))
    if not origin.guessed:
        roles = replace(roles, predictors=origin.roles.predictors)
    chosen = choose_for_table(table, roles, origin.guessed, origin.among)
    roles = replace(roles, predictors=chosen.predictors)
    sample = select_enough(table, roles, origin.among, replace(chosen.model, piles=()))
    return roles.response, chosen, Problem(sample.X, sample.y, True, sample.labels, chosen.model)


def structure_remarks(result: Analysis, response: str) -> list[str]:
    """What the fit of the model's structure came across."""
    return result.design.structure.remarks(response) if result.design.structure else []


def explanation(result: Analysis, model: Model, response: str, straight: Collection[object]) -> str:
    """The choice in a sentence, then what it explains away, and what could not be tried.

    `straight` has the labels of the rows that the plain model would confirm.
    """
    problem = result.problem
    y = problem.observed
    plain = "a straight line" if problem.design.shape[1] > 1 else "the plain scale"
    sentences = [_comparison(result, model, response)]
    if shape_phrases(model):
        sentences.append(f"The chosen model has {model.described(response)}.")
    elif len(y) < FEWEST:
        sentences.append(f"With so few rows, no model but {plain} was tried.")
    else:
        sentences.append(f"Nothing that was tried suits clearly better than {plain}.")
    confirmed = set(result.labels[np.isin(result.flagged, result.confirmed)])
    still = len(confirmed.intersection(straight))
    if still < len(set(straight)):
        now = "it does not" if len(straight) == 1 else "none of them does"
        if still:
            now = f"{still:,} of them still {by_count(still, 'does', 'do')}"
        who = by_count(len(straight), f"row {next(iter(straight))}", f"{len(straight):,} rows")
        sentences.append(f"On {plain} {who} would stand out; now {now}.")
    was_searched = len(y) >= FEWEST and not result.design.structure and result.scale.is_searched
    if confirmed and was_searched and Logarithm.key not in usable_scales(y):
        too_few = y.min() > 0
        reason = "few distinct values" if too_few else "values of 0 or less"
        sentences.append(f"No log was tried: {response} has {reason}.")
    sentences += [*remarks(model, response), *structure_remarks(result, response)]
    return " ".join(filter(None, sentences))


def _comparison(result: Analysis, model: Model, response: str) -> str:
    """The predictors in a sentence, but for those that the model's structure speaks of."""
    names = [str(name) for name in result.predictors if name not in taken_over(model)]
    return f"{response} was compared with {join_some(names)}." if names else ""
