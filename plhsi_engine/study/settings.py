"""Every choice that a user makes about an analysis."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, fields, replace
from functools import partial
from typing import Any, Literal, get_args

from ..common.errors import InputError
from ..common.validation import fraction, one_of, positive, significance, whole
from ..method.estimators import LAD, Estimator, Huber, LeastSquares, Quantile
from ..method.event import Conditioning
from ..method.inference import TwoSided
from ..method.multiplicity import Adjust
from ..method.rules import Threshold, TopK
from ..method.rules.base import Rule
from ..method.rules.influence import DFFITS, CooksDistance

NoiseChoice = Literal["estimated", "given", "without", "column", "covariance"]


@dataclass(frozen=True)
class Choice:
    """A loss or a rule: its name on the page, its class, and the setting that it takes."""

    title: str
    make: Callable[..., Any]
    parameter: str | None = None


ESTIMATORS = {
    "lad": Choice("LAD", LAD),
    "huber": Choice("Huber", Huber, "delta"),
    "quantile": Choice("Quantile", Quantile, "tau"),
    "least-squares": Choice("Least squares", LeastSquares),
}
RULES = {
    "threshold": Choice("Threshold", Threshold, "threshold"),
    "top-k": Choice("Top K", TopK, "top_k"),
    "cook": Choice("Cook's distance", CooksDistance, "cutoff"),
    "dffits": Choice("DFFITS", DFFITS, "cutoff"),
}


@dataclass(frozen=True)
class Settings:
    """None leaves a choice to the data. Rows are numbered from 1, as in the file.

    An empty `label` means none. `selected` is a key of `Study.test`, such as "row 18".
    """

    response: str | None = None
    predictors: tuple[str, ...] | None = None
    label: str | None = None
    logged: tuple[str, ...] = ()
    estimator: str = "huber"
    delta: float | None = None
    tau: float = 0.5
    rule: str = "threshold"
    threshold: float | None = None
    top_k: int | None = None
    cutoff: float = 4.0
    noise: NoiseChoice = "estimated"
    sigma: float | None = None
    without_rows: tuple[int, ...] = ()
    sigma_column: str | None = None
    alpha: float = 0.05
    adjust: Adjust = "holm"
    two_sided: TwoSided = "equal-tailed"
    conditioning: Conditioning = "flagged"
    mean_at: tuple[tuple[str, float | str], ...] = ()
    new_sigma: float | None = None
    contrast: tuple[tuple[str, float], ...] = ()
    selected: str | None = None

    def __post_init__(self) -> None:
        for field in fields(self):
            value = _frozen(getattr(self, field.name))
            if value is not None or field.default is not None:
                name, check = _CHECKS[field.name]
                check(name, value)
            object.__setattr__(self, field.name, value)

    @staticmethod
    def of(values: Mapping[str, Any]) -> "Settings":
        if unknown := sorted(set(values) - set(_CHECKS)):
            raise InputError(f"There is no setting {unknown[0]!r}. Remove it.")
        return Settings(**values)

    def make_estimator(self) -> Estimator:
        return self._make(ESTIMATORS[self.estimator])

    def make_rule(self) -> Rule:
        return self._make(RULES[self.rule])

    def _make(self, choice: Choice) -> Any:
        return choice.make(getattr(self, choice.parameter)) if choice.parameter else choice.make()

    def rescaled(self) -> "Settings":
        """Without what was stated in the units of a response that has since changed."""
        return replace(self, delta=None, threshold=None, top_k=None, sigma=None, new_sigma=None)

    def for_other_data(self) -> "Settings":
        """Only the choices that do not depend on the table."""
        return Settings(alpha=self.alpha, adjust=self.adjust, two_sided=self.two_sided)


def _frozen(value: Any) -> Any:
    return tuple(map(_frozen, value)) if isinstance(value, list | tuple) else value


Check = Callable[[str, Any], object]


def _text(name: str, value: object) -> None:
    if not isinstance(value, str):
        raise InputError(f"{name} is {value!r}, but must be text.")


def _finite(name: str, value: object) -> None:
    if not isinstance(value, int | float) or not abs(value) < math.inf:
        raise InputError(f"{name} is {value!r}, but must be a number.")


def _new_value(name: str, value: object) -> None:
    if not isinstance(value, str):
        _finite(name, value)


def _each(check: Check) -> Check:
    def every(name: str, values: object) -> None:
        if not isinstance(values, tuple):
            raise InputError(f"{name} is {values!r}, but must be one of a list.")
        for value in values:
            check(name, value)

    return every


def _named(check: Check) -> Check:
    def pair(name: str, entry: object) -> None:
        if not isinstance(entry, tuple) or len(entry) != 2 or not isinstance(entry[0], str):
            raise InputError(f"{name} is {entry!r}, but must be a name and a value.")
        check(f"{name} for {entry[0]}", entry[1])

    return _each(pair)


def _among(choices: Any) -> Check:
    return partial(one_of, choices=get_args(choices) or list(choices))


_CHECKS: dict[str, tuple[str, Check]] = {
    "response": ("The response", _text),
    "predictors": ("A predictor", _each(_text)),
    "label": ("The label column", _text),
    "logged": ("A logged column", _each(_text)),
    "estimator": ("The estimator", _among(ESTIMATORS)),
    "delta": ("Huber's delta", positive),
    "tau": ("The quantile tau", fraction),
    "rule": ("The rule", _among(RULES)),
    "threshold": ("The threshold", positive),
    "top_k": ("The number of rows K", whole),
    "cutoff": ("The cutoff", positive),
    "noise": ("The noise model", _among(NoiseChoice)),
    "sigma": ("The noise level sigma", positive),
    "without_rows": ("A row to leave out of sigma", _each(whole)),
    "sigma_column": ("The column of standard errors", _text),
    "alpha": ("The significance level alpha", significance),
    "adjust": ("The adjustment", _among(Adjust)),
    "two_sided": ("The kind of p-value", _among(TwoSided)),
    "conditioning": ("The conditioning", _among(Conditioning)),
    "mean_at": ("The new value", _named(_new_value)),
    "new_sigma": ("The new response's noise level", positive),
    "contrast": ("The weight", _named(_finite)),
    "selected": ("The selected test", _text),
}
