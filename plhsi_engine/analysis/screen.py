"""screen(): choose a model that suits the table, and then scan."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ..common.arrays import Ints
from ..common.errors import InputError
from ..common.formatting import counted
from ..method.defaults import ALPHA
from ..method.estimators import LAD
from ..method.event import SelectionEvent
from ..method.problem import Problem
from ..method.procedure import Procedure
from ..method.rules import Scan
from ..method.stepwise import Scanned
from ..model.recipe import PLAIN, Model
from .analyze import Analysis
from .search import FEWEST, Search, usable_scales

# Leverage is resisted if that confirms, at this α, a row that has at most this weight.
LEVERAGE_ALPHA = 0.02
LEVERAGE_WEIGHT = 0.5


class Chosen(NamedTuple):
    """`straight` holds the rows that the scan confirms under the plain model."""

    model: Model
    straight: Ints


def screen(X: ArrayLike | pd.DataFrame | None, y: ArrayLike, *, alpha: float = ALPHA) -> Analysis:
    """Find the outliers with nothing to choose.

    It picks the plainest model that the ordinary rows allow, and runs `Scan(alpha)` under it. The
    result's `model` says what was chosen and why, and `analyze` takes that to repeat it.
    """
    rule, problem = Scan(alpha), Problem(X, y)
    model, straight = choose_model(problem)
    name = "the response" if getattr(y, "name", None) is None else str(getattr(y, "name", ""))
    problem = problem if model == PLAIN else problem.under(model)
    result = Analysis(problem, Procedure(LAD(), rule, problem.noise(), from_data=("model",)))
    why = explanation(
        model, name, straight, result.confirmed, problem.observed, problem.design.shape[1]
    )
    result.model = problem.model = replace(model, why=why)
    return result


def choose_model(plain: Problem) -> Chosen:
    """A flexible model can swallow outliers, so those of the plain model have little say in it."""
    straight = _confirmed(plain, ALPHA)
    resists, aside = _resisted(plain, straight)
    data, rows = (plain.design.terms, plain.predictor_columns, plain.y), np.arange(len(plain.y))
    names = [predictor.name for predictor in plain.design.predictors]
    if len(set(names)) < len(names):
        raise InputError(
            "Two predictors have the same name, and a model goes by names. Rename one."
        )
    whole = Search(*data, rows) if len(aside) else None
    model = Search(*data, np.delete(rows, aside)).best(names, whole=whole).model
    if model != PLAIN:
        try:
            chosen = plain.under(model)
            resists = _resisted(chosen, _confirmed(chosen, ALPHA))[0]
        except InputError:  # Such as a term too large to compute with.
            model = PLAIN
    return Chosen(replace(model, resist_leverage=resists), straight)


def _scanned(problem: Problem, alpha: float) -> Scanned | None:
    try:
        return Scanned(SelectionEvent(problem, Procedure(LAD(), Scan(alpha), problem.noise())))
    except InputError:  # Too many rows stand out for this to be the model.
        return None


def _confirmed(problem: Problem, alpha: float) -> Ints:
    return scan.confirmed if (scan := _scanned(problem, alpha)) else np.empty(0, dtype=np.intp)


def _resisted(problem: Problem, confirmed: Ints) -> tuple[bool, Ints]:
    """Whether leverage points hide from the plain fit, and the rows that are confirmed then."""
    if len(problem.y) < FEWEST or not problem.distances.columns:
        return False, confirmed
    found = _confirmed(problem.resisting(), LEVERAGE_ALPHA)
    hidden = np.setdiff1d(found, confirmed)
    if (problem.distances.weights[hidden] <= LEVERAGE_WEIGHT).any():
        return True, found
    return False, confirmed


def explanation(
    model: Model, response: str, straight: Ints, confirmed: Ints, y: np.ndarray, columns: int
) -> str:
    """The choice in a sentence, then what it explains away, and what could not be tried."""
    plain = "a straight line" if columns > 1 else "the plain scale"
    if len(y) < FEWEST:
        return f"With so few rows, no model but {plain} was tried."
    parts = [f"The ordinary rows ask for {model.described(response)}."]
    if model == PLAIN:
        parts = [f"The ordinary rows ask for no more than {plain}."]
    elif len(gone := np.setdiff1d(straight, confirmed)):
        kept = len(straight) - len(gone)
        now = "none of them does" if not kept else f"{kept:,} of them still do{'es' * (kept == 1)}"
        now = "it does not" if len(straight) == 1 else now
        parts.append(f"On {plain} {counted(len(straight), 'row')} would stand out; now {now}.")
    if "log" not in (scales := usable_scales(y)) and len(confirmed):
        reason = (
            "few distinct values" if scales == ["plain"] and y.min() >= 0 else "values of 0 or less"
        )
        parts.append(f"No log was tried: {response} has {reason}.")
    return " ".join(parts)
