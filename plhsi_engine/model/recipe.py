"""The shape of a model, beyond its columns: scales, terms and weights."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, fields
from typing import Literal, get_args

import numpy as np

from ..common.errors import InputError
from ..common.row_names import join_words
from ..common.validation import one_of

ResponseScale = Literal["plain", "log", "sqrt"]
Spread = Literal["constant", "fitted", "category", "sigma"]


@dataclass(frozen=True, kw_only=True, repr=False)
class Model:
    """How to model y. Predictors go by their names, which for an array are x1, x2 and so on.

    response: "log" or "sqrt" tests on that scale.
    log, curves: the predictors whose log is taken, and those that get a smooth curve.
    interactions: pairs of predictors whose product is added.
    spread: a noise level that varies by row, and weights the fit and the cut-off: with the "fitted"
        value, by the "category" named in `spread_by`, or as the `sigma` given for each row.
    resist_leverage: gives rows with unusual predictor values less say in the fit.
    why: what `screen` has to say of its choice.
    """

    response: ResponseScale = "plain"
    log: Sequence[str] = ()
    curves: Sequence[str] = ()
    interactions: Sequence[tuple[str, str]] = ()
    spread: Spread = "constant"
    spread_by: str | None = None
    resist_leverage: bool = False
    why: str = field(default="", compare=False)

    def __post_init__(self) -> None:
        one_of("The response's scale", self.response, get_args(ResponseScale))
        one_of("The spread", self.spread, get_args(Spread))
        if not isinstance(self.resist_leverage, bool | np.bool_):
            raise InputError(f"resist_leverage is {self.resist_leverage!r}. Pass True or False.")
        pairs = [
            _names("An interaction", pair) for pair in _listed("interactions", self.interactions)
        ]
        if any(len(pair) != 2 for pair in pairs):
            raise InputError("An interaction needs two different predictors. Pass a list of pairs.")
        if (self.spread == "category") != (self.spread_by is not None):
            raise InputError('spread="category" and spread_by go together. Pass both, or neither.')
        tidy = {"log": _names("log", self.log), "curves": _names("curves", self.curves)}
        vars(self).update(tidy, interactions=tuple(dict.fromkeys(pairs)))

    def __repr__(self) -> str:
        values = ((f.name, getattr(self, f.name), f.default) for f in fields(self) if f.compare)
        return f"Model({', '.join(f'{k}={v!r}' for k, v, usual in values if v != usual)})"

    def __str__(self) -> str:
        return self.why or self.described("the response")

    def described(self, response: str) -> str:
        """Completes "The model has …"."""
        logs = [response] * (self.response == "log") + list(self.log)
        spread = {
            "fitted": "a noise level that varies with the fitted value",
            "category": f"a noise level for each {self.spread_by}",
            "sigma": "rows weighted by their standard errors",
        }
        parts = [
            f"{'log scales' if logs[1:] else 'a log scale'} for {join_words(logs)}" * bool(logs),
            f"a square-root scale for {response}" * (self.response == "sqrt"),
            f"a curve in {join_words(self.curves)}" * bool(self.curves),
            *(f"an interaction of {first} with {second}" for first, second in self.interactions),
            spread.get(self.spread, ""),
            "less weight on rows with unusual predictors" * self.resist_leverage,
        ]
        parts = [part for part in parts if part]
        if len(parts) > 1:
            return f"{', '.join(parts[:-1])}, and {parts[-1]}"
        return parts[0] if parts else "plain scales and one noise level"


def _listed(noun: str, values: object) -> list[object]:
    if isinstance(values, str):
        return [values]
    if not isinstance(values, Iterable):
        raise InputError(f"{noun} is {values!r}. Pass a list of predictors' names.")
    return list(values)


def _names(noun: str, values: object) -> tuple[str, ...]:
    return tuple(dict.fromkeys(map(str, _listed(noun, values))))


PLAIN = Model()
