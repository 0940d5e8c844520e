"""Runs a file and its settings through the engine, redoing only the steps that changed."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from threading import RLock
from typing import Any, TypeVar

import pandas as pd

from ..analysis.analyze import Analysis
from ..analysis.sensitivity import default_values, sweep, swept_option
from ..common.errors import InputError
from ..common.memory import NO_MEMORY
from ..common.progress import Progress
from ..method.defaults import Scales
from ..method.estimators import ESTIMATORS
from ..method.noise import Noise
from ..method.problem import Problem
from ..method.procedure import Procedure, default_estimator
from ..method.rules import RULES
from ..model.recipe import Model
from ..model.sample import Sample, select_enough
from ..tables import Roles, Table, read_table, suggest_roles
from .models import model_of, on_sample, screened
from .noise_choices import NOISE_CHOICES, Given
from .settings import Settings, parameters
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
                try:
                    self._last[step] = inputs, make()
                except MemoryError:
                    raise InputError(NO_MEMORY) from None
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
        return self.remember("sample", inputs, lambda: select_enough(*inputs))

    def settled(self, source: Source, settings: Settings) -> Settings:
        """With the model chosen, if that is still to be done."""
        if settings.screening != "pending":
            return settings
        roles = replace(self.roles(source, settings), label=None, logged=())
        inputs = self.table(source), roles, settings.predictors is None
        chosen = self.remember("screen", inputs, lambda: screened(*inputs))
        return settings.reshaped(**chosen, from_data=sorted({*settings.from_data, "model"}))

    def model(self, source: Source, settings: Settings) -> Model:
        return model_of(settings, self.table(source), self.roles(source, settings))

    def problem(self, source: Source, settings: Settings) -> Problem:
        rows = self.sample(source, settings)
        shape = settings.intercept, rows.labels, on_sample(self.model(source, settings), rows)
        inputs = rows, shape[0], shape[2]
        return self.remember("problem", inputs, lambda: Problem(rows.X, rows.recorded, *shape))

    def given(self, source: Source, settings: Settings) -> Given:
        name = NOISE_CHOICES[settings.noise].setting
        data = self.table(source), self.sample(source, settings)
        response = self.roles(source, settings).response
        return Given(name and getattr(settings, name), *data, response, source.covariance)

    def weighed(self, source: Source, settings: Settings) -> tuple[Problem, Noise]:
        problem, given = self.problem(source, settings), self.given(source, settings)
        arguments, scans = NOISE_CHOICES[settings.noise].arguments, RULES[settings.rule].stepwise
        noise = self.remember(
            "noise", (problem, arguments, given), lambda: problem.noise(**arguments(given))
        )
        return self.remember("weighed", (noise, scans), lambda: problem.weighed(noise, scans))

    def scales(self, source: Source, settings: Settings) -> Scales:
        problem, noise = self.weighed(source, settings)
        return problem.scales(noise)

    def filled(self, source: Source, settings: Settings) -> Settings:
        """The settings with every choice made."""
        roles, scales = self.roles(source, settings), self.scales(source, settings)
        known = self.weighed(source, settings)[1].source == "given"
        found: dict[str, Any] = settings.choices | vars(roles) | {"label": roles.label or ""}
        found["from_data"], found["screening"] = list(settings.from_data), settings.screening
        if settings.estimator == Settings.estimator.default and _unset(settings):
            found["estimator"] = default_estimator(scales).key
        for name, option in parameters().items():
            needless = option.counted and settings.idle(name)
            if option.start and getattr(settings, name) is None and not needless:
                found[name] = option.start(scales)
                found["from_data"] += [name] * (option.counted or not known)
        return settings.changed(**found)

    def insisting(self, source: Source, settings: Settings) -> Settings:
        """For a fit that the user asked for by name: settings under which `filled` keeps it."""
        with suppress(InputError):  # The study will say what is wrong.
            filled = self.filled(source, settings)
            if filled.estimator != settings.estimator:
                values = {name: getattr(filled, name) for name in _unset(settings)}
                return settings.changed(**values, from_data=[*settings.from_data, *values])
        return settings

    def study(self, source: Source, settings: Settings, progress: Progress | None = None) -> Study:
        settings = self.settled(source, settings)
        problem, noise = self.weighed(source, settings)
        filled = self.filled(source, settings)
        if filled.noise == "given" and filled.sigma is None:
            filled = filled.changed(noise="estimated")
        parts = filled.make_estimator(), filled.make_rule()
        inputs = problem, Procedure(*parts, noise, **filled.arguments, from_data=filled.from_data)
        result = self.remember("analysis", inputs, lambda: Analysis(*inputs, progress))
        return Study(
            source, filled, self.given(source, settings), result, self.model(source, settings)
        )

    def sweep(self, study: Study, progress: Progress | None = None) -> pd.DataFrame:
        result, settings = study.result, study.settings
        judged = settings.alpha, settings.adjust
        others = result.rule.settings | {swept_option(result.rule).name: None}
        model = result.event.problem, result.estimator, result.event.noise
        fixed = model, judged, settings.rule, others, settings.arguments
        with self._lock:
            known: dict[float, Any] = self.remember("sweep", fixed, dict)
            return sweep(result, default_values(result), *judged, progress, known)


def _unset(settings: Settings) -> list[str]:
    """The loss's parameters that are left to the data."""
    names = (option.name for option in ESTIMATORS[settings.estimator].parameters)
    return [name for name in names if getattr(settings, name) is None]
