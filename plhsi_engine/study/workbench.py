"""Runs a file and its settings through the engine, redoing only the steps that changed."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from threading import RLock
from typing import Any, TypeVar

import numpy as np
import pandas as pd

from ..analysis.analyze import Analysis
from ..analysis.choosing import Chosen, choose_for_table, guess_response
from ..analysis.methods import method_of
from ..analysis.sensitivity import default_values, sweep, swept_option
from ..common.arrays import Mask
from ..common.errors import InputError
from ..common.memory import NO_MEMORY
from ..common.progress import Progress, share, unwatched
from ..method.defaults import Scales
from ..method.estimators import ESTIMATORS
from ..method.noise import Noise
from ..method.problem import Problem
from ..method.procedure import Procedure, default_estimator
from ..method.rules import RULES
from ..model.recipe import Model, log_as_scale, peers_of, renamed, taken_over
from ..model.sample import RowNeeds, Sample, select_enough
from ..tables import Roles, Table, read_table, suggest_roles
from .decisions import Record, applied, dated, in_force, resolved
from .noise_choices import NOISE_CHOICES, Given
from .settings import Settings, parameters
from .source import Source
from .split import VOTERS, Split, agreed, rows_by_group, subsets_of
from .study import Study

T = TypeVar("T")

_SHARED = "table", "roles", "decided"


class Workbench:
    """One user's latest result of each step. A step raises `InputError` if an earlier one does.

    It sees only the rows `among` those of one group or column, if that is set.
    """

    def __init__(self, among: Mask | None = None) -> None:
        self._among = among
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

    def fork(self, among: Mask | None) -> "Workbench":
        """Another that need not read the file again."""
        other = Workbench(among)
        other._last = {step: self._last[step] for step in _SHARED if step in self._last}
        return other

    def table(self, source: Source) -> Table:
        inputs = source.content, source.options
        return self.remember("table", inputs, lambda: read_table(*inputs))

    def roles(self, source: Source, settings: Settings) -> Roles:
        table = self.table(source)
        response = settings.each[0] if settings.each else settings.response
        if response is None and settings.screening == "pending":
            response = self.remember("response", table, lambda: guess_response(table))
        inputs = table, response, settings.sigma_column if settings.noise == "column" else None
        guess = self.remember("roles", inputs, lambda: suggest_roles(*inputs))
        label = guess.label if settings.label is None else settings.label
        label = table.find(label) if label else None
        if settings.predictors is None:
            chosen = set() if settings.each else set(guess.predictors) - {settings.label and label}
            chosen |= set(map(table.find, taken_over(settings.model)))
        else:
            chosen = set(map(table.find, settings.predictors))
        chosen -= set(map(table.find, filter(None, [settings.by, *settings.each])))
        predictors = tuple(name for name in table.kinds if name in chosen)
        return Roles(guess.response, predictors, label)

    def label(self, source: Source, settings: Settings) -> str | None:
        """The column that names the rows, whatever the response."""
        return self.roles(source, settings.changed(screening="off")).label

    def decisions(self, source: Source, settings: Settings) -> Record:
        """The record of decisions, with each column under its exact name."""
        response = self.roles(source, settings).response
        return resolved(settings.decisions, self.table(source), response)

    def decided(self, source: Source, settings: Settings) -> Table:
        entries = in_force(self.decisions(source, settings))
        changes = [replace(entry, after_flag=None) for entry in entries if entry.changes_data]
        inputs = self.table(source), changes
        return self.remember("decided", inputs, lambda: applied(*inputs))

    def sample(self, source: Source, settings: Settings) -> Sample:
        table, roles = self.decided(source, settings), self.roles(source, settings)
        model = settings.model
        return self.remember(
            "sample",
            (table, roles, RowNeeds.of(model)),
            lambda: select_enough(table, roles, self._among, model),
        )

    def settled(self, source: Source, settings: Settings) -> Settings:
        """With the model chosen, if that is still to be done. Columns each choose their own."""
        if settings.screening != "pending" or settings.each or settings.every_column:
            return settings
        table = self.decided(source, settings)
        roles = replace(self.roles(source, settings), label=None)
        inputs = table, roles, settings.predictors is None

        def choose() -> Chosen | None:
            if not settings.by:
                return choose_for_table(*inputs, self._among)
            votes = []
            for rows in sorted(rows_by_group(table, settings.by).values(), key=np.sum)[-VOTERS:]:
                with suppress(InputError):
                    votes.append(choose_for_table(*inputs, rows))
            return agreed(votes) if votes else None

        if not (chosen := self.remember("screen", (inputs, settings.by), choose)):
            return settings.changed(screening="off")
        after = settings.reshaped(
            response=roles.response,
            predictors=chosen.predictors,
            model=chosen.model,
            intercept=True,
            screening="done",
            straight_rows=chosen.straight,
            from_data=sorted({*settings.from_data, "model"}),
        )
        if peers := peers_of(chosen.model):
            after = after.changed(among=max(after.among, 1 + len(peers)))
        return after.changed(mean_at=settings.mean_at, contrast=settings.contrast)

    def model(self, source: Source, settings: Settings) -> Model:
        """The model in force: with exact names, and without logs of columns that are not in it."""
        roles = self.roles(source, settings)
        model = log_as_scale(renamed(settings.model, self.table(source).find), roles.response)
        return replace(model, log=[name for name in roles.predictors if name in model.log])

    def problem(self, source: Source, settings: Settings) -> Problem:
        rows, model = self.sample(source, settings), self.model(source, settings)
        return self.remember(
            "problem",
            (rows, settings.intercept, model),
            lambda: Problem(rows.X, rows.y, settings.intercept, rows.labels, model),
        )

    def given(self, source: Source, settings: Settings) -> Given:
        name = NOISE_CHOICES[settings.noise].setting
        data = self.table(source), self.sample(source, settings)
        response = self.roles(source, settings).response
        return Given(name and getattr(settings, name), *data, response, source.covariance)

    def weighed(self, source: Source, settings: Settings) -> tuple[Problem, Noise]:
        problem, given = self.problem(source, settings), self.given(source, settings)
        arguments = NOISE_CHOICES[settings.noise].arguments
        weighs = method_of(RULES[settings.rule]).weighs_rows
        noise = self.remember(
            "noise", (problem, arguments, given), lambda: problem.noise(**arguments(given))
        )
        return self.remember("weighed", (noise, weighs), lambda: problem.weighed(noise, weighs))

    def scales(self, source: Source, settings: Settings) -> Scales:
        problem, noise = self.weighed(source, settings)
        return problem.scales(noise)

    def filled(self, source: Source, settings: Settings) -> Settings:
        """The settings with every choice made."""
        roles, scales = self.roles(source, settings), self.scales(source, settings)
        known = self.weighed(source, settings)[1].source == "given"
        found: dict[str, Any] = settings.choices | vars(roles) | {"label": roles.label or ""}
        found["model"] = renamed(settings.model, self.table(source).find)
        found["decisions"] = self.decisions(source, settings)
        found["from_data"], found["screening"] = list(settings.from_data), settings.screening
        if settings.estimator == Settings.estimator.default and _unset(settings):
            found["estimator"] = default_estimator(scales).key
        for name, option in parameters().items():
            needless = option.counted and settings.idle(name)
            if option.start and getattr(settings, name) is None and not needless:
                found[name] = option.start(scales)
                if option.counted or not known:
                    found["from_data"].append(name)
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
        """Of a file in subsets, the open one's; if none is, the first with an outlier."""
        if settings.every_column:  # That is for `table_study`. This is about the response.
            settings = settings.changed(every_column=False)
        settings = self.settled(source, settings)
        if not (settings.by or settings.each):
            return self._single(source, settings, progress)
        whole = settings.changed(part=None, selected=None)
        split = self.remember(
            "split", (source, whole), lambda: self._split(source, whole, progress or unwatched)
        )
        name = next(
            n for n in (settings.part, *split.confirmed, *split.subsets) if n in split.subsets
        )
        subset = split.subsets[name or ""]
        opened = subset.settings.changed(part=name, selected=settings.selected)
        return replace(subset, settings=opened, split=split, is_overview=name != settings.part)

    def _single(self, source: Source, settings: Settings, progress: Progress | None) -> Study:
        problem, noise = self.weighed(source, settings)
        filled = self.filled(source, settings)
        if filled.noise == "given" and filled.sigma is None:
            filled = filled.changed(noise="estimated")
        before = self._before(source, settings, progress)
        from_data = filled.from_data
        flagged = before.flagged_rows if before else set()
        if self._has_hindsight(source, dated(filled.decisions, flagged)):
            from_data = (*from_data, "rows")
        choices = filled.make_estimator(), filled.make_rule()
        inputs = problem, Procedure(*choices, noise, **filled.arguments, from_data=from_data)
        result = self.remember("analysis", inputs, lambda: Analysis(*inputs, progress))
        given, model = self.given(source, settings), self.model(source, settings)
        study = Study(source, filled, given, result, model, before)
        record = dated(filled.decisions, (before or study).flagged_rows)
        return replace(study, settings=filled.changed(decisions=record))

    def _before(
        self, source: Source, settings: Settings, progress: Progress | None
    ) -> Study | None:
        """The study without the decisions, if they change the data and it can be made."""
        if self.decided(source, settings) is self.table(source):
            return None
        bench = self.remember("before", self.table(source), lambda: self.fork(self._among))
        with suppress(InputError):
            return bench.study(source, settings.changed(decisions=()), progress)
        return None

    def _has_hindsight(self, source: Source, record: Record) -> bool:
        """Whether one of the rows that this bench sees was changed once it had been flagged."""
        rows = self.table(source).frame.index
        seen = rows if self._among is None else rows[self._among]
        return any(entry.is_hindsight and entry.row in seen for entry in in_force(record))

    def _for_column(self, source: Source, settings: Settings, column: str | None) -> Settings:
        """The settings of this column's subsets, or the response's. Groups share one model."""
        roles, table = self.roles(source, settings), self.table(source)
        response = table.find(column or roles.response)
        if settings.by and table.find(settings.by) == response:
            raise InputError(f"{response} is the response. Choose another column of groups.")
        single = settings.changed(
            each=(), response=response, predictors=roles.predictors, screening=settings.screening
        )
        if settings.by:
            single = self.settled(source, single)
        return single.changed(by=None, screening=single.screening)

    def _split(self, source: Source, settings: Settings, progress: Progress) -> Split:
        settings = settings.changed(decisions=self.decisions(source, settings))
        columns: list[str | None] = [*map(self.table(source).find, settings.each)] or [None]
        singles = {column: self._for_column(source, settings, column) for column in columns}
        places = subsets_of(self.decided(source, settings), settings)
        ready, skipped = {}, {}
        for name, place in places.items():
            single, bench = singles[place.column], self.fork(place.rows)
            try:
                ready[name] = bench, single, len(bench.problem(source, single).y)
            except InputError as error:
                skipped[name] = str(error)
        shares, subsets = 1 if settings.alpha_each else len(ready), {}
        done, total = 0, sum(size for *_, size in ready.values())
        for name, (bench, single, size) in ready.items():
            single = single.changed(alpha=settings.alpha / shares)
            try:
                subset = bench.study(source, single, share(progress, done, size, total))
                subsets[name] = replace(subset, shares=shares)
            except InputError as error:
                skipped[name] = str(error)
            progress(done := done + size, total)
        if not subsets:
            name, why = next(iter(skipped.items()))
            pool = f" To pool their noise, make {settings.by} a predictor instead."
            why += pool if settings.by else ""
            raise InputError(f"No part of the file can be analysed. For {name}: {why}")
        flagged = {row for s in subsets.values() for row in (s.before or s).flagged_rows}
        settings = settings.changed(decisions=dated(settings.decisions, flagged))
        return Split(settings, subsets, skipped, shares, places)

    def sweep(self, study: Study, progress: Progress | None = None) -> pd.DataFrame:
        result, settings = study.result, study.settings
        judged = settings.alpha, settings.adjust
        others = result.rule.settings | {swept_option(result.rule).name: None}
        model = result.problem, result.estimator, result.noise
        fixed = model, judged, settings.rule, others, settings.arguments
        with self._lock:
            known: dict[float, Any] = self.remember("sweep", fixed, dict)
            return sweep(result, default_values(result), *judged, progress, known)


def _unset(settings: Settings) -> list[str]:
    """The loss's parameters that are left to the data."""
    names = (option.name for option in ESTIMATORS[settings.estimator].parameters)
    return [name for name in names if getattr(settings, name) is None]
