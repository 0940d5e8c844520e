"""Runs a file and its settings through the engine, redoing only the steps that changed."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from threading import RLock
from typing import Any, TypeVar

import numpy as np
import pandas as pd

from ..analysis.analyze import Analysis
from ..analysis.sensitivity import default_values, sweep
from ..common.errors import InputError
from ..common.limits import MAX_FLAGGED
from ..common.progress import Progress
from ..method.estimators import LAD
from ..method.noise import Noise, SigmaWithout
from ..method.problem import DELTA_SIGMAS, Problem
from ..model.sample import Sample, select
from ..tables import Roles, Table, read_table, suggest_roles
from ..tables.covariance import read_covariance
from .settings import Settings
from .source import Source
from .study import Study

T = TypeVar("T")


class Workbench:
    """One user's latest result of each step. A step raises `InputError` if an earlier one does."""

    def __init__(self) -> None:
        self._last: dict[str, tuple[object, Any]] = {}
        # A page's new run can start while its last one is still ending.
        self._lock = RLock()

    def remember(self, step: str, inputs: object, make: Callable[[], T]) -> T:
        with self._lock:
            if step not in self._last or self._last[step][0] != inputs:
                self._last[step] = inputs, make()
            return self._last[step][1]

    def table(self, source: Source) -> Table:
        inputs = source.content, source.options
        return self.remember("table", inputs, lambda: read_table(*inputs))

    def roles(self, source: Source, settings: Settings) -> Roles:
        table = self.table(source)
        inputs = (
            table,
            settings.response,
            settings.sigma_column if settings.noise == "column" else None,
        )
        guess = self.remember("roles", inputs, lambda: suggest_roles(*inputs))
        label = guess.label if settings.label is None else settings.label
        label = table.find(label) if label else None
        if settings.predictors is None:
            chosen = set(guess.predictors) - {settings.label and label}
        else:
            chosen = set(map(table.find, settings.predictors))
        predictors = tuple(name for name in table.kinds if name in chosen)
        return Roles(guess.response, predictors, label, tuple(map(table.find, settings.logged)))

    def sample(self, source: Source, settings: Settings) -> Sample:
        inputs = self.table(source), self.roles(source, settings)
        return self.remember("sample", inputs, lambda: select(*inputs))

    def problem(self, source: Source, settings: Settings) -> Problem:
        rows = self.sample(source, settings)
        return self.remember("problem", rows, lambda: Problem(rows.X, rows.y, True, rows.labels))

    def noise(self, source: Source, settings: Settings) -> Noise:
        problem, table = self.problem(source, settings), self.table(source)
        given = settings.sigma, settings.without_rows, settings.sigma_column, source.covariance
        inputs = problem, settings.noise, given
        data = problem, table, self.roles(source, settings).response
        return self.remember("noise", inputs, lambda: _noise(*data, source, settings))

    def filled(self, source: Source, settings: Settings) -> Settings:
        """The settings with every choice made."""
        roles, problem = self.roles(source, settings), self.problem(source, settings)
        noise = self.noise(source, settings)
        threshold = problem.default_rule(noise).xi
        # Huber's band would tilt a perfect fit, and every row would seem to be off it.
        perfect = not noise.typical and settings.estimator == "huber" and settings.delta is None
        return replace(
            settings,
            estimator="lad" if perfect else settings.estimator,
            response=roles.response,
            predictors=roles.predictors,
            label=roles.label or "",
            logged=roles.logged,
            # Without noise, a band far narrower than any residual makes Huber act as LAD.
            delta=settings.delta or DELTA_SIGMAS * noise.typical or threshold / 1000,
            threshold=settings.threshold or threshold,
            top_k=settings.top_k or _starting_k(problem, settings),
        )

    def insisting(self, source: Source, settings: Settings) -> Settings:
        """For a fit that the user asked for by name: settings under which `filled` keeps it."""
        with suppress(InputError):  # The study will say what is wrong.
            filled = self.filled(source, settings)
            if filled.estimator != settings.estimator:
                return replace(settings, delta=filled.delta)
        return settings

    def study(self, source: Source, settings: Settings, progress: Progress | None = None) -> Study:
        problem, noise = self.problem(source, settings), self.noise(source, settings)
        filled = self.filled(source, settings)
        if filled.noise == "given" and filled.sigma is None:
            filled = replace(filled, noise="estimated")
        method = filled.make_estimator(), filled.make_rule(), noise
        inputs = problem, *method, filled.two_sided, filled.conditioning
        result = self.remember("analysis", inputs, lambda: Analysis(*inputs, progress))
        table, sample = self.table(source), self.sample(source, settings)
        return Study(source, filled, table, sample, result)

    def sweep(self, study: Study, progress: Progress | None = None) -> pd.DataFrame:
        result, settings = study.result, study.settings
        judged = settings.alpha, settings.adjust
        model = result._problem, result.estimator, result._noise
        fixed = model, judged, settings.rule, settings.two_sided, settings.conditioning
        with self._lock:
            known: dict[float, Any] = self.remember("sweep", fixed, dict)
            return sweep(result, default_values(result), *judged, progress, known)


def _starting_k(problem: Problem, settings: Settings) -> int | None:
    """From the data alone, so that typing σ does not move K."""
    if settings.rule != "top-k":
        return None
    (n, d), threshold = problem.design.shape, problem.default_rule(problem.estimated_noise).xi
    beyond = np.count_nonzero(np.abs(problem.fit(LAD()).residuals) >= threshold)
    return int(np.clip(beyond, 1, max(min((n - d) // 2, MAX_FLAGGED), 1)))


def _noise(
    problem: Problem, table: Table, response: str, source: Source, settings: Settings
) -> Noise:
    rows = problem.names.index
    if settings.noise == "given":
        return problem.noise(settings.sigma)
    if settings.noise == "without":
        if absent := [row for row in settings.without_rows if row not in table.frame.index]:
            raise InputError(
                f"σ cannot leave out row {absent[0]}: the table's rows run from 1 to "
                f"{table.frame.index[-1]:,}. Name only those."
            )
        return problem.noise(
            SigmaWithout(np.flatnonzero(rows.isin(settings.without_rows)).tolist())
        )
    if settings.noise == "column":
        if not settings.sigma_column:
            raise InputError("Choose the column that holds each row's standard error.")
        name = table.find(settings.sigma_column)
        if name == response:
            raise InputError(f"{name} is the response. Choose another column of standard errors.")
        if table.kinds[name] != "number":
            raise InputError(f"{name} does not hold numbers. Choose a column of standard errors.")
        return problem.noise(table.frame.loc[rows, name].to_numpy(dtype=float))
    if settings.noise == "covariance":
        if source.covariance is None:
            raise InputError("Upload the covariance matrix, or choose another noise level.")
        used = table.frame.index.isin(rows)
        matrix = read_covariance(source.covariance, used, table.frame[used])
        return problem.noise(covariance=matrix)
    return problem.noise()
