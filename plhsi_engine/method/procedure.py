"""Every choice that the p-values depend on, as one object."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal, get_args

from ..common.errors import InputError
from ..common.validation import one_of
from .defaults import Scales, starting_delta, starting_threshold
from .estimators import LAD, Estimator, Huber
from .noise import Noise
from .rules import Rule, Threshold

# "equal-tailed" is the paper's p-value (12), and "absolute" is P(|Z| ≥ |z| given Z ∈ 𝒵).
TwoSided = Literal["equal-tailed", "absolute"]

# "flagged" conditions as equation (8) does, and "signs" as the Huberized lasso of Appendix C.
Conditioning = Literal["flagged", "signs"]

# What else the response can choose, beside the parameters of the loss and the rule.
_CHOSEN = {
    "rows": "the set of rows",
    "model": "the model",
    "spread": "each row's share of the noise",
}


@dataclass(frozen=True)
class Procedure:
    """A loss, a rule, the noise and the form of the test.

    `from_data` names the settings that the response chose, where the theory wants them fixed.
    """

    estimator: Estimator
    rule: Rule
    noise: Noise
    two_sided: TwoSided = "equal-tailed"
    conditioning: Conditioning = "flagged"
    from_data: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        one_of("two_sided", self.two_sided, get_args(TwoSided))
        one_of("conditioning", self.conditioning, get_args(Conditioning))
        if self.conditioning == "signs" and not self.estimator.banded:
            raise InputError(
                f"Conditioning on signs with {self.estimator} is not supported: it is the "
                "Huberized lasso. Choose Huber, or condition on the flagged rows only."
            )

        if self.rule.stepwise and not isinstance(self.noise.sigma, float):
            raise InputError(
                "The scan needs independent rows. With a covariance matrix, choose a threshold or "
                "top-K rule."
            )

    @property
    def tuned(self) -> list[str]:
        """What the response chose: the symbols of parameters in force, and parts of the model."""
        in_force = *self.estimator.parameters, *self.rule.parameters
        chosen = [option for option in in_force if option.name in self.from_data]
        symbols = [option.symbol or option.name for option in chosen]
        return symbols + [words for name, words in _CHOSEN.items() if name in self.from_data]

    @property
    def exact(self) -> bool:
        """Whether the paper's guarantee (7) holds: Σ is given, and every setting is fixed."""
        return self.noise.source == "given" and not self.tuned and not self.rule.stepwise


def default_estimator(scales: Scales) -> Estimator:
    """Huber's loss with the usual δ, or LAD if there is no noise."""
    # Huber's band would tilt a perfect fit, and every row would seem to be off it.
    return Huber(starting_delta(scales)) if scales.sigma else LAD()


def completed(
    estimator: Estimator | None, rule: Rule | None, scales: Callable[[], Scales]
) -> tuple[Estimator, Rule]:
    """A program's loss and rule, checked, with the default for one that it left out."""
    if not isinstance(estimator, Estimator | None):
        raise InputError(f"estimator is {estimator!r}. Pass one such as LAD() or Huber(1.5).")
    if not isinstance(rule, Rule | None):
        raise InputError(f"rule is {rule!r}. Pass one such as Threshold(3.0) or TopK(2).")
    if rule is None:
        rule = Threshold(starting_threshold(scales()))
    if estimator is None:
        estimator = rule.loss() if rule.loss else default_estimator(scales())
    return estimator, rule
