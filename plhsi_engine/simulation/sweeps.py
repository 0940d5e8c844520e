"""One setting varied while the others stay."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal, get_args

from ..common.errors import InputError
from ..common.validation import one_of
from ..method.estimators import Huber
from ..method.rules import Threshold, TopK
from .scenario import Scenario, scenario_of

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
        if self.setting not in sweepable(base.estimator.key, base.rule.key, base.shift):
            needs = _NEEDS[self.setting]
            raise InputError(f"A sweep over {self.setting} needs {needs}. Choose that first.")
        values = map(self._typed, self.values)
        return [scenario_of(base.settings() | dict.fromkeys(self.moves, v)) for v in values]

    def _typed(self, value: float) -> float:
        if self.setting not in _COUNTS:
            return value
        if not float(value).is_integer():
            raise InputError(
                f"The sweep over {self.setting} holds {value:g}. Give whole numbers only."
            )
        return int(value)


_COUNTS = "n", "p", "top-k", "shifted-rows"

_NEEDS = {
    "threshold": "the threshold rule",
    "top-k": "the top-K rule",
    "delta": "Huber's loss",
    "lambda": "Huber's loss and the threshold rule",
    "shifted-rows": "a shift other than 0",
}


def moved_by(setting: Setting) -> tuple[Setting, ...]:
    return ("delta", "threshold") if setting == "lambda" else (setting,)


def sweepable(estimator: str, rule: str, shift: float) -> list[Setting]:
    """The settings that make a difference under the loss and the rule with these keys."""
    huber, threshold = estimator == Huber.key, rule == Threshold.key
    applies = {
        "threshold": threshold,
        "top-k": rule == TopK.key,
        "delta": huber,
        "lambda": huber and threshold,
        "shifted-rows": bool(shift),
    }
    return [setting for setting in get_args(Setting) if applies.get(setting, True)]
