"""The cleaned model three ways: with all rows, after removal as usually reported, and corrected."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from ..analysis.analyze import Analysis
from ..analysis.results import GroupTest, SelectiveTest, Test
from ..analysis.verdicts import Verdict
from ..common.errors import InputError
from ..method.distributions.student import log_naive, quantile
from ..model.scales import Logarithm
from ..tables.table import find_column
from .settings import Settings

WAYS = ("all rows", "as usually reported", "corrected")


@dataclass(frozen=True)
class Estimate:
    value: float
    low: float
    high: float
    log_pvalue: float
    significant: bool


class Cleaned:
    """Each question is computed on first use. Verdicts here are one by one, as is usual."""

    def __init__(self, result: Analysis, settings: Settings) -> None:
        self._result, self._settings, self._design = result, settings, result.design
        self._tests: dict[str, Test] = {}

    @cached_property
    def titles(self) -> dict[str, str]:
        """The questions that can be asked, by key."""
        names = self._design.names
        titles = {f"coefficient {name}": f"Coefficient: {name}" for name in names}
        if len(names) > 1:
            titles["slopes"] = "All slopes together"
        for predictor in self._design.predictors:
            if predictor.levels and set(predictor.columns) & set(names):
                titles[f"group {predictor.name}"] = f"All levels of {predictor.name}"
        if self._settings.mean_at:
            titles["mean"] = "The mean at the new values"
        if any(weight for _, weight in self._settings.contrast):
            titles["contrast"] = "The weighted sum of coefficients"
        return titles

    def test(self, key: str) -> Test:
        kind, _, name = key.partition(" ")
        if kind == "coefficient":
            return self._result.coefficients[self._design.names.index(name)]
        if key not in self._tests:
            if kind == "mean":
                self._tests[key] = self._result.mean_at(self.new_values)
            elif kind == "contrast":
                self._tests[key] = self._result.contrast(self.weights)
            else:
                self._tests[key] = self._result.group_test(name or None)
        return self._tests[key]

    @property
    def groups(self) -> dict[str, GroupTest]:
        keys = [key for key in self.titles if key.partition(" ")[0] in ("slopes", "group")]
        return {key: test for key in keys if isinstance(test := self.test(key), GroupTest)}

    @property
    def questions(self) -> dict[str, SelectiveTest]:
        """The user's own questions: the mean at new values, and a contrast."""
        keys = [key for key in ("mean", "contrast") if key in self.titles]
        return {key: test for key in keys if isinstance(test := self.test(key), SelectiveTest)}

    @property
    def new_values(self) -> dict[str, float | str]:
        """Text from a link or the command line becomes a number where the predictor holds one."""
        predictors, values = {p.name: p for p in self._design.predictors}, dict[str, float | str]()
        logs = {self._design.terms.title(name): name for name in self._result.model.log}
        for given, value in self._settings.mean_at:
            name = find_column(given, [*predictors, *logs])
            if name in predictors and predictors[name].levels:
                values[name] = str(value)
            elif name in logs:  # The value is that of the predictor's log.
                values[logs[name]] = float(Logarithm().back(np.array(_number(name, value))))
            else:
                values[name] = _number(name, value)
        return values

    @property
    def weights(self) -> dict[str, float]:
        return {find_column(name, self._design.names): w for name, w in self._settings.contrast}

    @cached_property
    def prediction_interval(self) -> tuple[float, float] | None:
        """None while the rows' noise levels differ and the new response's is not given."""
        sigma = self._settings.new_sigma if np.ptp(self._result.sigma) else None
        if sigma is None and np.ptp(self._result.sigma):
            return None
        level = 1 - self._settings.alpha
        return self._result.prediction_interval(self.new_values, level, sigma=sigma)

    @cached_property
    def comparison(self) -> dict[str, tuple[Estimate, Estimate, Estimate]]:
        """Each coefficient in the three `WAYS`, all under the same noise level."""
        result, alpha = self._result, self._settings.alpha
        values, errors = result.fits.with_all_rows()
        return {
            test.name: (
                _ordinary(float(value), float(error), test.df, alpha),
                _ordinary(test.statistic, test.std_error, test.df, alpha),
                corrected(test, alpha),
            )
            for test, value, error in zip(result.coefficients, values, errors, strict=True)
        }


def _number(name: str, value: float | str) -> float:
    try:
        return float(value)
    except ValueError:
        raise InputError(f"The new value of {name} is {value!r}. Give a number.") from None


def typical_values(X: pd.DataFrame) -> dict[str, float | str]:
    """Each predictor's median, or its commonest category."""
    numbers = X.select_dtypes("number")
    return {
        name: float(column.median()) if name in numbers else str(column.mode().iloc[0])
        for name, column in X.items()
    }


def corrected(test: SelectiveTest, alpha: float) -> Estimate:
    significant = test.judged(alpha, "none") == Verdict.CONFIRMED
    low, high = test.confidence_interval(1 - alpha)
    return Estimate(test.statistic, low, high, test.log_pvalue, significant)


def _ordinary(value: float, error: float, df: float, alpha: float) -> Estimate:
    if not error > 0:
        return Estimate(value, math.nan, math.nan, math.nan, False)
    half, log_p = quantile(1 - alpha, df) * error, float(log_naive(np.array(value / error), df))
    return Estimate(value, value - half, value + half, log_p, log_p <= math.log(alpha))
