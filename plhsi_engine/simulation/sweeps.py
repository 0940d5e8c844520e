"""One setting varied while the others stay."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Literal, get_args

from ..common.errors import InputError
from ..common.validation import one_of
from ..method.estimators import Huber
from ..method.rules import Threshold, TopK
from .scenario import Scenario

Setting = Literal["n", "p", "threshold", "top-k", "delta", "lambda", "shift", "shifted-rows"]


@dataclass(frozen=True, init=False)
class Sweep:
    """`values` of one `setting`, in rising order. "lambda" moves Huber's δ and ξ together."""

    setting: Setting
    values: tuple[float, ...]

    def __init__(self, setting: Setting, values: Iterable[float]) -> None:
        one_of("The setting to sweep", setting, get_args(Setting))
        object.__setattr__(self, "setting", setting)
        object.__setattr__(self, "values", tuple(sorted(set(values))))
        if not self.values:
            raise InputError(f"The sweep over {setting} has no values. Give at least one.")

    @property
    def moves(self) -> tuple[Setting, ...]:
        return moved_by(self.setting)

    def scenarios(self, base: Scenario) -> list[Scenario]:
        if self.setting not in sweepable(base):
            needs = _NEEDS[self.setting]
            raise InputError(f"A sweep over {self.setting} needs {needs}. Choose that first.")
        return [_with(base, self.setting, value) for value in self.values]


_NEEDS = {
    "threshold": "the threshold rule",
    "top-k": "the top-K rule",
    "delta": "Huber's loss",
    "lambda": "Huber's loss and the threshold rule",
    "shifted-rows": "a shift other than 0",
}


def moved_by(setting: Setting) -> tuple[Setting, ...]:
    return ("delta", "threshold") if setting == "lambda" else (setting,)


def sweepable(base: Scenario) -> list[Setting]:
    """The settings that make a difference to this scenario."""
    huber, threshold = base.estimator.banded, base.rule.key == Threshold.key
    applies = {
        "threshold": threshold,
        "top-k": not threshold,
        "delta": huber,
        "lambda": huber and threshold,
        "shifted-rows": bool(base.shift),
    }
    return [setting for setting in get_args(Setting) if applies.get(setting, True)]


def _with(base: Scenario, setting: Setting, value: float) -> Scenario:
    match setting:
        case "n":
            return replace(base, n=_whole(setting, value))
        case "p":
            return replace(base, p=_whole(setting, value))
        case "threshold":
            return replace(base, rule=Threshold(value))
        case "top-k":
            return replace(base, rule=TopK(_whole(setting, value)))
        case "delta":
            return replace(base, estimator=Huber(value))
        case "lambda":
            return replace(base, estimator=Huber(value), rule=Threshold(value))
        case "shift":
            return replace(base, shift=value)
        case "shifted-rows":
            return replace(base, shifted_rows=_whole(setting, value))


def _whole(setting: Setting, value: float) -> int:
    if not float(value).is_integer():
        raise InputError(f"The sweep over {setting} holds {value:g}. Give whole numbers only.")
    return int(value)
