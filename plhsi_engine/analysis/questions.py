"""Turns questions about the clean model, in the caller's terms, into weights on its columns."""

from collections.abc import Mapping, Sequence
from numbers import Number
from typing import Any

import numpy as np
import pandas as pd
import scipy  # Its slow parts load on first use.

from ..common.arrays import Floats
from ..common.errors import InputError
from ..common.limits import LARGEST
from ..common.row_names import RowNames
from ..common.validation import numbers
from ..method.contrasts import CleanModel, Contrasts
from ..method.distributions.normal import normal_quantile
from ..model.design import Design
from ..model.predictors import encode


def contrast_weights(design: Design, weights: Any) -> Floats:
    if isinstance(weights, Mapping | pd.Series):
        for name in dict(weights):
            _position(design, name)
        weights = [weights.get(name, 0.0) for name in design.names]
    values = numbers("The contrast", weights)
    if values.shape != (len(design.names),) or not 1 / LARGEST <= np.abs(values).max() <= LARGEST:
        raise InputError(
            f"The contrast is {weights!r}. Pass one number for each of {', '.join(design.names)}, "
            "not all of them 0."
        )
    return values


def require_predictions(design: Design) -> None:
    """Refuses a design whose columns exist only for the table's own rows."""
    if design.structure:
        raise InputError(
            "This model is built from the table's own rows, so it cannot predict at new values. "
            "Use the plain model for that."
        )


def design_row(design: Design, values: Any) -> Floats:
    """The row of the design that belongs to new predictor values."""
    require_predictions(design)
    names = [predictor.name for predictor in design.predictors]
    if isinstance(values, Mapping | pd.Series):
        given = {str(name): value for name, value in dict(values).items()}
        values = (
            [given[name] for name in names if name in given] if len(given) == len(names) else []
        )
    values = list(values) if np.iterable(values) and not isinstance(values, str) else [values]
    if len(values) != len(names) or not all(map(_is_single, values)):
        raise InputError(f"Give one new value for each predictor: {', '.join(names) or 'none'}.")
    row = np.ones(int(design.intercept))
    if names:
        where = RowNames(pd.Index(["the new values"]))
        encoded = encode(pd.DataFrame([values]), list(design.predictors), where)
        row = np.append(row, design.terms.columns(encoded, where))
    return contrast_weights(design, row[design.kept])


def group_columns(design: Design, names: str | Sequence[str] | None) -> list[int]:
    """The positions of these coefficients. A category's name stands for all of its levels."""
    categories = {p.name: p.columns for p in design.predictors if p.levels}
    columns = []
    if names is None:
        names, columns = [], list(range(design.intercept, len(design.names)))
    for name in [names] if isinstance(names, str) or not np.iterable(names) else names:
        levels = [level for level in categories.get(str(name), []) if level in design.names]
        columns += [_position(design, column) for column in levels or [name]]
    if not columns:
        raise InputError("There is no coefficient to test. Add a predictor, or name one.")
    return sorted(set(columns))


def group_contrast(clean: CleanModel, columns: list[int]) -> Contrasts:
    """The contrast, of variance 1, along which the group's estimates lie. Its value is χ."""
    weights = np.eye(clean.fit.design.shape[1])[columns]
    each = clean.linear(weights)
    if not each.estimable.all():
        return clean.linear(weights[~each.estimable][:1])
    if not clean.noise.typical:
        return clean.linear(weights[:1] * np.nan)
    eta = clean.eta(each, np.arange(len(columns))) / each.length[:, None]
    estimates = each.statistic / each.length
    if not estimates.any():
        estimates = np.eye(len(columns))[0]  # χ is 0, so any direction gives p = 1.
    mix = np.linalg.solve(clean.noise.times(eta) @ eta.T, estimates)
    return clean.linear((mix / np.sqrt(mix @ estimates) / each.length @ weights)[None])


def split_alpha(alpha: float, std_error: float, sigma: float) -> float:
    """The share of α to spend on the mean that makes a prediction interval about shortest.

    It depends on the data only through the flagged set, so the coverage still holds.
    """

    def width(share: float) -> float:
        mean, noise = (normal_quantile(1 - alpha * s) for s in (share, 1 - share))
        return mean * std_error / sigma + noise

    return float(scipy.optimize.minimize_scalar(width, bounds=(0.01, 0.99), method="bounded").x)


def _is_single(value: object) -> bool:
    if isinstance(value, Number):
        numbers("The new values", value)
    return isinstance(value, str) or not (np.iterable(value) or isinstance(value, np.ndarray))


def _position(design: Design, name: object) -> int:
    count = design.names.count(name) if isinstance(name, str) else 0
    if count > 1:
        raise InputError(f"{count} coefficients are named {name!r}. Give each its own name.")
    if not count:
        raise InputError(f"{name!r} is not a coefficient. Choose from {', '.join(design.names)}.")
    return design.names.index(name)
