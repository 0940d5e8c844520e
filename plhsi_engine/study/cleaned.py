"""The cleaned model three ways: with all rows, after removal as usually reported, and corrected."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..analysis.analyze import Analysis
from ..analysis.curve_parameters import Bounds, CurveFit
from ..analysis.ordinary import Estimate, OrdinaryFit
from ..analysis.questions import contrast_weights, group_columns
from ..analysis.results import GroupTest, SelectiveTest, Test
from ..analysis.verdicts import Verdict
from ..common.arrays import Floats, Ints
from ..model.assay_curves import assay_of
from ..tables.table import find_column
from .new_row import NewRow
from .noise_choices import Given
from .settings import Settings

WAYS = ("all rows", "as usually reported", "corrected")


class Ways(NamedTuple):
    """One quantity in the three `WAYS`."""

    all_rows: Estimate
    usual: Estimate
    corrected: Estimate


class CurveParameter(NamedTuple):
    """A parameter of an assay's curve in the three `WAYS`, and the rows that the curve loses."""

    name: str
    curve: str
    is_main: bool
    removed: Ints
    all_rows: Bounds
    usual: Bounds
    corrected: Bounds

    @property
    def title(self) -> str:
        return f"{self.name} of {self.curve}" if self.curve else self.name

    @property
    def ways(self) -> tuple[Bounds, Bounds, Bounds]:
        return self.all_rows, self.usual, self.corrected


class Cleaned:
    """Each question is computed on first use. Verdicts here are one by one, as is usual."""

    def __init__(self, result: Analysis, settings: Settings, given: Given) -> None:
        self._result, self._settings, self._given = result, settings, given
        self._design, self.assay = result.design, assay_of(result.design.structure)
        self._tests: dict[str, Test] = {}

    @cached_property
    def all_rows(self) -> OrdinaryFit:
        """What a statistics package reports on all rows."""
        return self._result.fits.ordinary(all_rows=True)

    @cached_property
    def usual(self) -> OrdinaryFit:
        """What it reports once the rows have been removed."""
        return self._result.fits.ordinary(all_rows=False)

    @cached_property
    def titles(self) -> dict[str, str]:
        """The questions that can be asked, by key."""
        names = self._design.names
        titles = {f"coefficient {name}": f"Coefficient: {name}" for name in names}
        if len(names) > 1 and not self.assay:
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

    @cached_property
    def new_row(self) -> NewRow:
        """The values to predict at."""
        return NewRow(self._result, self._given, self._settings.mean_at)

    @property
    def new_values(self) -> dict[str, float | str]:
        """The same, as `Analysis.mean_at` takes them."""
        self.new_row.require_all()
        return self.new_row.values

    @property
    def weights(self) -> dict[str, float]:
        return {find_column(name, self._design.names): w for name, w in self._settings.contrast}

    @property
    def noise_varies(self) -> bool:
        """Whether the rows' noise levels differ, so that a new row needs its own."""
        return bool(np.ptp(self._result.sigma))

    @cached_property
    def prediction_interval(self) -> tuple[float, float] | None:
        """The corrected one. None while `noise_varies` and the new row's level is not given."""
        sigma = self._settings.new_sigma if self.noise_varies else None
        if self.noise_varies and sigma is None:
            return None
        level = 1 - self._settings.alpha
        return self._result.prediction_interval(self.new_values, level, sigma=sigma)

    @property
    def usual_prediction_interval(self) -> tuple[float, float] | None:
        """The ordinary one, from the rows that are left. None where the corrected one is."""
        sigma = self._settings.new_sigma if self.noise_varies else None
        if self.noise_varies and sigma is None:
            return None
        return self.usual.prediction_interval(self.new_row.design_row, self._settings.alpha, sigma)

    @cached_property
    def comparison(self) -> dict[str, Ways]:
        """Each coefficient in the three `WAYS`."""
        tests = self._result.coefficients
        pairs = zip(tests, np.eye(len(tests)), strict=True)
        return {test.name: self._ways(test, weights) for test, weights in pairs}

    @cached_property
    def parameters(self) -> list[CurveParameter]:
        """Those of each curve of an assay that converged. They stand in for the coefficients."""
        assay, result, alpha = self.assay, self._result, self._settings.alpha
        if assay is None or not assay.converged:
            return []
        before, after = (CurveFit(result, assay, all_rows=choice) for choice in (True, False))
        return [
            CurveParameter(
                parameter.name,
                assay.curves[number].name,
                parameter.is_main,
                np.intersect1d(assay.curves[number].rows, result.removed),
                before.estimate(number, parameter, alpha),
                after.estimate(number, parameter, alpha),
                after.corrected(number, parameter, alpha),
            )
            for number in assay.converged
            for parameter in assay.parameters(number)
        ]

    def answer(self, key: str) -> Ways:
        """One of `questions` in the three `WAYS`."""
        test = self.questions[key]
        if key == "mean":
            return self._ways(test, self.new_row.design_row)
        return self._ways(test, contrast_weights(self._design, self.weights))

    def ordinary_group(self, key: str) -> tuple[float, float]:
        """ln of the p-values of one of `groups`: with all rows, and as usually reported."""
        columns = group_columns(self._design, key.partition(" ")[2] or None)
        return self.all_rows.log_group_pvalue(columns), self.usual.log_group_pvalue(columns)

    def _ways(self, test: SelectiveTest, weights: Floats) -> Ways:
        alpha = self._settings.alpha
        significant = test.judged(alpha, "none") == Verdict.CONFIRMED
        low, high = test.confidence_interval(1 - alpha)
        return Ways(
            self.all_rows.estimate(weights, alpha),
            self.usual.estimate(weights, alpha),
            Estimate(test.statistic, test.std_error, low, high, test.log_pvalue, significant),
        )
