"""A file proofread as a whole, and the way from one of its cells to that column's study."""

import json
from collections.abc import Hashable, Mapping
from dataclasses import dataclass

import pandas as pd

from ..analysis.kinds import ColumnPlan
from ..common.errors import InputError
from ..common.progress import Progress, unwatched
from ..method.estimators import LAD
from ..method.rules import Scan
from ..model.recipe import log_as_scale, log_by_name
from ..proofreading.outcome import Proofreading
from ..proofreading.rounds import proofread_table
from ..tables import Table
from .decisions import Record, dated, in_force
from .flat import from_flat, model_to_flat
from .settings import Settings
from .source import Source
from .study import Study, about_left_out
from .workbench import Workbench

# Each column's name, with its plan as JSON.
WrittenPlans = tuple[tuple[str, str], ...]


@dataclass(frozen=True, eq=False)
class TableStudy:
    """A proofreading with its file and settings. `table` is the file as read, before decisions.

    The settings hold each column's plan, so that they bring back the same result in any release.
    """

    source: Source
    settings: Settings
    table: Table
    found: Proofreading
    remarks: tuple[str, ...] = ()  # How a command took its arguments.

    @property
    def as_left(self) -> Settings:
        """What a saved file or a link holds."""
        return self.settings

    @property
    def decisions(self) -> Record:
        """The record of decisions, with its superseded entries."""
        return self.settings.decisions

    @property
    def looked(self) -> list[int]:
        """The rows that were changed once a cell of theirs had been listed."""
        return sorted({entry.row for entry in in_force(self.decisions) if entry.is_hindsight})

    @property
    def reading_warnings(self) -> list[str]:
        """The reader's warnings, the rows that are left out, and how the file was opened."""
        found = [note.text for note in self.table.notes if note.warning]
        left_out = about_left_out(self.left_out)
        return [*found, *filter(None, [left_out, self.source.remark]), *self.remarks]

    @property
    def left_out(self) -> pd.DataFrame:
        """The rows of which no cell was checked, with the columns `label` and `reason`."""
        sheet = self.found.sheet
        rows = sheet.frame.index[~sheet.usable]
        labels = "" if sheet.labels is None else sheet.labels[rows]
        reasons = [sheet.table.broken[row] for row in rows]
        return pd.DataFrame({"label": labels, "reason": reasons}, rows, dtype=str)

    @property
    def notes(self) -> list[str]:
        """What the reader had to guess."""
        return [note.text for note in self.table.notes if not (note.warning or note.is_about_roles)]

    def opened(self, column: str, row: Hashable | None = None) -> Settings:
        """The settings that repeat one column's scan, with this row's test selected."""
        plan = self.found.plans[column]
        return self.settings.rescaled().changed(
            every_column=False,
            response=column,
            predictors=plan.predictors,
            model=plan.model,
            intercept=True,
            rule=Scan.key,
            estimator=LAD.key,
            noise=Settings.noise.default,
            conditioning=Settings.conditioning.default,
            among=self.found.rule.among,
            by=None,
            each=(),
            part=None,
            mean_at=(),
            contrast=(),
            screening="done",
            straight_rows=(),
            from_data=["model"],
            selected=None if row is None else f"row {row}",
        )


# What a saved file, a report or a table with decisions can be made from.
AnyStudy = Study | TableStudy


def table_study(
    bench: Workbench, source: Source, settings: Settings, progress: Progress = unwatched
) -> TableStudy:
    """Proofreads the table as decided, or repeats the plans that the settings hold."""
    _require_columns(settings.decisions)
    record = bench.decisions(source, settings)
    label = bench.label(source, settings)
    found = _proofread(bench, bench.decided(source, settings), settings, label, progress)
    if any(entry.after_flag is None for entry in record):
        record = dated(record, _listed_before(bench, source, settings, found, progress))
    stored = settings.changed(
        every_column=True, label=label or "", decisions=record, plans=_written_plans(found.plans)
    )
    return TableStudy(source, stored, bench.table(source), found)


def _require_columns(record: Record) -> None:
    """Refuses a correction that names no column, since no column is the response here."""
    for entry in record:
        if entry.action == "correct" and not entry.column:
            raise InputError(
                f"The correction of row {entry.row} names no column, and every column is "
                f"proofread. Write it as {entry.row}:COLUMN={entry.value:.10g}."
            )


def _proofread(
    bench: Workbench, table: Table, settings: Settings, label: str | None, progress: Progress
) -> Proofreading:
    """The bench's last proofreading if it has these inputs and plans, and otherwise a new one."""
    inputs = table, settings.alpha, settings.columns, label
    by_plans: dict[WrittenPlans, Proofreading] = bench.remember("proofreadings", inputs, dict)

    def run() -> Proofreading:
        if settings.plans not in by_plans:
            plans = _read_plans(settings.plans) if settings.plans else None
            found = proofread_table(*inputs[:3], label=label, plans=plans, progress=progress)
            by_plans[settings.plans] = by_plans[_written_plans(found.plans)] = found
        return by_plans[settings.plans]

    return bench.remember("proofreading", (inputs, settings.plans), run)


def _listed_before(
    bench: Workbench, source: Source, settings: Settings, found: Proofreading, progress: Progress
) -> set[int]:
    """The rows that had a listed cell before any decision changed the table."""
    table = bench.table(source)
    if found.sheet.table is not table:
        undecided = bench.remember("before", table, lambda: bench.fork(None))
        label = bench.label(source, settings)
        try:
            found = _proofread(undecided, table, settings.changed(plans=()), label, progress)
        except InputError:
            return set()
    return set(table.frame.index[[cell.position for cell in found.cells]].tolist())


def _written_plans(plans: Mapping[str, ColumnPlan]) -> WrittenPlans:
    """The plans as the settings hold them, under the flat names."""
    defaults = model_to_flat(Settings.model.default)
    written = []
    for name, plan in plans.items():
        flat = {
            k: v
            for k, v in model_to_flat(log_by_name(plan.model, name)).items()
            if v != defaults[k]
        }
        written.append((name, json.dumps({"predictors": plan.predictors, **flat})))
    return tuple(written)


def _read_plans(written: WrittenPlans) -> dict[str, ColumnPlan]:
    """The reverse of `_written_plans`."""
    plans = {}
    for name, text in written:
        try:
            settings = from_flat(json.loads(text) | {"response": name})
        except InputError:
            raise
        except (ValueError, TypeError, RecursionError):
            raise InputError(
                f"The stored model of {name} is damaged. Proofread the table anew."
            ) from None
        plans[name] = ColumnPlan(settings.predictors or (), log_as_scale(settings.model, name))
    return plans
