"""What is simulated: the paper's data model, the detection and the test."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from numbers import Real
from typing import Any, Literal, get_args

import numpy as np

from ..analysis.methods import FlaggedSet, Scanning, method_of
from ..analysis.verdicts import UNNAMED, risk
from ..common.arrays import Floats
from ..common.errors import InputError
from ..common.limits import MAX_COLUMNS
from ..common.validation import one_of, significance, whole
from ..method.estimators import LAD, Huber
from ..method.procedure import TwoSided
from ..method.rules import Scan, Threshold, TopK
from .counting import Counting
from .counting import Method as Method
from .row_trials import ByRow
from .table_trials import ByTable

SigmaSource = Literal["known", "estimated", "unflagged"]
NoiseShape = Literal["normal", "heavy-tailed"]

# Student's t with the fewest degrees of freedom that leave it a variance to scale to 1.
HEAVY_DF = 3

MAX_ROWS = 100_000

# Beyond this many σ, a shift leaves too few digits for the noise.
MAX_SHIFT = 1e6

_COUNTINGS: dict[type, type[Counting]] = {FlaggedSet: ByRow, Scanning: ByTable}


@dataclass(frozen=True, kw_only=True)
class Scenario:
    """y = Xβ + u + ε, with standard normal X, β = (1, 2, 1, 2, …) and noise of variance 1.

    u is `shift` in the first `shifted_rows` rows and 0 elsewhere. The defaults are the paper's.
    `sigma` says what the tests take for σ: the truth, the estimate that `analyze` makes, or
    least squares on the unflagged rows, which is too small.

    Under `Scan()`, whole tables are counted, and "estimated" gives the scan no σ. Name the level
    in the rule or as `alpha`: it holds for both.
    """

    n: int = 20
    p: int = 5
    estimator: LAD | Huber = field(default_factory=LAD)
    rule: Threshold | TopK | Scan = field(default_factory=lambda: Threshold(1.0))
    shift: float = 0.0
    shifted_rows: int = 1
    sigma: SigmaSource = "known"
    noise: NoiseShape = "normal"
    two_sided: TwoSided = "equal-tailed"
    alpha: float = UNNAMED

    def __post_init__(self) -> None:
        if type(self.estimator) not in (LAD, Huber):
            raise InputError(f"estimator is {self.estimator!r}. Pass LAD() or Huber(delta).")
        if type(self.rule) not in (Threshold, TopK, Scan):
            raise InputError(f"rule is {self.rule!r}. Pass Threshold(xi), TopK(k) or Scan().")
        checked = {
            "n": whole("The number of rows n", self.n, least=3),
            "p": whole("The number of predictors p", self.p, least=0),
            "shift": _shift(self.shift),
            "shifted_rows": whole("The number of shifted rows", self.shifted_rows),
            "alpha": significance("The significance level alpha", risk(self.alpha, self.rule)),
        }
        for name, value in checked.items():
            object.__setattr__(self, name, value)
        one_of("sigma", self.sigma, get_args(SigmaSource))
        one_of("noise", self.noise, get_args(NoiseShape))
        one_of("two_sided", self.two_sided, get_args(TwoSided))
        for name, value in self.counting.checked_fields().items():
            object.__setattr__(self, name, value)
        self._check_sizes()

    def _check_sizes(self) -> None:
        n, p = self.n, self.p
        if n > MAX_ROWS or p >= MAX_COLUMNS:
            raise InputError(
                f"n = {n:,} with p = {p:,} is too large to simulate. Choose n of at most "
                f"{MAX_ROWS:,} and p of at most {MAX_COLUMNS - 1}."
            )
        if n < p + 3:
            raise InputError(
                f"Too few rows: n = {n} cannot carry {p} predictors and an intercept. "
                f"Choose n of at least {p + 3}, or fewer predictors."
            )
        if (k := self.rule.settings.get("top_k", 0)) > n - p - 1:
            raise InputError(
                f"K = {k} flags too many of the {n} rows: the model needs {p + 1} to be "
                f"left. Choose K of at most {n - p - 1}, or more rows."
            )
        if self.shifted_rows >= n:
            raise InputError(
                f"{self.shifted_rows} shifted rows leave none of the {n} to compare them with. "
                f"Shift at most {n - 1}, or choose more rows."
            )

    @property
    def counting(self) -> Counting:
        """How trials are made and counted under the rule's method."""
        return _COUNTINGS[method_of(self.rule)](self)

    @property
    def methods(self) -> tuple[Method, ...]:
        """The tests that apply. "signs" is the Huberized lasso, which needs δ = ξ."""
        return self.counting.methods

    @property
    def measure(self) -> str:
        """What the rates count here."""
        return self.counting.measure

    @property
    def shifts(self) -> Floats:
        return np.where(np.arange(self.n) < self.shifted_rows, self.shift, 0.0)

    def without_shift(self) -> "Scenario":
        return replace(self, shift=0.0, shifted_rows=1)

    def draw(self, rng: np.random.Generator) -> tuple[Floats, Floats]:
        """One data set: X and y."""
        x = rng.standard_normal((self.n, self.p))
        if self.noise == "normal":
            noise = rng.standard_normal(self.n)
        else:
            noise = rng.standard_t(HEAVY_DF, self.n) * math.sqrt(1 - 2 / HEAVY_DF)
        beta = 1.0 + np.arange(self.p + 1) % 2
        return x, beta[0] + x @ beta[1:] + self.shifts + noise

    def settings(self) -> dict[str, Any]:
        """Plain values under the names of the command line's flags; None where one is unused."""
        return {
            "n": self.n,
            "p": self.p,
            "estimator": self.estimator.key,
            **dict.fromkeys(["delta", "threshold", "top_k"]),
            **self.estimator.settings,
            **self.counting.rule_settings,
            "shift": self.shift,
            "shifted_rows": self.shifted_rows,
            "sigma_from": self.sigma,
            "noise": self.noise,
            "two_sided": None if method_of(self.rule).one_sided else self.two_sided,
            "alpha": self.alpha,
        }


@dataclass(frozen=True)
class Cell:
    """A scenario, how many trials to test under it, and the seed that fixes their data."""

    scenario: Scenario
    trials: int = 1000
    seed: int = 0

    def __post_init__(self) -> None:
        if not isinstance(self.scenario, Scenario):
            raise InputError(f"scenario is {self.scenario!r}. Pass one such as Scenario(n=30).")
        object.__setattr__(self, "trials", whole("The number of trials", self.trials))
        object.__setattr__(self, "seed", whole("The seed", self.seed, least=0))

    def settings(self) -> dict[str, Any]:
        return {**self.scenario.settings(), "trials": self.trials, "seed": self.seed}


def as_flags(settings: Mapping[str, Any]) -> dict[str, Any]:
    """The settings in use, spelt as flags and sweeps spell them."""
    return {name.replace("_", "-"): value for name, value in settings.items() if value is not None}


def scenario_of(settings: Mapping[str, Any]) -> Scenario:
    """Undoes `Scenario.settings`, in either spelling. What is missing or None is the paper's."""
    given = PAPER | as_flags(settings)
    return Scenario(
        n=given["n"],
        p=given["p"],
        estimator=Huber(given["delta"]) if given["estimator"] == Huber.key else LAD(),
        rule=_rule(given),
        shift=given["shift"],
        shifted_rows=given["shifted-rows"],
        sigma=given["sigma-from"],
        noise=given["noise"],
        two_sided=given["two-sided"],
        alpha=given["alpha"],
    )


def _rule(given: Mapping[str, Any]) -> Threshold | TopK | Scan:
    if given.get(Scan.key):
        return Scan()
    return TopK(given["top-k"]) if "top-k" in given else Threshold(given["threshold"])


def _shift(value: object) -> float:
    if isinstance(value, bool) or not isinstance(value, Real) or not abs(float(value)) <= MAX_SHIFT:
        raise InputError(
            f"The shift is {value!r}, but must be a number within ±{MAX_SHIFT:,.0f}. "
            "Use 0 for data without outliers."
        )
    return float(value) + 0.0


# The paper's settings, and its δ for when the loss is Huber's.
PAPER: dict[str, Any] = as_flags(Cell(Scenario()).settings()) | {"delta": 1.0}
